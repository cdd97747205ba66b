/* The equations' rows A x − b without the loads of the walls. Where the equations hold, what is
 * left is the walls' side of them:
 *
 *     ∮ τn·v  in the rows of u, from the fluid's cells alone;      −∮ φ ψ·n  in the rows of J.
 *
 * This is the discrete reaction. It converges faster than those integrals of the fields do. */
#ifndef RUN_WALLS_ROWS_H
#define RUN_WALLS_ROWS_H

#include "run/simulation.h"

/* Whether a side of a cell lies between the fluid and a wall or a solid. */
bool bounds_the_fluid(const mhd_problem *problem, site where);

/* Keeps of a form's terms the loads that walls put on the fluid, or all the others. */
void keep_wall_loads(form *weak, bool loads);

typedef struct {
    form weak;
    bool *near_wall; /* of each cell: it has a wall, or a node on the fluid's boundary */
    double *rows;    /* only those of the boundary's coefficients mean anything */
} wall_rows;

status wall_rows_create(wall_rows *reaction, pool *memory, const discretisation *discrete,
                        failure *why);

/* For the step that the run has just taken. */
status wall_rows_find(wall_rows *reaction, const simulation *run, failure *why);

#endif
