/* What the files of `motion = ale` share. */
#pragma once

#include "beyond/common/common.h"
#include "scheme/system.h"

extern const model ALE;

/* The model's state. */
typedef struct {
    discretisation discrete;
    step_system system;
    linear_solver *solver; /* null if no surface moves */
    double *solution, *flow;
} mesh_mover;

/* mesh_constraints.c: the two parts of the model whose u is the mesh's velocity w. */
status mesh_add_multipliers(discretisation *discrete, failure *why);
status mesh_constrain(discretisation *discrete, constraint_list *list, failure *why);

/* mesh_velocity.c: the hooks that find each level's `mesh_velocity` from its mesh and its u. */
status mesh_mover_create(discretisation *fluid, time_level *first, failure *why);
status mesh_mover_solve(const discretisation *fluid, time_level *now, failure *why);
void mesh_mover_release(discretisation *fluid);
