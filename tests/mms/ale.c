/* Inertia and convection on a mesh that does not follow the fluid. */
#include "support/brick.h"

/* The lid rises with the stream, so the cells stretch and stay straight, and the flow lies in the
 * spaces. Without u − w in the convection, or √m in the inertia, its error would not fall with dt.
 */
TEST(flow_through_a_stretching_mesh_has_only_the_error_in_time)
{
    double error[2];
    for (int fine = 0; fine < 2; fine++) {
        trial *t = trial_finish(
            TRIAL(BRICK, SET("scheme.motion=ale", "mesh.cells=2 1 2", "boundary zmax.flow=traction",
                             "physics.stuart=0", "material.viscosity=0.01",
                             "exact.velocity=sin(3*t)*Z^2, 0, 0.5", "scheme.end=0.2",
                             fine ? "scheme.dt=0.0125" : "scheme.dt=0.025")));
        point_values at = trial_at(t, (vec3){{0.45, 0.1, 1}});
        error[fine] = at.u.at[0] - sin(0.6) * pow(at.position.at[2] - 0.9, 2);
    }
    claim_at_least("rate in time of the error itself, on a stretching mesh",
                   log2(error[0] / error[1]), 1.8);
}
