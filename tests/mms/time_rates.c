/* Second order in time. Neighbouring levels share a mesh, so their difference has no error in
 * space. */
#include "support/studies.h"

TEST_EACH(second_order_in_time_for_all_fields_and_the_flow_map, 1, 4)
{
    claim_rates("time, for all fields and the flow map",
                run_study("cases/unsteady.ini", _i, STUDY_STEPS, LEVELS(8, 16, 32),
                          SET("scheme.end=0.4", "mesh.cells=1 1 2")),
                COARSE_SLACK);
}

TEST(second_order_in_time_shows_on_levels_of_unequal_ratios)
{
    const case_study *result =
        run_study("cases/unsteady.ini", 1, STUDY_STEPS, LEVELS(20, 30, 80), SET("scheme.end=0.4"));
    assert_close(finest_rate(result, MEASURE_FLOW_MAP), 2, 0.1);
}

/* The shear u = (sin(3t) y, 0, 0) lies in the space, and takes x₀ to x₀ + (1 − cos 3t) y/3. */
static double error_of_flow_map(int steps, const variant *scheme)
{
    trial *t = trial_finish(
        TRIAL("cases/smooth.ini", .options.scheme = scheme,
              .settings = SET("mesh.cells=1 1 1", "scheme.end=0.5",
                              text_of("scheme.dt=0.5/%d", steps), "exact.velocity=sin(3*t)*y, 0, 0",
                              "exact.pressure=2", "exact.current=0, 0, 0", "exact.potential=1")));
    point_values at = trial_at(t, (vec3){{0.5, 0.8, 0.5}});
    return fabs(at.position.at[0] - 0.5 - (1 - cos(1.5)) * 0.8 / 3);
}

TEST(flow_map_converges_to_the_exact_one_at_second_order)
{
    claim_at_least("rate of the flow map against the exact one",
                   log2(error_of_flow_map(32, NULL) / error_of_flow_map(64, NULL)), 2 - FINE_SLACK);
}

TEST(control_with_an_euler_mesh_is_of_first_order)
{
    variant euler = PAPER_SCHEME;
    euler.later.mesh[0] = 1;
    euler.later.mesh[1] = 0;
    claim("control: rate of the flow map with Euler's method, less 1",
          log2(error_of_flow_map(32, &euler) / error_of_flow_map(64, &euler)) - 1, 0.2);
}

LONG_TEST_EACH(fine_rates_in_time, 1, 4)
{
    claim_rates("time, finest pair",
                run_study("cases/unsteady.ini", _i, STUDY_STEPS, LEVELS(32, 64, 128),
                          SET("scheme.end=0.4", "define.jump=1")),
                FINE_SLACK);
}
