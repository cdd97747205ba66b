/* Shercliff's and Hunt's flows along z in the square duct [−1, 1]², with B = (0, 1, 0):
 *
 *     Δu + Ha² Jx + 1 = 0,   J = −∇φ + u×B,   div J = 0.
 *
 * That is a case with reynolds = 1, stuart = Ha² and body_force = 0, 0, 1. The walls x = ±1
 * insulate. The walls y = ±1 are thin, with a conductance from 0 (Shercliff) to INFINITY (Hunt). */
#ifndef ORACLE_DUCT_H
#define ORACLE_DUCT_H

#include "base/status.h"
#include "base/vec3.h"

#define MAX_HARTMANN 1e6

typedef struct {
    double hartmann, conductance;
} duct;

typedef struct {
    vec3 u, j;
    double phi; /* odd in x, so its mean is zero */
} duct_values;

/* Refuses numbers that are negative, NaN or past the limit. */
status duct_check(duct flow, failure *why);

/* ∫u over the section. */
double duct_flow_rate(duct flow);

/* NaN outside the duct. */
duct_values duct_at(duct flow, double x, double y);

#endif
