/* What the files of this folder share. */
#pragma once

#include "oracle/equations/equations.h"

typedef struct {
    pool memory;
    const mismatch *asked;
    step_check *result;
    simulation run; /* it takes no step: its time levels hold the other code's */
    int first, end; /* the rows of the present step */
    form weak;
    time_level spare;
    double error[QUANTITY_COUNT]; /* of the coefficients, in the fields' units */
    /* Among the coefficients. The last two serve residual_of. */
    double *defect, *residual, *work, *measures, *unknown_rows;
} checker;

/* recovery.c */

/* Fits each cell's polynomials to its rows, and gives a coefficient that cells share their mean.
 * `gain` is how much larger than the samples' errors those of the coefficients can be. It is
 * infinite unless the rows determine x and u in every cell, and after step 0 also J, p and φ. */
status recover_coefficients(const checker *job, time_level *level, double *gain, failure *why);

/* Whether a row serves for that: it gives all those fields, and lies on no face. */
bool row_determines(const checker *job, int row);

/* The size of a cell's faces: a coefficient of J is about J times this. */
double flux_area(const checker *job, int cell, double *height);

/* defects.c */

/* Judges the size of `defect`, and clears it. A failure is entered in the result, with the place of
 * the coefficients whose defect reaches `least`. */
status judge_defect(checker *job, equation_kind kind, double value, double allowed, double size,
                    double least, failure *why);

/* weak_equations.c */

/* A x − b of one term, or of all if it is null, among the coefficients. It is what the test
 * functions see: nothing where a wall fixes a coefficient, and no mean that is free. */
status residual_of(checker *job, const time_level *level, const form_term *term, double *rows,
                   failure *why);

/* The four weak equations, on the run's present step. */
status check_weak_equations(checker *job, failure *why);

/* term_fit.c */

/* The fewest terms whose weights bring the norm of one space's residual under `allowed`, or else
 * the one that brings it lowest. */
status fit_terms(checker *job, int kind, double allowed, failed_equation *failed, failure *why);
