/* Certified bounds on det DM = det F / det F₀ over a whole curved cell.
 *
 * Both determinants are polynomials of degree 3k. With Bernstein coefficients b and b₀ > 0, their
 * ratio is a weighted mean of the b/b₀, so the least of those bounds it from below. Bisecting the
 * cell tightens the bound. */
#pragma once

#include "fem/spaces.h"

typedef struct jacobian_bounder jacobian_bounder;

/* With lower ≤ 0 < upper, the sign is too close to call. */
typedef struct {
    double lower; /* no point has a smaller value */
    double upper; /* some point has this value */
    int cell;     /* where `lower` was found */
} jacobian_range;

status jacobian_bounder_create(jacobian_bounder **bounder, pool *memory, const spaces *space,
                               failure *why);

/* Encloses the least det F / det F₀ over the mesh, for nodes that moved from `start` to
 * `position`. With a null `start`, F₀ is the straight cell with the same vertices, which tells
 * whether the mesh itself is folded. */
jacobian_range jacobian_bound(jacobian_bounder *bounder, const vec3 *start, const vec3 *position);
