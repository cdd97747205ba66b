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
