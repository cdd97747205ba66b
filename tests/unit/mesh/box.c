#include "fem/mesh_quality.h"
#include "support/harness.h"

TEST(box_has_the_counts_of_its_bricks)
{
    failure why;
    mesh grid = {0};
    assert_ok(mesh_box(&grid,
                       &(box_planes){{2, 3, 4},
                                     {(double[]){-1, 0, 1}, (double[]){0, 1, 2, 3},
                                      (double[]){2, 2.125, 2.25, 2.375, 2.5}}},
                       &why));
    ck_assert_int_eq(grid.cell_count, 6 * 24);
    ck_assert_int_eq(grid.vertex_count, 3 * 4 * 5);
    ck_assert_int_eq(grid.face_count, 12 * 24 + 2 * (6 + 8 + 12));
    ck_assert_int_eq(grid.wall_count, 6);
    assert_ok(mesh_set_degree(&grid, 3, &why));
    assert_ok(mesh_sort(&grid, &why));
    ck_assert_int_eq(grid.wall[5].count, 12);
    mesh_release(&grid);
}

/* A cube's sixth has the volume 1/6 and the area 1 + √2, and lies in the cube's sphere. */
TEST(quality_of_a_cube_is_that_of_geometry)
{
    failure why;
    mesh grid = {0};
    mesh_quality quality;
    assert_ok(mesh_box(
        &grid, &(box_planes){{1, 1, 1}, {(double[]){0, 2}, (double[]){0, 2}, (double[]){0, 2}}},
        &why));
    assert_ok(mesh_measure(&grid, &quality, &why));
    double shape = 3 * (0.5 / (1 + sqrt(2))) / (sqrt(3) / 2);
    const double found[] = {quality.volume,      quality.shortest_edge,  quality.longest_edge,
                            quality.least_angle, quality.greatest_angle, quality.worst_shape,
                            quality.mean_shape,  quality.jacobian_ratio, quality.curved_count};
    const double expected[] = {8, 2, 2 * sqrt(3), 45, 90, shape, shape, 1, 0};
    for (int i = 0; i < LENGTH(found); i++)
        assert_close(found[i], expected[i], 1e-10);
    mesh_release(&grid);
}
