/* One number for each lattice node of a mesh, whichever cells share it. */
#ifndef MESH_SHARED_NODES_H
#define MESH_SHARED_NODES_H

#include "mesh/mesh.h"

/* Gives lattice_size(degree) numbers for each cell, in the lattice's order, and how many different
 * ones there are. Nodes are numbered from 0 as the cells meet them. */
status mesh_number_nodes(pool *memory, const mesh *grid, int degree, int **number, int *count,
                         failure *why);

/* Four indices, none negative, whose order does not matter. */
typedef struct {
    int index[4];
    int place; /* for index_sets_number's own use */
} index_set;

/* Gives equal sets the same number, from 0 in the order of their first appearance, and returns how
 * many different ones there are. It reorders the sets. */
int index_sets_number(index_set *set, int count, int *number);

#endif
