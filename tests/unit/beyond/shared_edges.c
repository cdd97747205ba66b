/* What holds where a `velocity` wall meets others. */
#include "support/brick.h"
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

/* The two sides of a roof have the normals (∓sin, 0, cos) of half its kink. The later one gives the
 * velocity along the ridge. */
TEST_EACH(ridge_has_both_normal_velocities_from_half_a_radian_and_else_the_slower_one, 0, 3)
{
    double kink = _i % 2 ? 0.501 : 0.499, scale = _i / 2 ? -100 : 0.01;
    trial *t =
        TRIAL(BRICK, SET(with_a(kink), text_of("define.s=%g", scale), "mesh.cells=4 2 2",
                         "mesh.warp=x, y, z - tan(a/2)*abs(X)", "boundary.flow=traction",
                         "patch left.where=(X < 0)*(Z + tan(a/2)*abs(X) > 0.199)",
                         "boundary left.flow=velocity", "boundary left.velocity=0, s/10, s",
                         "boundary zmax.flow=velocity", "boundary zmax.velocity=0, s/5, 2*s"));
    vec3 expected = _i % 2 ? (vec3){{0.5 / tan(kink / 2), 0.2, 1.5}} : (vec3){{0, 0.1, 1}};
    claim("the velocity on a ridge between two driven walls",
          vec3_norm(vec3_add_scaled(expected, -1 / scale, trial_at(t, (vec3){{0.5, 0.1, 1.1}}).u)),
          ROUND_OFF);
}

/* One wall has a ridge, which ends on a wall at rest at a slant. */
TEST_EACH(each_smooth_piece_of_a_wall_keeps_its_normal_velocity_on_an_edge, 0, 1)
{
    double kink = _i ? 0.6 : 0.499;
    trial *t = TRIAL(BRICK, SET(with_a(kink), "mesh.warp=x, y + 0.4*X, z - tan(a/2)*abs(X)",
                                "boundary.flow=traction", "boundary ymin.flow=slip",
                                "boundary zmax.flow=velocity", "boundary zmax.velocity=0, 3, 1"));
    vec3 u = trial_at(t, (vec3){{0.5, -0.1, 1.1}}).u;
    assert_close(u.at[1], 0.4 * u.at[0], ROUND_OFF);
    if (_i)
        assert_close(hypot(u.at[0], u.at[2] - 1), 0, ROUND_OFF);
    else
        ck_assert(u.at[0] > 0.5);
}

/* Two strips of one wall, with different speeds, lose different shares of their flows at their
 * edges. */
TEST(each_piece_of_a_wall_makes_up_for_its_own_loss)
{
    trial *t = trial_finish(TRIAL(
        BRICK,
        SET("mesh.cells=4 2 1", "patch strips.where=(Z <= -0.2)*(abs(X + 0.075) > 0.075)",
            "boundary strips.flow=velocity", "boundary strips.velocity=0, 0, if(X < -0.075, 3, 1)",
            "boundary zmax.flow=traction")));
    assert_close(flow_through(t, "strips"), -brick.y * (3 * 0.15 + 0.3), ROUND_OFF);
    /* Only the middles of edges carry flow, a third of each face that they lie in. Each strip loses
     * two at its border, and has 3 or 8 inner ones with two faces each. */
    assert_close(trial_at(t, (vec3){{0.275, 0.15, 0.7}}).u.at[2], 3 * (1 + 1.0 / 3), ROUND_OFF);
    assert_close(trial_at(t, (vec3){{0.575, 0.15, 0.7}}).u.at[2], 1 + 1.0 / 8, ROUND_OFF);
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
