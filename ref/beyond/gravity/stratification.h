/* The density of a zone of the fluid as a function of the depth ψ = g·(x − c) alone. It is the
 * zone's formula on the vertical through its centre c, less its mean, and is constant above and
 * below the zone. */
#ifndef BEYOND_GRAVITY_STRATIFICATION_H
#define BEYOND_GRAVITY_STRATIFICATION_H

#include "scheme/element.h"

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

#endif
