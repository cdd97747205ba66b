/* A front: a dense square part of the matrix. Its first rows and columns are complete, so they are
 * candidates for pivots; the others still wait for terms from elsewhere. */
#pragma once

#include "linalg/panel.h"

typedef struct {
    int size, candidates, pivots;
    int *row, *column;  /* the equation of each row, and the unknown of each column */
    void *entry;        /* by columns, while it is eliminated */
    panel lower, upper; /* after that: L, and the transpose of U */
} lu_front;

static inline size_t lu_front_place(const lu_front *front, int row, int column)
{
    return (size_t)column * (size_t)front->size + (size_t)row;
}

typedef struct {
    size_t bytes; /* of a number */
    /* Takes the pivots that are safe and moves them to the top left, followed by the candidates
     * that are left. `entry` then holds L, U and the Schur complement. `swaps` is room for
     * `candidates` numbers. */
    void (*eliminate)(lu_front *front, int *swaps);
    /* Adds `count` numbers to those rows of a column. */
    void (*add_column)(const lu_front *front, int column, int count, const int *row,
                       const void *numbers);
} front_arithmetic;

extern const front_arithmetic IN_DOUBLES, IN_FLOATS;
