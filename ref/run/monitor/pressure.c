/* A few cells between walls can have a pressure q that their few free velocities hardly feel, as
 * the teeth of a ragged solid do. Any force there then calls up a huge q. No pivot shows it, since
 * the solvers scale each pressure by what it does feel.
 *
 * For a patch of cells, and the pressures that vanish outside it, the inf-sup constant is the least
 *
 *     β² = Σ (q, div v)² / (‖q‖² ‖∇v‖²),
 *
 * summed over each node's free directions v, made orthogonal. ∇v is taken on the cell mapped to a
 * regular one, with v as a flux, and ‖∇v‖² is the mean over its three components. Where the
 * constant is free, one pressure is held at 0. So β has no units, and stretching the cells does not
 * change it. */
#include "base/number.h"
#include "linalg/lapack.h"
#include "run/monitor/monitor.h"

#include <string.h>

/* A patch has as many cells as this leaves room for: 33 at k = 1, and 6 at k = 4. */
enum { MOST_NODES = 6 * MAX_LATTICE_SIZE };
/* Sound corners have 0.1 or more. */
#define LEAST_INF_SUP 0.03

typedef struct {
    const discretisation *discrete;
    mesh_element on;
    int *support; /* of each unknown: the cells that have it */
    int *first,
        *next; /* 1 + a corner 4·cell + v: of each vertex's pressure, and after each corner */
    int cell_count, cell[MOST_NODES];
    int node_count, node[MOST_NODES], size, pressure[MOST_NODES];
    mat3 gram[MOST_NODES];        /* of each node: ‖∇(φd)‖² = d·gram d */
    vec3 (*coupling)[MOST_NODES]; /* ∫q∇φ of each node and pressure */
    double *matrix;
} patch;

static int place_in(int *list, int *count, int item)
{
    int i = 0;
    while (i < *count && list[i] != item)
        i++;
    list[i] = item;
    *count += i == *count;
    return i;
}

static void find_pressures(const discretisation *discrete, int cell, element_prolongation *local)
{
    const spaces *space = &discrete->space;
    constraints_on_element(&discrete->unknowns, spaces_local_size(space, SPACE_P),
                           spaces_cell_index(space, cell) + space->local_start[SPACE_P], local);
}

static void list_inner_pressures(patch *cluster)
{
    int count = 0, unknown[MOST_NODES], cells[MOST_NODES] = {0};
    element_prolongation local;
    for (int c = 0; c < cluster->cell_count; c++) {
        find_pressures(cluster->discrete, cluster->cell[c], &local);
        for (int i = 0; i < local.count; i++)
            cells[place_in(unknown, &count, local.unknown[i])]++;
    }
    cluster->size = cluster->node_count = 0;
    for (int i = 0; i < count; i++)
        if (cells[i] == cluster->support[unknown[i]])
            cluster->pressure[cluster->size++] = unknown[i];
    /* In a whole part that is closed, the constant is free. */
    const mhd_problem *problem = cluster->discrete->problem;
    cluster->size -=
        cluster->size == count && problem->part_is_closed[problem->cell_part[cluster->cell[0]]];
}

/* Σ ∇λ ∇λᵀ over the four barycentric coordinates. In a regular cell it is a multiple of I. */
static mat3 metric_at(const quadrature_point *at)
{
    const vec3 *slope = at->inverse_map.row;
    vec3 fourth = vec3_add(slope[0], vec3_add(slope[1], slope[2]));
    mat3 metric = mat3_multiply(mat3_transpose(at->inverse_map), at->inverse_map);
    for (int c = 0; c < 3; c++)
        metric.row[c] = vec3_add_scaled(metric.row[c], fourth.at[c], fourth);
    return metric;
}

/* `matrix` gets −β²(q, q). */
static void add_cell(patch *cluster, int cell)
{
    mesh_element *on = &cluster->on;
    const spaces *space = &cluster->discrete->space;
    element_prolongation local;
    find_pressures(cluster->discrete, cell, &local);
    element_place(on, cluster->discrete->site[cell],
                  &(time_level){.position = cluster->discrete->start});
    for (int q = 0; q < on->point_count; q++) {
        double p[MOST_NODES] = {0}, dx = on->point[q].measure;
        for (const sparse_entry *e = local.entry; e < local.entry + local.entry_count; e++) {
            fields function = {0};
            basis_function(on->basis, SPACE_P, e->row, q, &function);
            for (int i = 0; i < cluster->size; i++)
                p[i] +=
                    cluster->pressure[i] == local.unknown[e->column] ? e->value * function.p : 0;
        }
        for (int i = 0; i < cluster->size * cluster->size; i++)
            cluster->matrix[i] -=
                LEAST_INF_SUP * LEAST_INF_SUP * dx * p[i / cluster->size] * p[i % cluster->size];
        mat3 metric = metric_at(&on->point[q]);
        mat3 inverse = mat3_scale(mat3_cofactor(metric), 1 / mat3_det(metric));
        for (int local_node = 0; local_node < lattice_size(space->order + 1); local_node++) {
            fields function = {0};
            basis_function(on->basis, SPACE_U, 3 * local_node, q, &function);
            vec3 slope = mat3_apply_transposed(on->point[q].inverse_map, function.grad_u.row[0]);
            int n = place_in(cluster->node, &cluster->node_count,
                             spaces_cell_node(space, cell, local_node));
            cluster->gram[n] = mat3_add_scaled(
                cluster->gram[n], dx * vec3_dot(slope, mat3_apply(inverse, slope)) / 3, metric);
            for (int i = 0; i < cluster->size; i++)
                cluster->coupling[n][i] =
                    vec3_add_scaled(cluster->coupling[n][i], dx * p[i], slope);
        }
    }
}

static void add_node(patch *cluster, int n)
{
    element_prolongation local;
    int first = 3 * cluster->node[n];
    constraints_on_element(&cluster->discrete->unknowns, 3,
                           (const int[]){first, first + 1, first + 2}, &local);
    vec3 free[3] = {{{0}}};
    for (const sparse_entry *e = local.entry; e < local.entry + local.entry_count; e++)
        free[e->column].at[e->row] = e->value;
    for (int d = 0; d < local.count; d++) {
        for (int earlier = 0; earlier < d; earlier++)
            free[d] = vec3_add_scaled(
                free[d], -vec3_dot(free[d], mat3_apply(cluster->gram[n], free[earlier])),
                free[earlier]);
        free[d] =
            vec3_scale(free[d], 1 / sqrt(vec3_dot(free[d], mat3_apply(cluster->gram[n], free[d]))));
        for (int i = 0; i < cluster->size * cluster->size; i++)
            cluster->matrix[i] += vec3_dot(cluster->coupling[n][i / cluster->size], free[d]) *
                                  vec3_dot(cluster->coupling[n][i % cluster->size], free[d]);
    }
}

static status check_patch(patch *cluster, failure *why)
{
    list_inner_pressures(cluster);
    if (!cluster->size)
        return MHDREF_OK;
    memset(cluster->gram, 0, sizeof cluster->gram);
    for (int n = 0; n < cluster->cell_count * lattice_size(cluster->discrete->space.order + 1); n++)
        memset(cluster->coupling[n], 0, (size_t)cluster->size * sizeof(vec3));
    memset(cluster->matrix, 0, (size_t)(cluster->size * cluster->size) * sizeof(double));
    for (int c = 0; c < cluster->cell_count; c++)
        add_cell(cluster, cluster->cell[c]);
    for (int n = 0; n < cluster->node_count; n++)
        add_node(cluster, n);
    int is_indefinite;
    dpotrf_("L", &cluster->size, cluster->matrix, &cluster->size, &is_indefinite, 1);
    if (!is_indefinite)
        return MHDREF_OK;
    return REFUSE(
        why,
        "%s: the mesh has a spurious pressure mode near %s, which hardly any free velocity "
        "feels. Use more cells between the walls there, and let a solid's edge follow the "
        "cells' faces",
        cluster->discrete->problem->path,
        point_text(spaces_cell_centre(&cluster->discrete->space, cluster->cell[0],
                                      cluster->discrete->start))
            .text);
}

static int count_walls(const mhd_problem *problem, int cell)
{
    int count = 0;
    for (int side = 0; side < 4; side++) {
        int face = problem->grid.cell_face[cell][side];
        count += problem->face_condition[face] >= 0 || problem_face_is_fixed(problem, face);
    }
    return count;
}

static int *first_corner(const patch *cluster, int corner)
{
    const spaces *space = &cluster->discrete->space;
    int local = space->local_start[SPACE_P] + lattice_vertex(space->order, corner % 4);
    return &cluster->first[spaces_cell_index(space, corner / 4)[local] - space->start[SPACE_P]];
}

/* The patch's count of cells with those that share a corner's pressure, which it takes if `keep`.
 */
static int add_neighbours(patch *cluster, int corner, int most, bool keep)
{
    int count = cluster->cell_count;
    for (int c = *first_corner(cluster, corner); c && count <= most; c = cluster->next[c - 1])
        place_in(cluster->cell, &count, (c - 1) / 4);
    cluster->cell_count = keep ? count : cluster->cell_count;
    return count;
}

/* Again and again, it takes the vertex that adds the fewest cells. */
static void grow_patch(patch *cluster, int first)
{
    int most = MOST_NODES / lattice_size(cluster->discrete->space.order + 1);
    cluster->cell[0] = first;
    cluster->cell_count = 1;
    for (;;) {
        int best = -1, fewest = most + 1;
        for (int i = 0; i < 4 * cluster->cell_count; i++) {
            int corner = 4 * cluster->cell[i / 4] + i % 4,
                count = add_neighbours(cluster, corner, most, false);
            if (count > cluster->cell_count && count < fewest) {
                fewest = count;
                best = corner;
            }
        }
        if (best < 0)
            return;
        add_neighbours(cluster, best, most, true);
    }
}

/* Each cell with two walls or more has a patch. */
status monitor_pressure_modes(const monitor *checks, failure *why)
{
    const discretisation *discrete = checks->discrete;
    SCRATCH pool memory = {0};
    patch *cluster = &(patch){.discrete = discrete};
    const mhd_problem *problem = discrete->problem;
    const mesh *grid = &problem->grid;
    ALLOCATE(&memory, cluster->first, spaces_size(&discrete->space, SPACE_P), why);
    ALLOCATE(&memory, cluster->next, 4 * grid->cell_count, why);
    ALLOCATE(&memory, cluster->support, discrete->unknowns.size, why);
    ALLOCATE(&memory, cluster->coupling, MOST_NODES, why);
    ALLOCATE(&memory, cluster->matrix, MOST_NODES * MOST_NODES, why);
    TRY(element_create(&cluster->on, &memory, discrete, 2 * problem->order, 1, why));
    for (int cell = 0; cell < grid->cell_count; cell++) {
        element_prolongation local;
        find_pressures(discrete, cell, &local);
        for (int i = 0; i < local.count; i++)
            cluster->support[local.unknown[i]]++;
        for (int corner = 4 * cell; corner < 4 * cell + 4; corner++) {
            cluster->next[corner] = *first_corner(cluster, corner);
            *first_corner(cluster, corner) = 1 + corner;
        }
    }
    for (int cell = 0; cell < grid->cell_count; cell++)
        if (!problem_is_solid(problem, cell) && count_walls(problem, cell) > 1) {
            grow_patch(cluster, cell);
            TRY(check_patch(cluster, why));
        }
    return MHDREF_OK;
}
