/* A slip wall must consist of flat pieces that meet at half a radian or more, as far as the digits
 * of the mesh can tell. */
#include "fem/flat_walls.h"
#include "support/brick.h"

#define CURVED "the slip wall zmax is curved"

TEST(pieces_of_a_wall_meet_at_half_a_radian_or_are_one_to_a_ten_thousandth)
{
    const char *const *roof = SET("boundary zmax.flow=slip", "mesh.warp=x, y, z - tan(a/2)*abs(X)");
    assert_limit(roof, 0.5, -1e-3, CURVED);
    assert_limit(roof, 1e-4, 1e-3, CURVED);
}

/* A lid of one brick has two faces of half its area, and their edges' middles are off by a·0.3². */
TEST_EACH(face_is_flat_to_a_millionth_of_the_root_of_its_area, 0, 3)
{
    const char *warp = text_of("mesh.warp=1e%+d*x, 1e%+d*y, 1e%+d*(z %c a*X^2)", _i % 2 ? 2 : -2,
                               _i % 2 ? 2 : -2, _i % 2 ? 2 : -2, "+-"[_i / 2]);
    assert_limit(SET("boundary.flow=traction", "boundary zmax.flow=slip", "mesh.cells=1 1 1", warp),
                 1e-6 * sqrt(brick.x * brick.y / 2) / 0.09, 1e-3, CURVED);
}

/* A vertex may be off by √3 r along the normal, and a plane through three by as much, so a node by
 * 2√3 r. That tilts a face by as much over its least height, and two faces by twice that. */
TEST(rounded_coordinates_widen_both_limits)
{
    double r = 1e-4, height = brick.x * brick.y / hypot(brick.x, brick.y);
    double limit = (1e-6 * sqrt(brick.x * brick.y / 2) + 4 * sqrt(3) * r) / 0.09;
    for (int past = 0; past < 2; past++) {
        trial *t =
            TRIAL(BRICK, SET("boundary.flow=traction", "mesh.cells=1 1 1",
                             "mesh.warp=x, y, z + a*X^2", with_a(limit * (past ? 1.001 : 0.999))));
        const mesh *grid = &t->problem.grid;
        const mesh_face *lid = &grid->face[grid->wall[5].member[0]];
        face_plane plane = face_plane_of(&t->run.discrete.space, t->run.discrete.start, r,
                                         lid->cell[0], lid->side[0]);
        ck_assert(plane.is_flat == !past);
        assert_close(plane.normal.at[2], 1, ROUND_OFF);
        assert_close(plane.slack, SAME_DIRECTION + 4 * sqrt(3) * r / height, ROUND_OFF);
        plane = face_plane_of(&t->run.discrete.space, t->run.discrete.start, 1, lid->cell[0],
                              lid->side[0]);
        assert_close(plane.slack, SAME_DIRECTION + LEAST_KINK / 10, ROUND_OFF);
    }
}
