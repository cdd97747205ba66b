/* On a fixed mesh, a run warns when ∫|u·∇m|/m is over a twentieth of ∫|u||∇m|/m for a material m.
 * The flow is (1 + Z, 0, 0), which the conductivity cannot change since there is no field. */
#include "support/brick.h"

#define SHEAR                                                                                      \
    "scheme.motion=eulerian", "boundary.flow=velocity", "boundary.velocity=1 + Z, 0, 0",           \
        "initial.velocity=1 + Z, 0, 0"

TEST(flow_may_cross_a_gradient_at_a_sine_of_a_twentieth)
{
    const char *told =
        assert_limit(SET(SHEAR, "material.conductivity=3*exp(a*X + sqrt(1 - a^2)*(0.6*Y - 0.8*Z))"),
                     0.05, 1e-3, "crosses a change of conductivity");
    assert_close(number_after(told, "conductivity, with "), 5, 0);
}

/* The flow crosses the jump, which counts as its logarithm, and runs along the gradient. */
TEST(jump_weighs_by_its_area_and_a_gradient_by_its_volume)
{
    assert_limit(SET(SHEAR, "material.conductivity=if(X < 0, 1, 1.2)*exp(a*Y)"),
                 19 * log(1.2) / brick.x, -1e-3, "crosses a change");
}

TEST(solid_is_no_change_of_the_fluids_material)
{
    ck_assert_str_eq(TOLD(BRICK, SET("scheme.motion=eulerian", "physics.body_force=Y, -X, 0",
                                     "region a.where=Z < 0", "material a.solid=yes",
                                     "material a.conductivity=exp(X)", "mesh.cells=2 2 4")),
                     "");
}

TEST_EACH(flow_across_a_change_of_material_is_named_on_a_fixed_mesh, 0, 4)
{
    static const char *const MATERIALS[] = {
        "material.density=if(x > 0.5, 2, 1)", "material.conductivity=1 + x",
        "material.density=if(z > 0.5, 2, 1)", "material.viscosity=1 + z", "material.density=3"};
    trial *t = trial_finish(
        TRIAL("tests/data/reported/driven.ini",
              .settings = SET("scheme.motion=eulerian", "mesh.cells=2 2 2", "physics.stuart=0",
                              "physics.reynolds=1", "boundary.velocity=1 + z, 0.3, 0",
                              "scheme.steady=yes", "scheme.dt=", "scheme.end=", MATERIALS[_i])));
    ck_assert_msg((strstr(t->warnings, "crosses a change") != NULL) == (_i < 2), "%s", t->warnings);
}

TEST_EACH(slow_flow_across_materials_is_named_but_round_off_is_not, 0, 1)
{
    trial *t = trial_finish(TRIAL(
        "tests/data/reported/driven.ini",
        .settings =
            SET("scheme.motion=eulerian", "mesh.cells=2 2 2", "physics.stuart=0",
                "physics.reynolds=1", "material.viscosity=1 + x", "physics.body_force=0, 0, -1",
                _i ? "boundary.velocity=0, 0, 0" : "boundary.velocity=1e-3*(1 + z), 0, 0")));
    ck_assert_msg((strstr(t->warnings, "crosses a change") == NULL) == _i, "%s", t->warnings);
}

TEST(layers_may_enter_and_leave_through_the_walls)
{
    ck_assert_str_eq(
        TOLD(BRICK, SET(SHEAR, "region upper.where=Z > 0", "material upper.conductivity=5")), "");
}
