/* Each coefficient is its field at its place, along its direction. */
#include "fem/spaces.h"
#include "support/walls.h"

TEST_EACH(coefficient_is_the_field_at_its_place, 1, 4)
{
    trial *t = trial_finish(
        TRIAL(BLOB, SET("scheme.end=0.04"), .order = _i, .options.without_datums = true));
    const spaces *space = &t->run.discrete.space;
    vec3 *place = test_allocate((size_t)space->size, sizeof *place);
    coefficient_places(space, t->run.now->position, place);
    for (int i = 0; i < space->local_size; i++) {
        local_function one = local_function_at(space, i);
        vec3 reference = lattice_point(one.degree, one.node);
        point_values at = trial_probe(t, 0, reference);
        vec3 flux = mat3_apply_transposed(mat3_cofactor(at.map), at.j); /* Piola's map, undone */
        const double value[SPACE_COUNT] = {vec3_dot(at.u, one.direction),
                                           vec3_dot(flux, one.direction), at.p, at.phi};
        int index = spaces_cell_index(space, 0)[i];
        claim("a coefficient against its field",
              hypot(spaces_cell_sign(space, 0)[i] * t->run.now->solution[index] - value[one.space],
                    vec3_norm(vec3_sub(place[index], at.position))),
              1e-11);
        for (int side = 0; side < 4; side++) {
            bool is_on_it = fabs(barycentric(reference, side)) < 1e-9 && one.space != SPACE_PHI;
            bool crosses = one.space != SPACE_J ||
                           fabs(vec3_dot(one.vector, reference_face_normal(side))) > 1e-9;
            ck_assert_int_eq(one.sides >> side & 1, is_on_it && crosses);
        }
    }
}
