/* What the walls fix. What they add to the right-hand side is in terms.c. */
#pragma once

#include "scheme/discretisation.h"

/* Refuses a curved slip or open wall. */
status walls_constrain(discretisation *discrete, constraint_list *list, failure *why);

/* The driven walls' velocity, at the moved nodes and the new time. */
status walls_lift(const discretisation *discrete, const time_level *now, double *lift,
                  failure *why);
