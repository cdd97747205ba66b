/* The steps of mesh_build that concern faces. */
#ifndef MESH_FACES_H
#define MESH_FACES_H

#include "mesh/mesh.h"

static inline void order_pair(int *a, int *b)
{
    int low = *a < *b ? *a : *b, high = *a < *b ? *b : *a;
    *a = low;
    *b = high;
}

/* A face as one cell sees it. */
typedef struct {
    int vertex[3]; /* rising */
    int side;      /* 4·cell + face of the cell */
} cell_side;

/* All sides, sorted by their vertices. Those whose least vertex is v start at first[v]. */
typedef struct {
    int *first;
    cell_side *side;
} side_table;

status side_table_fill(pool *memory, const mesh *grid, side_table *table, failure *why);

/* The face with these vertices, in any order, or -1. */
int side_table_find(const side_table *table, const mesh *grid, const int vertex[3]);

/* Pairs the sides, and numbers the faces as the cells meet them. */
status faces_connect(mesh *grid, const side_table *table, const long long *label, failure *why);

/* Refuses neighbours that overlap or leave a gap, and a mesh in several pieces. */
status faces_check(pool *scratch, const mesh *grid, const long long *label, failure *why);

/* Refuses cells that touch without sharing a face, unless numbered walls lie between them. */
status slits_check(pool *scratch, const mesh *grid, const long long *label, failure *why);

/* Copies the regions, and sorts each surface's triangles into walls and inner faces. */
status groups_build(pool *scratch, mesh *grid, const mesh_parts *parts, const side_table *table,
                    failure *why);

/* For what is in none of these groups: "unnamed", or "unnamed2" if that is taken, and so on. Null
 * if memory runs out. */
const char *name_for_rest(pool *memory, const mesh_group *group, int count);

/* The walls, and then the inner groups. */
static inline int surface_count(const mesh *grid)
{
    return grid->wall_count + grid->inner_count;
}

static inline const mesh_group *surface_group(const mesh *grid, int surface)
{
    return surface < grid->wall_count ? &grid->wall[surface]
                                      : &grid->inner[surface - grid->wall_count];
}

/* The corners of each face of a cell, anticlockwise as seen from outside. */
extern const int OUTWARD_CORNERS[4][3];

/* The walls and inner groups as surfaces, with the vertices of `grid`. */
status groups_as_surfaces(pool *memory, const mesh *grid, mesh_surface **surface, int *count,
                          failure *why);

/* "element 7 near (0, 0.5, 1)", for messages. */
typedef struct {
    char text[128];
} cell_name;
cell_name name_cell(const mesh *grid, int cell, const long long *label);

/* The node of a cell that is its vertex `corner`. */
vec3 mesh_corner(const mesh *grid, int cell, int corner);

/* A cell's nodes when its vertices are taken in the order `corner`. */
void permute_nodes(int degree, const vec3 *node, const int corner[4], vec3 *permuted);

#endif
