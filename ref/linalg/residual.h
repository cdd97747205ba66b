/* The residual of a linear system, and how it compares with round-off.
 *
 * One norm for all rows would not do: the kinds of equation have different units, and one kind,
 * or one part, may be orders of magnitude below the rest. So the rows of each kind in each part are
 * held to their own terms, |A||x| + |b|. */
#pragma once

#include "linalg/fgmres.h"
#include "linalg/lu/lu.h"

/* The rows of one kind in one part. */
typedef struct {
    int kind, part;
    int first, end, count; /* they lie among the kind's */
} row_group;

/* The first that has rows after `last`, which starts as zeros. After them all, its count is 0. */
row_group next_row_group(const linear_system *system, row_group last);

#define FOR_ROWS(i, system, group)                                                                 \
    for (int(i) = (group).first; (i) < (group).end; (i)++)                                         \
        if (!(system)->part || (system)->part[i] == (group).part)

/* residual = b − A x and terms = |b| + |A||x|. `b` may be null for zero. */
void residual_and_terms(const sparse_matrix *a, const double *b, const double *x, double *residual,
                        double *terms);

/* Shifts x by a constant on the unknowns of each zero mean, so that it has that mean. */
void remove_means(const linear_system *system, double *x);

/* Subtracts from the rows of each zero mean the multiple of its weights that makes them sum to 0.
 * `terms` may be null. */
void remove_multipliers(const linear_system *system, const double *terms, double *rows);

/* Turns the terms of the rows into their sizes, such that ‖residual/size‖ over one group is that
 * group's relative residual. */
void size_rows(const linear_system *system, const double *row_scale, double *terms);

double scaled_norm(const scaled_matrix *scaled, const double *rows);

/* For a vector x that the scaled matrix shrinks by a great `growth`. It overwrites all three
 * arrays. */
bool is_null_vector(const linear_system *system, const scaled_matrix *scaled, double growth,
                    double *x, double *product, double *terms);

/* factor_trials.c: trials of new factors on a random vector. */

/* Inverse iteration finds the vector x that the scaled matrix shrinks most. Returns by how much. */
double find_weakest_mode(const lu_method *method, const lu_factors *lu, int n, double *x);

/* Whether a few steps of refinement remove a random error. The part along a null vector, about
 * 1/√n of it, would stay. `error` and `step` are room for two vectors. */
bool removes_errors(const fgmres *krylov, const linear_system *system, const double *column_scale,
                    double *error, double *step);
