/* The linear system (3.28) of a step, for the unknowns that the walls leave, scaled so that its
 * pivots are about 1. Its matrix is never stored: FGMRES applies the forms, and kept factors of an
 * earlier step's matrix are its preconditioner. */
#ifndef SCHEME_SYSTEM_H
#define SCHEME_SYSTEM_H

#include "linalg/extrapolation.h"
#include "linalg/factors.h"
#include "linalg/fgmres.h"
#include "scheme/forms.h"
#include "scheme/walls.h"

/* The rows and columns of some spaces, as a sum of cell matrices, and their factors. */
typedef struct {
    simulation *run;
    int spaces, pinned_cell;
    pool memory;
    element_matrix matrix;
    factors lu;
} system_part;

/* All that decides when to factor next. These are doubles, so that a checkpoint holds them. */
typedef struct {
    double coupled;       /* 1 once flow and current are factored together */
    double time, mass;    /* of the matrix that was factored */
    double steps, wasted; /* since then; the iterations that fresh factors would have saved */
    double best_rate;     /* the most that an iteration has gained since then, as a logarithm */
    double due;           /* 1 if the next step factors */
    double recorded;      /* solutions in the history */
    double weight[SPACE_COUNT][DIFFERENCES]; /* of its differences in the next guess */
    /* The sizes of the equations' terms, and the sizes that the fields had when they were measured.
     */
    double equation_size[SPACE_COUNT], field_size[SPACE_COUNT];
    double charge_size, reaction_size;
} solver_state;

typedef struct step_system {
    form terms;
    int size;
    double *scale; /* of each unknown */
    double tolerance, memory_limit;
    double other_bytes; /* of the whole process but the factors */

    system_part flow, current, whole;
    solver_state state;
    bool needs_sweep;     /* the current is to feel the flow's correction: not for a small gain */
    bool fresh;           /* the factors are those of this step's matrix */
    vec3 *factored_nodes; /* the mesh that they belong to */
    double *pivot_sizes;  /* among the coefficients */

    double reaction_power; /* A x − load, tested with the driven walls' velocity */
    fgmres krylov;
    extrapolation history;
    double *load; /* among the coefficients, as are the next */
    double *work[2];
    double *residual, *size_of_row, *allowed, *correction, *induced; /* among the unknowns */

    vec3 *centre; /* of each cell */
    point_state *spread;
    int *place; /* of each unknown in the cell at hand */
} step_system;

/* system.c */

status system_create(simulation *run, const simulation_options *options, failure *why);

/* Allocates what is large, and scales the unknowns by the initial mesh. */
status system_prepare(simulation *run, failure *why);

/* Between the scaled unknowns and the coefficients: x = P y, and r = Pᵀ rows, each with the mean of
 * a free field removed. system_restrict changes `rows`. */
void system_prolong(const simulation *run, const double *y, double *x);
void system_restrict(const simulation *run, double *rows, double *r);
void system_remove_means(const simulation *run, double *x);

/* product = the scaled matrix times y, within the spaces `from` and `to`. */
void system_multiply(simulation *run, int from, const double *y, int to, double *product);

/* system_part.c */

/* Orders the unknowns and predicts the costs. */
status part_plan(system_part *part, simulation *run, int which, const factor_method *method,
                 double limit, failure *why);
void part_release(system_part *part);

/* preconditioner.c */

/* Chooses the method and adds its memory to the prediction. */
status preconditioner_plan(simulation *run, failure *why);

/* Makes the first factors, and refuses a pressure that the velocity cannot fix. */
status preconditioner_start(simulation *run, failure *why);

/* Factors the present matrix, whose mesh has these nodes at this time. */
status preconditioner_factor(simulation *run, const vec3 *nodes, double time, failure *why);

/* After FGMRES has stalled: factors afresh, or else flow and current together. *changed is false if
 * nothing stronger is left. */
status preconditioner_strengthen(simulation *run, double time, bool *changed, failure *why);

void preconditioner_apply(void *context, double *y);

/* Decides from a step's iterations, and the logarithm of what they gained, whether the next one
 * should factor. */
void preconditioner_review(simulation *run, int iterations, double gain);

/* solve.c */

/* Solves for the system's terms and load. */
status system_solve(simulation *run, double time, double *x, failure *why);

#endif
