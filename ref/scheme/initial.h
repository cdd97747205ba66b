/* The velocity at t = 0. */
#ifndef SCHEME_INITIAL_H
#define SCHEME_INITIAL_H

#include "scheme/simulation.h"

/* The nodal interpolant, with the walls' data where they constrain it. */
status initial_interpolate(simulation *run, failure *why);

/* Improves that to the nearest velocity in the norm ‖√ρ u‖ that meets the same constraints. */
status initial_project(simulation *run, failure *why);

#endif
