/* Solves one linear system after another, all with the same places: LU factors of the equilibrated
 * matrix precondition FGMRES, and are kept for as long as that pays. */
#pragma once

#include "linalg/linear_system.h"

#include <stdbool.h>

typedef enum { METHOD_AUTO, METHOD_DENSE, METHOD_BAND, METHOD_BLOCK } method_kind;

typedef struct linear_solver linear_solver;

typedef struct {
    const char *method; /* "dense", "band" or "block" */
    double bytes,
        flops; /* predicted: the solver's peak without the matrix, and one factorisation */
    int factorisations, iterations;       /* so far */
    double factor_seconds, solve_seconds; /* so far */
    bool singular; /* the last failure was a matrix that is singular to working precision */
} solver_report;

/* Orders the unknowns and predicts the costs, from the graph alone (`matrix` is not yet allocated).
 * It may stop early once the bytes pass `limit`. `system` must outlive the solver. After a failure
 * *solver can still be released. */
status linear_solver_create(linear_solver **solver, const linear_system *system, method_kind method,
                            bool keep_factors, double limit, failure *why);
void linear_solver_release(linear_solver *solver); /* may be null */
const solver_report *linear_solver_report(const linear_solver *solver);

/* All that decides when to factor next. They are doubles, so that a checkpoint holds them. */
typedef struct {
    double due, solves, cost, single;
} factor_policy;

factor_policy linear_solver_policy(const linear_solver *solver);

/* Goes on from a policy. Unless that is due, the present matrix is the one that was factored then.
 */
status linear_solver_resume(linear_solver *solver, factor_policy policy, failure *why);

/* Lets large factors be computed in single precision, in half the time, for as long as they prove
 * good. It is for runs that are mostly factorisations, and is no part of the policy below. */
void linear_solver_try_floats(linear_solver *solver);

/* Factors the present matrix now. A singular one is MHDREF_STOPPED. Without `keep_factors` this is
 * only a test, since each solve makes its own factors. */
status linear_solver_factor(linear_solver *solver, failure *why);

/* x comes in as a guess. Each kind of equation ends at round-off of its own terms |A||x| + |b|, or,
 * if `reduction` is not 0 and there is one part, as soon as the residual has fallen by that factor.
 * It factors when it has no factors, or when the kept ones no longer pay. */
status linear_solver_solve(linear_solver *solver, const double *b, double *x, double reduction,
                           failure *why);
