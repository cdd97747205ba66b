/* Solves a step's system until each equation holds to round-off of its own terms.
 *
 * One norm for all rows would not do: the four equations have different units, and div J may be
 * orders of magnitude below the rest. Each cycle of FGMRES is therefore weighted by the size of
 * each equation. */
#pragma once

#include "fast/extrapolation.h"
#include "fast/preconditioner.h"
#include "linalg/fgmres.h"

/* What the solver carries from step to step. These are doubles, so that a checkpoint holds them. */
typedef struct {
    double recorded;                         /* solutions in the history */
    double weight[SPACE_COUNT][DIFFERENCES]; /* of its differences in the next guess */
    /* The sizes of the equations' terms, and those that the fields had when they were measured. */
    double equation_size[SPACE_COUNT], charge_size, field_size[SPACE_COUNT];
} solver_state;

typedef struct {
    scaled_system *system;
    preconditioner *kept;
    double tolerance; /* 0 for round-off */
    solver_state state;
    extrapolation history;
    fgmres krylov;
    /* The rows of u and J that walls hold, wholly or in part, and A x − load in them. FGMRES keeps
     * them of each product, so that the reaction needs no product of its own. */
    int held_count, *held, products;
    double *reaction, *of_products;
    double *residual, *size_of_row, *allowed, *correction; /* among the unknowns */
} step_solver;

/* The caller sets the first three members, and the history. */
status solver_prepare(step_solver *solver, pool *memory, failure *why);

/* Solves for the system's terms and load. MHDREF_CHECK_FAILED if it misses its tolerance. */
status solver_solve(step_solver *solver, time_level *next, failure *why);
