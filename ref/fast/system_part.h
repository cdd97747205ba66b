/* The rows and columns of some spaces, as a sum of cell matrices, and their factors. */
#pragma once

#include "fast/ldl.h"
#include "fast/system.h"

typedef struct {
    scaled_system *system;
    int spaces, pinned_cell;
    point_state *spread;
    element_prolongation *local;
    ldl_factors lu; /* its pool holds the arrays above too */
} system_part;

/* Orders the unknowns and predicts the costs. The whole matrix keeps its factors in double
 * precision, and a part in single. */
status part_plan(system_part *part, scaled_system *system, int which, double limit, failure *why);
