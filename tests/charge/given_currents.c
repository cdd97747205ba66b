/* Where no wall has a given potential, the given currents must add up to zero. What a thousandth of
 * them is out of balance, each density gives way by. */
#include "support/brick.h"
#include "support/walls.h"

/* 3 comes in through xmin, and 3 (1 + a) leaves through the lid. */
#define FED                                                                                        \
    "boundary.electric=insulating", "boundary xmin zmax.electric=current-density",                 \
        "boundary xmin.current_density=-3/0.2"
#define DRAINED "boundary zmax.current_density=3*(1 + a)/0.3"

TEST_EACH(densities_may_be_out_of_balance_by_a_thousandth_of_their_sizes, 0, 1)
{
    double limit = _i ? -2e-3 / 1.001 : 2e-3 / 0.999;
    const char *told = assert_limit(SET(FED, DRAINED), limit, 1e-4, "do not balance");
    assert_close(number_after(told, "a net "), 3 * limit, 1e-5);
    assert_close(number_after(told, "leaves, of "), 6 + 3 * limit, 0.005);
}

/* Both become their harmonic mean; beside an electrode, the density gives way alone. */
TEST_EACH(densities_give_way_by_one_share_of_their_sizes, 0, 1)
{
    double a = 5e-4, through = _i ? 3 * (1 + a) : 6 * (1 + a) / (2 + a);
    trial *t = trial_finish(
        TRIAL(BRICK, SET(with_a(a), FED),
              _i ? SET("boundary zmax.electric=electrode", "boundary zmax.current=3*(1 + a)")
                 : SET(DRAINED)));
    claim("given currents that have given way",
          hypot(reading_of(t, "xmin").current + through, reading_of(t, "zmax").current - through),
          ROUND_OFF);
}

TEST(totals_must_balance_to_rounding)
{
    const char *told =
        assert_limit(SET("boundary.electric=insulating", "boundary xmin.electric=electrode",
                         "boundary xmin.current=-300", "boundary xmax.electric=electrode",
                         "boundary xmax.current=300*(1 + a)"),
                     2e-13, 0.01, "do not balance");
    assert_close(number_after(told, "leaves, of "), 600, 0);
}
