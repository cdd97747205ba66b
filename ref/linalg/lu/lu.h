/* Three LU factorisations behind one interface: plan once, then factor and solve as often as
 * needed. */
#pragma once

#include "linalg/equilibrate.h"

#include <stdbool.h>

/* The caller zeroes this, and releases both pools at the end. */
typedef struct {
    pool memory;
    pool numbers;       /* what a factorisation allocates; the caller releases it before the next */
    double bytes;       /* predicted, at the peak */
    double flops;       /* of a factorisation */
    double solve_bytes; /* read by a solve */
    bool zero_pivot;    /* the last factorisation met one, and its factors are of no use */
    bool single;        /* `plan` chose to store floats. The caller may take that back */
    bool rough;         /* the caller asks that those be computed in floats too */
    void *data;         /* the method's */
} lu_factors;

typedef struct {
    const char *name;
    /* Orders the unknowns and predicts the costs. It may stop early once `bytes` passes `limit`. */
    status (*plan)(lu_factors *lu, const element_graph *graph, double limit, failure *why);
    status (*factor)(lu_factors *lu, const scaled_matrix *matrix, failure *why);
    void (*solve)(const lu_factors *lu, double *x); /* in place */
} lu_method;

/* LAPACK's LU with partial pivoting. */
extern const lu_method LU_DENSE;

/* Reverse Cuthill–McKee, then LAPACK's banded LU. */
extern const lu_method LU_BAND;

/* Nested dissection, then LU by dense blocks. */
extern const lu_method LU_BLOCK;
