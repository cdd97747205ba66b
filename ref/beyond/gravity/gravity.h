/* Gravity that balances. The unknown is not the pressure but what is left of it without the head
 *
 *     H = ρᵣ g·x + ∫ρ′ g·dx + a constant − H̄,
 *
 * which is known, though no curved cell could hold it. ρᵣ is a zone's mean density at the start,
 * and ρ′ its stratification, if it has one. The zones' constants join their heads at a node of each
 * interface, wherever that has moved, from 0 at the
 * pressure's datum. H̄ has one value for each part of the fluid. Where the pressure's constant is
 * free it gives H a zero mean, so that the whole pressure has one too. Elsewhere it is 0. */
#pragma once

#include "beyond/common/common.h"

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
/* It does where the density jumps. */
bool gravity_loads_face(const mhd_problem *problem, int face);

/* stratification.c: the density of a zone of the fluid as a function of the depth ψ = g·(x − c)
 * alone. It is the zone's formula on the vertical through its centre c, less its mean, and is
 * constant above and below the zone. */

typedef struct stratification stratification;

/* *found is null if the profile does not hold most of the density's variation. */
status stratification_find(stratification **found, pool *memory, mesh_element *on, int zone,
                           double mean, vec3 gravity, failure *why);

/* ∫ profile dψ, from the zone's top to a point. */
double stratification_head(const stratification *layers, vec3 position);

/* The profile that a point's particle meets where it is now. A steep one, such as a jump, is spread
 * over the cells beside it as far as it pushes the particle back: the quadrature points would
 * otherwise feel nothing until they cross it. */
double stratification_around(const stratification *layers, const quadrature_point *at);

/* Its derivative by ψ. */
double stratification_slope(const stratification *layers, vec3 position);
