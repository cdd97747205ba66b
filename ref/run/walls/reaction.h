/* The equations' rows A x − b without the loads of the walls. Where the equations hold, what is
 * left is the walls' side of them:
 *
 *     ∮ τn·v  in the rows of u, from the fluid's cells alone;      −∮ φ ψ·n  in the rows of J.
 *
 * This is the discrete reaction. It converges faster than those integrals of the fields do. */
#pragma once

#include "run/walls/walls.h"

/* Keeps of a form's terms the loads that walls put on the fluid, or all the others. */
void keep_wall_loads(form *weak, bool loads);

typedef struct {
    form weak;
    int side_count;
    site *side;      /* those of the fluid's cells that lie at a wall or a solid */
    bool *near_wall; /* of each cell: it has a wall, or a node on the fluid's boundary */
    double *rows;    /* only those of the boundary's coefficients mean anything */
} wall_rows;

status wall_rows_create(wall_rows *reaction, pool *memory, const discretisation *discrete,
                        failure *why);

/* For the step that the run has just taken. */
status wall_rows_find(wall_rows *reaction, const simulation *run, failure *why);

/* forces.c deals the reaction out to the walls, node by node. */

typedef struct wall_forces wall_forces;

status wall_forces_create(wall_forces **made, pool *memory, const wall_rows *reaction,
                          const time_level *now, failure *why);

/* A side's condition, or for a solid's the one past the last. */
int condition_at(const mhd_problem *problem, site where);

/* Fills a wrench for each of the problem's conditions, and a last one for all solids. */
status wall_forces_deal(wall_forces *dealer, const time_level *now, const double *rows,
                        wrench *on_condition, failure *why);

/* stress.c: the computed stress τ = −pI + 2νD(u)/Re on a side of a cell. It is wanted at every step
 * of the fast engine too, so it takes no more than that from the cell. */

typedef struct {
    const discretisation *discrete;
    int point_count;
    struct stress_basis *basis; /* side by side, for each point */

    /* The side that was visited last. */
    vec3 *traction; /* τn dS at each point */
    double area;
} wall_stress;

/* With the points of that element's sides. */
status wall_stress_create(wall_stress *stress, pool *memory, const mesh_element *on, failure *why);

/* `viscosity` is ν at those points. */
void wall_stress_visit(wall_stress *stress, site where, const time_level *now,
                       const double *viscosity);

/* Σ traction · (the function of the cell's node of degree k+1), over the side's points. */
vec3 wall_stress_test(const wall_stress *stress, int side, int node);
