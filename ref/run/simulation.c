#include "run/simulation.h"

#include "base/number.h"

#include "run/point_search.h"
#include "run/verify.h"
#include "scheme/step.h"

#include <string.h>

/* The program and its libraries, with OpenBLAS's buffers. */
#define PROGRAM_BYTES 12e6
/* For each point of a field file, while it is written. */
#define FIELD_FILE_NUMBERS 19.0

/* The mesh, the spaces and the levels. */
static double bytes_without_engine(const simulation *run)
{
    const spaces *space = &run->discrete.space;
    double cell = 200 + 8.0 * spaces_local_size(space, SPACE_U) + 5.0 * space->local_size;
    if (run->problem->output_every)
        cell += FIELD_FILE_NUMBERS * sizeof(double) * lattice_size(run->problem->output_degree);
    return PROGRAM_BYTES + run->discrete.model_bytes + cell * space->cell_count +
           (LEVELS + 4.0) * sizeof(double) * space->size;
}

status simulation_check_memory(const simulation *run, failure *why)
{
    double bytes = run->predicted.bytes;
    if (!(run->options.memory_limit > 0 && bytes > run->options.memory_limit))
        return MHDREF_OK;
    return REFUSE(why,
                  "%s: with %d unknowns the case needs %s of memory%s, and the limit is %s. Use "
                  "fewer cells, a lower order%s",
                  run->problem->path, run->discrete.space.size, bytes_text(bytes).text,
                  run->options.plan_in_full ? "" : " or more",
                  bytes_text(run->options.memory_limit).text,
                  run->problem->method == METHOD_DENSE || run->problem->method == METHOD_BAND
                      ? ", or solver.method = block"
                      : ", or a larger machine");
}

static status create_engine(simulation *run, const engine *chosen, failure *why)
{
    double others = bytes_without_engine(run);
    bool is_limited = run->options.memory_limit > 0 && !run->options.plan_in_full;
    engine_setup setup = {&run->discrete, &run->cost, run->options.tolerance,
                          is_limited ? run->options.memory_limit - others : INFINITY};
    run->engine = chosen;
    run->predicted = (forecast){.method = "block"};
    TRY(chosen->create(&run->engine_state, &setup, run->now, &run->predicted, why));

    run->predicted.bytes += others;
    return is_limited ? simulation_check_memory(run, why) : MHDREF_OK;
}

/* The levels before step 0 repeat it. */
static void repeat_level(simulation *run)
{
    const spaces *space = &run->discrete.space;
    for (time_level *old = run->now->previous; old != run->now; old = old->previous) {
        memcpy(old->position, run->now->position, (size_t)space->node_count * sizeof(vec3));
        memcpy(old->solution, run->now->solution, (size_t)space->size * sizeof(double));
    }
}

static time_level *next_level(const simulation *run)
{
    return run->now->previous->previous->previous;
}

/* Before any long work. A stored run of format 2 opens as it is, and is judged if it goes on. */
static status check_first_step(simulation *run, failure *why)
{
    monitor *checks = &run->checks;
    time_level *next = next_level(run);
    if (run->problem->is_of_format_2)
        return MHDREF_OK;
    if (run->discrete.is_guarded)
        TRY(monitor_pressure_modes(checks, why));
    step_move_mesh(&run->discrete, next);
    time_level first = *next; /* the first step's data, on a mesh that cannot have folded */
    first.position = run->discrete.start;
    TRY(monitor_data(checks, &first, why));
    TRY(monitor_walls(checks, run->now, why));
    if (!problem_mesh_moves(run->problem))
        return monitor_walls(checks, next, why);
    return monitor_slip_planes(checks, next, why) == MHDREF_OK ? MHDREF_OK : MHDREF_BAD_INPUT;
}

status simulation_create(simulation *run, const mhd_problem *problem,
                         const simulation_options *options, failure *why)
{
    *run = (simulation){.problem = problem, .cost.phase = PHASE_NONE};
    TIME_PHASE(&run->cost, PHASE_SETUP);
    if (options)
        run->options = *options;
    const variant *scheme = run->options.scheme;
    discretisation *discrete = &run->discrete;
    *discrete =
        (discretisation){.problem = problem,
                         .scheme = scheme ? *scheme : PAPER_SCHEME,
                         .datums = scheme || run->options.without_datums ? NULL : problem->datums,
                         .host = run->options.host,
                         .is_guarded = !scheme && !run->options.without_guards};
    choose_models(discrete);
    const engine *chosen;
    TRY(choose_engine(discrete, &chosen, why));
    TRY(discretisation_number(discrete, why));
    run->predicted.bytes = bytes_without_engine(run);
    if (!run->options.plan_in_full)
        TRY(simulation_check_memory(run, why));
    TRY(monitor_create(&run->checks, &run->memory, discrete, why));
    run->checks.measures_unseen = run->options.measures_unseen;
    TRY(check_probes(discrete, why));
    TRY(discretisation_constrain(discrete, why));
    TRY(monitor_find_waves(&run->checks, &run->memory, why));
    for (int i = 0; i < LEVELS; i++) {
        run->ring[i].previous = &run->ring[(i + LEVELS - 1) % LEVELS];
        ALLOCATE(&run->memory, run->ring[i].position, discrete->space.node_count, why);
        ALLOCATE(&run->memory, run->ring[i].solution, discrete->space.size, why);
    }
    run->now = run->ring;
    TRY_MODELS(discrete->model, create, discrete, run->now, why);
    TRY(step_interpolate_start(discrete, run->now, why));
    TRY_MODELS(discrete->model, mesh_moved, discrete, run->now, why);
    repeat_level(run);
    TRY(check_first_step(run, why));
    if (run->options.verify)
        TRY(verifier_create(&run->verifier, &run->memory, discrete, why));
    return create_engine(run, chosen, why);
}

static status check_solution(simulation *run, const time_level *level, const ledger *row,
                             failure *why)
{
    if (run->discrete.is_guarded && !run->problem->exact)
        TRY_MODELS(run->discrete.model, check_solution, &run->discrete, level, row, why);
    return MHDREF_OK;
}

/* A model with waves runs on the plain engine. The search borrows its system. */
static status check_waves(simulation *run, const time_level *level, failure *why)
{
    step_system *system;
    linear_solver *solver;
    plain_engine_parts(run->engine_state, &system, &solver);
    return monitor_waves(&run->checks, level, system, solver, why);
}

status simulation_start(simulation *run, failure *why)
{
    TIME_PHASE(&run->cost, PHASE_SETUP);
    if (run->problem->project_start)
        TRY(step_project_start(&run->discrete, run->now, why));
    TRY_MODELS(run->discrete.model, solved, &run->discrete, run->now, why);
    repeat_level(run);
    TRY(check_solution(run, run->now, &run->ledger, why));
    if (monitor_waves_are_due(&run->checks, run->now))
        TRY(check_waves(run, run->now, why));
    TRY(run->engine->start(run->engine_state, run->now, why));
    ledger_sums sums;
    TRY(run->engine->integrate(run->engine_state, run->now, &sums, why));
    run->ledger = (ledger){.jacobian_bound = 1, .jacobian_least = 1};
    ledger_close(run->problem, run->now, &sums, &run->ledger);
    TRY_MODELS(run->discrete.model, close_ledger, &run->discrete, run->now, NULL, &run->ledger,
               why);
    return MHDREF_OK;
}

/* A system that is too hard for the fast engine's factors goes to the plain one's, which pivot. */
static status solve(simulation *run, time_level *next, failure *why)
{
    status result = run->engine->solve(run->engine_state, next, why);
    if (result != MHDREF_CHECK_FAILED)
        return result;
    if (run->engine == &PLAIN_ENGINE || run->problem->engine == ENGINE_FAST)
        return MHDREF_STOPPED;
    tell_progress(&run->discrete.host,
                  "at t = %g the fast engine missed its tolerance, so the plain one goes on",
                  next->time);
    simulation_finish(run);
    if ((result = create_engine(run, &PLAIN_ENGINE, why)) == MHDREF_OK)
        return solve(run, next, why);
    simulation_finish(run);
    return result == NO_MEMORY ? result : MHDREF_STOPPED;
}

status simulation_step(simulation *run, failure *why)
{
    TIME_PHASE(&run->cost, PHASE_GEOMETRY);
    if (!run->engine_state)
        return FAIL(why, MHDREF_STOPPED, "the run has ended, and can take no more steps");
    time_level *next = next_level(run);
    step_move_mesh(&run->discrete, next);
    TRY_MODELS(run->discrete.model, mesh_moved, &run->discrete, next, why);
    TRY(monitor_slip_planes(&run->checks, next, why));
    TRY(monitor_data(&run->checks, next, why));
    TRY(monitor_walls(&run->checks, next, why));
    status result = MHDREF_OK;
    if (monitor_waves_are_due(&run->checks, next) &&
        (result = check_waves(run, next, why)) == MHDREF_OK)
        result = run->engine->start(run->engine_state, next, why);
    result = result == MHDREF_OK ? solve(run, next, why) : result;
    if (result == MHDREF_STOPPED)
        monitor_explain_fold(&run->checks, next, why);
    TRY(result);
    TRY_MODELS(run->discrete.model, solved, &run->discrete, next, why);
    stopwatch_switch(&run->cost, PHASE_LEDGER);
    ledger_sums sums;
    TRY(run->engine->integrate(run->engine_state, next, &sums, why));
    if (run->verifier)
        TRY(verifier_check(run->verifier, next, &sums, &run->verified, why));
    ledger row = run->ledger;
    ledger_close(run->problem, next, &sums, &row);
    TRY_MODELS(run->discrete.model, close_ledger, &run->discrete, next, &run->ledger, &row, why);
    TRY(monitor_rounding(&run->checks, next, &sums, &row, why));
    TRY(check_solution(run, next, &row, why));
    monitor_jacobian(&run->checks, next, &row);
    TRY(monitor_weight(&run->checks, next, &sums, &row, why));
    TRY(monitor_convection(&run->checks, next, &row, why));
    run->ledger = row;
    run->now = next;
    return MHDREF_OK;
}

status simulation_check(const simulation *run, failure *why)
{
    const ledger *row = &run->ledger;
    if (ledger_holds(row))
        return MHDREF_OK;
    if (row->jacobian_least <= 0)
        return FAIL(
            why, MHDREF_CHECK_FAILED,
            "a cell is inverted at step %d: between its quadrature points the Jacobian is %.3g",
            run->now->step, row->jacobian_least);
    return FAIL(
        why, MHDREF_CHECK_FAILED,
        "an invariant is broken at step %d: energy_residual is %.2g and charge_residual %.2g, and "
        "the limit is %.1g. The energy's defect is %.2g, and rounding explains %.2g",
        run->now->step, row->energy_residual, row->charge_residual, RESIDUAL_LIMIT,
        row->energy_defect, row->energy_floor);
}

/* Only a step gives p and φ. */
static const datum_set *present_datums(const simulation *run)
{
    return run->now->step ? run->discrete.datums : NULL;
}

double simulation_known_pressure(const simulation *run, int cell, vec3 position)
{
    return known_pressure(&run->discrete, run->now, cell, position) +
           pressure_datum(run->problem, present_datums(run), cell, run->now->time);
}

double simulation_known_potential(const simulation *run)
{
    return potential_datum(present_datums(run), run->now->time);
}

const double *simulation_with_datums(const simulation *run, double *scalars)
{
    const spaces *space = &run->discrete.space;
    for (int cell = 0; cell < space->cell_count; cell++) {
        const int *index = spaces_cell_index(space, cell);
        double datum[] = {pressure_datum(run->problem, present_datums(run), cell, run->now->time),
                          simulation_known_potential(run)};
        for (int i = space->local_start[SPACE_P]; i < space->local_size; i++)
            scalars[index[i] - space->start[SPACE_P]] =
                run->now->solution[index[i]] + datum[i >= space->local_start[SPACE_PHI]];
    }
    return scalars;
}

void simulation_finish(simulation *run)
{
    if (run->engine_state)
        run->engine->release(run->engine_state);
    run->engine_state = NULL;
}

void simulation_release(simulation *run)
{
    simulation_finish(run);
    FOR_MODELS (each, run->discrete.model, release)
        (*each)->release(&run->discrete);
    pool_release(&run->discrete.memory);
    pool_release(&run->memory);
    *run = (simulation){0};
}

int simulation_state(simulation *run, state_array arrays[MAX_STATE_ARRAYS])
{
    const spaces *space = &run->discrete.space;
    size_t nodal = 3 * (size_t)space->node_count;
    arrays[0] = (state_array){"position", (double *)run->now->position, nodal, true};
    arrays[1] = (state_array){"solution", run->now->solution, (size_t)space->size, true};
    arrays[2] = (state_array){"old velocity", run->now->previous->solution, nodal, true};
    int count = 3;
    FOR_MODELS (each, run->discrete.model, state)
        count += (*each)->state(&run->discrete, run->now, arrays + count);
    if (run->checks.wave_mesh) {
        arrays[count++] =
            (state_array){"waves.mesh", (double *)run->checks.wave_mesh, nodal, false};
        arrays[count++] = (state_array){"waves.gain", &run->checks.wave_gain, 1, false};
    }
    return count + (run->engine_state ? run->engine->state(run->engine_state, arrays + count) : 0);
}

status simulation_resume(simulation *run, int step, bool with_engine_state, failure *why)
{
    run->now->step = step;
    run->now->time = step * run->problem->dt;
    TRY_MODELS(run->discrete.model, mesh_moved, &run->discrete, run->now, why);
    TIME_PHASE(&run->cost, PHASE_SETUP);
    return run->engine_state ? run->engine->resume(run->engine_state, with_engine_state, why)
                             : MHDREF_OK;
}
