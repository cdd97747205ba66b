/* Flows that are known in closed form. */
#pragma once

#include "problem/problem.h"

/* duct.c: Shercliff's and Hunt's flows along z in the square duct [−1, 1]², with B = (0, 1, 0):
 *
 *     Δu + Ha² Jx + 1 = 0,   J = −∇φ + u×B,   div J = 0.
 *
 * That is a case with reynolds = 1, stuart = Ha² and body_force = 0, 0, 1. The walls x = ±1
 * insulate. The walls y = ±1 have a conductance σw t/σ from 0 (Shercliff) to INFINITY (Hunt). They
 * are thin, or solids of thickness t that end at x = ±1 (Sloan and Smith). */

#define MAX_HARTMANN 1e6

typedef struct {
    double hartmann, conductance;
    double thickness; /* 0 for a thin wall */
} duct;

typedef struct {
    vec3 u, j;
    double phi; /* odd in x, so its mean is zero */
} duct_values;

/* Refuses numbers that are negative, NaN or past the limit. */
status duct_check(duct flow, failure *why);

/* ∫u over the section. */
double duct_flow_rate(duct flow);

/* A coordinate that passes a wall by less than this was rounded: it is half of the sixth digit,
 * which is the last that printf and OpenFOAM write by default. */
#define DUCT_WALL_ROUNDING 5e-6

/* NaN outside the duct. */
duct_values duct_at(duct flow, double x, double y);

/* flow_map.c: the paths of material points in a case's [exact] velocity. */

enum { MOST_PATHS = 64 };

/* Where at most MOST_PATHS points that started at `start` are at `time`. NaN for a path that
 * cannot be followed. */
status flow_map_forward(const mhd_problem *problem, int count, const vec3 *start, double time,
                        vec3 *position, failure *why);

/* Its inverse. */
status flow_map_back(const mhd_problem *problem, int count, const vec3 *position, double time,
                     vec3 *start, failure *why);
