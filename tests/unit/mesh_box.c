#include "mesh/mesh.h"
#include "support/harness.h"

TEST(box_has_the_counts_of_its_bricks)
{
    failure why;
    mesh grid = {0};
    assert_ok(mesh_box(&grid, (vec3){{-1, 0, 2}}, (vec3){{1, 3, 2.5}}, (int[]){2, 3, 4}, &why));
    ck_assert_int_eq(grid.cell_count, 6 * 24);
    ck_assert_int_eq(grid.vertex_count, 3 * 4 * 5);
    ck_assert_int_eq(grid.face_count, 12 * 24 + 2 * (6 + 8 + 12));
    ck_assert_int_eq(grid.wall_count, 6);
    assert_ok(mesh_set_degree(&grid, 3, &why));
    assert_ok(mesh_shuffle(&grid, 3, &why));
    ck_assert_int_eq(grid.wall[5].count, 12);
    mesh_release(&grid);
}
