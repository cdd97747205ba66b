#include "fast/batch.h"

#include <string.h>

static void set_entry(batch *cells, int table, int row, int column, double value)
{
    *basis_table_entry(&cells->at_points[table], row, column) = value;
    *basis_table_entry(&cells->from_points[table], column, row) = value;
}

static void tabulate(batch *cells, int q)
{
    const spaces *space = cells->space;
    vec3 point = cells->rule.point[q], vector[MAX_BDM_SIZE];
    double scalar[MAX_BDM_SIZE];
    lagrange_evaluate(space->order + 1, point, scalar, vector);
    for (int i = 0; i < lattice_size(space->order + 1); i++) {
        set_entry(cells, TABLE_U, q, i, scalar[i]);
        for (int d = 0; d < 3; d++)
            set_entry(cells, TABLE_U, cells->rule.count + 3 * q + d, i, vector[i].at[d]);
    }
    for (int table = TABLE_J; table <= TABLE_PHI; table++) {
        lagrange_evaluate(space->order - (table == TABLE_PHI), point, scalar, NULL);
        for (int i = 0; i < cells->at_points[table].columns; i++)
            set_entry(cells, table, q, i, scalar[i]);
    }
    bdm_evaluate(&space->bdm, point, vector, scalar);
    for (int i = 0; i < space->bdm.size; i++)
        set_entry(cells, TABLE_DIV_J, q, i, scalar[i]);
}

status batch_create(batch *cells, pool *memory, const spaces *space, int degree, failure *why)
{
    cells->space = space;
    TRY(quadrature_tetrahedron(memory, degree, &cells->rule, why));
    int count = cells->rule.count, k = space->order;
    const int functions[TABLE_COUNT] = {lattice_size(k + 1), lattice_size(k), lattice_size(k),
                                        lattice_size(k - 1), space->bdm.size};
    for (int t = 0; t < TABLE_COUNT; t++) {
        int values = t == TABLE_U ? 4 * count : count;
        TRY(basis_table_create(&cells->at_points[t], memory, values, functions[t], why));
        TRY(basis_table_create(&cells->from_points[t], memory, functions[t], values, why));
    }
    for (int q = 0; q < count; q++)
        tabulate(cells, q);
    ALLOCATE(memory, cells->local, space->local_size + TABLE_PADDING, why);
    ALLOCATE(memory, cells->nodal_j, lattice_size(k) + TABLE_PADDING, why);
    ALLOCATE(memory, cells->u, 4 * count + TABLE_PADDING, why);
    cells->slope = (mat3s *)(cells->u + count);
    ALLOCATE(memory, cells->j, count + TABLE_PADDING, why);
    ALLOCATE(memory, cells->div_j, count + TABLE_PADDING, why);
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

/* A node's three components lie side by side. */
static void gather_nodes(const spaces *space, int first, const double *nodal, vec3s *local)
{
    const int *index[LANES];
    for (int lane = 0; lane < LANES; lane++)
        index[lane] = spaces_cell_index(space, batch_cell(space, first, lane));
    for (int i = 0, count = spaces_local_size(space, SPACE_U) / 3; i < count; i++) {
        vec3s value = {0};
        for (int lane = 0; lane < LANES; lane++)
            for (int c = 0; c < 3; c++)
                value.at[c][lane] = nodal[index[lane][3 * i] + c];
        local[i] = value;
    }
}

/* Only the coefficients of J have signs. */
void batch_gather(batch *cells, int first, int which, const double *coefficients)
{
    const spaces *space = cells->space;
    const int *index[LANES], *start = space->local_start;
    const signed char *sign[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        index[lane] = spaces_cell_index(space, batch_cell(space, first, lane));
        sign[lane] = spaces_cell_sign(space, batch_cell(space, first, lane));
    }
    if (which & IN_U)
        gather_nodes(space, first, coefficients, (vec3s *)cells->local);
    for (int s = SPACE_J; s < SPACE_COUNT; s++)
        for (int i = start[s], end = which >> s & 1 ? start[s + 1] : 0; i < end; i++) {
            lanes value = {0};
            for (int lane = 0; lane < LANES; lane++)
                value[lane] = s == SPACE_J ? sign[lane][i] * coefficients[index[lane][i]]
                                           : coefficients[index[lane][i]];
            cells->local[i] = value;
        }
}

static void evaluate(const basis_table *table, bool wanted, int width, const void *in, void *out)
{
    if (wanted)
        basis_table_apply(table, width, in, out);
    else
        memset(out, 0, (size_t)(table->rows * width) * sizeof(lanes));
}

static void take_current_to_nodes(batch *cells)
{
    const bdm_element *bdm = &cells->space->bdm;
    const lanes *coefficient = cells->local + cells->space->local_start[SPACE_J];
    memset(cells->nodal_j, 0, (size_t)bdm->size * sizeof(lanes));
    for (int i = 0; i < bdm->size; i++)
        for (int c = 0; c < 3; c++)
            cells->nodal_j[bdm->functional[i].node].at[c] +=
                bdm->functional[i].dual.at[c] * coefficient[i];
}

void batch_evaluate(batch *cells, int which)
{
    const basis_table *table = cells->at_points;
    const int *start = cells->space->local_start;
    bool derivatives = !(which & NO_DERIVATIVES);
    basis_table of_u = basis_table_corner(table[TABLE_U], (derivatives ? 4 : 1) * cells->rule.count,
                                          table[TABLE_U].columns);
    evaluate(&of_u, which & IN_U, 3, cells->local, cells->u);
    if (which & IN_J)
        take_current_to_nodes(cells);
    evaluate(&table[TABLE_J], which & IN_J, 3, cells->nodal_j, cells->j);
    evaluate(&table[TABLE_DIV_J], which & IN_J && derivatives, 1, cells->local + start[SPACE_J],
             cells->div_j);
    evaluate(&table[TABLE_P], which & IN_P, 1, cells->local + start[SPACE_P], cells->p);
    evaluate(&table[TABLE_PHI], which & IN_PHI, 1, cells->local + start[SPACE_PHI], cells->phi);
}

static void integrate_current(batch *cells, bool derivatives)
{
    const bdm_element *bdm = &cells->space->bdm;
    lanes *row = cells->local + cells->space->local_start[SPACE_J];
    evaluate(&cells->from_points[TABLE_DIV_J], derivatives, 1, cells->div_j, row);
    basis_table_apply(&cells->from_points[TABLE_J], 3, (lanes *)cells->j, (lanes *)cells->nodal_j);
    for (int i = 0; i < bdm->size; i++)
        for (int c = 0; c < 3; c++)
            row[i] += bdm->functional[i].dual.at[c] * cells->nodal_j[bdm->functional[i].node].at[c];
}

/* In rising order, so that each space overwrites the padding of the one before. */
void batch_integrate(batch *cells, int which)
{
    const basis_table *table = cells->from_points;
    const int *start = cells->space->local_start;
    bool derivatives = !(which & NO_DERIVATIVES);
    basis_table of_u = basis_table_corner(table[TABLE_U], table[TABLE_U].rows,
                                          (derivatives ? 4 : 1) * cells->rule.count);
    if (which & IN_U)
        basis_table_apply(&of_u, 3, (lanes *)cells->u, cells->local);
    if (which & IN_J)
        integrate_current(cells, derivatives);
    if (which & IN_P)
        basis_table_apply(&table[TABLE_P], 1, cells->p, cells->local + start[SPACE_P]);
    if (which & IN_PHI)
        basis_table_apply(&table[TABLE_PHI], 1, cells->phi, cells->local + start[SPACE_PHI]);
}

void batch_scatter(const batch *cells, int first, int which, double *coefficients)
{
    const spaces *space = cells->space;
    double(*local)[LANES] = (void *)cells->local;
    const int *start = space->local_start;
    for (int lane = 0; lane < batch_lanes(space, first); lane++) {
        const int *index = spaces_cell_index(space, first + lane);
        const signed char *sign = spaces_cell_sign(space, first + lane);
        for (int i = 0, end = which & IN_U ? start[SPACE_J] : 0; i < end; i += 3)
            for (int c = 0, node = index[i]; c < 3; c++)
                coefficients[node + c] += local[i + c][lane];
        for (int i = start[SPACE_J], end = which & IN_J ? start[SPACE_P] : 0; i < end; i++)
            coefficients[index[i]] += sign[i] * local[i][lane];
        for (int i = start[which & IN_P ? SPACE_P : SPACE_PHI],
                 end = start[which & IN_PHI ? SPACE_COUNT : SPACE_PHI];
             i < end; i++)
            coefficients[index[i]] += local[i][lane];
    }
}

void batch_load(batch *cells, int first, int which, const double *coefficients)
{
    batch_gather(cells, first, which, coefficients);
    batch_evaluate(cells, which);
}

/* Offsets from the first node keep the digits of a small cell far from the origin. */
void batch_load_map(batch *cells, int first, const vec3 *nodes)
{
    vec3s *local = (vec3s *)cells->local;
    gather_nodes(cells->space, first, (const double *)nodes, local);
    vec3s origin = local[0];
    for (int i = 0; i < spaces_local_size(cells->space, SPACE_U) / 3; i++)
        local[i] = vec3s_sub(local[i], origin);
    basis_table_apply(&cells->at_points[TABLE_U], 3, cells->local, (lanes *)cells->u);
    for (int q = 0; q < cells->rule.count; q++)
        cells->u[q] = vec3s_add(cells->u[q], origin);
}

double batch_products(const batch *cells, int which)
{
    double derivatives = !(which & NO_DERIVATIVES);
    const double share[TABLE_COUNT] = {which & IN_U ? 3 * (1 + 3 * derivatives) : 0,
                                       which & IN_J ? 3 : 0, !!(which & IN_P), !!(which & IN_PHI),
                                       which & IN_J ? derivatives : 0};
    double count = 0;
    for (int t = 0; t < TABLE_COUNT; t++)
        count += share[t] * cells->rule.count * cells->at_points[t].columns;
    return count;
}
