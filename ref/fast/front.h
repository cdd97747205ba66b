/* One dense block of the block method, and its partial factorisation L S Lᵀ with S = ±1.
 *
 * Each kind of unknown gives a definite pivot block once the kinds before it are eliminated, so
 * Cholesky's method serves. The exception is a constraint that the unknowns eliminated so far
 * cannot meet, such as the net flux out of a group of cells. Its pivot vanishes, and it is left
 * for the parent. */
#pragma once

#include "base/pool.h"

/* The matrix is a symmetric saddle point one, scaled so that its pivots are about 1: two definite
 * blocks of opposite signs, and constraints on each. The kinds are named after the signs of their
 * pivots, and the unknowns are numbered kind by kind. */
enum { KIND_POSITIVE, KIND_NEGATIVE, KIND_NEGATIVE_CONSTRAINT, KIND_POSITIVE_CONSTRAINT, KINDS };

typedef struct {
    int size;
    int candidates;      /* the first rows, which have all their contributions */
    int *unknown;        /* of each row */
    double *entry;       /* the lower triangle of a square, by columns */
    int kind_end[KINDS]; /* the pivots of kind k end here; the rest is the Schur complement */
    double least_pivot;  /* among the constraints */
} front;

static inline double *front_entry(const front *block, int row, int column)
{
    size_t low = (size_t)(row < column ? row : column),
           high = (size_t)(row < column ? column : row);
    return block->entry + high + low * (size_t)block->size;
}

static inline double kind_sign(int kind)
{
    return kind == KIND_NEGATIVE || kind == KIND_NEGATIVE_CONSTRAINT ? -1 : 1;
}

/* Eliminates the candidates, except constraints whose pivots are under `threshold`. It reorders
 * the rows. */
status front_eliminate(front *block, const int kind_start[KINDS + 1], double threshold,
                       failure *why);
