/* The terms of a mesh that the fluid flows through. */
#ifndef BEYOND_COMMON_CONVECTION_H
#define BEYOND_COMMON_CONVECTION_H

#include "scheme/element.h"

extern const form_term CONVECTION_TERMS[];

/* u − w at a node. */
static inline vec3 past_the_mesh(const time_level *level, int node)
{
    return vec3_sub(vec3_at(level->solution + 3 * node), level->mesh_velocity[node]);
}

#endif
