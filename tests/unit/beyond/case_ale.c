/* What `motion = ale` asks of a case. */
#include "support/reading.h"
#include "support/trial.h"

#define ALE_CASE SMALL_CASE "motion = ale\n"

TEST(ale_needs_uniform_materials)
{
    assert_refused(ALE_CASE "[material]\nviscosity = 1 + x\n", NULL,
                   "a.ini:9: viscosity: with motion = ale");
    assert_refused(ALE_CASE "[exact]\ndensity = 1 + x\n", NULL,
                   "a.ini:9: density: with motion = ale");
}

/* Were the walls carried along, they would leave the potential that they are given. */
TEST(exact_flow_through_walls_that_stay_is_accepted)
{
    case_of(
        ALE_CASE
        "[exact]\nvelocity = 1, 0, 0\npotential = x\n[boundary xmax]\nflow = open\npotential = 1\n",
        NULL);
    assert_refused(ALE_CASE "[exact]\nvelocity = 1, 0, 0\npotential = x\n[boundary xmax]\nflow = "
                            "traction\npotential = 1\n",
                   NULL, "its potential is not that of the wall");
}

/* By hand, for u = (y(1 + t), x, 0) at t = 0: ∂u/∂t = (y, 0, 0), u·∇u = (x, y, 0) and div τ = 0. */
TEST(manufactured_force_of_ale_has_the_convection)
{
    failure why;
    double sources[SOURCE_COUNT];
    vec3 x = {{0.3, 0.7, 0.2}};
    const mhd_problem *problem = case_of(ALE_CASE "[exact]\nvelocity = y*(1 + t), x, 0\n", NULL);
    assert_ok(field_evaluate(problem->materials->sources, 1, &x, &x, 0, sources, &why));
    assert_close(vec3_norm(vec3_sub(vec3_at(sources + SOURCE_FORCE), (vec3){{1, 0.7, 0}})), 0,
                 1e-14);
}
