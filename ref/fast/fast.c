#include "fast/fast.h"

#include "fast/solve.h"

#include <string.h>

/* Vectors of the size of the solution that a run touches: about half of FGMRES's are. */
enum { VECTORS = 14 + DIFFERENCES + FGMRES_STEPS };

typedef struct {
    pool memory;
    scaled_system system;
    preconditioner kept;
    step_solver solver;
    face_rule faces;
    double *wall_load;
    const time_level *solved; /* the level that the loads and the reaction belong to, or null */
} fast_engine;

/* The paper's terms, with a factor on those that a fused_form has one for. */
static bool serves(const discretisation *discrete)
{
    static const char *const FUSED[] = {"viscous", "grad-div", "lorentz", "induction", "electrode"};
    const term_factor *factor = discrete->scheme.factor;
    for (int i = 0; i < MAX_TERM_FACTORS && factor[i].term; i++) {
        bool fused = false;
        for (int f = 0; f < LENGTH(FUSED); f++)
            fused |= !strcmp(factor[i].term, FUSED[f]);
        if (!fused || factor[i].region || factor[i].wall)
            return false;
    }
    for (const model *const *each = discrete->model + 1; *each; each++)
        if (!(*each)->only_lifts)
            return false;
    return true;
}

static double bytes_without_factors(const cell_points *points)
{
    const spaces *space = points->space;
    double point = (double)(sizeof(point_origin) + sizeof(point_state) + sizeof(point_source));
    return (point / LANES * points->cells.rule.count + 8.0 * space->local_size) *
               space->cell_count +
           (double)space->size * VECTORS * sizeof(double);
}

static status move_to(fast_engine *fast, const time_level *now, failure *why)
{
    scaled_system *system = &fast->system;
    TRY(points_move(&system->points, now, why));
    TRY(wall_loads(system->discrete, &fast->faces, now, fast->wall_load, why));
    return discretisation_lift(system->discrete, now, system->lift, why);
}

static status create(void **context, const engine_setup *setup, const time_level *first,
                     forecast *cost, failure *why)
{
    const discretisation *discrete = setup->discrete;
    const spaces *space = &discrete->space;
    pool first_memory = {0};
    fast_engine *fast;
    ALLOCATE(&first_memory, fast, 1, why);
    *context = fast;
    fast->memory = first_memory;
    pool *memory = &fast->memory;
    scaled_system *system = &fast->system;
    *system = (scaled_system){discrete,
                              space,
                              &discrete->unknowns,
                              setup->cost,
                              .points = {.discrete = discrete, .space = space},
                              .terms = fused_of_step(discrete, 2)};
    TRY(batch_create(&system->points.cells, memory, space, discrete->problem->quadrature_degree,
                     why));
    cost->bytes = bytes_without_factors(&system->points);
    if (cost->bytes > setup->memory_limit)
        return MHDREF_OK;
    TRY(points_create(&system->points, memory, why));
    TRY(face_rule_create(&fast->faces, memory, space, problem_face_degree(discrete->problem), why));
    ALLOCATE(memory, fast->wall_load, space->size, why);
    ALLOCATE(memory, system->lift, space->size, why);
    TRY(move_to(fast, first, why));
    fast->solver =
        (step_solver){system, &fast->kept, setup->tolerance, .history.size = space->size};
    ALLOCATE(memory, fast->solver.history.difference, DIFFERENCES * (size_t)space->size, why);
    fast->kept = (preconditioner){system, .room = setup->memory_limit - cost->bytes};
    return preconditioner_plan(&fast->kept, memory, cost, why);
}

static status prepare(fast_engine *fast, failure *why)
{
    TRY(scaled_prepare(&fast->system, &fast->memory, why));
    return solver_prepare(&fast->solver, &fast->memory, why);
}

static status start(void *context, const time_level *first, failure *why)
{
    fast_engine *fast = context;
    TRY(prepare(fast, why));
    return preconditioner_start(&fast->kept, first, why);
}

static status resume(void *context, bool with_state, failure *why)
{
    fast_engine *fast = context;
    factor_age saved = fast->kept.age;
    TRY(prepare(fast, why));
    if (!with_state) {
        saved = (factor_age){.coupled = fast->kept.whole.system != NULL, .due = 1};
        fast->solver.state = (solver_state){0};
        memset(fast->solver.history.difference, 0,
               DIFFERENCES * (size_t)fast->system.space->size * sizeof(double));
    } else if (saved.due == 0) {
        const time_level factored = {.time = saved.time, .position = fast->kept.factored_nodes};
        fast->system.terms.mass = saved.mass;
        TRY(points_move(&fast->system.points, &factored, why));
        TRY(preconditioner_factor(&fast->kept, &factored, why));
    }
    fast->kept.age = saved;
    return MHDREF_OK;
}

static status solve(void *context, time_level *next, failure *why)
{
    fast_engine *fast = context;
    scaled_system *system = &fast->system;
    const discretisation *discrete = system->discrete;
    const spaces *space = system->space;
    fast->solved = next;
    TRY(move_to(fast, next, why));
    system->terms = fused_of_step(discrete, next->step);
    const double *weight = variant_formula(&discrete->scheme, next->step)->derivative;
    const double *old = next->previous->solution, *older = next->previous->previous->solution;
    double *past = system->work[0];
    for (int i = 0; i < space->start[SPACE_J]; i++)
        past[i] = (weight[1] * old[i] + weight[2] * older[i]) / discrete->problem->dt;
    for (int i = 0; i < space->size; i++)
        system->load[i] =
            fast->wall_load[i] * (i < space->start[SPACE_J] ? 1 : system->terms.current);
    fused_add_load(&system->points, &system->terms, past, system->load);
    stopwatch_switch(system->cost, PHASE_KRYLOV);
    return solver_solve(&fast->solver, next, why);
}

static status integrate(void *context, const time_level *now, ledger_sums *sums, failure *why)
{
    (void)why;
    fast_engine *fast = context;
    scaled_system *system = &fast->system;
    long double supplied = 0;
    for (int i = 0; i < fast->solver.held_count; i++)
        supplied += fast->solver.reaction[i] * system->lift[fast->solver.held[i]];
    for (int kind = SPACE_U; kind <= SPACE_J; kind++)
        for (int i = system->space->start[kind]; i < system->space->start[kind + 1]; i++)
            supplied +=
                energy_weight(system->discrete, kind) * fast->wall_load[i] * now->solution[i];
    *sums = (ledger_sums){.power_of[AS_SUPPLIED] = (double)supplied,
                          .least_conductivity = system->points.least_conductivity};
    fused_integrals(&system->points, now, system->work, sums->integral);
    return MHDREF_OK;
}

static bool wall_rows(void *context, const time_level *now, double *rows)
{
    const fast_engine *fast = context;
    const scaled_system *system = &fast->system;
    if (now != fast->solved)
        return false;
    memcpy(rows, fast->wall_load, (size_t)system->space->start[SPACE_P] * sizeof *rows);
    for (int i = 0; i < fast->solver.held_count; i++) {
        int row = fast->solver.held[i];
        rows[row] += fast->solver.reaction[i] /
                     (row < system->space->start[SPACE_J] ? 1 : system->terms.current);
    }
    return true;
}

static int state(void *context, state_array arrays[MAX_ENGINE_ARRAYS])
{
    fast_engine *fast = context;
    const spaces *space = fast->system.space;
    factor_age *age = &fast->kept.age;
    solver_state *solver = &fast->solver.state;
    const state_array list[] = {
        {"fast.coupled", &age->coupled, 1, false},
        {"fast.factored_time", &age->time, 1, false},
        {"fast.factored_mass", &age->mass, 1, false},
        {"fast.factored_mesh", (double *)fast->kept.factored_nodes, 3 * (size_t)space->node_count,
         false},
        {"fast.steps", &age->steps, 1, false},
        {"fast.wasted", &age->wasted, 1, false},
        {"fast.best_rate", &age->best_rate, 1, false},
        {"fast.due", &age->due, 1, false},
        {"fast.recorded", &solver->recorded, 1, false},
        {"fast.weights", (double *)solver->weight, SPACE_COUNT * DIFFERENCES, false},
        {"fast.equation_sizes", solver->equation_size, SPACE_COUNT, false},
        {"fast.charge_size", &solver->charge_size, 1, false},
        {"fast.field_sizes", solver->field_size, SPACE_COUNT, false},
        {"fast.differences", fast->solver.history.difference, DIFFERENCES * (size_t)space->size,
         false}};
    memcpy(arrays, list, sizeof list);
    return LENGTH(list);
}

static void release(void *context)
{
    fast_engine *fast = context;
    preconditioner_release(&fast->kept);
    pool memory = fast->memory;
    pool_release(&memory);
}

const engine FAST_ENGINE = {"fast", serves,    create, start,   resume,
                            solve,  integrate, state,  release, wall_rows};
