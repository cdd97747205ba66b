/* Another code's coefficients, from samples that determine them. */
#ifndef ORACLE_EQUATIONS_RECOVERY_H
#define ORACLE_EQUATIONS_RECOVERY_H

#include "oracle/match/gaps.h"

/* The rows of one step, and where our run has found each of them. */
typedef struct {
    const sample_set *samples;
    const gap_set *gaps;
    int first, end;
} step_rows;

/* Fits each cell's polynomials to its rows, and gives a coefficient that cells share their mean.
 * The rows are complete if they determine x and u in every cell, and after step 0 also J, p and φ.
 * `gain` is how much larger than the samples' errors those of the coefficients can be. */
status recover_level(const discretisation *discrete, const step_rows *rows, time_level *level,
                     bool *complete, double *gain, failure *why);

/* Whether a row serves for that: it gives all those fields, and lies on no face. */
bool row_determines(const discretisation *discrete, const step_rows *rows, int row);

/* Least squares for `sides` right-hand sides, all stored by columns. The solutions replace the
 * first rows of b, and a is overwritten. `condition` is infinite if the columns are dependent. */
status least_squares(int rows, int columns, double *a, int sides, double *b, double *condition,
                     failure *why);

#endif
