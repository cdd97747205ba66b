/* What the files of mesh/ share. */
#pragma once

#include "mesh/mesh.h"

static inline void order_pair(int *a, int *b)
{
    int low = *a < *b ? *a : *b, high = *a < *b ? *b : *a;
    *a = low;
    *b = high;
}

/* Four indices whose order does not matter. Equal sets get the same number, from 0 in the order of
 * their first appearance. Each set is left sorted. */
typedef int index_set[4];
status index_sets_number(index_set *set, int count, int *number, int *different, failure *why);

/* Numbers the faces as the cells meet them, and gives the face that each of the parts' triangles
 * is, or a number past the last. */
status faces_connect(mesh *grid, const mesh_parts *parts, int *face_of, failure *why);

/* Refuses neighbours that overlap or leave a gap, and a mesh in several pieces. */
status faces_check(const mesh *grid, const long long *label, failure *why);

/* Refuses cells that touch without sharing a face, unless numbered walls lie between them. */
status slits_check(const mesh *grid, const long long *label, failure *why);

/* Copies the regions, and sorts each surface's triangles into walls and inner faces. */
status groups_build(mesh *grid, const mesh_parts *parts, const int *face_of, failure *why);

/* A list of the walls, and then the inner groups. */
status groups_of_faces(pool *memory, const mesh *grid, mesh_group **group, int *count,
                       failure *why);

/* "element 7 near (0, 0.5, 1)", for messages. */
typedef struct {
    char text[160];
} cell_name;
cell_name name_cell(const mesh *grid, int cell, const long long *label);

/* A cell's nodes when its vertices are taken in the order `corner`. */
void permute_nodes(int degree, const vec3 *node, const int corner[4], vec3 *permuted);
