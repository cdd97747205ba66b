/* The locator finds every cell within a distance of a point, nearest first. */
#include "mesh/mesh.h"
#include "support/brick.h"
#include "support/random.h"
#include "support/walls.h"

TEST_EACH(locator_inverts_the_map_of_a_moved_mesh, 1, 4)
{
    failure why;
    locator *finder;
    location found[MAX_LOCATIONS];
    trial *t = trial_finish(TRIAL(BLOB, .order = _i, .settings = SET("mesh.cells=2 1 1")));
    assert_ok(
        locator_create(&finder, test_memory(), &t->run.discrete.space, t->run.now->position, &why));
    for (int i = 0; i < 300; i++) {
        int cell = i % t->problem.grid.cell_count;
        vec3 reference = random_reference_point(1e-6);
        ck_assert_int_eq(
            locator_find(finder, trial_probe(t, cell, reference).position, 0, found, MAX_LOCATIONS),
            1);
        ck_assert_int_eq(found->cell, cell);
        claim("a located point's reference coordinates",
              vec3_norm(vec3_sub(found->reference, reference)), ROUND_OFF);
    }
    for (const mesh_face *face = t->problem.grid.face;
         face < t->problem.grid.face + t->problem.grid.face_count; face++) {
        vec3 on = reference_face_point(face->side[0], 0.3, 0.4);
        vec3 beyond = trial_probe(t, face->cell[0],
                                  vec3_add_scaled(on, 1e-4, reference_face_normal(face->side[0])))
                          .position;
        ck_assert_int_eq(locator_find(finder, trial_probe(t, face->cell[0], on).position, 0, found,
                                      MAX_LOCATIONS),
                         face->cell[1] < 0 ? 1 : 2);
        ck_assert_int_eq(locator_find(finder, beyond, 0, found, MAX_LOCATIONS),
                         face->cell[1] < 0 ? 0 : 1);
        ck_assert_int_eq(locator_find(finder, beyond, 1e-3, found, MAX_LOCATIONS),
                         face->cell[1] < 0 ? 1 : 2);
        ck_assert((found->distance > 0) == (face->cell[1] < 0));
    }
    ck_assert_int_eq(locator_find(finder, (vec3){{NAN, 0, 0}}, 1, found, 1), 0);
}

/* The distance from the farthest plane of a face that the point lies beyond. */
static double distance_from(const mesh *grid, int cell, vec3 point)
{
    double distance = 0;
    for (int v = 0; v < 4; v++) {
        vec3 a = mesh_corner(grid, cell, (v + 1) % 4);
        vec3 normal = vec3_cross(vec3_sub(mesh_corner(grid, cell, (v + 2) % 4), a),
                                 vec3_sub(mesh_corner(grid, cell, (v + 3) % 4), a));
        double outwards = copysign(1, vec3_dot(normal, vec3_sub(a, mesh_corner(grid, cell, v))));
        distance =
            fmax(distance, outwards * vec3_dot(normal, vec3_sub(point, a)) / vec3_norm(normal));
    }
    return distance;
}

TEST(cells_near_a_point_come_with_their_distances_nearest_first)
{
    failure why;
    locator *finder;
    location found[MAX_LOCATIONS], few[3];
    trial *t = TRIAL(BRICK, SET("mesh.cells=3 2 2", "mesh.warp=3*x + y, 4*y - z, 5*z"));
    assert_ok(locator_create(&finder, test_memory(), &t->run.discrete.space, t->run.discrete.start,
                             &why));
    for (int i = 0; i < 300; i++) {
        vec3 corner = mesh_corner(&t->problem.grid, i % t->problem.grid.cell_count, i % 4);
        vec3 point = vec3_add_scaled(corner, 0.005, random_vec3());
        int count = locator_find(finder, point, 0.01, found, MAX_LOCATIONS), near = 0;
        for (int cell = 0; cell < t->problem.grid.cell_count; cell++)
            near += distance_from(&t->problem.grid, cell, point) < 0.01;
        ck_assert_int_eq(count, near);
        ck_assert_int_eq(locator_find(finder, point, 0.01, few, 3), count < 3 ? count : 3);
        for (int k = 0; k < count; k++) {
            assert_close(found[k].distance, distance_from(&t->problem.grid, found[k].cell, point),
                         ROUND_OFF);
            ck_assert((!k || found[k - 1].distance <= found[k].distance) &&
                      (k >= 3 || few[k].distance == found[k].distance));
        }
    }
}

/* The cells bulge by a third of their size, either way, between their nodes. */
TEST_EACH(point_is_found_where_a_cell_bulges_beyond_its_nodes, 1, 4)
{
    failure why;
    locator *finder;
    location found[MAX_LOCATIONS];
    trial *t = TRIAL(BRICK,
                     SET("mesh.cells=1 1 1", "boundary.flow=traction",
                         "mesh.warp=x + 1e5, y + 0.2*sin(5*X + 0.7), z - 0.15*cos(6*Y + 0.5)"),
                     .order = _i);
    assert_ok(locator_create(&finder, test_memory(), &t->run.discrete.space, t->run.discrete.start,
                             &why));
    for (int cell = 0; cell < 6; cell++)
        for (int i = 0; i < lattice_size(7); i++) {
            int count = locator_find(finder, trial_probe(t, cell, lattice_point(7, i)).position, 0,
                                     found, MAX_LOCATIONS);
            while (count && found[count - 1].cell != cell)
                count--;
            ck_assert_msg(count, "point %d of cell %d", i, cell);
            assert_close(vec3_norm(vec3_sub(found[count - 1].reference, lattice_point(7, i))), 0,
                         1e-8);
        }
}
