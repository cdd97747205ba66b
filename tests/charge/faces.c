/* The spaces are conforming, however two cells list their vertices. */
#include "fem/spaces.h"
#include "support/cells.h"
#include "support/harness.h"
#include "support/random.h"

typedef struct {
    vec3 position, u, area;
    double p;
    vec3 j, unmapped_j;
} trace;

static trace trace_on(const mesh *grid, const spaces *space, const double *coefficients, int face,
                      int which, const double weight[3])
{
    int cell = grid->face[face].cell[which], k = space->order;
    vec3 point = point_on_face(grid, face, which, weight), basis[MAX_BDM_SIZE];
    double local[MAX_LOCAL_SIZE], value[MAX_BDM_SIZE];
    spaces_gather(space, cell, coefficients, local);
    mat3 map;
    trace seen = {.position =
                      lagrange_interpolate(k + 1, mesh_cell_nodes(grid, cell), point, &map)};
    seen.area = face_area(map, grid->face[face].side[which]);

    lagrange_evaluate(k + 1, point, value, NULL);
    for (int i = 0; i < 3 * lattice_size(k + 1); i++)
        seen.u.at[i % 3] += local[i] * value[i / 3];
    lagrange_evaluate(k, point, value, NULL);
    for (int i = 0; i < lattice_size(k); i++)
        seen.p += local[space->local_start[SPACE_P] + i] * value[i];
    bdm_evaluate(&space->bdm, point, basis, value);
    for (int i = 0; i < space->bdm.size; i++)
        seen.unmapped_j =
            vec3_add_scaled(seen.unmapped_j, local[space->local_start[SPACE_J] + i], basis[i]);
    seen.j = piola_push(map, mat3_det(map), seen.unmapped_j);
    return seen;
}

typedef struct {
    double position, u, p, flux, unmapped_flux;
} jumps;

static int inner_face(const mesh *grid)
{
    int face = 0;
    while (grid->face[face].cell[1] < 0)
        face++;
    return face;
}

/* The coefficients, and so all these fields and fluxes, are of size one. */
static jumps jumps_across(const mesh *grid, const spaces *space, const double *coefficients)
{
    static const double WEIGHTS[][3] = {{0.17, 0.29, 0.54}, {0.71, 0.21, 0.08}};
    jumps worst = {0};
    for (int w = 0; w < LENGTH(WEIGHTS); w++) {
        trace a = trace_on(grid, space, coefficients, inner_face(grid), 0, WEIGHTS[w]);
        trace b = trace_on(grid, space, coefficients, inner_face(grid), 1, WEIGHTS[w]);
        worst.position = worst_of(worst.position, vec3_norm(vec3_sub(a.position, b.position)));
        worst.u = worst_of(worst.u, vec3_norm(vec3_sub(a.u, b.u)));
        worst.p = worst_of(worst.p, fabs(a.p - b.p));
        worst.flux = worst_of(worst.flux, fabs(vec3_dot(vec3_sub(a.j, b.j), a.area)));
        worst.unmapped_flux = worst_of(
            worst.unmapped_flux, fabs(vec3_dot(vec3_sub(a.unmapped_j, b.unmapped_j), a.area)));
    }
    return worst;
}

static void assert_dimensions(const spaces *space)
{
    int k = space->order, on_face = (k + 1) * (k + 2) / 2;
    const int expected[SPACE_COUNT] = {[SPACE_U] =
                                           3 * (2 * lattice_size(k + 1) - (k + 2) * (k + 3) / 2),
                                       [SPACE_J] = 6 * lattice_size(k) - on_face,
                                       [SPACE_P] = 2 * lattice_size(k) - on_face,
                                       [SPACE_PHI] = 2 * lattice_size(k - 1)};
    for (int s = 0; s < SPACE_COUNT; s++)
        ck_assert_int_eq(space->start[s + 1] - space->start[s], expected[s]);
}

TEST_EACH(nothing_jumps_across_a_face_for_any_vertex_orders, 1, 4)
{
    const double *coefficients = random_numbers(2 * MAX_LOCAL_SIZE);
    for (int orders = 0; orders < 24 * 24; orders++) {
        failure why;
        mesh grid = {0};
        spaces space;
        two_cells(&grid, _i + 1, orders / 24, orders % 24);
        assert_ok(spaces_create(&space, &grid.memory, &grid, _i, &why));
        assert_dimensions(&space);
        jumps seen = jumps_across(&grid, &space, coefficients);
        claim("jump of J·n across a curved face, for all 24 × 24 vertex orders", seen.flux,
              ROUND_OFF);
        claim("jump of x, u and p across it", seen.position + seen.u + seen.p, ROUND_OFF);
        mesh_release(&grid);
    }
}

TEST_EACH(control_without_piola_map_or_with_a_flipped_face_jumps, 1, 4)
{
    failure why;
    mesh grid = {0};
    spaces space;
    two_cells(&grid, _i + 1, 7, 16);
    assert_ok(spaces_create(&space, &grid.memory, &grid, _i, &why));
    const double *coefficients = random_numbers(space.size);
    claim_at_least("control: jump of J·n without the Piola map",
                   jumps_across(&grid, &space, coefficients).unmapped_flux, 1e-2);
    memset(space.sign, 1, 2 * (size_t)space.local_size);
    claim_at_least("control: jump of J·n with a flipped face",
                   jumps_across(&grid, &space, coefficients).flux, 1e-2);
    mesh_release(&grid);
}
