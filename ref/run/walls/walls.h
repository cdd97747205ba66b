/* The numbers of walls.csv. */
#pragma once

#include "run/simulation.h"

/* What the fluid does to a wall. The torque is about the origin. */
typedef struct {
    vec3 force, torque;
} wrench;

/* At step 0 only `flow` is known, and the others are NaN. */
typedef struct {
    double flow, current;       /* out through the wall */
    double pressure, potential; /* means by area; the first over the fluid's faces, 0 if none */
    wrench load;
} wall_numbers;

enum { WALL_NUMBERS = sizeof(wall_numbers) / sizeof(double) };

/* The columns' names, in the order of the members. */
extern const char *const WALL_NAMES[WALL_NUMBERS];

typedef struct wall_meter wall_meter;

/* The run must outlive the meter. */
status wall_meter_create(wall_meter **made, pool *memory, const simulation *run, failure *why);

/* The numbers of each of the mesh's walls, at the step that the run has just taken. The meter owns
 * them. A last one has only the load on all solids together. */
status wall_meter_read(wall_meter *meter, const wall_numbers **numbers, failure *why);
