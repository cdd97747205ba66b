#include "oracle/equations/recovery.h"

#include "linalg/lapack.h"

#include <string.h>

/* Points whose fit is worse conditioned than this determine nothing. */
#define WORST_CONDITION 1e5
/* A point with a barycentric coordinate under this may have been read in the neighbour. */
#define NEAR_A_FACE 1e-6

status least_squares(int rows, int columns, double *a, int sides, double *b, double *condition,
                     failure *why)
{
    *condition = INFINITY;
    if (rows < columns)
        return MHDREF_OK;
    pool memory = {0};
    int size = 5 * columns + rows + sides, rank, info;
    double *singular, least_ratio = 64 * DBL_EPSILON;
    ALLOCATE(&memory, singular, columns + size, why);
    dgelss_(&rows, &columns, &sides, a, &rows, b, &rows, singular, &least_ratio, &rank,
            singular + columns, &size, &info);
    if (!info && rank == columns)
        *condition = singular[0] / singular[columns - 1];
    pool_release(&memory);
    return MHDREF_OK;
}

bool row_determines(const discretisation *discrete, const step_rows *rows, int row)
{
    const sample_row *own = &rows->samples->row[row];
    const sample_gap *gap = &rows->gaps->gap[row];
    bool serves = gap->cell >= 0;
    for (int v = problem_mesh_moves(discrete->problem) && own->step ? VALUE_X : VALUE_U;
         v < (own->step ? VALUE_RHO : VALUE_P); v++)
        serves &= sample_tells(rows->samples, own, v) && isfinite(own->value[v]);
    for (int vertex = 0; vertex < 4; vertex++)
        serves &= barycentric(gap->reference, vertex) > NEAR_A_FACE;
    return serves;
}

typedef struct {
    pool memory;
    const discretisation *discrete;
    const step_rows *rows;
    time_level *level;
    int *head, *next; /* each cell's rows, as a list that ends with -1 */
    int *sharers;     /* of each coefficient */
    double condition;
    int count, *row; /* of the present cell */
    double *basis, *values;
} recovery;

/* Turns `sides` columns of values at the cell's rows into values at the nodes of a degree. */
static status fit_nodes(recovery *work, int degree, int sides, failure *why)
{
    int size = lattice_size(degree);
    for (int r = 0; r < work->count; r++) {
        double basis[MAX_LATTICE_SIZE];
        lagrange_evaluate(degree, work->rows->gaps->gap[work->row[r]].reference, basis, NULL);
        for (int i = 0; i < size; i++)
            work->basis[i * work->count + r] = basis[i];
    }
    double condition;
    TRY(least_squares(work->count, size, work->basis, sides, work->values, &condition, why));
    work->condition = fmax(work->condition, condition);
    return MHDREF_OK;
}

static void take_values(recovery *work, int first, int sides)
{
    for (int s = 0; s < sides; s++)
        for (int r = 0; r < work->count; r++)
            work->values[s * work->count + r] =
                work->rows->samples->row[work->row[r]].value[first + s];
}

static vec3 vector_at(const recovery *work, int node)
{
    const double *first = work->values + node;
    return (vec3){{first[0], first[work->count], first[2 * work->count]}};
}

/* Ĵ = det F F⁻¹ J is a polynomial, and the functionals are its values at nodes. */
static status fit_current(recovery *work, const vec3 *nodes, double *local, failure *why)
{
    const spaces *space = &work->discrete->space;
    take_values(work, VALUE_J, 3);
    for (int r = 0; r < work->count; r++) {
        mat3 map;
        lagrange_interpolate(space->order + 1, nodes, work->rows->gaps->gap[work->row[r]].reference,
                             &map);
        vec3 pulled = mat3_apply_transposed(mat3_cofactor(map), vector_at(work, r));
        for (int c = 0; c < 3; c++)
            work->values[c * work->count + r] = pulled.at[c];
    }
    TRY(fit_nodes(work, space->order, 3, why));
    for (int i = 0; i < space->bdm.size; i++)
        local[i] = vec3_dot(vector_at(work, space->bdm.functional[i].node),
                            space->bdm.functional[i].direction);
    return MHDREF_OK;
}

static status fit_scalar(recovery *work, int value, int degree, double *local, failure *why)
{
    take_values(work, value, 1);
    TRY(fit_nodes(work, degree, 1, why));
    memcpy(local, work->values, (size_t)lattice_size(degree) * sizeof *local);
    return MHDREF_OK;
}

static status fit_cell(recovery *work, int cell, vec3 *nodes, double *local, failure *why)
{
    const spaces *space = &work->discrete->space;
    int degree = space->order + 1, size = lattice_size(degree);
    spaces_gather_nodes(space, cell, work->discrete->start, nodes);
    take_values(work, VALUE_U, 3);
    TRY(fit_nodes(work, degree, 3, why));
    for (int i = 0; i < 3 * size; i++)
        local[i] = vector_at(work, i / 3).at[i % 3];
    if (!work->level->step)
        return MHDREF_OK;
    if (problem_mesh_moves(work->discrete->problem)) {
        take_values(work, VALUE_X, 3);
        TRY(fit_nodes(work, degree, 3, why));
        for (int i = 0; i < size; i++)
            nodes[i] = vector_at(work, i);
    }
    TRY(fit_current(work, nodes, local + space->local_start[SPACE_J], why));
    TRY(fit_scalar(work, VALUE_P, space->order, local + space->local_start[SPACE_P], why));
    return fit_scalar(work, VALUE_PHI, space->order - 1, local + space->local_start[SPACE_PHI],
                      why);
}

/* Each coefficient is the running mean of its cells' values. */
static void share(recovery *work, int cell, const vec3 *nodes, const double *local)
{
    const spaces *space = &work->discrete->space;
    double *solution = work->level->solution, *position = (double *)work->level->position;
    for (int i = 0; i < space->local_size; i++) {
        int index = spaces_cell_index(space, cell)[i], count = ++work->sharers[index];
        solution[index] += (spaces_cell_sign(space, cell)[i] * local[i] - solution[index]) / count;
        if (i < space->local_start[SPACE_J])
            position[index] += (nodes[i / 3].at[i % 3] - position[index]) / count;
    }
}

static status recover(recovery *work, failure *why)
{
    const spaces *space = &work->discrete->space;
    const step_rows *rows = work->rows;
    int size = lattice_size(space->order + 1);
    ALLOCATE(&work->memory, work->head, space->cell_count, why);
    ALLOCATE(&work->memory, work->next, rows->end - rows->first, why);
    ALLOCATE(&work->memory, work->row, rows->end - rows->first, why);
    ALLOCATE(&work->memory, work->sharers, space->size, why);
    memset(work->head, -1, (size_t)space->cell_count * sizeof(int));
    memset(work->level->solution, 0, (size_t)space->size * sizeof(double));
    memset(work->level->position, 0, (size_t)space->node_count * sizeof(vec3));
    for (int r = rows->first; r < rows->end; r++)
        if (row_determines(work->discrete, rows, r)) {
            work->next[r - rows->first] = work->head[rows->gaps->gap[r].cell];
            work->head[rows->gaps->gap[r].cell] = r;
        }
    for (int cell = 0; cell < space->cell_count && work->condition <= WORST_CONDITION; cell++) {
        work->count = 0;
        for (int r = work->head[cell]; r >= 0; r = work->next[r - rows->first])
            work->row[work->count++] = r;
        if (work->count < size) {
            work->condition = INFINITY;
            break;
        }
        GROW(&work->memory, work->basis, (size_t)work->count * (size_t)size, why);
        GROW(&work->memory, work->values, 3 * (size_t)work->count, why);
        vec3 nodes[MAX_LATTICE_SIZE];
        double local[MAX_LOCAL_SIZE] = {0};
        TRY(fit_cell(work, cell, nodes, local, why));
        share(work, cell, nodes, local);
    }
    return MHDREF_OK;
}

status recover_level(const discretisation *discrete, const step_rows *rows, time_level *level,
                     bool *complete, double *gain, failure *why)
{
    recovery work = {.discrete = discrete, .rows = rows, .level = level};
    status result = recover(&work, why);
    *complete = work.condition <= WORST_CONDITION;
    *gain = work.condition;
    pool_release(&work.memory);
    return result;
}
