/* A nearby run differs from a rerun by O(ε), and so does its matrix. One Newton step from the
 * rerun's solution, with the rerun's factors, therefore solves its step to O(ε²). That takes a
 * residual and no assembly. */
#include "oracle/diagnose/search.h"

#include "scheme/step.h"

#include <string.h>

/* The correction is O(ε), so this leaves no more than the O(ε²) of Newton's step. */
#define CORRECTION_REDUCTION 1e-5

enum { KEPT_LEVELS = 3 };

typedef struct {
    pool *memory;
    nearby_run *nearby;
    int count;
    time_level (*level)[KEPT_LEVELS]; /* of each nearby run, by the step's remainder */
    double *rows, *right, *correction;
} tangents;

static void copy_level(const spaces *space, time_level *to, const time_level *from)
{
    memcpy(to->position, from->position, (size_t)space->node_count * sizeof(vec3));
    memcpy(to->solution, from->solution, (size_t)space->size * sizeof(double));
}

static status start_levels(tangents *work, const spaces *space, const time_level *first,
                           failure *why)
{
    ALLOCATE(work->memory, work->level, work->count, why);
    for (int i = 0; i < work->count; i++)
        for (int l = 0; l < KEPT_LEVELS; l++) {
            time_level *level = &work->level[i][l];
            level->previous = &work->level[i][(l + KEPT_LEVELS - 1) % KEPT_LEVELS];
            ALLOCATE(work->memory, level->position, space->node_count, why);
            ALLOCATE(work->memory, level->solution, space->size, why);
            copy_level(space, level, first);
        }
    ALLOCATE(work->memory, work->rows, space->size, why);
    ALLOCATE(work->memory, work->right, space->size, why);
    ALLOCATE(work->memory, work->correction, space->size, why);
    return MHDREF_OK;
}

/* x ← x − P (PᵀAP)⁻¹ Pᵀ (A′x − b′), where the primes mark the nearby run. */
static status newton_step(tangents *work, const simulation *run, time_level *next, failure *why)
{
    const discretisation *discrete = &run->discrete;
    const constraints *unknowns = &discrete->unknowns;
    step_system *system;
    linear_solver *solver;
    plain_engine_parts(run->engine_state, &system, &solver);
    copy_level(&discrete->space, next, run->now);
    step_move_mesh(discrete, next);
    TRY(discretisation_lift(discrete, next, work->rows, why));
    constraints_impose(unknowns, work->rows, next->solution, work->right);
    TRY(form_residual(&system->weak, next, work->rows, why));
    sparse_multiply_transposed(&unknowns->prolongation, work->rows, work->right);
    memset(work->correction, 0, (size_t)unknowns->size * sizeof(double));
    TRY(linear_solver_solve(solver, work->right, work->correction, CORRECTION_REDUCTION, why));
    sparse_multiply(&unknowns->prolongation, work->correction, work->rows);
    for (int i = 0; i < discrete->space.size; i++)
        next->solution[i] -= work->rows[i];
    return MHDREF_OK;
}

static status step_beside(void *context, measurer *rows, simulation *run, failure *why)
{
    tangents *work = context;
    time_level *now = run->now;
    const variant scheme = run->discrete.scheme;
    if (!work->level)
        TRY(start_levels(work, &run->discrete.space, now->previous, why));
    for (int i = 0; i < work->count; i++) {
        nearby_run *nearby = &work->nearby[i];
        time_level *next = &work->level[i][now->step % KEPT_LEVELS];
        run->discrete.scheme = changed_scheme(&nearby->changes);
        nearby->solved = nearby->solved && newton_step(work, run, next, why) == MHDREF_OK;
        run->now = next;
        if (nearby->solved)
            measure_again(rows, nearby->delta);
        run->now = now;
    }
    run->discrete.scheme = scheme;
    return MHDREF_OK;
}

status rerun_with_nearby(gap_set *gaps, pool *memory, const mismatch *asked,
                         const change_set *changes, nearby_run *nearby, int count, failure *why)
{
    SCRATCH pool scratch = {0};
    tangents work = {.memory = &scratch, .nearby = nearby, .count = count};
    mhd_problem changed = *asked->problem;
    TRY(change_problem(&changed, &scratch, changes, why));
    variant scheme = changed_scheme(changes);
    gap_plan plan = asked->plan;
    plan.reference = asked->gaps;
    plan.options.scheme = count || changes_are_mistake(changes) ? &scheme : NULL;
    plan.options.without_guards = true;
    plan.options.host = (listener){0};
    plan.opposite = changes->item->kind == OPPOSITE_SIGN ? changes->item->option : 0;
    /* One Newton step does not solve the equations that a mesh may have of its own. */
    if (count && !problem_has_mesh_velocity(&changed)) {
        for (int i = 0; i < count; i++)
            nearby[i].solved = true;
        scheme.model = &CHANGED_MODEL;
        changed.engine = ENGINE_PLAIN;
        changed.reuse = true;
        plan.beside = step_beside;
        plan.context = &work;
    }
    status result = gaps_measure(gaps, memory, &changed, asked->samples, &plan, why);
    return result == NO_MEMORY ? result : MHDREF_OK;
}

status rerun(gap_set *gaps, pool *memory, const mismatch *asked, const change_set *changes,
             failure *why)
{
    return rerun_with_nearby(gaps, memory, asked, changes, NULL, 0, why);
}
