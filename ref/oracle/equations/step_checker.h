/* What step_check.c and equation_check.c share. */
#ifndef ORACLE_EQUATIONS_STEP_CHECKER_H
#define ORACLE_EQUATIONS_STEP_CHECKER_H

#include "oracle/equations/recovery.h"
#include "oracle/equations/residuals.h"

typedef struct {
    pool memory;
    step_check *result;
    double tolerance;
    simulation run; /* it takes no step: its levels hold the other code's */
    step_rows rows;
    residual_maker maker;
    time_level spare;
    double error[QUANTITY_COUNT]; /* of the coefficients, in the fields' units */
    double *defect, *residual, *noise, *work;
} step_checker;

/* Enters a failure, whose `defect` counts from `least` on. */
status checker_add_failure(step_checker *job, failed_check failed, double least, failure *why);

/* The size of a cell's faces: a coefficient of J is about J times this. */
double checker_flux_area(const step_checker *job, int cell, double *height);

/* The four weak equations, on the run's present level. */
status check_equations(step_checker *job, failure *why);

#endif
