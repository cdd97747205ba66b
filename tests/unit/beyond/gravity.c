/* The step that a mesh's shortest gravity wave allows, and the cases that gravity refuses. */
#include "support/brick.h"
#include "support/reading.h"

#define GRAVITY "physics.gravity=0, 0, -5"
#define POOL GRAVITY, "boundary zmax.flow=traction"
#define LAYERS GRAVITY, "region upper.where=Z > 0"

TEST_EACH(limit_on_the_step_is_where_surface_and_internal_waves_start_to_grow, 0, 3)
{
    const char *const *physics[] = {SET(POOL), SET(LAYERS, "material upper.density=0.7"),
                                    SET(GRAVITY, "material.density=1.8*exp(-3*Z)"),
                                    SET(POOL, "material.viscosity=0.3")};
    claim_sharp_limit_on_the_step(physics[_i]);
}

TEST(heavy_liquid_on_top_is_unstable_by_nature_and_sets_no_limit)
{
    ck_assert_str_eq(TOLD(BRICK, SET(INVISCID, LAYERS, "material upper.density=3", "scheme.dt=100",
                                     "scheme.end=0")),
                     "");
}

/* Without damping the gain is the square of dt over its limit. */
TEST(advised_step_is_the_longest_round_share_with_a_gain_under_seven_tenths)
{
    double limit = longest_stable_step(SET(POOL));
    const double excess[][2] = {{1.3, 2},  {1.95, 2}, {2.05, 4},  {3.9, 4}, {4.1, 5},
                                {5.1, 10}, {9.8, 10}, {10.2, 20}, {30, 40}, {450, 500}};
    for (int i = 0; i < LENGTH(excess); i++) {
        double dt = excess[i][0] * sqrt(0.7) * limit;
        const char *told =
            TOLD(BRICK, SET(INVISCID, POOL), SET(text_of("scheme.dt=%.17g", dt), "scheme.end=0"));
        assert_close(dt / number_after(told, "Use dt = "), excess[i][1], 1e-8);
        assert_close(number_after(told, "at least ") * limit / dt, 1, 0.01);
    }
}

TEST(open_wall_with_a_uniform_pressure_must_be_level_to_a_thousandth)
{
    for (int past = 0; past < 2; past++) {
        mhd_problem *problem;
        failure why;
        const char *const *tilted = SET("scheme.motion=frozen", "boundary zmax.flow=open",
                                        past ? "physics.gravity=0.003, -0.00401, -5"
                                             : "physics.gravity=0.003, -0.00399, -5");
        ck_assert_int_eq(try_case(SMALL_CASE, tilted, &problem, &why),
                         past ? MHDREF_BAD_INPUT : MHDREF_OK);
    }
}

TEST(one_continuous_pressure_takes_densities_that_agree_to_twelve_digits)
{
    for (int sign = -1; sign <= 1; sign += 2)
        for (int past = 0; past < 2; past++) {
            mhd_problem *problem;
            failure why;
            const char *const *layers =
                SET(GRAVITY, "mesh.cells=1 1 2", "scheme.pressure=continuous",
                    "region upper.where=z > 0.5", "material.density=1000",
                    text_of("material upper.density=1000*(1 + %g)",
                            sign * (past ? 1.01e-12 : 0.99e-12)));
            ck_assert_int_eq(try_case(SMALL_CASE, layers, &problem, &why),
                             past ? MHDREF_BAD_INPUT : MHDREF_OK);
        }
}

TEST_EACH(jump_in_a_formula_makes_two_liquids_if_the_cells_follow_it, 0, 3)
{
    const char *jump = SET("z < 0.5", "z >= 0.5", "0.5 > z", "z < 0.45")[_i];
    const mhd_problem *problem =
        case_of(SMALL_CASE,
                SET(GRAVITY, "mesh.cells=2 2 2", text_of("material.density=if(%s, 2, 1)", jump)));
    ck_assert_int_eq(problem->zone_count, _i < 3 ? 2 : 1);
}

/* In the unit cube it is ρg(½ − z). A steady state's system is made before its step begins. */
TEST_EACH(head_of_a_closed_box_has_a_zero_mean_in_the_start_and_the_first_step, 0, 2)
{
    trial *t = TRIAL(BRICK, .settings = SET(GRAVITY, "mesh.box=0 0 0 1 1 1",
                                            "mesh.warp=", "material.density=3"));
    time_level level = *t->run.now;
    level.step = _i;
    assert_close(known_pressure(&t->run.discrete, &level, 0, (vec3){{0, 0, 0.1}}), 6, 1e-13);
}

TEST(region_may_cut_through_cells_only_if_its_edge_bears_no_weight)
{
#define RAGGED "mesh.cells=2 2 2", "region a.where=z + 0.4*y > 0.8"
    assert_refused(SMALL_CASE, SET(RAGGED, GRAVITY, "material a.density=2"), "ragged");
    case_of(SMALL_CASE, SET(RAGGED, GRAVITY, "material a.viscosity=2"));
    case_of(SMALL_CASE,
            SET(RAGGED, "region a.where=(z > 0.5)*(y > 0.5)", GRAVITY, "material a.density=2"));
}

TEST(uniform_forces_of_two_models_add_up)
{
    mhd_problem *problem = case_of(SMALL_CASE, SET("physics.gravity=0 1 -2"));
    ck_assert_str_eq(problem->model_force_name, "gravity");
    add_model_force(problem, (vec3){{4, 0, 1}}, "another");
    ck_assert(vec3_norm(vec3_sub(problem->model_force, (vec3){{4, 1, -1}})) == 0);
    assert_contains(problem->model_force_name, "the sum");
}
