/* Other numberings of one mesh: a random one, and the one that the geometry fixes. */
#include "mesh/faces.h"

#include <gsl/gsl_randist.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    int *cell;        /* the new cell c is the old cell[c] */
    int *vertex;      /* the old vertex v gets the number vertex[v] */
    int (*corner)[4]; /* vertex i of the new cell c is vertex corner[c][i] of the old one */
} numbering;

static status numbering_create(numbering *order, pool *memory, const mesh *grid, failure *why)
{
    ALLOCATE(memory, order->cell, grid->cell_count, why);
    ALLOCATE(memory, order->vertex, grid->vertex_count, why);
    ALLOCATE(memory, order->corner, grid->cell_count, why);
    return MHDREF_OK;
}

/* Builds the mesh anew. Its groups stay as they are, with its faces for the triangles. */
static status renumber(pool *scratch, mesh *grid, numbering order, failure *why)
{
    size_t size = lattice_size(grid->degree);
    int *new_cell;
    ALLOCATE(scratch, new_cell, grid->cell_count, why);
    mesh_parts parts = {.vertex_count = grid->vertex_count,
                        .cell_count = grid->cell_count,
                        .degree = grid->degree,
                        .region_count = grid->region_count,
                        .triangle_count = grid->face_count,
                        .region = grid->region,
                        .cell_of = new_cell,
                        .source = grid};
    TRY(groups_of_faces(scratch, grid, &parts.surface, &parts.surface_count, why));
    ALLOCATE(scratch, parts.node, grid->cell_count * size, why);
    ALLOCATE(scratch, parts.cell_vertex, grid->cell_count, why);
    ALLOCATE(scratch, parts.triangle, grid->face_count, why);
    for (int c = 0; c < grid->cell_count; c++) {
        int old = order.cell[c];
        new_cell[old] = c;
        permute_nodes(grid->degree, mesh_cell_nodes(grid, old), order.corner[c],
                      parts.node + c * size);
        for (int v = 0; v < 4; v++)
            parts.cell_vertex[c][v] = order.vertex[grid->cell_vertex[old][order.corner[c][v]]];
    }
    for (int f = 0; f < grid->face_count; f++) {
        mesh_face_vertices(grid, f, parts.triangle[f]);
        for (int v = 0; v < 3; v++)
            parts.triangle[f][v] = order.vertex[parts.triangle[f][v]];
    }
    mesh renumbered = {0};
    status result = mesh_build(&renumbered, &parts, why);
    mesh_release(grid);
    *grid = renumbered;
    return result;
}

static void random_order(const gsl_rng *random, int *order, int count)
{
    for (int i = 0; i < count; i++)
        order[i] = i;
    gsl_ran_shuffle(random, order, count, sizeof *order);
}

status mesh_shuffle(mesh *grid, unsigned long seed, failure *why)
{
    SCRATCH pool scratch = {0};
    numbering order;
    TRY(numbering_create(&order, &scratch, grid, why));
    /* gsl_rng_alloc would abort if memory ran out. */
    gsl_rng random = {gsl_rng_mt19937, pool_allocate(&scratch, 1, gsl_rng_mt19937->size)};
    REQUIRE_MEMORY(random.state, why);
    gsl_rng_set(&random, seed);
    random_order(&random, order.cell, grid->cell_count);
    random_order(&random, order.vertex, grid->vertex_count);
    for (int c = 0; c < grid->cell_count; c++)
        random_order(&random, order.corner[c], 4);
    return renumber(&scratch, grid, order, why);
}

static int compare_points(vec3 a, vec3 b)
{
    for (int i = 0; i < 3; i++)
        if (a.at[i] != b.at[i])
            return a.at[i] < b.at[i] ? -1 : 1;
    return 0;
}

typedef struct {
    uint64_t morton;
    vec3 centre;
    int cell;
} cell_key;

static int compare_cells(const void *left, const void *right)
{
    const cell_key *a = left, *b = right;
    if (a->morton != b->morton)
        return a->morton < b->morton ? -1 : 1;
    return compare_points(a->centre, b->centre);
}

/* Orders a cell's corners by x, then y, then z, and returns their mean, summed in that order. */
static vec3 sort_corners(const mesh *grid, int cell, int corner[4])
{
    vec3 point[4], centre = {{0}};
    for (int v = 0; v < 4; v++) {
        point[v] = mesh_corner(grid, cell, v);
        int place = v;
        for (; place > 0 && compare_points(point[v], point[corner[place - 1]]) < 0; place--)
            corner[place] = corner[place - 1];
        corner[place] = v;
    }
    for (int v = 0; v < 4; v++)
        centre = vec3_add_scaled(centre, 0.25, point[corner[v]]);
    return centre;
}

/* Morton's curve interleaves the bits of the coordinates, here in a cube around all centres. */
static void set_morton_keys(cell_key *key, int count)
{
    enum { BITS = 20 };
    vec3 low = key[0].centre;
    double width = 0;
    for (int c = 0; c < count; c++)
        for (int i = 0; i < 3; i++)
            low.at[i] = fmin(low.at[i], key[c].centre.at[i]);
    for (int c = 0; c < count; c++)
        for (int i = 0; i < 3; i++)
            width = fmax(width, key[c].centre.at[i] - low.at[i]);
    for (int c = 0; width > 0 && c < count; c++)
        for (int i = 0; i < 3; i++) {
            double share = fmin((key[c].centre.at[i] - low.at[i]) / width, 1);
            uint64_t step = (uint64_t)(share * ((1 << BITS) - 1));
            for (int bit = 0; bit < BITS; bit++)
                key[c].morton |= (step >> bit & 1) << (3 * bit + i);
        }
}

/* Cells follow Morton's curve, and vertices are numbered as the cells meet them. */
status mesh_sort(mesh *grid, failure *why)
{
    SCRATCH pool scratch = {0};
    numbering order;
    cell_key *key;
    TRY(numbering_create(&order, &scratch, grid, why));
    ALLOCATE(&scratch, key, grid->cell_count, why);
    for (int c = 0; c < grid->cell_count; c++)
        key[c] = (cell_key){0, sort_corners(grid, c, order.corner[c]), c};
    set_morton_keys(key, grid->cell_count);
    qsort(key, grid->cell_count, sizeof *key, compare_cells);
    for (int v = 0; v < grid->vertex_count; v++)
        order.vertex[v] = -1;
    for (int c = 0, met = 0; c < grid->cell_count; c++) {
        sort_corners(grid, order.cell[c] = key[c].cell, order.corner[c]);
        for (int v = 0; v < 4; v++) {
            int *vertex = &order.vertex[grid->cell_vertex[key[c].cell][order.corner[c][v]]];
            *vertex = *vertex < 0 ? met++ : *vertex;
        }
    }
    pool_free(&scratch, key);
    return renumber(&scratch, grid, order, why);
}
