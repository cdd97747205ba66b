/* The computed stress τ = −pI + 2νD(u)/Re on a side of a cell. It is wanted at every step of the
 * fast engine too, so it takes no more than that from the cell. */
#ifndef RUN_WALLS_STRESS_H
#define RUN_WALLS_STRESS_H

#include "scheme/element.h"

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

#endif
