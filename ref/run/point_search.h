/* The one rule for where a given point lies in the mesh. sampler.h applies it to a run. */
#pragma once

#include "fem/locate.h"
#include "scheme/discretisation.h"

/* A point that a user or another code has given. */
typedef struct {
    vec3 at;
    bool is_start;      /* it is the material point that started there, and not the one there now */
    double uncertainty; /* a distance: how far the digits of its coordinates leave it open */
    double margin;      /* by what share of its extent the giver's domain may differ from ours */
} given_point;

/* The margin for a point of another mesh. Ten facets miss a circle by 4.9% of its radius, which is
 * under 2% of the diagonal of a box around it. */
#define ANOTHER_MESH 0.02

/* The cells that hold a point within its uncertainty, and their number: several on a face. The
 * first is the one to read, and a fluid's goes before a solid's. A point that misses the mesh by no
 * more than six digits, a curved wall or its margin explain gets one cell, and any other none. */
int point_search(const mhd_problem *problem, const locator *finder, given_point point,
                 location found[MAX_LOCATIONS]);

/* Bad input: "the point … lies outside the mesh", and where the mesh is. */
status refuse_outside(const mhd_problem *problem, vec3 point, failure *why);

/* Refuses a case with a probe outside its initial mesh. */
status check_probes(const discretisation *discrete, failure *why);
