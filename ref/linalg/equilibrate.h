/* The matrix that is factored: free of units, with pivots of about 1, and without free constants.
 */
#pragma once

#include "linalg/linear_system.h"

/* diag(row_scale) A diag(column_scale) + diag(pin) */
typedef struct {
    const sparse_matrix *unscaled;
    double *row_scale, *column_scale, *pin;
    int definite_count; /* the unknowns before the first kind with a zero on its diagonal */
} scaled_matrix;

static inline double scaled_entry(const scaled_matrix *matrix, int row, size_t place)
{
    int column = matrix->unscaled->column[place];
    return matrix->row_scale[row] * matrix->unscaled->value[place] * matrix->column_scale[column] +
           (row == column ? matrix->pin[row] : 0);
}

/* The caller has allocated the three arrays. */
void equilibrate(scaled_matrix *matrix, const linear_system *system);
