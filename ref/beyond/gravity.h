/* Gravity that balances. The unknown is not the pressure but what is left of it without the head
 *
 *     H = ρᵣ g·x + ∫ρ′ g·dx + a constant − H̄,
 *
 * which is known, though no curved cell could hold it. ρᵣ is a zone's mean density at the start,
 * and ρ′ its stratification, if it has one. The zones' constants join their heads at a node of each
 * interface, wherever that has moved, from 0 at the
 * pressure's datum. H̄ is a level's `mean_head`, one for each part of the fluid. Where the
 * pressure's constant is free it gives H a zero mean, so that the whole pressure has one too.
 * Elsewhere it is 0. */
#ifndef BEYOND_GRAVITY_H
#define BEYOND_GRAVITY_H

#include "scheme/element.h"

/* H at a point of a cell. 0 without gravity and in solids. */
double gravity_head(const discretisation *discrete, const time_level *now, int cell, vec3 position);

/* A term's `read`, which puts H into data[0]. */
status gravity_read_head(const mesh_element *on, quadrature_point *points, failure *why);

/* Fills `mean_head`, if the level has one, for the level's mesh. */
status gravity_find_mean_head(const discretisation *discrete, time_level *now, failure *why);

/* Whether any zone has a ρ′. */
bool gravity_is_stratified(const discretisation *discrete);

/* dρ′/d(g·x) at a point. The fluid is pushed back by this times (g·displacement) g. */
double gravity_stiffness(const discretisation *discrete, const quadrature_point *at);

#endif
