#include "support/plain.h"

#include "fem/quadrature.h"
#include "support/harness.h"

const int BLOCK_ROWS[BLOCK_COUNT] = {
    [BLOCK_Q_U] = SPACE_U, [BLOCK_L_U] = SPACE_U, [BLOCK_K] = SPACE_U,
    [BLOCK_B] = SPACE_P,   [BLOCK_Q_J] = SPACE_J, [BLOCK_G] = SPACE_PHI};
const int BLOCK_COLUMNS[BLOCK_COUNT] = {
    [BLOCK_Q_U] = SPACE_U, [BLOCK_L_U] = SPACE_U, [BLOCK_K] = SPACE_J,
    [BLOCK_B] = SPACE_U,   [BLOCK_Q_J] = SPACE_J, [BLOCK_G] = SPACE_J};

static mat3 inverse(mat3 m)
{
    return mat3_scale(mat3_transpose(mat3_cofactor(m)), 1 / mat3_det(m));
}

static vec3 cell_map(const simulation *run, int cell, const vec3 *nodes, vec3 reference,
                     mat3 *derivative)
{
    int degree = run->discrete.space.order + 1;
    vec3 local[MAX_LATTICE_SIZE];
    for (int node = 0; node < lattice_size(degree); node++)
        local[node] = nodes[spaces_cell_node(&run->discrete.space, cell, node)];
    return lagrange_interpolate(degree, local, reference, derivative);
}

static void read_field(const plain_point *at, const field *f, vec3 position, double time,
                       double *values)
{
    failure why;
    if (field_evaluate(f, 1, &position, &at->start, time, values, &why) != MHDREF_OK)
        ck_abort_msg("%s", why.message);
}

/* ρ∘M = ρ₀/det DM, σ∘M = σ₀, ν∘M = ν₀ */
static void read_material(plain_point *at)
{
    const mhd_problem *problem = at->run->problem;
    const material *here = &problem->materials[problem->cell_material[at->cell]];
    double sources[SOURCE_COUNT];
    at->density = NAN;
    read_field(at, here->property[DENSITY], at->start, 0, &at->density);
    read_field(at, here->property[CONDUCTIVITY], at->start, 0, &at->conductivity);
    read_field(at, here->property[VISCOSITY], at->start, 0, &at->viscosity);
    read_field(at, here->sources, at->position, at->run->now->step * problem->dt, sources);
    at->density /= at->jacobian;
    for (int i = 0; i < 3; i++) {
        at->field.at[i] = sources[SOURCE_FIELD + i];
        at->force.at[i] = sources[SOURCE_FORCE + i];
        at->ohm_source.at[i] = sources[SOURCE_OHM + i];
    }
}

/* v∘F = v̂, so ∇v = ∇̂v̂ DF⁻¹. The same composition gives q and r. */
static void fill_composed_bases(plain_point *at, vec3 reference, mat3 map)
{
    const spaces *space = &at->run->discrete.space;
    double value[MAX_LATTICE_SIZE];
    vec3 gradient[MAX_LATTICE_SIZE];
    mat3 back = inverse(map);
    lagrange_evaluate(space->order + 1, reference, value, gradient);
    for (int node = 0; node < lattice_size(space->order + 1); node++)
        for (int i = 0; i < 3; i++) {
            at->basis[3 * node + i].u.at[i] = value[node];
            at->basis[3 * node + i].grad_u.row[i] = mat3_apply_transposed(back, gradient[node]);
        }
    lagrange_evaluate(space->order, reference, value, NULL);
    for (int node = 0; node < lattice_size(space->order); node++)
        at->basis[space->local_start[SPACE_P] + node].p = value[node];
    lagrange_evaluate(space->order - 1, reference, value, NULL);
    for (int node = 0; node < lattice_size(space->order - 1); node++)
        at->basis[space->local_start[SPACE_PHI] + node].phi = value[node];
}

/* As in the paper, in two stages: by DF₀ to the initial cell, and by DM from there. */
static void fill_piola_basis(plain_point *at, vec3 reference, mat3 first_map, mat3 deformation)
{
    const spaces *space = &at->run->discrete.space;
    vec3 value[MAX_BDM_SIZE];
    double divergence[MAX_BDM_SIZE];
    bdm_evaluate(&space->bdm, reference, value, divergence);
    for (int i = 0; i < space->bdm.size; i++) {
        int local = space->local_start[SPACE_J] + i;
        double first_scale = spaces_cell_sign(space, at->cell)[local] / mat3_det(first_map);
        vec3 initial = vec3_scale(mat3_apply(first_map, value[i]), first_scale);
        at->basis[local].j = vec3_scale(mat3_apply(deformation, initial), 1 / at->jacobian);
        at->basis[local].div_j = divergence[i] * first_scale / at->jacobian;
    }
}

/* Returns DF. */
static mat3 fill_point(plain_point *at, const simulation *run, int cell, vec3 reference)
{
    mat3 first_map, map;
    at->run = run;
    at->cell = cell;
    at->start = cell_map(run, cell, run->discrete.start, reference, &first_map);
    at->position = cell_map(run, cell, run->now->position, reference, &map);
    mat3 deformation = mat3_multiply(map, inverse(first_map));
    at->jacobian = mat3_det(deformation);
    read_material(at);
    memset(at->basis, 0, (size_t)run->discrete.space.local_size * sizeof(plain_fields));
    fill_composed_bases(at, reference, map);
    fill_piola_basis(at, reference, first_map, deformation);
    return map;
}

void plain_point_at(plain_point *at, const simulation *run, int cell, vec3 reference)
{
    fill_point(at, run, cell, reference);
}

plain_fields plain_evaluate(const plain_point *at, const double *coefficients)
{
    plain_fields sum = {.p = 0};
    const int *index = spaces_cell_index(&at->run->discrete.space, at->cell);
    for (int i = 0; i < at->run->discrete.space.local_size; i++) {
        const plain_fields *basis = &at->basis[i];
        double c = coefficients[index[i]];
        sum.u = vec3_add_scaled(sum.u, c, basis->u);
        sum.j = vec3_add_scaled(sum.j, c, basis->j);
        sum.grad_u = mat3_add_scaled(sum.grad_u, c, basis->grad_u);
        sum.p += c * basis->p;
        sum.phi += c * basis->phi;
        sum.div_j += c * basis->div_j;
    }
    return sum;
}

void plain_over_cells(const simulation *run, plain_visitor *visit, void *context)
{
    failure why;
    quadrature rule;
    plain_point at = {0};
    assert_ok(quadrature_tetrahedron(test_memory(), run->problem->quadrature_degree, &rule, &why));
    for (int cell = 0; cell < run->problem->grid.cell_count; cell++)
        for (int q = 0; q < rule.count; q++) {
            at.weight = rule.weight[q] * mat3_det(fill_point(&at, run, cell, rule.point[q]));
            visit(&at, context);
        }
}

void plain_over_walls(const simulation *run, plain_visitor *visit, void *context)
{
    failure why;
    quadrature rule;
    plain_point at = {0};
    const mesh *grid = &run->problem->grid;
    assert_ok(quadrature_triangle(test_memory(), run->problem->quadrature_degree, &rule, &why));
    for (int face = 0; face < grid->face_count; face++)
        for (int q = 0; grid->face[face].cell[1] < 0 && q < rule.count; q++) {
            int side = grid->face[face].side[0];
            vec3 reference = reference_face_point(side, rule.point[q].at[0], rule.point[q].at[1]);
            mat3 map = fill_point(&at, run, grid->face[face].cell[0], reference);
            vec3 area = mat3_apply(mat3_cofactor(map), reference_face_normal(side));
            at.face = face;
            at.weight = rule.weight[q] * vec3_norm(area);
            at.normal = vec3_scale(area, 1 / vec3_norm(area));
            visit(&at, context);
        }
}

double plain_wall_value(const plain_point *at, const field *datum)
{
    double value;
    read_field(at, datum, at->position, at->run->now->step * at->run->problem->dt, &value);
    return value;
}

static mat3 strain_rate(mat3 gradient)
{
    return mat3_scale(mat3_add_scaled(gradient, 1, mat3_transpose(gradient)), 0.5);
}

double plain_viscous(const plain_point *at, mat3 grad_u, mat3 grad_v)
{
    const mhd_problem *problem = at->run->problem;
    return 2 * at->viscosity / problem->reynolds *
               mat3_contract(strain_rate(grad_u), strain_rate(grad_v)) +
           problem->grad_div * mat3_trace(grad_u) * mat3_trace(grad_v);
}

static double integrand(int block, const plain_point *at, const plain_fields *unknown,
                        const plain_fields *test)
{
    switch (block) {
    case BLOCK_Q_U:
        return at->density * vec3_dot(unknown->u, test->u);
    case BLOCK_L_U:
        return plain_viscous(at, unknown->grad_u, test->grad_u);
    case BLOCK_K:
        return vec3_dot(vec3_cross(unknown->j, at->field), test->u);
    case BLOCK_B:
        return -test->p * mat3_trace(unknown->grad_u);
    case BLOCK_Q_J:
        return vec3_dot(unknown->j, test->j) / at->conductivity;
    default:
        return -test->phi * unknown->div_j;
    }
}

typedef struct {
    int block;
    double *x, *y;
} product;

static void add_product(const plain_point *at, void *context)
{
    const product *work = context;
    const spaces *space = &at->run->discrete.space;
    plain_fields unknown = plain_evaluate(at, work->x);
    int rows = BLOCK_ROWS[work->block];
    for (int i = space->local_start[rows]; i < space->local_start[rows + 1]; i++)
        work->y[spaces_cell_index(space, at->cell)[i] - space->start[rows]] +=
            at->weight * integrand(work->block, at, &unknown, &at->basis[i]);
}

int space_size(const simulation *run, int space)
{
    return run->discrete.space.start[space + 1] - run->discrete.space.start[space];
}

double *plain_block_times(const simulation *run, int block, const double *x)
{
    product work = {block, test_allocate((size_t)run->discrete.space.size, sizeof(double)),
                    test_allocate((size_t)space_size(run, BLOCK_ROWS[block]), sizeof(double))};
    memcpy(work.x + run->discrete.space.start[BLOCK_COLUMNS[block]], x,
           (size_t)space_size(run, BLOCK_COLUMNS[block]) * sizeof(double));
    plain_over_cells(run, add_product, &work);
    return work.y;
}

double *library_block_times(const simulation *run, int block, const double *x)
{
    failure why;
    pool memory = {0};
    sparse_matrix matrix;
    assert_ok(simulation_block(run, block, &memory, &matrix, &why));
    ck_assert_int_eq(matrix.rows, space_size(run, BLOCK_ROWS[block]));
    ck_assert_int_eq(matrix.columns, space_size(run, BLOCK_COLUMNS[block]));
    double *y = test_allocate((size_t)matrix.rows, sizeof(double));
    sparse_multiply(&matrix, x, y);
    pool_release(&memory);
    return y;
}
