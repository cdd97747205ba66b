/* Trials of new factors on a random vector. */
#ifndef LINALG_FACTOR_TRIALS_H
#define LINALG_FACTOR_TRIALS_H

#include "linalg/fgmres.h"
#include "linalg/lu/lu.h"

/* Inverse iteration finds the vector x that the scaled matrix shrinks most. Returns by how much. */
double find_weakest_mode(const lu_method *method, const lu_factors *lu, int n, double *x);

/* Whether a few steps of refinement remove a random error. The part along a null vector, about
 * 1/√n of it, would stay. `error` and `step` are room for two vectors. */
bool removes_errors(const fgmres *krylov, const linear_system *system, const double *column_scale,
                    double *error, double *step);

#endif
