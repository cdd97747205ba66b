/* The numbers of walls.csv, against closed forms and the balance of momentum. */
#include "support/brick.h"
#include "support/walls.h"

#define STEADY "scheme.steady=yes", "scheme.dt=", "scheme.end="
#define CHANNEL "tests/data/cases/channel.ini"

static double distance(vec3 a, double x, double y, double z)
{
    return vec3_norm(vec3_sub(a, (vec3){{x, y, z}}));
}

/* The shear is 0.02 Pa at the plates, p falls from 1 to 0.8 Pa, and φ from 2 to 1.988 V. */
TEST_EACH(walls_of_a_channel_read_its_closed_form, 0, 4)
{
    const char *const *const WAYS[] = {
        SET("solver.engine=auto"), SET("solver.engine=plain"), SET("scheme.order=2"),
        SET("boundary zmin.electric=current-density", "boundary zmin.current_density=-3"),
        SET("boundary zmin.electric=electrode", "boundary zmin.current=-3*0.05*0.01")};
    trial *t = trial_finish(TRIAL(CHANNEL, .settings = WAYS[_i]));
    wall_numbers floor = reading_of(t, "ymin"), inlet = reading_of(t, "xmin"),
                 side = reading_of(t, "zmin");
    const char *what = "forces, pressures and potentials of a channel's walls";
    claim(what, distance(floor.load.force, 2e-5, -9e-4, 0) / 9e-4, 1e-10);
    claim(what, distance(inlet.load.force, -2e-4, 0, 0) / 2e-4, 1e-10);
    claim(what, distance(side.load.force, 0, 0, -4.5e-4) / 4.5e-4, 1e-10);
    /* ∫ x p dx from 0.1 to 0.15 */
    double moment = 0.7 * (0.0225 - 0.01) - 4.0 / 3 * (0.003375 - 0.001);
    claim(what, distance(floor.load.torque, 9e-6, 2e-7, -0.02 * moment) / 1e-4, 1e-10);
    claim(what, floor.pressure - 0.9, 1e-10);
    claim(what, inlet.pressure - 1, 1e-10);
    claim(what, floor.potential - 1.994, ROUND_OFF);
    claim(what, side.potential - 2, ROUND_OFF);
    claim(what, reading_of(t, "zmax").potential - 1.988, ROUND_OFF);
}

/* In the thin wall and the fluid alike the potential falls linearly along z. */
TEST(thin_wall_reads_its_own_potential)
{
    trial *t = trial_finish(TRIAL(CHANNEL, .settings = SET("boundary ymin.electric=thin-wall",
                                                           "boundary ymin.conductance=0.3")));
    claim("mean potential of a thin wall", reading_of(t, "ymin").potential - 1.994, ROUND_OFF);
}

/* u = (x + 1, −y, 0) crosses the walls, but its momentum is no force on them. On x = 1,
 * −τn = (p − 2ν, 0, 0). */
TEST_EACH(convection_leaves_the_force_that_of_the_stress, 0, 1)
{
    trial *t = trial_finish(TRIAL(
        "cases/accuracy.ini",
        .settings = SET("mesh.cells=2 2 2", "scheme.motion=eulerian", "exact.velocity=x + 1, -y, 0",
                        "exact.pressure=3*(x - 0.5)", "exact.current=0, 0, 1", "exact.potential=0"),
        .more = _i ? SET(STEADY) : SET("scheme.end=2e-3")));
    claim("force on a wall that the flow crosses",
          distance(reading_of(t, "xmax").load.force, -0.5, 0, 0), 1e-10);
}

/* In a linear flow the stress is uniform, and puts −τ A on a wall with the area vector A, at its
 * centre. The box is sheared by this map, and the outer pressure gives p the level 7. */
TEST_EACH(uniform_stress_gives_each_wall_its_force_and_torque, 1, 2)
{
    const mat3 map = {{{{1, 0.5, 0}}, {{0, 1, 0.3}}, {{0.2, 0, 1}}}},
               gradient = {{{{1, 2, -3}}, {{4, -5, 1}}, {{2, 6, 4}}}};
    trial *t =
        trial_finish(TRIAL(BRICK,
                           SET(STEADY, "mesh.warp=x + 0.5*y, y + 0.3*z, 0.2*x + z",
                               "exact.pressure=7", "boundary zmax.flow=traction",
                               "exact.velocity=x + 2*y - 3*z, 4*x - 5*y + z, 2*x + 6*y + 4*z"),
                           .order = _i));
    mat3 stress = mat3_add_scaled(mat3_diagonal(-7), 2 * brick.viscosity / brick.reynolds,
                                  mat3_symmetric(gradient));
    const double size[] = {brick.x, brick.y, brick.z};
    for (int wall = 0; wall < 6; wall++) {
        vec3 out = {{0}};
        out.at[wall / 2] = wall % 2 ? 1 : -1;
        vec3 area = vec3_scale(mat3_apply(mat3_cofactor(map), out), brick.volume / size[wall / 2]);
        vec3 centre = mat3_apply(map, vec3_add_scaled(brick.centre, size[wall / 2] / 2, out));
        wrench load = numbers_of_walls(t)[wall].load;
        claim("forces and torques of a uniform stress",
              hypot(vec3_norm(vec3_add(load.force, mat3_apply(stress, area))),
                    vec3_norm(vec3_add(load.torque, vec3_cross(centre, mat3_apply(stress, area))))),
              1e-11);
    }
}

/* On x = 1 the paper's first example has −τn = ((1 + cos 2πy)/4 + 2π cos πy, 0, 0). The stress
 * itself converges like h², and is used only on a strip of width h along the wall's edge. */
TEST(reaction_converges_faster_than_the_stress)
{
    double error[2];
    for (int i = 0; i < 2; i++) {
        trial *t = trial_finish(
            TRIAL("cases/accuracy.ini",
                  .settings = SET("scheme.motion=frozen", "scheme.dt=1e6", "scheme.end=1e6",
                                  i ? "mesh.cells=8 8 8" : "mesh.cells=4 4 4")));
        error[i] = fabs(reading_of(t, "xmax").load.torque.at[2] - (4 / M_PI - 0.125));
    }
    claim_at_least("rate of a wall's torque, for k = 1", log2(error[0] / error[1]), 2.6);
}

/* A steady flow with no inertia and no current passes all its load on. The flow is no polynomial,
 * and the walls meet at a tilt. */
TEST_EACH(walls_and_solids_bear_the_whole_load, 0, 2)
{
    const char *const *const MORE[] = {
        SET("boundary zmax.flow=traction", "boundary zmax.pressure=1 + y"),
        SET("boundary zmax.flow=velocity", "boundary zmax.velocity=1e-3, 0, 0"),
        SET("region block.where=y - 0.7*z > 0.005", "material block.solid=yes",
            "mesh.cells=2 4 2")};
    trial *t = trial_finish(TRIAL(CHANNEL,
                                  .settings = SET(STEADY, "boundary ymin.flow=slip",
                                                  "mesh.warp=x + 0.5*z, y + 0.7*z, z",
                                                  "physics.body_force=0.01, 0.02, -0.03"),
                                  .more = MORE[_i], .unshuffled = true));
    const wall_numbers *reading = numbers_of_walls(t);
    wrench sum = {0};
    for (int w = 0; w <= t->problem.grid.wall_count; w++)
        sum = (wrench){vec3_add(sum.force, reading[w].load.force),
                       vec3_add(sum.torque, reading[w].load.torque)};
    double height = _i == 2 ? 0.005 : 0.01;
    vec3 weight = vec3_scale((vec3){{0.01, 0.02, -0.03}}, 1000 * 0.05 * height * 0.02);
    vec3 moment = vec3_cross((vec3){{0.13, height / 2 + 0.007, 0.01}}, weight);
    claim("balance of the walls' forces",
          vec3_norm(vec3_sub(sum.force, weight)) / vec3_norm(weight), 1e-10);
    claim("balance of the walls' torques",
          vec3_norm(vec3_sub(sum.torque, moment)) / vec3_norm(moment), 1e-10);
    vec3 on_slip = reading_of(t, "zmin").load.force;
    claim("shear on a slip wall", hypot(on_slip.at[0], on_slip.at[1]) / on_slip.at[2], ROUND_OFF);
}

TEST_EACH(both_engines_read_the_same_walls, 0, WALLS_COUNT - 1)
{
    const wall_numbers *reading[2];
    int count = 0;
    for (int e = 0; e < 2; e++) {
        trial *t = TRIAL(BLOB, .settings = WALL_SETTINGS[_i],
                         .more = SET(e ? "solver.engine=plain" : "solver.engine=auto"));
        for (int step = 0; step < 3; step++)
            trial_step(t);
        reading[e] = numbers_of_walls(t);
        count = t->problem.grid.wall_count * WALL_NUMBERS;
    }
    const double *fast = (const double *)reading[0], *plain = (const double *)reading[1];
    for (int i = 0; i < count; i++)
        claim("walls.csv of the two engines", fast[i] - plain[i], 1e-10);
}
