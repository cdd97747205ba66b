/* The fields at a point of a given cell. For a point in space, see sampler.h. */
#pragma once

#include "run/fields.h"
#include "run/simulation.h"

/* At a point of the reference tetrahedron. On a face, the materials are those of this cell's side
 * of a jump. It fails only if a material's formula is not finite there. */
status simulation_probe(const simulation *run, int cell, vec3 reference, point_values *values,
                        failure *why);
