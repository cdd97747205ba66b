/* The linear system (3.28) of a step, for the unknowns that the walls leave, scaled so that its
 * pivots are about 1. Its matrix is never stored. */
#pragma once

#include "engine/profile.h"
#include "fast/forms.h"

typedef struct {
    const discretisation *discrete;
    const spaces *space;
    const constraints *unknowns;
    profile *cost;
    cell_points points;
    fused_form terms;
    double *scale; /* of each unknown */
    /* The scaled prolongation. Most rows have one entry, so a flat list is the quickest. */
    sparse_entry *entry;
    size_t entry_count;
    double *pivot_sizes, *load, *lift; /* among the coefficients, as is the next */
    double *work[2];
} scaled_system;

/* Allocates the vectors, and scales the unknowns by the present points. */
status scaled_prepare(scaled_system *system, pool *memory, failure *why);

/* Between the scaled unknowns and the coefficients: x = P y, and r = Pᵀ rows, each with the mean of
 * a free field removed. scaled_restrict changes `rows`. */
void scaled_prolong(const scaled_system *system, const double *y, double *x);
void scaled_restrict(const scaled_system *system, double *rows, double *r);
void scaled_remove_means(const scaled_system *system, double *x);

/* rows = A x among the coefficients, within the spaces `from` and `to`. */
void scaled_apply(scaled_system *system, int from, const double *x, int to, double *rows);

/* product = the scaled matrix times y, likewise. work[1] keeps its rows among the coefficients. */
void scaled_multiply(scaled_system *system, int from, const double *y, int to, double *product);
