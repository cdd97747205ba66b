/* What holds where a `velocity` wall meets others. */
#include "support/command.h"
#include "support/walls.h"

#define LID "tests/data/reported/lid.ini"
#define PLUG "tests/data/reported/plug-inlet.ini"

static double flow_through(const trial *t, const char *wall)
{
    return reading_of(t, wall).flow;
}

/* On each of the lid's four edge bricks, the quadratic that is 1 on the edge integrates to a third
 * of the triangle that has this edge: 4 · (1/32) / 3. */
TEST(lid_leaks_only_if_it_is_told_to_win)
{
    trial *t = TRIAL(LID, .settings = SET("boundary zmax.corners=move"));
    assert_close(flow_through(t, "xmax"), 1.0 / 24, ROUND_OFF);
    assert_contains(t->warnings, "change the flow through the wall xmin by 0.042");
    const char *const *const TIGHT[] = {NULL, SET("boundary zmax.corners=rest"),
                                        SET("boundary.flow=velocity", "boundary.velocity=0, 0, 0")};
    for (int i = 0; i < LENGTH(TIGHT); i++) {
        t = TRIAL(LID, .settings = TIGHT[i]);
        assert_close(fabs(flow_through(t, "xmin")) + fabs(flow_through(t, "xmax")), 0, ROUND_OFF);
        ck_assert_str_eq(t->warnings, "");
    }
    t = trial_finish(TRIAL("tests/data/reported/sliding-lid.ini"));
    assert_close(flow_through(t, "xmin"), 0, ROUND_OFF);
}

TEST(leak_that_begins_later_is_named)
{
    trial *t = TRIAL(LID, .settings = SET("scheme.dt=1", "scheme.end=3", "mesh.cells=2 2 2",
                                          "boundary zmax.corners=move",
                                          "boundary zmax.velocity=if(t > 1.5, 1e-9, 0), 0, 0"));
    ck_assert_str_eq(t->warnings, "");
    assert_contains(trial_finish(t)->warnings, "corners = normal");
}

TEST_EACH(edge_keeps_what_no_wall_forbids, 0, 1)
{
    trial *t = TRIAL(LID, .settings = SET("boundary ymin ymax.flow=slip",
                                          "boundary zmax.velocity=1, 0.5, 0",
                                          _i ? "boundary zmax.corners=rest" : NULL));
    vec3 on_slip = trial_at(t, (vec3){{0.5, 0, 1}}).u,
         on_no_slip = trial_at(t, (vec3){{0, 0.5, 1}}).u;
    assert_close(vec3_norm(vec3_sub(on_slip, (vec3){{1, 0, 0}})), 0, ROUND_OFF);
    assert_close(vec3_norm(vec3_sub(on_no_slip, (vec3){{0, _i ? 0 : 0.5, 0}})), 0, ROUND_OFF);
}

/* A plug of 1 cm/s: through the whole floor, a sheared one, a patch of it, beside a solid, beside a
 * slower plug, and with a crossing one. */
TEST_EACH(plug_has_its_whole_flow_and_the_walls_none, 0, 11)
{
    const struct {
        const char *const *settings;
        double flow;
    } PLUGS[] = {{NULL, 1e-4},
                 {SET("mesh.warp=x + 0.5*z, y - 0.3*z, z"), 1e-4},
                 {SET("patch rest.where=(z <= 0)*(x > 0.05)"), 5e-5},
                 {SET("region a.where=x > 0.05", "material a.solid=yes"), 5e-5},
                 {SET("patch slow.where=(z <= 0)*(x > 0.05)", "boundary slow.flow=velocity",
                      "boundary slow.velocity=0, 0, 0.004"),
                  5e-5},
                 {SET("boundary ymin.flow=velocity", "boundary ymin.velocity=0, 0.02, 0"), 1e-4}};
    trial *t = trial_finish(TRIAL(PLUG, .order = 1 + _i % 2, .settings = PLUGS[_i / 2].settings,
                                  .more = SET("scheme.end=0.01", "mesh.cells=2 2 2")));
    double out = PLUGS[_i / 2].flow + (_i / 2 == 4 ? 2e-5 : _i / 2 == 5 ? 2e-4 : 0);
    const double gaps[] = {flow_through(t, "zmin") + PLUGS[_i / 2].flow,
                           flow_through(t, "zmax") - out, flow_through(t, "xmin"),
                           flow_through(t, "xmax"), flow_through(t, "ymax")};
    claim("a plug's flow, and that through the walls beside it", largest(gaps, LENGTH(gaps)) / 1e-4,
          ROUND_OFF);
    ck_assert_str_eq(t->warnings, "");
}

TEST(plug_over_two_channels_gives_each_its_own_flow)
{
    trial *t = trial_finish(TRIAL(
        PLUG, .unshuffled = true,
        .settings = SET("scheme.end=0.01", "mesh.cells=5 2 2",
                        "region plate.where=abs(x - 0.03) < 0.01", "material plate.solid=yes",
                        "patch narrow.where=(z >= 0.1)*(x < 0.02)", "boundary narrow.flow=open")));
    assert_close(flow_through(t, "narrow") / 2e-5, 1, ROUND_OFF);
    assert_close(flow_through(t, "zmax") / 6e-5, 1, ROUND_OFF);
}

TEST(plug_with_its_corners_at_rest_is_told_what_it_loses)
{
    assert_contains(TRIAL(PLUG, .settings = SET("boundary zmin.corners=rest"))->warnings,
                    "through the wall zmin by 3.3e-05");
}

/* The midpoints of the edges give 7/16 of the parabola's 4/9. */
TEST(smooth_profile_on_a_coarse_wall_is_taken_with_a_warning)
{
    const char *parabola = "boundary zmin.velocity=0, 0, 16*x*(0.1 - x)*y*(0.1 - y)/0.1^4";
    assert_contains(TRIAL(PLUG, .settings = SET(parabola))->warnings,
                    "a flow of -0.004375, and its formula -0.004444");
    ck_assert_str_eq(TRIAL(PLUG, .settings = SET(parabola, "mesh.cells=4 4 1"))->warnings, "");
}
