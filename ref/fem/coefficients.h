/* Where the coefficients of u, J, p and φ sit. */
#ifndef FEM_COEFFICIENTS_H
#define FEM_COEFFICIENTS_H

#include "fem/spaces.h"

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

#endif
