/* Solids stay at rest, part the fluid's pressure, and bear its stress. */
#include "support/brick.h"
#include "support/walls.h"

#define FIXED "scheme.motion=eulerian", "mesh.cells=2 1 2"
#define FLOOR                                                                                      \
    "mesh.warp=x + 0.1*sin(y + z), y, z", "region floor.where=z < 0.5", "material floor.solid=yes"
#define STEADY "scheme.steady=yes", "scheme.dt=", "scheme.end="

/* Under a force along z, p = z less its mean in each of the two parts. */
TEST(each_part_that_solids_leave_has_its_own_free_pressure)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .unshuffled = true,
        .settings = SET(FIXED, STEADY, "mesh.cells=2 2 6", "mesh.warp=x, y, z",
                        "boundary.flow=no-slip", "material.density=1", "physics.body_force=0, 0, 1",
                        "region plate.where=abs(z - 0.5) < 1/6", "material plate.solid=yes")));
    const double gaps[] = {trial_at(t, (vec3){{0.3, 0.4, 0.1}}).p - (0.1 - 1.0 / 6),
                           trial_at(t, (vec3){{0.3, 0.4, 0.4}}).p,
                           trial_at(t, (vec3){{0.3, 0.4, 0.9}}).p - (0.9 - 5.0 / 6)};
    claim("p in two parts of the fluid, and in the solid between", largest(gaps, LENGTH(gaps)),
          ROUND_OFF);
}

TEST(solid_stays_at_rest_beside_a_driven_wall)
{
    trial *t = trial_finish(TRIAL(BLOB, .settings = SET(FIXED, FLOOR, "boundary ymin.flow=velocity",
                                                        "boundary ymin.velocity=1, 0, 0")));
    assert_close(vec3_norm(trial_at(t, (vec3){{0.5, 0.1, 0.45}}).u), 0, 0);
    assert_close(trial_at(t, (vec3){{0.1 * sin(1), 0, 1}}).u.at[0], 1, 1e-9);
}

/* Couette's flow over a solid floor, whose top is at z = 0.9, under a pressure of 7. */
TEST(solid_bears_the_stress_on_its_wetted_face)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(STEADY, "region floor.where=Z < 0", "material floor.solid=yes",
                         "boundary xmin xmax.flow=open", "boundary xmin xmax.pressure=7",
                         "boundary ymin ymax.flow=slip", "boundary zmax.flow=velocity",
                         "boundary zmax.velocity=2, 0, 0")));
    wrench load = numbers_of_walls(t)[6].load;
    vec3 force =
        vec3_scale((vec3){{brick.viscosity / brick.reynolds * 2 / 0.2, 0, -7}}, brick.x * brick.y);
    claim("force and torque on a solid",
          hypot(vec3_norm(vec3_sub(load.force, force)),
                vec3_norm(vec3_sub(load.torque, vec3_cross(brick.centre, force)))),
          1e-11);
    assert_close(reading_of(t, "ymin").pressure, 7, ROUND_OFF);
    ck_assert(reading_of(t, "zmin").pressure == 0 &&
              vec3_norm(reading_of(t, "zmin").load.force) == 0);
}
