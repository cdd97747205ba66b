/* The load of a surface tension, and the step that a mesh's shortest capillary wave allows. */
#include "support/brick.h"
#include "support/reading.h"
#include "support/walls.h"

#define LAYERS                                                                                     \
    "region lower.where=Z < 0", "region upper.where=Z > 0", "interface lower upper.tension=0.7"

/* The surface's edges on the open walls are pulled from outside, or it would shrink. The box is
 * turned so that the stream runs along (2, 1, 2). */
TEST_EACH(stream_passes_along_a_flat_interface, 1, 3)
{
    trial *t = trial_finish(
        TRIAL(BRICK,
              SET(LAYERS, "mesh.warp=(2*X - 2*Y - Z)/3, (X + 2*Y - 2*Z)/3, (2*X + Y + 2*Z)/3",
                  "region lower.where=2*z < x + 2*y", "region upper.where=2*z > x + 2*y",
                  "boundary.flow=slip", "boundary xmin xmax.flow=open",
                  "initial.velocity=0.2, 0.1, 0.2", "mesh.cells=2 1 2"),
              .order = _i));
    claim(
        "a stream along a flat interface with tension",
        vec3_norm(vec3_sub(trial_at(t, (vec3){{-0.18, -0.09, -0.18}}).u, (vec3){{0.2, 0.1, 0.2}})),
        ROUND_OFF);
}

/* A corner's node has a sixth of the pull on half a side. If both walls hold it along that pull,
 * they share it by the areas of their faces. */
TEST_EACH(flat_interface_pulls_on_each_wall_with_its_tension_times_the_length, 0, 1)
{
    trial *t = trial_finish(TRIAL(BRICK, SET(LAYERS, _i ? NULL : "boundary.flow=slip")));
    double lost = _i / 6.0 / (brick.x + brick.y);
    const double gaps[] = {
        greatest_speed(t),
        reading_of(t, "xmax").load.force.at[0] + 0.7 * brick.y * (1 - lost * brick.x),
        reading_of(t, "ymin").load.force.at[1] - 0.7 * brick.x * (1 - lost * brick.y)};
    claim("the pull of an interface on its walls", largest(gaps, LENGTH(gaps)), ROUND_OFF);
}

TEST_EACH(limit_on_the_step_is_where_capillary_waves_start_to_grow, 0, 1)
{
    claim_sharp_limit_on_the_step(
        _i ? SET(LAYERS) : SET("boundary zmax.flow=traction", "boundary zmax.tension=0.7"));
}

/* A piston shortens the pool by a percent in each step, and its shortest wave with it. The limit
 * goes with h^(3/2) at the most. */
TEST(run_stops_within_a_step_of_reaching_the_limit_without_a_search_in_each)
{
    const char *const *pool_with_tension =
        SET("boundary zmax.flow=traction", "boundary zmax.tension=0.7");
    double dt = 0.95 * longest_stable_step(pool_with_tension);
    trial *t = trial_read(
        (trial_plan){BRICK,
                     SET(INVISCID, with_a(0.01 / dt), text_of("scheme.dt=%.17g", dt),
                         text_of("scheme.end=80*%.17g", dt), "boundary xmax.flow=velocity",
                         "boundary xmax.velocity=-a*(x - 0.2), 0, a*(z - 0.7)",
                         "initial.velocity=-a*(x - 0.2), 0, a*(z - 0.7)"),
                     .more = pool_with_tension});
    const char *told = trial_told(t);
    assert_contains(told, "status 3");
    assert_close(number_after(told, "at least "), 1, 0.015);
    ck_assert(t->run.now->step > 10 && t->run.cost.factorisations < t->run.now->step);
}

TEST(region_may_cut_through_cells_only_if_its_edge_bears_no_tension)
{
#define RAGGED "mesh.cells=2 2 2", "region a.where=z + 0.4*y > 0.8"
    assert_refused(SMALL_CASE, SET(RAGGED, "interface a unnamed.tension=1"), "ragged");
    case_of(SMALL_CASE, SET(RAGGED, "interface a unnamed.tension=0", "boundary.flow=traction",
                            "boundary.tension=1"));
    case_of(SMALL_CASE,
            SET(RAGGED, "region a.where=(z > 0.5)*(y > 0.5)", "interface a unnamed.tension=1"));
}
