/* The rates in space of u in H¹ and L², p, J and φ. Steps are so short that time adds no error.
 * For k > 1 they barely move the mesh, which moving_interfaces.c does. */
#include "support/studies.h"

#define BRIEFLY "scheme.dt=1e-4", "scheme.end=3e-4"
#define VERY_BRIEFLY "scheme.dt=1e-6", "scheme.end=3e-6"

TEST_EACH(rates_in_space_on_curved_cells_with_free_walls, 1, 4)
{
    claim_rates("curved cells, traction walls, k = 1 to 4",
                run_study("cases/smooth.ini", _i, STUDY_CELLS, LEVELS(2, _i < 4 ? 4 : 3), NULL),
                COARSE_SLACK);
}

TEST(rates_in_space_with_variable_materials)
{
    claim_rates("an unsteady flow with variable ρ, σ and ν",
                run_study("cases/unsteady.ini", 1, STUDY_CELLS, LEVELS(2, 4), NULL), COARSE_SLACK);
}

TEST(rates_in_space_with_a_kink_on_a_moving_interface)
{
    claim_rates("jumps of ρ, σ and ν on a moving interface",
                run_study("cases/sheared-layers.ini", 1, STUDY_CELLS, LEVELS(2, 4), NULL),
                COARSE_SLACK);
}

TEST(rates_in_space_as_the_flow_bends_an_interface)
{
    claim_rates("jumps of ρ and σ on an interface that the flow bends",
                run_study("cases/unsteady.ini", 1, STUDY_CELLS, LEVELS(2, 4),
                          SET("define.jump=1", "scheme.dt=0.005", "scheme.end=0.2")),
                COARSE_SLACK);
}

TEST(rates_in_space_on_a_frozen_mesh_with_free_constants)
{
    const char *const *closed =
        SET("scheme.motion=frozen", "scheme.dt=1e6", "scheme.end=1e6", "mesh.warp=x, y, z",
            "boundary.flow=slip", "boundary.electric=insulating",
            "exact.velocity=sin(pi*x)*cos(pi*y), -cos(pi*x)*sin(pi*y), 0",
            "exact.current=0, sin(pi*y)*cos(pi*z), -cos(pi*y)*sin(pi*z)",
            "exact.pressure=7 + 9*cos(x + 2*y - z)");
    claim_rates("slip and insulating walls, free constants",
                run_study("cases/smooth.ini", 1, STUDY_CELLS, LEVELS(4, 8), closed), COARSE_SLACK);
}

/* Refinement keeps the sector's quadratic geometry, so every level has the same domain. */
TEST(rates_in_space_on_a_refined_gmsh_mesh)
{
    claim_rates("a curved domain from Gmsh, refined",
                run_study("cases/smooth.ini", 1, STUDY_REFINE, LEVELS(1, 2),
                          SET("mesh.file=../tests/data/meshes/sector-41.msh", "mesh.warp=")),
                COARSE_SLACK);
}

TEST_EACH(sources_are_integrated_finely_enough, 1, 4)
{
    const case_study *usual =
        run_study("cases/unsteady.ini", _i, STUDY_CELLS, LEVELS(1), SET(BRIEFLY));
    const case_study *finer = run_study("cases/unsteady.ini", _i, STUDY_CELLS, LEVELS(1),
                                        SET(BRIEFLY, "scheme.quadrature=16"));
    for (int m = 0; m < ERROR_COUNT; m++)
        claim("change of the errors under a much finer rule",
              usual->run->error[m] / finer->run->error[m] - 1, 0.02);
}

TEST(control_with_a_wrong_viscosity_has_no_rate)
{
    failure why;
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"viscous", .factor = 0.5};
    case_study *result = test_allocate(1, sizeof *result);
    assert_ok(case_study_run(result,
                             &(study_plan){"cases/unsteady.ini", .level_count = 2, .level = {2, 4},
                                           .options.scheme = &wrong},
                             &why));
    claim("control: rate of u with half the viscosity", finest_rate(result, ERROR_U_H1), 0.5);
}

LONG_TEST_EACH(fine_rates_in_space_on_curved_cells, 1, 4)
{
    const int *levels[] = {NULL, LEVELS(8, 16), LEVELS(8, 10), LEVELS(4, 6), LEVELS(4, 6)};
    claim_rates("curved cells, finest pair, k = 1 to 4",
                run_study("cases/smooth.ini", _i, STUDY_CELLS, levels[_i],
                          _i == 4 ? SET(VERY_BRIEFLY) : NULL),
                FINE_SLACK);
}

LONG_TEST_EACH(fine_rates_in_space_with_a_jump_of_the_materials, 1, 4)
{
    const int *levels[] = {NULL, LEVELS(8, 12), LEVELS(6, 8), LEVELS(4, 6), LEVELS(4, 6)};
    const char *const *settings =
        _i == 1 ? SET("define.jump=1", "scheme.end=0.2") : SET("define.jump=1", VERY_BRIEFLY);
    claim_rates("variable materials with a jump, finest pair",
                run_study("cases/unsteady.ini", _i, STUDY_CELLS, levels[_i], settings), FINE_SLACK);
}
