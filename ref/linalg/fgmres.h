/* One cycle of Saad's flexible GMRES. */
#pragma once

#include "base/pool.h"

enum { FGMRES_STEPS = 24 };

typedef struct {
    int size;
    void (*multiply)(void *context, const double *x, double *product);
    void (*precondition)(void *context, double *x); /* in place */
    void *context;
    double *basis, *direction;
} fgmres;

typedef struct {
    int steps;
    double first_residual, residual; /* in the weighted norm */
    double weight[FGMRES_STEPS];     /* in the solution, of each vector that was multiplied */
} fgmres_result;

/* The caller sets the first four members. */
status fgmres_prepare(fgmres *solver, pool *memory, failure *why);

/* Finds x, from 0, until ‖(b − A x)/allowed‖ ≤ 1 or the steps run out. */
fgmres_result fgmres_solve(const fgmres *solver, const double *b, const double *allowed, double *x);
