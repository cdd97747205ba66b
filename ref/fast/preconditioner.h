/* Which factors precondition a step, and when they are made anew.
 *
 * The Lorentz force changes the velocity by about γ = ασB²dt/ρ in a step. While γ ≤ 1, flow and
 * current are factored apart, in single precision, and joined by a Gauss–Seidel sweep: that takes a
 * quarter of the memory. Otherwise the whole matrix is factored. */
#pragma once

#include "engine/engine.h"
#include "fast/system_part.h"

/* All that decides when to factor next. These are doubles, so that a checkpoint holds them. */
typedef struct {
    double coupled;       /* 1 once flow and current are factored together */
    double time, mass;    /* of the matrix that was factored */
    double steps, wasted; /* since then; the iterations that fresh factors would have saved */
    double best_rate;     /* the most that an iteration has gained since then, as a logarithm */
    double due;           /* 1 if the next step factors */
} factor_age;

typedef struct {
    scaled_system *system;
    double room; /* the bytes that the factors may take */
    system_part flow, current, whole;
    factor_age age;
    bool needs_sweep;     /* the current is to feel the flow's correction: not for a small gain */
    bool fresh;           /* the factors are those of this step's matrix */
    vec3 *factored_nodes; /* the mesh that they belong to */
    double *induced;
} preconditioner;

/* The caller sets the first two members. It chooses the factors, and adds their cost. */
status preconditioner_plan(preconditioner *kept, pool *memory, forecast *cost, failure *why);
void preconditioner_release(preconditioner *kept);

/* Makes the first factors, and refuses a pressure that the velocity cannot fix. */
status preconditioner_start(preconditioner *kept, const time_level *first, failure *why);

/* Factors the present matrix, which belongs to this level's mesh and time. */
status preconditioner_factor(preconditioner *kept, const time_level *now, failure *why);

/* After FGMRES has stalled: factors afresh, or else flow and current together. *changed is false if
 * nothing stronger is left. */
status preconditioner_strengthen(preconditioner *kept, const time_level *now, bool *changed,
                                 failure *why);

void preconditioner_apply(preconditioner *kept, double *y);

/* Decides from a step's iterations, and the logarithm of what they gained, whether the next one
 * should factor. */
void preconditioner_review(preconditioner *kept, int step, int iterations, double gain);
