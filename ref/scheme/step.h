/* The scheme in time. */
#pragma once

#include "scheme/system.h"

/* u⁰ is the nodal interpolant, with the walls' data where they constrain it. */
status step_interpolate_start(const discretisation *discrete, time_level *first, failure *why);

/* (ρu, v), whose matrix is Q_u. */
fields trial_momentum(const quadrature_point *at, const fields *trial);

/* Makes u⁰ the nearest velocity in the norm ‖√ρ u‖ that meets the same constraints. */
status step_project_start(const discretisation *discrete, time_level *first, failure *why);

/* The first half of a step: the time and the mesh of the level after next->previous. */
void step_move_mesh(const discretisation *discrete, time_level *next);

/* The second half: its fields. */
status step_solve(step_system *system, linear_solver *solver, time_level *next, failure *why);
