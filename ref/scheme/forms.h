/* The weak form (3.24) on the current mesh, before any wall constrains it. */
#ifndef SCHEME_FORMS_H
#define SCHEME_FORMS_H

#include "scheme/points.h"

/* The factor of each term. */
typedef struct {
    double mass;       /* of (ρu, v) */
    double viscous;    /* of (ν(∇u + transposed ∇uᵀ), ∇v) */
    double transposed; /* see viscous */
    double grad_div;   /* of (div u, div v) */
    double lorentz;    /* of −(J×B, v) */
    double induction;  /* of −(u×B, ψ) */
    double current;    /* of all of Ohm's law and the charge equation */
} form;

/* The left-hand side of a step. Ohm's law and the charge equation are multiplied by −α, which
 * makes it symmetric. Where that is impossible, as at α = 0, they are multiplied by −1. */
form form_of_step(const simulation *run, const time_formula *formula);

static inline bool form_is_symmetric(const form *terms)
{
    double gap = terms->lorentz + terms->current * terms->induction;
    return fabs(gap) <= 1e-15 * fabs(terms->lorentz);
}

/* y = A x, for the part of x in the spaces `from` and the rows in the spaces `to`. */
void form_apply(const simulation *run, const form *terms, int from, const double *x, int to,
                double *y);

/* Adds the cells' part of the right-hand side: the sources, and −ρ times `past`, which is the known
 * part of the material derivative. */
void form_add_load(const simulation *run, const form *terms, const double *past, double *load);

/* The sizes of the pivots: the diagonal for u and J, and for p and φ each cell's share of the Schur
 * complement of that diagonal. */
void form_pivot_sizes(const simulation *run, const form *terms, double *sizes);

/* Puts one cell's points into every lane, so that the lanes can hold columns of its matrix. */
void form_spread_cell(const simulation *run, int cell, point_state *spread);

/* form_apply for the local coefficients of a batch, in place. */
void form_apply_local(batch *cells, const point_state *state, const form *terms, int from, int to);

/* Arithmetic operations in one form_apply. */
double form_flops(const simulation *run, int from, int to);

#endif
