/* Another code's coefficients, from samples that determine them. */
#include "oracle/equations/checker.h"

#include "linalg/lapack.h"

#include <string.h>

/* Points whose fit is worse conditioned than this determine nothing. */
#define WORST_CONDITION 1e5
/* A point with a barycentric coordinate under this may have been read in the neighbour. */
#define NEAR_A_FACE 1e-6

bool row_determines(const checker *job, int row)
{
    const sample_row *given = &job->asked->samples->row[row];
    const sample_gap *gap = &job->asked->gaps->gap[row];
    bool serves = gap->cell >= 0;
    for (int v = problem_mesh_moves(job->run.problem) && given->step ? VALUE_X : VALUE_U;
         v < (given->step ? VALUE_RHO : VALUE_P); v++)
        serves &= sample_tells(job->asked->samples, given, v) && isfinite(given->value[v]);
    for (int vertex = 0; vertex < 4; vertex++)
        serves &= barycentric(gap->reference, vertex) > NEAR_A_FACE;
    return serves;
}

double flux_area(const checker *job, int cell, double *height)
{
    const spaces *space = &job->run.discrete.space;
    vec3 nodes[MAX_LATTICE_SIZE];
    mat3 map;
    spaces_gather_nodes(space, cell, job->run.now->position, nodes);
    lagrange_interpolate(space->order + 1, nodes, lattice_point(0, 0), &map);
    mat3 areas = mat3_cofactor(map);
    double area = sqrt(mat3_contract(areas, areas));
    *height = fabs(mat3_det(map)) / area;
    return area;
}

typedef struct {
    const checker *job;
    int count, *row; /* that lie in it */
    vec3 nodes[MAX_LATTICE_SIZE];
    double condition; /* the worst so far */
} cell_rows;

/* A field's values at its nodes, by least squares. Of J it fits Ĵ = det F F⁻¹ J, which
 * is a polynomial. */
static status fit_field(cell_rows *cell, int quantity, double *at_nodes, failure *why)
{
    SCRATCH pool memory = {0};
    const mismatch *asked = cell->job->asked;
    int first = FIELDS[quantity].first, sides = FIELDS[quantity].components;
    int degree = asked->problem->order + FIELDS[quantity].degree;
    int rows = cell->count, size = lattice_size(degree), room = 6 * rows + sides, rank, info;
    double *a, *b, *singular, least_ratio = 1 / WORST_CONDITION;
    ALLOCATE(&memory, a, (size_t)rows * (size_t)size, why);
    ALLOCATE(&memory, b, rows * sides, why);
    ALLOCATE(&memory, singular, size + room, why);
    for (int r = 0; r < rows; r++) {
        vec3 reference = asked->gaps->gap[cell->row[r]].reference, pulled;
        const double *value = asked->samples->row[cell->row[r]].value + first;
        double basis[MAX_LATTICE_SIZE];
        lagrange_evaluate(degree, reference, basis, NULL);
        for (int i = 0; i < size; i++)
            a[i * rows + r] = basis[i];
        if (quantity == QUANTITY_J) {
            mat3 map;
            lagrange_interpolate(degree + 1, cell->nodes, reference, &map);
            pulled = mat3_apply_transposed(mat3_cofactor(map), vec3_at(value));
            value = pulled.at;
        }
        for (int s = 0; s < sides; s++)
            b[s * rows + r] = value[s];
    }
    dgelss_(&rows, &size, &sides, a, &rows, b, &rows, singular, &least_ratio, &rank,
            singular + size, &room, &info);
    cell->condition =
        fmax(cell->condition, info || rank < size ? INFINITY : singular[0] / singular[size - 1]);
    for (int i = 0; i < size * sides; i++)
        at_nodes[i] = b[i % sides * rows + i / sides];
    return MHDREF_OK;
}

/* The functionals of J are the values of Ĵ at nodes. */
static status fit_cell(cell_rows *cell, int step, double *local, failure *why)
{
    const spaces *space = &cell->job->run.discrete.space;
    vec3 current[MAX_LATTICE_SIZE] = {0};
    if (step && problem_mesh_moves(cell->job->run.problem))
        TRY(fit_field(cell, QUANTITY_X, (double *)cell->nodes, why));
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (FIELDS[q].space >= 0 && (step || !FIELDS[q].needs_step))
            TRY(fit_field(cell, q,
                          q == QUANTITY_J ? (double *)current
                                          : local + space->local_start[FIELDS[q].space],
                          why));
    for (int i = 0; i < space->bdm.size; i++)
        local[space->local_start[SPACE_J] + i] =
            vec3_dot(current[space->bdm.functional[i].node], space->bdm.functional[i].direction);
    return MHDREF_OK;
}

status recover_coefficients(const checker *job, time_level *level, double *gain, failure *why)
{
    SCRATCH pool memory = {0};
    const spaces *space = &job->run.discrete.space;
    double *solution = level->solution, *position = (double *)level->position;
    cell_rows cell = {.job = job};
    int *last_row, *next; /* each cell's rows, as a list that ends with -1 */
    int *sharers;         /* of each coefficient, which is the running mean of their values */
    ALLOCATE(&memory, last_row, space->cell_count, why);
    ALLOCATE(&memory, next, job->end - job->first, why);
    ALLOCATE(&memory, cell.row, job->end - job->first, why);
    ALLOCATE(&memory, sharers, space->size, why);
    memset(last_row, -1, (size_t)space->cell_count * sizeof *last_row);
    memset(solution, 0, (size_t)space->size * sizeof *solution);
    memset(position, 0, (size_t)space->node_count * sizeof(vec3));
    for (int r = job->first; r < job->end; r++)
        if (row_determines(job, r)) {
            next[r - job->first] = last_row[job->asked->gaps->gap[r].cell];
            last_row[job->asked->gaps->gap[r].cell] = r;
        }
    *gain = INFINITY;
    for (int c = 0; c < space->cell_count; c++) {
        cell.count = 0;
        for (int r = last_row[c]; r >= 0; r = next[r - job->first])
            cell.row[cell.count++] = r;
        if (cell.count < lattice_size(space->order + 1))
            return MHDREF_OK;
        double local[MAX_LOCAL_SIZE] = {0};
        spaces_gather_nodes(space, c, job->run.discrete.start, cell.nodes);
        TRY(fit_cell(&cell, level->step, local, why));
        for (int i = 0; i < space->local_size; i++) {
            int index = spaces_cell_index(space, c)[i], count = ++sharers[index];
            solution[index] += (spaces_cell_sign(space, c)[i] * local[i] - solution[index]) / count;
            if (i < space->local_start[SPACE_J])
                position[index] += (cell.nodes[i / 3].at[i % 3] - position[index]) / count;
        }
    }
    *gain = cell.condition;
    return MHDREF_OK;
}
