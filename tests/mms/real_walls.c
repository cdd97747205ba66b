/* The rates with convection, a solid, thin walls, an electrode, a current density and an outlet. */
#include "support/studies.h"

#define DEVICE "cases/real-walls.ini"
#define UNSTEADY "scheme.steady=no", "scheme.dt=0.1", "scheme.end=0.4"

TEST_EACH(rates_in_space_of_a_steady_device, 1, 2)
{
    claim_rates("a steady flow with every real wall",
                run_study(DEVICE, _i, STUDY_CELLS, LEVELS(2, 4), NULL), COARSE_SLACK);
}

TEST(rates_in_space_where_thin_walls_touch_a_given_potential)
{
    claim_rates(
        "sheets that touch a given potential",
        run_study(DEVICE, 1, STUDY_CELLS, LEVELS(2, 4),
                  SET("boundary ymax.electric=potential", "exact.potential=sin(x - y + z)")),
        COARSE_SLACK);
}

TEST_EACH(second_order_in_time_on_a_fixed_mesh, 1, 2)
{
    const case_study *result =
        run_study(DEVICE, _i, STUDY_STEPS, LEVELS(16, 32, 64), SET(UNSTEADY, "mesh.cells=1 1 2"));
    for (int m = 0; m < ERROR_COUNT; m++)
        claim_at_least("rate in time with convection and every real wall", finest_rate(result, m),
                       2 - COARSE_SLACK);
}

TEST(control_without_convection_has_no_rate)
{
    failure why;
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"convection", .factor = 0};
    case_study *result = test_allocate(1, sizeof *result);
    assert_ok(case_study_run(
        result, &(study_plan){DEVICE, .level_count = 2, .level = {2, 4}, .options.scheme = &wrong},
        &why));
    claim("control: rate of u without convection", finest_rate(result, ERROR_U_L2), 2);
}

LONG_TEST_EACH(fine_rates_of_a_device, 1, 3)
{
    claim_rates("every real wall, finest pair, k = 1 to 3",
                run_study(DEVICE, _i, STUDY_CELLS, _i < 3 ? LEVELS(6, 8) : LEVELS(4, 6), NULL),
                FINE_SLACK);
    const case_study *result =
        run_study(DEVICE, _i, STUDY_STEPS, LEVELS(64, 128, 256), SET(UNSTEADY, "mesh.cells=1 1 2"));
    for (int m = 0; m < ERROR_COUNT; m++)
        claim_at_least("rate in time with every real wall, finest pair", finest_rate(result, m),
                       2 - FINE_SLACK);
}
