/* Quadrature on the curved faces of the boundary. */
#pragma once

#include "fem/quadrature.h"
#include "fem/spaces.h"

/* What the bases do at one point of one side of the reference cell. */
typedef struct {
    double value[MAX_FACE_NODES];    /* of the side's nodes of degree k+1 */
    double slope[2][MAX_FACE_NODES]; /* along two tangents whose cross product points outwards */
    double flux[MAX_FACE_NODES];     /* of the side's BDM functions, times the rule's weight */
    double dual[MAX_FACE_NODES];     /* of the basis of degree k that is dual to those */
} face_basis;

typedef struct {
    const spaces *space;
    quadrature rule;
    int node_count;
    face_basis *side_basis; /* side by side, for each point */

    /* The face that face_rule_visit saw last. */
    int node[MAX_FACE_NODES];
    const int *flux_index; /* the coefficients of J·n, which count outwards */
    const face_basis *basis;
    vec3 *start, *position; /* of each point */
    vec3 *area;             /* n dS, with the rule's weight */
    double *values;         /* room for nine numbers at each point */
} face_rule;

/* The dual basis needs a degree of 2k or more. */
status face_rule_create(face_rule *on, pool *memory, const spaces *space, int degree, failure *why);

/* Finds the nodes, the coefficients and the points of a boundary face. */
void face_rule_visit(face_rule *on, const mesh_face *face, const vec3 *start, const vec3 *position);

/* A nodal field at one of those points. */
vec3 face_rule_interpolate(const face_rule *on, int point, const vec3 *nodal);

/* Adds ∮u·n and ∮J·n over that face. */
void face_rule_add_fluxes(const face_rule *on, const double *solution, double *flow,
                          double *current);
