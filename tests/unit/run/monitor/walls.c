/* The limits on what a mesh's nodes may do to the walls' flows, and on a slip wall that is dragged
 * out of its plane. */
#include "support/brick.h"

/* A stream of 2 along x, whose lid drags the edges of xmin and xmax along. */
#define DRAGGED "boundary.flow=velocity", "boundary.velocity=2, 0, 0", "boundary.corners=move"

/* The quadratic that is 1 on an edge integrates to a third of the triangles that have that edge.
 * This is the `a` with which one or both ends leak a hundredth of their ∮|u·n| and of all walls'
 * ∮|u|/10. */
static double leaking(int ends)
{
    double scale = 2 * (ends * brick.y * brick.z + brick.surface / 10);
    return 0.01 * scale / (ends * brick.y * brick.z / 2 / 6);
}

TEST_EACH(nodes_may_leak_a_hundredth_out_of_a_closed_box, 0, 1)
{
    assert_limit(SET(DRAGGED, "boundary zmax.velocity=2 + a*X/0.3, 0, 0"),
                 _i ? -leaking(2) : leaking(2), 1e-3,
                 _i ? "fluid would be lost" : "fluid would be made");
}

TEST_EACH(edge_may_change_a_walls_flow_by_a_hundredth, 0, 1)
{
    const char *told =
        assert_limit(SET(DRAGGED, "boundary zmax.velocity=2 + a*(abs(X) - 0.15)/0.15, 0, 0"),
                     _i ? -leaking(1) : leaking(1), 1e-3, "through the wall xmin");
    assert_close(number_after(told, ", from "), -2 * brick.y * brick.z, 1e-15);
}

TEST_EACH(leak_through_a_wall_at_rest_is_named_with_its_size, 0, 1)
{
    const char *told =
        TOLD(BRICK, SET("boundary zmax.flow=velocity", "boundary zmax.corners=move",
                        _i ? "boundary zmax.velocity=3, 0, 0" : "boundary zmax.velocity=-3, 0, 0"));
    assert_close(number_after(told, "the wall xmin by "), 3 * brick.y * brick.z / 2 / 6, 1e-15);
}

TEST(leak_that_comes_back_through_the_same_wall_is_named)
{
    assert_contains(TOLD(BRICK, SET("boundary zmax.flow=velocity", "boundary zmax.corners=move",
                                    "boundary zmax.velocity=Y, 0, 0")),
                    "change the flow through the wall xmin");
}

#define LIFTED "tests/data/reported/lifted-floor.ini"
#define DRAGS SET("boundary xmin.corners=move")

TEST(slip_wall_that_leaves_its_plane_stops_the_run)
{
    failure why;
    assert_fails(TRIAL_STATUS(LIFTED, .more = DRAGS), MHDREF_BAD_INPUT,
                 "slip wall zmin out of its plane");
    assert_fails(TRIAL_STATUS(LIFTED,
                              .settings = SET("boundary xmin.velocity=0, 0, if(t > 0.12, 0.3, 0)"),
                              .more = DRAGS),
                 MHDREF_STOPPED, "at t = 0.2 ");
    assert_ok(TRIAL_STATUS(LIFTED, .settings = SET("scheme.end=0.1")));
}

TEST(slip_wall_is_held_to_its_plane_far_from_the_origin)
{
    failure why;
    assert_fails(TRIAL_STATUS(LIFTED, .settings = SET("mesh.warp=x + 1e4, y, z"), .more = DRAGS),
                 MHDREF_BAD_INPUT, "out of its plane");
}
