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
