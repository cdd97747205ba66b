/* The state at one time. A function keeps its coefficients as the mesh moves, so an old level's
 * coefficients on the new mesh are the transported velocity (3.22). */
#pragma once

#include "base/vec3.h"

typedef struct time_level {
    int step;
    double time;
    vec3 *position;              /* of each node: the flow map Mₕⁿ */
    double *solution;            /* the coefficients of u, J, p and φ; at step 0 only u is known */
    vec3 *mesh_velocity;         /* of each node; null if the mesh moves with u, or not at all */
    struct time_level *previous; /* two earlier levels are kept. Before step 0 they repeat it */
} time_level;
