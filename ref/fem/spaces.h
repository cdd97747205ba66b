/* The four spaces of the scheme, numbered once on the initial mesh: (3.1) to (3.4) of the paper.
 * A function keeps its coefficients as the mesh moves. */
#pragma once

#include "fem/bdm.h"
#include "mesh/mesh.h"

enum { SPACE_U, SPACE_J, SPACE_P, SPACE_PHI, SPACE_COUNT };
/* A wall can add a pressure and a potential of its own. With them, these are the kinds of
 * coefficients. */
enum { WALL_P = SPACE_COUNT, WALL_PHI, KIND_COUNT };
/* Sets of kinds, a bit for each. */
enum { IN_U = 1, IN_J = 2, IN_P = 4, IN_PHI = 8, IN_FLOW = 5, IN_CURRENT = 10, IN_ALL = 15 };
enum { IN_WALL_P = 16, IN_WALL_PHI = 32, EVERY_KIND = 63 };
enum { MAX_LOCAL_SIZE = 3 * 56 + 105 + 35 + 20, MAX_FACE_NODES = 21 };

/* One vector holds the coefficients of u, J, p and φ, in that order, and so does a cell's share of
 * it. u has three for each node of degree k+1 (3·node + component); these nodes also carry the
 * geometry. J has the BDM functionals. p has the nodes of degree k, and φ those of degree k−1 in
 * each cell. Those of the walls follow. */
typedef struct {
    int order;
    bdm_element bdm;
    int cell_count, node_count;
    int start[KIND_COUNT + 1];        /* of each kind among the coefficients */
    int local_start[SPACE_COUNT + 1]; /* and among a cell's */
    int size, local_size;
    int side_size, side_node[4][MAX_FACE_NODES]; /* a side's nodes among the cell's */
    int *index;                                  /* local_size for each cell: its coefficients */
    signed char *sign; /* likewise: -1 for a flux that counts out of the cell's neighbour */
    /* For WALL_P and WALL_PHI, if a wall has them. For each side of each cell, null or a number for
     * each of the cell's nodes of degree k+1: its coefficient among that kind, or -1. */
    int **on_side[KIND_COUNT];
} spaces;

status spaces_create(spaces *space, pool *memory, const mesh *grid, int order, failure *why);

/* Lets p jump between cells of different classes, by giving each class its own coefficients. It
 * comes before any wall's coefficients. */
status spaces_split_pressure(spaces *space, const int *cell_class, failure *why);

/* Adds `count` coefficients of the kind WALL_P or WALL_PHI, which `on_side` places. */
void spaces_add_on_walls(spaces *space, int kind, int count, int **on_side);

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

static inline int spaces_cell_vertex(const spaces *space, int cell, int corner)
{
    return spaces_cell_node(space, cell, lattice_vertex(space->order + 1, corner));
}

/* A cell's coefficients, for its reference basis. */
void spaces_gather(const spaces *space, int cell, const double *coefficients, double *local);

/* A cell's share of an array with a vector for each node, such as the positions. */
void spaces_gather_nodes(const spaces *space, int cell, const vec3 *nodal, vec3 *local);

/* The numbers of a side's nodes. Returns their count. */
int spaces_side_nodes(const spaces *space, int cell, int side, int node[MAX_FACE_NODES]);

/* Likewise those on the edge from one of a cell's vertices to another, in their order. */
int spaces_edge_nodes(const spaces *space, int cell, int from, int to, int *node);

/* The unit normal out of a side at one of the cell's nodes, where the nodes are at `position`. */
vec3 spaces_node_normal(const spaces *space, int cell, int side, int local_node,
                        const vec3 *position);

/* The coefficients of J·n on a side: bdm.face_size of them. */
static inline const int *spaces_side_fluxes(const spaces *space, int cell, int side)
{
    return spaces_cell_index(space, cell) + space->local_start[SPACE_J] +
           side * space->bdm.face_size;
}

/* A cell's coefficients and their signs, and on a side those of the wall after them, with -1 for a
 * node that has none. Returns their count. */
int spaces_on_side(const spaces *space, int cell, int side, int first[KIND_COUNT + 1], int *index,
                   double *sign);

/* The mean of a cell's vertices. */
vec3 spaces_cell_centre(const spaces *space, int cell, const vec3 *nodes);

/* coefficients.c: where the coefficients of u, J, p and φ sit. */

/* One of a cell's basis functions: the Lagrange function of a node, for u and J times a vector. */
typedef struct {
    int space;
    int degree, node;
    vec3 direction, vector; /* the coefficient is the field at the node along `direction` */
    int sides;              /* a bit for each side of the cell that it belongs to */
} local_function;

local_function local_function_at(const spaces *space, int local);

/* The point of each coefficient, on the mesh with these nodes. */
void coefficient_places(const spaces *space, const vec3 *nodes, vec3 *place);
