/* Another numbering of a mesh, and the one that the geometry fixes. */
#include "mesh/faces.h"

#include <stdint.h>
#include <stdlib.h>

/* Builds the mesh anew. Its groups stay as they are, with its faces for the triangles. */
status mesh_renumber(mesh *grid, mesh_numbering order, failure *why)
{
    SCRATCH pool scratch = {0};
    size_t size = lattice_size(grid->degree);
    int *new_cell;
    ALLOCATE(&scratch, new_cell, grid->cell_count, why);
    mesh_parts parts = {.vertex_count = grid->vertex_count,
                        .cell_count = grid->cell_count,
                        .degree = grid->degree,
                        .region_count = grid->region_count,
                        .triangle_count = grid->face_count,
                        .region = grid->region,
                        .cell_of = new_cell,
                        .source = grid};
    TRY(groups_of_faces(&scratch, grid, &parts.surface, &parts.surface_count, why));
    ALLOCATE(&scratch, parts.node, grid->cell_count * size, why);
    ALLOCATE(&scratch, parts.cell_vertex, grid->cell_count, why);
    ALLOCATE(&scratch, parts.triangle, grid->face_count, why);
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
    mesh_numbering order;
    cell_key *key;
    ALLOCATE(&scratch, order.cell, grid->cell_count, why);
    ALLOCATE(&scratch, order.vertex, grid->vertex_count, why);
    ALLOCATE(&scratch, order.corner, grid->cell_count, why);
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
    return mesh_renumber(grid, order, why);
}
