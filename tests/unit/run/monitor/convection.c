/* A run says when it drops or extrapolates a convection that matters, and only then.
 *
 * Between driven walls, u = (s Z, 0, w(t)) is the discrete solution with any step: its acceleration
 * and its convection (s w, 0, 0) are uniform, and a linear pressure bears them. So every norm that
 * the guards compare has a closed form. */
#include "support/brick.h"

#define LID "tests/data/reported/lid.ini"
#define DRIVEN(velocity)                                                                           \
    "boundary.flow=velocity", "boundary.velocity=" velocity, "initial.velocity=" velocity

/* ‖u‖ √(ρV): with a uniform acceleration of 1, the power that the guards count. */
static double momentum(double s, double w)
{
    return brick.density * brick.volume * sqrt(s * s * brick.z * brick.z / 12 + w * w);
}

/* The viscosity whose loss is this. */
static double viscosity_for(double loss, double s)
{
    return loss * brick.reynolds / (s * s * brick.volume);
}

/* The field of 9 drives a current that is uniform too. */
TEST(frozen_warns_once_convection_is_a_twentieth_of_friction_joule_heat_and_inertia)
{
    double s = 3, w = 0.5 + 5 * brick.dt / 2;
    double dropped = s * w * momentum(s, w), inertia = 2.5 * momentum(s, w);
    double heat = brick.stuart * brick.conductivity * 9 * 9 * brick.volume;
    const char *told = assert_limit(
        SET(DRIVEN("3*Z, 0, 0.5 + 2.5*t"), "boundary.potential=9*y", "material.viscosity=a"),
        viscosity_for(20 * dropped - inertia - heat, s), -1e-3, "drops the convection");
    assert_close(number_after(told, "at step 1 is "), 0.05, 0);
}

/* With w = 2t², the extrapolation to step 2 misses the second difference 4 dt². */
TEST(long_step_fails_once_its_extrapolation_misses_a_hundredth_of_the_forces)
{
    double s = 10, square = brick.dt * brick.dt, w = 1 + 8 * square;
    double missed = s * 4 * square * momentum(s, w);
    double inertia = 6 * square / brick.dt * momentum(s, w);
    const char *told =
        assert_limit(SET(DRIVEN("10*Z, 0, 1 + 2*t^2"), "scheme.motion=eulerian", "scheme.end=0.6",
                         "material.viscosity=a"),
                     viscosity_for(100 * missed - inertia, s), -1e-3, "status 1: the step is too");
    assert_close(number_after(told, "in step 2 that misses "), 0.01, 0);
    assert_close(number_after(told, "try dt = "), 0.5 / s, 1e-15);
}

TEST(step_is_long_once_it_strains_the_cells_by_two)
{
    assert_limit(SET(DRIVEN("a*Z, 0, t"), "scheme.motion=eulerian"), 2 / brick.dt, 1e-3,
                 "too long for its convection");
}

/* Step 1 convects with u⁰, which leaves u = (a Z², 0, w) alone. Its gradient has the root mean
 * square a h/√3, and is √3 times that at the walls. */
TEST_EACH(step_before_the_last_need_only_be_short_on_the_whole, 0, 1)
{
    double limit = 2 / brick.dt * sqrt(3) / brick.z;
    const char *told =
        TOLD(BRICK, SET(DRIVEN("a*Z^2, 0, t"), "scheme.motion=eulerian", "scheme.end=0.6"),
             SET(with_a(limit * (_i ? 1.001 : 0.999))));
    ck_assert_msg((strstr(told, "in step 1") != NULL) == _i, "%s", told);
}

TEST(frozen_says_when_the_convection_that_it_drops_matters)
{
    assert_contains(trial_finish(TRIAL(LID))->warnings, "motion = eulerian");
    trial *creeping = trial_finish(TRIAL(LID, .settings = SET("physics.reynolds=1")));
    trial *straight =
        trial_finish(TRIAL("cases/duct.ini", .settings = SET("define.Ha=10", "mesh.cells=6 6 1")));
    ck_assert(!strstr(creeping->warnings, "convection") &&
              !strstr(straight->warnings, "convection"));
}

/* w has a kink, so that the extrapolation misses in one step alone. */
TEST_EACH(flow_is_looked_at_in_steps_1_2_4_and_the_last, 1, 5)
{
    const char *told = TOLD(
        BRICK, SET(DRIVEN("10*Z, 0, max(0, t - a)"), "scheme.motion=eulerian", "scheme.end=1.5"),
        SET(with_a((_i - 1) * brick.dt)));
    if (_i == 3)
        ck_assert_str_eq(told, "");
    else
        assert_close(number_after(told, "in step "), _i, 0);
}
