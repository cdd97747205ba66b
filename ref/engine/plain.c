/* The plain engine: ref/scheme's system, and a direct solver for it. */
#include "engine/engine.h"
#include "scheme/step.h"

#include <string.h>

typedef struct {
    pool memory;
    profile *cost;
    step_system system;
    linear_solver *solver;
    solver_report counted; /* the part of the solver's work that `cost` holds */
    double *work;
    /* For a checkpoint: the step whose matrix was factored, with its mesh and its two old
     * velocities. */
    factor_policy policy;
    double factored_step, factored_time;
    time_level factored[3];
    const solution_method *method; /* a model's own, or null */
    bool has_first_system;         /* of that method */
    bool saves_factors;            /* not if its matrix depends on more than is saved here */
} plain_engine;

static status create(void **self, const engine_setup *setup, const time_level *first,
                     forecast *cost, failure *why)
{
    const discretisation *discrete = setup->discrete;
    pool memory = {0};
    plain_engine *plain;
    ALLOCATE(&memory, plain, 1, why);
    *plain = (plain_engine){memory, setup->cost, .work = NULL};
    *self = plain;
    FOR_MODELS (each, discrete->model, method)
        plain->method = (*each)->method;
    plain->saves_factors = !plain->method;
    FOR_MODELS (each, discrete->model, state)
        plain->saves_factors = false;
    /* Nine vectors, and each cell's unknowns. */
    cost->bytes = 9.0 * sizeof(double) * discrete->space.size +
                  2.0 * sizeof(int) * discrete->space.local_size * discrete->space.cell_count;
    if (cost->bytes > setup->memory_limit)
        return MHDREF_OK;
    ALLOCATE(&plain->memory, plain->work, 2 * (size_t)discrete->space.size, why);
    for (int i = 0; i < 3; i++) {
        plain->factored[i].previous = &plain->factored[i < 2 ? i + 1 : i];
        ALLOCATE(&plain->memory, plain->factored[i].solution, discrete->space.size, why);
    }
    ALLOCATE(&plain->memory, plain->factored->position, discrete->space.node_count, why);
    TRY(system_create(&plain->system, discrete, EVERY_KIND, why));
    for (int s = 0; s < discrete->site_count; s++)
        TRY(form_visit(&plain->system.weak, discrete->site[s], first, why));
    double places;
    TRY(sparse_count_places(&plain->system.linear.graph, &places, why));
    cost->bytes += places * (sizeof(double) + sizeof(int)) +
                   (plain->method ? plain->method->bytes(discrete, places) : 0);
    if (cost->bytes > setup->memory_limit)
        return MHDREF_OK;
    TRY(linear_solver_create(&plain->solver, &plain->system.linear, discrete->problem->method,
                             discrete->problem->reuse, setup->memory_limit - cost->bytes, why));
    if (discrete->problem->steady && problem_has_convection(discrete->problem))
        linear_solver_try_floats(plain->solver);
    cost->bytes += linear_solver_report(plain->solver)->bytes;
    cost->method = linear_solver_report(plain->solver)->method;
    cost->first_flops = linear_solver_report(plain->solver)->flops;
    return MHDREF_OK;
}

static void remember_factored(plain_engine *plain, const time_level *level)
{
    size_t nodal = (size_t)plain->system.weak.on.discrete->space.node_count * sizeof(vec3);
    plain->factored_step = level->step;
    plain->factored_time = level->time;
    memcpy(plain->factored->position, level->position, nodal);
    memcpy(plain->factored[1].solution, level->previous->solution, nodal);
    memcpy(plain->factored[2].solution, level->previous->previous->solution, nodal);
}

/* The solver ran on this level, within the phase that is being timed. */
static void count_solver(plain_engine *plain, const time_level *level)
{
    const solver_report *now = linear_solver_report(plain->solver);
    profile *cost = plain->cost;
    int factorisations = now->factorisations - plain->counted.factorisations;
    double factoring = now->factor_seconds - plain->counted.factor_seconds;
    double solving = now->solve_seconds - plain->counted.solve_seconds;
    cost->factorisations += factorisations;
    cost->iterations += now->iterations - plain->counted.iterations;
    cost->flops[PHASE_FACTOR] += factorisations * now->flops;
    cost->seconds[PHASE_FACTOR] += factoring;
    cost->seconds[PHASE_SOLVE] += solving;
    cost->seconds[cost->phase] -= factoring + solving;
    plain->counted = *now;
    plain->policy = linear_solver_policy(plain->solver);
    if (factorisations)
        remember_factored(plain, level);
}

/* The first factors are those of the commonest kind of step, on the initial mesh. */
static status start(void *self, const time_level *first, failure *why)
{
    plain_engine *plain = self;
    const mhd_problem *problem = plain->system.weak.on.discrete->problem;
    time_level typical = *first;
    typical.step = problem->step_count;
    TRY((plain->method ? plain->method->assemble_first : system_assemble)(&plain->system, &typical,
                                                                          why));
    plain->has_first_system = true;
    status result = linear_solver_factor(plain->solver, why);
    count_solver(plain, &typical);
    if (result == MHDREF_OK || !plain->counted.singular)
        return result;
    return plain->method ? REFUSE(why, "%s: %s", problem->path, plain->method->if_singular)
                         : refuse_spurious_pressure(problem, why);
}

static status resume(void *self, bool with_state, failure *why)
{
    plain_engine *plain = self;
    if (!with_state || !plain->saves_factors) {
        plain->policy = linear_solver_policy(plain->solver);
        return MHDREF_OK;
    }
    plain->factored->step = (int)fmin(fmax(plain->factored_step, 0), MAX_STEPS);
    plain->factored->time = plain->factored_time;
    if (plain->policy.due == 0)
        TRY(system_assemble(&plain->system, plain->factored, why));
    TRY(linear_solver_resume(plain->solver, plain->policy, why));
    plain->counted = *linear_solver_report(plain->solver);
    return MHDREF_OK;
}

static status solve(void *self, time_level *next, failure *why)
{
    plain_engine *plain = self;
    if (plain->method && !plain->has_first_system)
        TRY(plain->method->assemble_first(&plain->system, next, why));
    plain->has_first_system = false;
    status result = (plain->method ? plain->method->solve : step_solve)(&plain->system,
                                                                        plain->solver, next, why);
    count_solver(plain, next);
    return result;
}

static status integrate(void *self, const time_level *now, ledger_sums *sums, failure *why)
{
    plain_engine *plain = self;
    return ledger_integrate(&plain->system.weak, now, plain->work, sums, why);
}

static int state(void *self, state_array arrays[MAX_ENGINE_ARRAYS])
{
    plain_engine *plain = self;
    size_t nodal = 3 * (size_t)plain->system.weak.on.discrete->space.node_count;
    const state_array list[] = {
        {"plain.due", &plain->policy.due, 1, false},
        {"plain.solves", &plain->policy.solves, 1, false},
        {"plain.cost", &plain->policy.cost, 1, false},
        {"plain.single", &plain->policy.single, 1, false},
        {"plain.factored_step", &plain->factored_step, 1, false},
        {"plain.factored_time", &plain->factored_time, 1, false},
        {"plain.factored_mesh", (double *)plain->factored->position, nodal, false},
        {"plain.factored_old_velocity", plain->factored[1].solution, nodal, false},
        {"plain.factored_older_velocity", plain->factored[2].solution, nodal, false}};
    memcpy(arrays, list, sizeof list);
    return plain->saves_factors ? LENGTH(list) : 0;
}

static void release(void *self)
{
    plain_engine *plain = self;
    linear_solver_release(plain->solver);
    pool_release(&plain->system.memory);
    pool memory = plain->memory;
    pool_release(&memory);
}

void plain_engine_parts(void *self, step_system **system, linear_solver **solver)
{
    plain_engine *plain = self;
    *system = &plain->system;
    *solver = plain->solver;
}

const engine PLAIN_ENGINE = {"plain", NULL,      create, start,   resume,
                             solve,   integrate, state,  release, NULL};
