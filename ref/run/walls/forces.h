/* Deals the reaction ∮τn·v out to the walls, node by node. */
#ifndef RUN_WALLS_FORCES_H
#define RUN_WALLS_FORCES_H

#include "run/walls/rows.h"

/* What the fluid does to a wall. The torque is about the origin. */
typedef struct {
    vec3 force, torque;
} wrench;

typedef struct wall_forces wall_forces;

status wall_forces_create(wall_forces **dealer, pool *memory, const simulation *run, failure *why);

/* Fills a wrench for each of the problem's conditions, and a last one for all solids. */
status wall_forces_deal(wall_forces *dealer, const time_level *now, const double *rows,
                        wrench *on_condition, failure *why);

#endif
