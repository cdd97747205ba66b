#include "oracle/diagnose/tangent.h"

#include "scheme/step.h"

#include <string.h>

/* The correction is O(ε), so this leaves no more than the O(ε²) of Newton's step. */
#define CORRECTION_REDUCTION 1e-5

enum { KEPT_LEVELS = 3 };

typedef struct {
    pool memory;
    const sample_set *samples;
    nearby_run *nearby;
    int count;
    time_level (*level)[KEPT_LEVELS]; /* of each nearby run, by the step's remainder */
    double *rows, *right, *correction;
    sample_gap *gap;
    int first, end; /* the rows of the present step */
} tangents;

static void copy_level(const spaces *space, time_level *to, const time_level *from)
{
    memcpy(to->position, from->position, (size_t)space->node_count * sizeof(vec3));
    memcpy(to->solution, from->solution, (size_t)space->size * sizeof(double));
}

static status start_levels(tangents *own, const spaces *space, const time_level *first,
                           failure *why)
{
    ALLOCATE(&own->memory, own->level, own->count, why);
    for (int i = 0; i < own->count; i++)
        for (int l = 0; l < KEPT_LEVELS; l++) {
            time_level *level = &own->level[i][l];
            level->previous = &own->level[i][(l + KEPT_LEVELS - 1) % KEPT_LEVELS];
            ALLOCATE(&own->memory, level->position, space->node_count, why);
            ALLOCATE(&own->memory, level->solution, space->size, why);
            copy_level(space, level, first);
        }
    ALLOCATE(&own->memory, own->rows, space->size, why);
    ALLOCATE(&own->memory, own->right, space->size, why);
    ALLOCATE(&own->memory, own->correction, space->size, why);
    ALLOCATE(&own->memory, own->gap, own->samples->row_count, why);
    return MHDREF_OK;
}

/* x ← x − P (PᵀAP)⁻¹ Pᵀ (A′x − b′), where the primes mark the nearby run. */
static status newton_step(tangents *own, const simulation *run, time_level *next, failure *why)
{
    const discretisation *discrete = &run->discrete;
    const constraints *unknowns = &discrete->unknowns;
    step_system *system;
    linear_solver *solver;
    plain_engine_parts(run->engine_state, &system, &solver);
    copy_level(&discrete->space, next, run->now);
    step_move_mesh(discrete, next);
    TRY(discretisation_lift(discrete, next, own->rows, why));
    constraints_impose(unknowns, own->rows, next->solution, own->right);
    TRY(form_residual(&system->weak, next, own->rows, why));
    sparse_multiply_transposed(&unknowns->prolongation, own->rows, own->right);
    memset(own->correction, 0, (size_t)unknowns->size * sizeof(double));
    TRY(linear_solver_solve(solver, own->right, own->correction, CORRECTION_REDUCTION, why));
    sparse_multiply(&unknowns->prolongation, own->correction, own->rows);
    for (int i = 0; i < discrete->space.size; i++)
        next->solution[i] -= own->rows[i];
    return MHDREF_OK;
}

static status step_beside(void *context, measurer *work, simulation *run, failure *why)
{
    tangents *own = context;
    time_level *now = run->now;
    const variant scheme = run->discrete.scheme;
    if (!own->level)
        TRY(start_levels(own, &run->discrete.space, now->previous, why));
    const sample_row *row = own->samples->row;
    for (own->first = own->end;
         own->end < own->samples->row_count && row[own->end].step <= now->step;)
        own->end++;
    for (int i = 0; i < own->count; i++) {
        nearby_run *nearby = &own->nearby[i];
        time_level *next = &own->level[i][now->step % KEPT_LEVELS];
        run->discrete.scheme = changed_scheme(&nearby->changes);
        nearby->failed = nearby->failed || newton_step(own, run, next, why) != MHDREF_OK;
        if (nearby->failed)
            continue;
        run->now = next;
        gaps_of_level(work, own->first, own->end, own->gap);
        run->now = now;
        for (int r = own->first; r < own->end; r++)
            memcpy(nearby->delta[r], own->gap[r].delta, sizeof own->gap[r].delta);
    }
    run->discrete.scheme = scheme;
    return MHDREF_OK;
}

status changed_gaps(gap_set *gaps, const mhd_problem *problem, const change_set *changes,
                    const sample_set *samples, gap_plan plan, nearby_run *nearby, int count,
                    failure *why)
{
    tangents own = {.samples = samples, .nearby = nearby, .count = count};
    mhd_problem changed = *problem;
    variant scheme = changed_scheme(changes);
    plan.options.scheme = &scheme;
    plan.options.host = (listener){0};
    if (count) {
        scheme.model = &CHANGED_MODEL;
        changed.engine = ENGINE_PLAIN;
        changed.reuse = true;
        plan.on_level = step_beside;
        plan.context = &own;
    }
    status result = change_problem(&changed, &own.memory, changes, why);
    if (result == MHDREF_OK)
        result = gaps_measure(gaps, &changed, samples, &plan, why);
    pool_release(&own.memory);
    return result;
}
