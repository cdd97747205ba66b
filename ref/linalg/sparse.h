/* A matrix in compressed rows. */
#pragma once

#include "base/pool.h"
#include "base/vec3.h"

#include <stdbool.h>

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

/* Which unknowns meet: a matrix is a sum of small dense elements. */
typedef struct {
    int size, count; /* unknowns, elements */
    size_t *start;   /* count + 1 offsets into `unknown` */
    int *unknown;    /* distinct within an element, in any order. An element may have none */
    vec3 *centre;    /* of each element */
} element_graph;

/* The elements that hold each unknown, in the same form: one "element" for each unknown. */
status graph_transpose(element_graph *holders, pool *memory, const element_graph *graph,
                       failure *why);

/* The number of places that the elements cover, and a zero matrix with those places. */
status sparse_count_places(const element_graph *graph, double *count, failure *why);
status sparse_from_graph(sparse_matrix *matrix, pool *memory, const element_graph *graph,
                         failure *why);

/* The index in `column` and `value` of a place that the matrix has. */
static inline size_t sparse_place(const sparse_matrix *matrix, int row, int column)
{
    size_t first = matrix->start[row];
    for (size_t count = matrix->start[row + 1] - first; count > 1; count -= count / 2)
        first += matrix->column[first + count / 2] <= column ? count / 2 : 0;
    return first;
}

/* Adds an element's square matrix, stored by rows, in the order of its `unknown`. */
void sparse_add_element(sparse_matrix *matrix, const element_graph *graph, int element,
                        const double *block);

/* conjugate_gradients.c: for a positive definite matrix that its diagonal scales well, as a mass
 * matrix's does on any mesh. */

/* x comes in as a guess. *solved says whether the residual has reached round-off. */
status conjugate_gradients(const sparse_matrix *matrix, const double *b, double *x, bool *solved,
                           failure *why);
