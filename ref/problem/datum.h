/* A constant in p or φ moves nothing, but its rounding would: beside 155 bar, a double keeps three
 * digits of the micropascals that drive a slow liquid. So the equations see the walls' data above a
 * datum, which is their value at one point, and the results get it back. A datum may follow t. */
#pragma once

#include "problem/problem.h"

/* Each function takes null for `datums` too: then every datum is 0. */
typedef struct datum_set {
    const field **pressure;       /* of each part of the fluid; null if it is closed */
    const field *potential;       /* null without a `potential` wall */
    vec3 point;                   /* where the first open part has its datum */
    int zone;                     /* and in which */
    const field **stress;         /* above them: for each part, each condition's or material's */
    const field **wall_potential; /* and each condition's */
} datum_set;

/* On a fluid's face that does not fix u: the exact stress (9 components), or else the outer
 * pressure (1). With [exact] the face may lie inside, and is seen from `cell`. */
const field *stress_above_datum(const mhd_problem *problem, const datum_set *datums, int cell,
                                int face);

/* On a `potential` wall. */
const field *potential_above_datum(const mhd_problem *problem, const datum_set *datums,
                                   const wall_condition *wall);

/* Of a cell's part of the fluid; 0 in a solid. */
double pressure_datum(const mhd_problem *problem, const datum_set *datums, int cell, double time);
double potential_datum(const datum_set *datums, double time);
