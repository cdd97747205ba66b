/* Quadrature on the reference tetrahedron and triangle. Weights are positive, and no point lies on
 * the boundary, where it would pick the wrong side of a jump. A rule is unchanged by any
 * permutation of the vertices, except on the tetrahedron above degree 16. */
#pragma once

#include "base/pool.h"
#include "base/vec3.h"

enum { MAX_QUADRATURE_DEGREE = 30 };

typedef struct {
    int degree; /* exact up to here: at least the degree asked for */
    int count;
    vec3 *point;    /* on the triangle (s, t, 0) */
    double *weight; /* adding up to 1/6, or 1/2 on the triangle */
} quadrature;

status quadrature_tetrahedron(pool *memory, int degree, quadrature *rule, failure *why);
status quadrature_triangle(pool *memory, int degree, quadrature *rule, failure *why);
