/* Symmetric factors for the preconditioner: nested dissection, then LDLᵀ by dense blocks. Plan
 * once, then factor and solve as often as needed. */
#pragma once

#include "fast/front.h"
#include "linalg/dissection.h"

#include <stdbool.h>

/* The caller zeroes this, sets the first group of members, and releases it at the end. */
typedef struct {
    /* The matrix is a sum of elements. `fill` writes the square matrix of one, by columns. */
    element_graph graph;
    const int *kind_start;
    void (*fill)(void *context, int element, double *matrix);
    void *context;
    bool single; /* storing floats halves the memory, and the time of a solve */

    double bytes;       /* at the peak */
    double work_bytes;  /* the part of that which is free again between factorisations */
    double solve_bytes; /* read by a solve */
    double least_pivot; /* among the constraints: about 0 if the matrix is singular */
    dissection tree;
    size_t front_room, stack_room; /* in numbers, if no constraint waits */
    struct factored_group *factored;
    double *local;        /* a front's share of a vector */
    pool memory, numbers; /* each factorisation replaces the second */
} ldl_factors;

/* Orders the unknowns and predicts the costs. It may stop early once `bytes` passes `limit`. */
status ldl_plan(ldl_factors *lu, double limit, failure *why);

/* A breakdown is MHDREF_STOPPED. */
status ldl_factor(ldl_factors *lu, failure *why);

/* In place. It leaves alone the unknowns that no element holds. */
void ldl_solve(const ldl_factors *lu, double *x);

void ldl_release(ldl_factors *lu);
