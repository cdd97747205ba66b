/* How the mesh moves with ale: with the surfaces, along flat walls, and not with the swirl. */
#include "run/regions.h"
#include "support/brick.h"
#include "support/walls.h"

#define ALE "scheme.motion=ale"
#define LAYERS                                                                                     \
    ALE, "region lower.where=Z < 0", "region upper.where=Z > 0", "material upper.density=1.1"
#define FILLING                                                                                    \
    "boundary.flow=slip", "boundary zmax.flow=traction", "boundary zmin.flow=velocity",            \
        "boundary zmin.velocity=0, 0, 0.02", "initial.velocity=0, 0, 0.02"

static region_measures measure(const trial *t, int region)
{
    failure why;
    region_measures all[4];
    assert_ok(regions_measure(&t->run.discrete, t->run.now, all, &why));
    return all[region];
}

static double greatest_shift(const trial *t)
{
    double shift = 0;
    for (int node = 0; node < t->run.discrete.space.node_count; node++)
        shift = worst_of(
            shift, vec3_norm(vec3_sub(t->run.now->position[node], t->run.discrete.start[node])));
    return shift;
}

TEST(tank_that_fills_lifts_both_surfaces_and_counts_the_mass)
{
    trial *t = trial_finish(TRIAL(BRICK, SET(LAYERS, FILLING, "scheme.end=0.9")));
    region_measures lower = measure(t, 0), upper = measure(t, 1);
    double area = brick.x * brick.y, rise = 0.02 * 0.9;
    const double gaps[] = {lower.volume - area * (0.2 + rise),
                           upper.volume - area * 0.2,
                           upper.centre.at[2] - (1 + rise),
                           upper.velocity.at[2] - 0.02,
                           lower.area - area,
                           upper.area - 2 * area,
                           t->run.ledger.mass_change - brick.density * area * rise};
    claim("volumes, areas and mass in a tank that fills", largest(gaps, LENGTH(gaps)), 1e-13);
    ck_assert(trial_at(t, (vec3){{0.4, 0.1, 0.8}}).density == brick.density);
}

/* The stress D(w)/det DF is uniform, so a layer of cells stretches by the square of its height.
 * Here the heights are 0.1 and 0.3. */
TEST(small_cells_are_stiff)
{
    trial *t = trial_finish(TRIAL(BRICK, SET(ALE, FILLING, "mesh.warp=x, y, z + abs(Z)/2 - 0.1")));
    vec3 between = {{0.4, 0.1, 0.8}};
    claim("the mesh's velocity minimises its weighted strain",
          vec3_norm(vec3_sub(trial_at(t, between).position,
                             vec3_add(between, (vec3){{0, 0, 0.02 * brick.dt / 10}}))),
          ROUND_OFF);
}

TEST(stream_along_an_interface_leaves_the_mesh)
{
    trial *t =
        trial_finish(TRIAL(BRICK, SET(LAYERS, "boundary.flow=slip", "boundary xmin xmax.flow=open",
                                      "scheme.end=0.9", "initial.velocity=0.1, 0, 0")));
    claim("a stream along a level interface leaves the mesh", greatest_shift(t), 1e-14);
    assert_close(measure(t, 0).velocity.at[0], 0.1, 1e-12);
}

/* A cube's eight corners and its edges have normals of their own. */
TEST(body_that_flies_takes_its_mesh_along)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(LAYERS, "boundary.flow=traction", "initial.velocity=0.3, -0.1, 0.2")));
    for (int node = 0; node < t->run.discrete.space.node_count; node++)
        claim("the mesh of a body that flies",
              vec3_norm(vec3_sub(t->run.now->position[node],
                                 vec3_add_scaled(t->run.discrete.start[node], brick.dt,
                                                 (vec3){{0.3, -0.1, 0.2}}))),
              1e-10);
}

TEST(ball_that_spins_leaves_its_mesh)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(ALE, "mesh.box=-1 -1 -1 1 1 1", "scheme.order=2", "boundary.flow=traction",
                         "scheme.dt=1e-3", "scheme.end=1e-3",
                         "define.r=max(abs(x), abs(y), abs(z))/sqrt(x^2 + y^2 + z^2 + 1e-30)",
                         "mesh.warp=r*x, r*y, r*z", "initial.velocity=-y, x, 0")));
    claim("a spinning ball's mesh moves by this share of its speed", greatest_shift(t) / 1e-3, 0.1);
}

/* The wall xmax bulges below Z = −0.1, where xmin has a patch. */
TEST(mesh_slides_in_flat_walls_but_keeps_curved_ones_and_the_border_of_a_patch)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(LAYERS, FILLING, "mesh.cells=2 2 4",
                         "mesh.warp=x + 0.1*(X + 0.3)^2*(1.2 + sin(6*y))*min(10*Z + 1, 0)^2, y, z",
                         "patch port.where=(X <= -0.3)*(Z < -0.1)", "boundary port.flow=slip",
                         "patch bulge.where=(X > 0.299)*(abs(Y) < 0.24)*(abs(Z + 0.15) < 0.045)",
                         "boundary bulge.flow=no-slip")));
    for (int node = 0; node < t->run.discrete.space.node_count; node++) {
        vec3 start = vec3_sub(t->run.discrete.start[node], brick.centre);
        vec3 shift = vec3_sub(t->run.now->position[node], t->run.discrete.start[node]);
        if (start.at[0] > 0.299 && start.at[2] < -0.099)
            ck_assert(vec3_norm(shift) == 0);
        if (start.at[0] > -0.299)
            continue;
        assert_close(shift.at[0], 0, 1e-16);
        if (fabs(start.at[2] + 0.1) < 1e-9)
            assert_close(shift.at[2], 0, 1e-16);
        if (fabs(start.at[2] - 0.1) < 1e-9)
            claim_at_least("the mesh slides up a flat wall, over the surfaces' rise",
                           shift.at[2] / (0.02 * brick.dt), 0.5);
    }
}

/* Of the middle of an edge on the line Y = 0 of the wall xmin, over the rise of the surface. */
static double rise_of_a_border(double a)
{
    trial *t = trial_finish(
        TRIAL(BRICK,
              SET(ALE, FILLING, "patch port.where=(X <= -0.3)*(Y < 0)", "boundary port.flow=slip",
                  "mesh.warp=x, y + a*Z^2*(1 - 4*abs(Y)), z"),
              SET(with_a(a))));
    vec3 start = {{0.2, 0.15 + a / 100, 1}}, shift = vec3_sub(trial_at(t, start).position, start);
    return shift.at[2] / (0.02 * brick.dt);
}

/* An edge of 0.2 bulges by a/100. */
TEST_EACH(mesh_slides_along_a_border_that_is_straight_to_a_ten_thousandth, 0, 1)
{
    double limit = (_i ? -1 : 1) * 1e-4 * 0.2 * 100;
    assert_close(rise_of_a_border(0), 0.75, 1e-10);
    ck_assert(rise_of_a_border(0.99 * limit) > 0.1);
    assert_close(rise_of_a_border(1.01 * limit), 0, 1e-10);
}

TEST(interface_that_ends_on_a_border_takes_it_along)
{
    trial *t =
        trial_finish(TRIAL(BRICK, SET(LAYERS, FILLING, "patch port.where=(X <= -0.3)*(Z < 0)",
                                      "boundary port.flow=slip")));
    assert_close(trial_at(t, (vec3){{0.2, 0.1, 0.9}}).position.at[2], 0.9 + 0.02 * brick.dt,
                 ROUND_OFF);
}

/* In a step this short the volume's change is linear in the mesh's velocity. */
TEST_EACH(surface_that_walls_hold_at_its_rim_sweeps_the_volume_that_the_fluid_brings, 0, 3)
{
    trial *t = trial_finish(TRIAL(
        BRICK,
        SET(LAYERS, FILLING, "scheme.dt=1e-5", "scheme.end=1e-5", "boundary zmin.corners=rest",
            "define.jet=(0.09 - X^2)*(0.0625 - Y^2)", "boundary zmin.velocity=0, 0, jet",
            "initial.velocity=0, 0, jet", "mesh.cells=3 2 2"),
        _i % 2 ? SET("boundary xmin xmax ymin ymax.flow=no-slip")
               : SET("boundary xmin xmax ymin ymax.flow=velocity",
                     "boundary xmin xmax ymin ymax.velocity=0, 0, 0"),
        .order = 1 + _i / 2));
    double inflow = -reading_of(t, "zmin").flow * 1e-5;
    claim("a surface with a fixed rim sweeps the volume that flows in",
          (measure(t, 0).volume - brick.volume / 2) / inflow - 1, 1e-5);
    assert_close(measure(t, 1).volume - brick.volume / 2, 0, 1e-5 * inflow);
    assert_close(trial_at(t, (vec3){{0.2, 0.1, 1.1}}).position.at[2], 1.1, 1e-15);
    assert_close(trial_at(t, (vec3){{0.45, 0.4, 0.9}}).position.at[2], 0.9, 1e-15);
}

/* On a ridge that is a kink, and no piece of a curve, the mesh follows both roofs, and so u itself
 * across the ridge. */
TEST_EACH(mesh_follows_both_sides_of_a_kink_of_half_a_radian, 0, 1)
{
    trial *t = trial_finish(TRIAL(
        BRICK, SET(ALE, "boundary.flow=slip", "boundary zmax.flow=traction",
                   with_a(_i ? 0.51 : 0.49), "mesh.warp=x, y, z - tan(a/2)*abs(X)*(Z + 0.2)/0.4",
                   "initial.velocity=(0.09 - X^2)/100, 0, 0")));
    double across = (trial_at(t, (vec3){{0.5, 0.1, 1.1}}).position.at[0] - 0.5) / (9e-4 * brick.dt);
    ck_assert_msg(_i ? fabs(across - 1) < 1e-9 : fabs(across - 1) > 0.1, "%g", across);
}

/* Three liquids meet along a line, and two of them the free surface. */
TEST(surfaces_that_meet_change_the_volume_only_by_the_error_in_time)
{
    double error[2];
    for (int fine = 0; fine < 2; fine++) {
        trial *t = trial_finish(
            TRIAL(BRICK, SET(LAYERS, "boundary.flow=slip", "boundary zmax.flow=traction",
                             "region upper.where=(X < 0)*(Z > 0)", "material unnamed.density=0.5",
                             "material.viscosity=1e-3", "scheme.grad_div=0", "scheme.end=0.04",
                             fine ? "scheme.dt=0.005" : "scheme.dt=0.01",
                             "physics.body_force=100*t*Z, 0, -100*t*X")));
        claim_at_least("three liquids move", greatest_shift(t), 1e-4);
        error[fine] = t->run.ledger.volume / brick.volume - 1;
    }
    claim_at_least("and their volume's error has the order", log2(error[0] / error[1]), 1.6);
}

/* The Courant number is (k + 1)² u dt over the width of a face, which is half the box's. */
TEST_EACH(flow_along_a_surface_may_have_a_courant_number_of_one, 0, 3)
{
    int order = 1 + _i / 2;
    double limit = (_i % 2 ? brick.y : brick.x) / 2 / (pow(order + 1, 2) * brick.dt);
    const char *told =
        assert_limit(SET(LAYERS, "scheme.end=0", text_of("scheme.order=%d", order),
                         "boundary.flow=open", "boundary zmin zmax.flow=slip",
                         _i % 2 ? "boundary xmin xmax.flow=slip" : "boundary ymin ymax.flow=slip",
                         _i % 2 ? "initial.velocity=0, -a, 0" : "initial.velocity=a, 0, 0"),
                     limit, 1e-3, "status 2: at t = 0 the step is too long");
    assert_close(number_after(told, "Courant number of "), 1.001, 0);
    assert_close(number_after(told, "Use dt = "), brick.dt / 2, 1e-15);
}
