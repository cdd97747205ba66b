/* Electrodes, thin walls and given densities carry the currents of Kirchhoff's and Ohm's laws.
 * Where no wall has a given potential, the given currents must add up to zero. */
#include "support/brick.h"
#include "support/walls.h"

#define INSULATED "boundary.electric=insulating"
#define ELECTRODES(in, out)                                                                        \
    "boundary xmin.electric=electrode", "boundary xmin.current=" in,                               \
        "boundary xmax.electric=electrode", "boundary xmax.current=" out

TEST(electrodes_carry_what_they_are_given)
{
    trial *t = trial_finish(TRIAL(BLOB, SET(INSULATED, ELECTRODES("-1 - t", "1 + t"))));
    claim("given currents",
          hypot(reading_of(t, "xmin").current + 1.12, reading_of(t, "xmax").current - 1.12),
          ROUND_OFF);
}

/* A copper bar under a resting liquid, with a steel lid, in SI units. */
TEST(conductors_side_by_side_share_a_current_by_ohms_law)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(INSULATED, ELECTRODES("-300", "300"), "region bar.where=Z < 0",
                         "material bar.solid=yes", "material.conductivity=3.3e6",
                         "material bar.conductivity=5.8e7", "boundary zmax.electric=thin-wall",
                         "boundary zmax.conductance=1.4e6*2e-3")));
    double resistance = brick.x / (brick.y * (0.2 * 3.3e6 + 0.2 * 5.8e7 + 1.4e6 * 2e-3));
    claim("Joule's heat of a liquid, a solid and a thin wall",
          t->run.ledger.ohmic / (brick.stuart * 300 * 300 * resistance) - 1, ROUND_OFF);
}

/* φ = 3 (1 − x) needs k = 2. The fluid has the conductance 0.7, and the thin wall 0.2. */
TEST(thin_wall_between_given_potentials_carries_its_own_current)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .order = 2,
        .settings = SET(INSULATED, "define.speed=0", "mesh.warp=x, y, z", "scheme.end=0.04",
                        "physics.magnetic_field=0, 0, 0", "material.conductivity=0.7",
                        "boundary xmin xmax.electric=potential", "boundary xmin.potential=3",
                        "boundary zmax.electric=thin-wall", "boundary zmax.conductance=0.2")));
    claim("Joule's heat of a thin wall between given potentials",
          t->run.ledger.ohmic / (t->problem.stuart * 9 * (0.7 + 0.2)) - 1, ROUND_OFF);
}

/* 3 comes in through xmin, and 3 (1 + a) leaves through the lid. */
#define FED                                                                                        \
    INSULATED, "boundary xmin zmax.electric=current-density", "boundary xmin.current_density=-3/0.2"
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

TEST(totals_must_balance_to_rounding_at_every_step)
{
    const char *told =
        assert_limit(SET(INSULATED, ELECTRODES("-300", "300*(1 + a*(t > 0.4))"), "scheme.end=0.6"),
                     2e-13, 0.01, "do not balance: at t = 0.6");
    assert_close(number_after(told, "leaves, of "), 600, 0);
}

/* 0.1 + 0.2 is not 0.3 in binary, and the run's own rule misses the integral of y⁶ by 0.3%. */
TEST(currents_that_balance_but_for_rounding_or_quadrature_are_accepted)
{
    failure why;
    assert_ok(TRIAL_STATUS(BLOB, .settings = SET(INSULATED, ELECTRODES("-0.3", "0.1 + 0.2"))));
    assert_ok(
        TRIAL_STATUS(BLOB, .settings = SET(INSULATED, "scheme.motion=frozen", "mesh.warp=x, y, z",
                                           "boundary xmin.electric=current-density",
                                           "boundary xmin.current_density=y^6 - 1/7")));
}
