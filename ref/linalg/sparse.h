/* A matrix in compressed rows. */
#ifndef LINALG_SPARSE_H
#define LINALG_SPARSE_H

#include "base/pool.h"

typedef struct {
    int rows, columns;
    size_t *start; /* rows + 1 offsets */
    int *column;   /* rising within a row */
    double *value;
} sparse_matrix;

typedef struct {
    int row, column;
    double value;
} sparse_entry;

/* Adds up the entries that share a place. It reorders `entries`. */
status sparse_compress(sparse_matrix *matrix, pool *memory, int rows, int columns,
                       sparse_entry *entries, size_t count, failure *why);

/* y = A x */
void sparse_multiply(const sparse_matrix *matrix, const double *x, double *y);

/* y = Aᵀ x */
void sparse_multiply_transposed(const sparse_matrix *matrix, const double *x, double *y);

#endif
