/* The four spaces of the scheme, numbered once on the initial mesh: (3.1) to (3.4) of the paper.
 * A function keeps its coefficients as the mesh moves. */
#ifndef FEM_SPACES_H
#define FEM_SPACES_H

#include "fem/bdm.h"
#include "mesh/mesh.h"

enum { SPACE_U, SPACE_J, SPACE_P, SPACE_PHI, SPACE_COUNT };
/* Sets of spaces, a bit for each. */
enum { IN_U = 1, IN_J = 2, IN_P = 4, IN_PHI = 8, IN_FLOW = 5, IN_CURRENT = 10, IN_ALL = 15 };
enum { MAX_LOCAL_SIZE = 3 * 56 + 105 + 35 + 20 };

/* One vector holds the coefficients of u, J, p and φ, in that order, and so does a cell's share of
 * it. u has three for each node of degree k+1 (3·node + component); these nodes also carry the
 * geometry. J has the BDM functionals. p has the nodes of degree k, and φ those of degree k−1 in
 * each cell. */
typedef struct {
    int order;
    bdm_element bdm;
    int cell_count, node_count;
    int start[SPACE_COUNT + 1];       /* of each space among the coefficients */
    int local_start[SPACE_COUNT + 1]; /* and among a cell's */
    int size, local_size;
    int *index;        /* local_size for each cell: its coefficients */
    signed char *sign; /* likewise: -1 for a flux that counts out of the cell's neighbour */
} spaces;

status spaces_create(spaces *space, pool *memory, const mesh *grid, int order, failure *why);

static inline int spaces_size(const spaces *space, int which)
{
    return space->start[which + 1] - space->start[which];
}

static inline int spaces_local_size(const spaces *space, int which)
{
    return space->local_start[which + 1] - space->local_start[which];
}

static inline const int *spaces_cell_index(const spaces *space, int cell)
{
    return space->index + (size_t)cell * (size_t)space->local_size;
}

static inline const signed char *spaces_cell_sign(const spaces *space, int cell)
{
    return space->sign + (size_t)cell * (size_t)space->local_size;
}

/* The number of a cell's node of degree k+1. */
static inline int spaces_cell_node(const spaces *space, int cell, int local_node)
{
    return spaces_cell_index(space, cell)[3 * local_node] / 3;
}

/* A cell's coefficients, for its own reference basis. */
void spaces_gather(const spaces *space, int cell, const double *coefficients, double *local);

/* A cell's share of an array with a vector for each node, such as the positions. */
void spaces_gather_nodes(const spaces *space, int cell, const vec3 *nodal, vec3 *local);

#endif
