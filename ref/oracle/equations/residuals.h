/* The residuals of a level that another code has computed: whole, term by term, and by place. */
#ifndef ORACLE_EQUATIONS_RESIDUALS_H
#define ORACLE_EQUATIONS_RESIDUALS_H

#include "oracle/equations/failed_check.h"

typedef struct {
    discretisation *discrete; /* its variant changes during a call, and is then put back */
    form weak;
    const time_level *level;
    double *measures, *unknown_rows;
} residual_maker;

status residuals_create(residual_maker *maker, pool *memory, discretisation *discrete,
                        failure *why);

/* Call this whenever the level is another. */
status residuals_visit(residual_maker *maker, const time_level *level, failure *why);

/* A x − b of one term, or of all if it is null, among the coefficients. It is what the test
 * functions see: nothing where a wall fixes a coefficient, and no mean that is free. */
status residual_of(residual_maker *maker, const form_term *term, double *rows, failure *why);

/* Of one kind's rows. */
double residual_norm(const spaces *space, int kind, const double *rows);

/* term_fit.c */

/* The fewest terms whose weights bring the norm of one kind's residual under `allowed`, or else the
 * one that brings it lowest. */
status fit_terms(residual_maker *maker, int kind, const double *residual, double allowed,
                 failed_check *failed, failure *why);

/* defect_places.c */

/* Finds the place of the coefficients whose defect is not 0. */
status locate_defect(const discretisation *discrete, const vec3 *place, const double *defect,
                     failed_check *failed, failure *why);

#endif
