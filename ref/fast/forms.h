/* The weak form (3.24) with all its terms fused, applied without a matrix and before any wall
 * constrains it. */
#pragma once

#include "fast/points.h"
#include "fem/face_rule.h"
#include "scheme/ledger.h"

/* The factor of each term. */
typedef struct {
    double mass;      /* of (ρu, v) */
    double viscous;   /* of (2νD(u), ∇v) */
    double grad_div;  /* of (div u, div v) */
    double lorentz;   /* of −(J×B, v) */
    double induction; /* of −(u×B, ψ) */
    double current;   /* of all of Ohm's law and the charge equation */
} fused_form;

/* The left-hand side of a step. Ohm's law and the charge equation are multiplied by −α, which
 * makes it symmetric. Where that is impossible, as at α = 0, they are multiplied by −1. */
fused_form fused_of_step(const discretisation *discrete, int step);

static inline bool fused_is_symmetric(const fused_form *terms)
{
    double gap = terms->lorentz + terms->current * terms->induction;
    return fabs(gap) <= 1e-15 * fabs(terms->lorentz);
}

/* y = A x, for the part of x in the spaces `from` and the rows in the spaces `to`. */
void fused_apply(cell_points *points, const fused_form *terms, int from, const double *x, int to,
                 double *y);

/* Adds the cells' part of the right-hand side: the sources, and −ρ times `past`, which is the known
 * part of the material derivative. */
void fused_add_load(cell_points *points, const fused_form *terms, const double *past, double *load);

/* The sizes of the pivots: the diagonal for u and J, and for p and φ each cell's share of the Schur
 * complement of that diagonal. */
void fused_pivot_sizes(cell_points *points, const fused_form *terms, double *sizes);

/* Puts one cell's points into every lane, so that the lanes can hold columns of its matrix. */
void fused_spread_cell(const cell_points *points, int cell, point_state *spread);

/* fused_apply for the local coefficients of a batch, in place. */
void fused_apply_local(batch *cells, const point_state *state, const fused_form *terms, int from,
                       int to);

/* Arithmetic operations in one fused_apply. */
double fused_flops(const cell_points *points, int from, int to);

/* wall_loads.c: the walls' part of the right-hand side. */
status wall_loads(const discretisation *discrete, face_rule *on, const time_level *now,
                  double *load, failure *why);

/* integrals.c: the ledger's, at the level of the points. Each of `work` has room for its
 * coefficients. */
void fused_integrals(cell_points *points, const time_level *now, double *const work[2],
                     double integral[SUM_COUNT]);
