/* A sum of terms, integrated over one element at a time. */
#pragma once

#include "scheme/element.h"

/* A term that stands on the present element. */
typedef struct {
    const form_term *term;
    double factor; /* 1 in the paper's scheme */
    const quadrature_point *point;
} placed_term;

typedef struct {
    mesh_element on;
    int term_count, placed_count;
    const form_term
        *term[MAX_TERMS];    /* those of the discretisation, unless the caller picks others */
    double share[MAX_TERMS]; /* a further factor on each, at first 1 */
    placed_term placed[MAX_TERMS];
    quadrature_point *copies;
    fields *flux;
    /* matrix[j · size + i] has test function i and trial function j. */
    double *matrix, load[MAX_ELEMENT_SIZE];
} form;

status form_create(form *weak, pool *memory, const discretisation *discrete, failure *why);

/* Visits a site, and places the terms that stand there. */
status form_visit(form *weak, site where, const time_level *now, failure *why);

/* Fills `matrix` and `load` for that site. */
void form_integrate(form *weak);

/* rows = A x − b on the whole mesh, for a level's solution and before any wall constrains it. */
status form_residual(form *weak, const time_level *now, double *rows, failure *why);

/* Adds one site's share of that. */
status form_add_residual(form *weak, site where, const time_level *now, double *rows, failure *why);

/* left − right of one term at point q, for the fields there. */
fields term_flux(const placed_term *placed, int q, const fields *values);
