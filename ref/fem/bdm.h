/* The Brezzi–Douglas–Marini element of order k on the reference tetrahedron: the space (Pₖ)³ with
 * the basis dual to these functionals.
 *
 * Each functional is Ĵ(point)·direction at a node of the lattice of degree k. A node on face i
 * gives the flux density through that face, with the direction reference_face_normal(i). As many
 * tangential directions as bring the node's count to three belong to the cell alone. The face
 * functionals come first, face by face. Being point values, they are only permuted when a
 * neighbour lists the face's vertices in another order. */
#pragma once

#include "base/vec3.h"

enum { MAX_BDM_SIZE = 105 };

typedef struct {
    int node; /* of the lattice of degree k */
    int face; /* -1 for a tangential functional */
    vec3 direction;
    vec3 dual; /* the basis function is this vector times the node's Lagrange function */
} bdm_functional;

typedef struct {
    int order, size;
    int face_size; /* functionals on each face */
    bdm_functional functional[MAX_BDM_SIZE];
} bdm_element;

void bdm_create(bdm_element *element, int order);

/* Every basis function and its divergence at a reference point. */
void bdm_evaluate(const bdm_element *element, vec3 point, vec3 *value, double *divergence);

/* The contravariant Piola map J = F Ĵ / det F. It keeps the flux through every face, so that
 * div J = div Ĵ / det F. The det is given, since a variant of the scheme may change it alone. */
static inline vec3 piola_push(mat3 map, double det, vec3 reference)
{
    return vec3_scale(mat3_apply(map, reference), 1 / det);
}
