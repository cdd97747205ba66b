/* The material points at which a manufactured solution is checked. */
#pragma once

#include "problem/case_reader.h"

typedef enum { SAMPLE_INSIDE, SAMPLE_ON_WALL, SAMPLE_ON_INTERFACE } sample_kind;

/* A point, and on a surface two pairs of neighbours around it, which give its normal as it moves.
 */
enum { STENCIL = 5 };

typedef struct {
    sample_kind kind;
    int condition;
    int material[2];
    vec3 side[2]; /* where it started, just on either side of an interface */
    vec3 start[STENCIL];
    double sense;     /* ±1: turns the stencil's normal towards side 1, or out of a wall */
    bool approximate; /* the mesh's faces stand in for a curved surface */
    bool has_tension;
} exact_sample;

typedef struct {
    pool *memory;
    double extent; /* of the domain */
    int count;
    exact_sample *sample;
} exact_samples;

status exact_samples_choose(exact_samples *chosen, const mhd_problem *problem, failure *why);

vec3 stencil_normal(const vec3 stencil[STENCIL]);
