/* An engine solves a step's equations and integrates its ledger. The plain one runs ref/scheme as
 * it stands. The fast one shares its spaces and constraints but none of its terms, which is why one
 * can check the other. */
#pragma once

#include "engine/profile.h"
#include "scheme/ledger.h"
#include "scheme/system.h"

typedef struct {
    const discretisation *discrete;
    profile *cost;
    double tolerance;    /* of the fast engine's iteration; 0 for round-off */
    double memory_limit; /* for the engine's own use. Planning may stop once that is passed */
} engine_setup;

typedef struct {
    double bytes;       /* at the peak */
    double first_flops; /* of `start` */
    const char *method; /* "dense", "band" or "block", at first the last */
} forecast;

enum { MAX_ENGINE_ARRAYS = 16 };

/* `self` is the engine's state. It is released even if `create` fails. */
typedef struct {
    const char *name;
    bool (*serves)(const discretisation *discrete); /* null if it serves any */
    /* Checks the materials and data at step 0, and plans, without any long work. */
    status (*create)(void **self, const engine_setup *setup, const time_level *first,
                     forecast *cost, failure *why);
    /* Makes the first factors, which show a spurious pressure. */
    status (*start)(void *self, const time_level *first, failure *why);
    /* In place of that, after `state`'s arrays have been filled, or not. */
    status (*resume)(void *self, bool with_state, failure *why);
    /* Finds the solution of a level whose mesh has moved. MHDREF_CHECK_FAILED means that the linear
     * system was too hard for this engine. */
    status (*solve)(void *self, time_level *next, failure *why);
    /* For the level that it has just started from or solved. */
    status (*integrate)(void *self, const time_level *now, ledger_sums *sums, failure *why);
    int (*state)(void *self, state_array arrays[MAX_ENGINE_ARRAYS]);

    void (*release)(void *self);
    /* May be null. Hands over those of run/walls/reaction.h, if it still has them for this level.
     */
    bool (*wall_rows)(void *self, const time_level *now, double *rows);
} engine;

extern const engine PLAIN_ENGINE;

/* The plain engine's system and solver, as its last solve left them. */
void plain_engine_parts(void *self, step_system **system, linear_solver **solver);

static inline status refuse_spurious_pressure(const mhd_problem *problem, failure *why)
{
    return REFUSE(
        why,
        "%s: the linear system is singular. Either the mesh has a spurious pressure mode, "
        "which no free velocity feels, and needs more cells between its fixed walls; or so "
        "long a step leaves nothing to hold the flow",
        problem->path);
}
