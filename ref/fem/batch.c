#include "fem/batch.h"

#include <string.h>

/* A space's table has this many rows for each point, and its items this many components. */
static const int ROWS[SPACE_COUNT] = {4, 4, 1, 1}, WIDTH[SPACE_COUNT] = {3, 1, 1, 1};

static void set_entry(batch *cells, int which, int row, int column, double value)
{
    *basis_table_entry(&cells->at_points[which], row, column) = value;
    *basis_table_entry(&cells->from_points[which], column, row) = value;
}

static void tabulate(batch *cells, int q)
{
    const spaces *space = cells->space;
    vec3 point = cells->rule.point[q], vector[MAX_BDM_SIZE];
    double scalar[MAX_BDM_SIZE];
    lagrange_evaluate(space->order + 1, point, scalar, vector);
    for (int i = 0; i < lattice_size(space->order + 1); i++)
        for (int row = 0; row < 4; row++)
            set_entry(cells, SPACE_U, 4 * q + row, i, row ? vector[i].at[row - 1] : scalar[i]);
    bdm_evaluate(&space->bdm, point, vector, scalar);
    for (int i = 0; i < space->bdm.size; i++)
        for (int row = 0; row < 4; row++)
            set_entry(cells, SPACE_J, 4 * q + row, i, row < 3 ? vector[i].at[row] : scalar[i]);
    for (int which = SPACE_P; which <= SPACE_PHI; which++) {
        lagrange_evaluate(space->order - (which == SPACE_PHI), point, scalar, NULL);
        for (int i = 0; i < spaces_local_size(space, which); i++)
            set_entry(cells, which, q, i, scalar[i]);
    }
}

status batch_create(batch *cells, pool *memory, const spaces *space, int degree, failure *why)
{
    cells->space = space;
    TRY(quadrature_tetrahedron(memory, degree, &cells->rule, why));
    int count = cells->rule.count;
    for (int s = 0; s < SPACE_COUNT; s++) {
        int values = ROWS[s] * count, functions = spaces_local_size(space, s) / WIDTH[s];
        TRY(basis_table_create(&cells->at_points[s], memory, values, functions, why));
        TRY(basis_table_create(&cells->from_points[s], memory, functions, values, why));
    }
    for (int q = 0; q < count; q++)
        tabulate(cells, q);
    ALLOCATE(memory, cells->local, space->local_size + TABLE_PADDING, why);
    ALLOCATE(memory, cells->u, count + TABLE_PADDING, why);
    ALLOCATE(memory, cells->j, count + TABLE_PADDING, why);
    ALLOCATE(memory, cells->p, count + TABLE_PADDING, why);
    ALLOCATE(memory, cells->phi, count + TABLE_PADDING, why);
    return MHDREF_OK;
}

double batch_sum(const spaces *space, int first, lanes values)
{
    double sum = 0;
    for (int lane = 0; lane < batch_lanes(space, first); lane++)
        sum += values[lane];
    return sum;
}

static lanes *point_values_of(const batch *cells, int which)
{
    void *const values[SPACE_COUNT] = {cells->u, cells->j, cells->p, cells->phi};
    return values[which];
}

void batch_gather(batch *cells, int first, int which, const double *coefficients)
{
    const spaces *space = cells->space;
    double(*local)[LANES] = (void *)cells->local;
    for (int lane = 0; lane < LANES; lane++) {
        const int *index = spaces_cell_index(space, batch_cell(space, first, lane));
        const signed char *sign = spaces_cell_sign(space, batch_cell(space, first, lane));
        for (int s = 0; s < SPACE_COUNT; s++)
            for (int i = space->local_start[s]; which >> s & 1 && i < space->local_start[s + 1]; i++)
                local[i][lane] = sign[i] * coefficients[index[i]];
    }
}

void batch_evaluate(batch *cells, int which)
{
    for (int s = 0; s < SPACE_COUNT; s++) {
        const basis_table *table = &cells->at_points[s];
        if (which >> s & 1)
            basis_table_apply(table, WIDTH[s], cells->local + cells->space->local_start[s],
                              point_values_of(cells, s));
        else
            memset(point_values_of(cells, s), 0, (size_t)(table->rows * WIDTH[s]) * sizeof(lanes));
    }
}

/* In rising order, so that each space overwrites the padding of the one before. */
void batch_integrate(batch *cells, int which)
{
    for (int s = 0; s < SPACE_COUNT; s++)
        if (which >> s & 1)
            basis_table_apply(&cells->from_points[s], WIDTH[s], point_values_of(cells, s),
                              cells->local + cells->space->local_start[s]);
}

void batch_scatter(const batch *cells, int first, int which, double *coefficients)
{
    const spaces *space = cells->space;
    double(*local)[LANES] = (void *)cells->local;
    for (int lane = 0; lane < batch_lanes(space, first); lane++) {
        const int *index = spaces_cell_index(space, first + lane);
        const signed char *sign = spaces_cell_sign(space, first + lane);
        for (int s = 0; s < SPACE_COUNT; s++)
            for (int i = space->local_start[s]; which >> s & 1 && i < space->local_start[s + 1]; i++)
                coefficients[index[i]] += sign[i] * local[i][lane];
    }
}

void batch_load(batch *cells, int first, int which, const double *coefficients)
{
    batch_gather(cells, first, which, coefficients);
    batch_evaluate(cells, which);
}

vec3s batch_gather_offsets(const spaces *space, int first, const vec3 *nodes, lanes *offsets)
{
    const double *coordinate = (const double *)nodes;
    int count = spaces_local_size(space, SPACE_U);
    for (int lane = 0; lane < LANES; lane++) {
        const int *index = spaces_cell_index(space, batch_cell(space, first, lane));
        for (int i = 0; i < count; i++)
            offsets[i][lane] = coordinate[index[i]];
    }
    vec3s origin = {{offsets[0], offsets[1], offsets[2]}};
    for (int i = 0; i < count; i++)
        offsets[i] -= origin.at[i % 3];
    return origin;
}

void batch_load_map(batch *cells, int first, const vec3 *nodes)
{
    vec3s origin = batch_gather_offsets(cells->space, first, nodes, cells->local);
    basis_table_apply(&cells->at_points[SPACE_U], 3, cells->local, point_values_of(cells, SPACE_U));
    for (int q = 0; q < cells->rule.count; q++)
        cells->u[q].value = vec3s_add(cells->u[q].value, origin);
}

double batch_products(const batch *cells, int which)
{
    double count = 0;
    for (int s = 0; s < SPACE_COUNT; s++)
        if (which >> s & 1)
            count += WIDTH[s] * cells->at_points[s].rows * cells->at_points[s].columns;
    return count;
}
