/* Gravity that balances. The unknown is not the pressure but what is left of it without the head
 *
 *     H = ρᵣ g·x + ∫ρ′ g·dx + a constant − H̄,
 *
 * which is known, though no curved cell could hold it. ρᵣ is a zone's mean density at the start,
 * and ρ′ its stratification, if it has one. The zones' constants join their heads at a node of each
 * interface, wherever that has moved, from 0 at the
 * pressure's datum. H̄ has one value for each part of the fluid. Where the pressure's constant is
 * free it gives H a zero mean, so that the whole pressure has one too. Elsewhere it is 0. */
#ifndef BEYOND_GRAVITY_GRAVITY_H
#define BEYOND_GRAVITY_GRAVITY_H

#include "scheme/element.h"

extern const model GRAVITY;

typedef struct {
    vec3 g;
    double *zone_density; /* ρᵣ */
} gravity_data;

static inline const gravity_data *gravity_of(const mhd_problem *problem)
{
    return model_data(problem, &GRAVITY);
}

static inline double mean_density(const mhd_problem *problem, int cell)
{
    return gravity_of(problem)->zone_density[problem->cell_zone[cell]];
}

static inline bool has_gravity(const mhd_problem *problem)
{
    return vec3_norm(gravity_of(problem)->g) > 0;
}

/* liquids.c: finds the zones' densities, and refuses what gravity cannot balance. */
status gravity_find_liquids(mhd_problem *problem, failure *why);

#endif
