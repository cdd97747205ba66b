/* Every test leaves a defect among the coefficients. It may be the tolerance's share of the terms,
 * and what the samples' errors can cause: their digits, and the rounding of a solver. */
#include "oracle/equations/checker.h"

#include "fem/spaces.h"
#include "scheme/step.h"

#include <cblas.h>
#include <string.h>

/* For a defect that has a field's units. */
static status judge_values(checker *job, equation_kind kind, double size, double error,
                           failure *why)
{
    double worst = fabs(job->defect[cblas_idamax(job->result->size, job->defect, 1)]);
    double allowed = job->asked->tolerance * size + error;
    return judge_defect(job, kind, worst, allowed, fmax(size, DBL_MIN), allowed, why);
}

/* How far the samples lie from the recovered fields, as a defect of each cell's last coefficient.
 */
static status check_samples(checker *job, equation_kind kind, int quantity, failure *why)
{
    const spaces *space = &job->run.discrete.space;
    const mismatch *asked = job->asked;
    for (int r = job->first; r < job->end; r++) {
        if (!row_determines(job, r))
            continue;
        const sample_row *row = &asked->samples->row[r];
        const sample_gap *gap = &asked->gaps->gap[r];
        point_values at;
        TRY(simulation_probe(&job->run, gap->cell, gap->reference, &at, why));
        for (int v = 0; v < VALUE_COUNT; v++)
            at.value[v] = sample_tells(asked->samples, row, v) ? row->value[v] - at.value[v] : 0;
        double *defect = &job->defect[spaces_cell_index(space, gap->cell)[space->local_size - 1]];
        *defect = fmax(*defect, quantity_length(at.value, quantity));
    }
    return judge_values(job, kind, asked->gaps->size[quantity], job->error[quantity], why);
}

/* The rounding floors do not count here: however far rounding has moved a solution, it leaves only
 * its own size in the equations. An error of the mesh is one of ρ and J too, through the Jacobian.
 */
static void find_errors(checker *job, double gain)
{
    const gap_set *gaps = job->asked->gaps;
    double least = INFINITY, height;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        job->error[q] = 0;
        for (int r = job->first; r < job->end; r++) {
            double length = quantity_length(job->asked->samples->row[r].value, q);
            job->error[q] =
                fmax(job->error[q], gain * (gaps->gap[r].rounding[q] + ROW_ROUNDING * length));
        }
    }
    if (!problem_mesh_moves(job->run.problem))
        return;
    for (int cell = 0; cell < job->run.discrete.space.cell_count; cell++) {
        flux_area(job, cell, &height);
        least = fmin(least, height);
    }
    job->error[QUANTITY_RHO] += gaps->size[QUANTITY_RHO] * job->error[QUANTITY_X] / least;
    job->error[QUANTITY_J] += gaps->size[QUANTITY_J] * job->error[QUANTITY_X] / least;
}

static status check_motion(checker *job, failure *why)
{
    const time_level *now = job->run.now;
    double dt = job->run.problem->dt;
    job->spare.previous = now->previous;
    step_move_mesh(&job->run.discrete, &job->spare);
    for (int i = 0; i < job->run.discrete.space.start[SPACE_J]; i++)
        job->defect[i] = now->position[i / 3].at[i % 3] - job->spare.position[i / 3].at[i % 3];
    return judge_values(job, CHECK_MESH_MOTION, dt * job->asked->gaps->size[QUANTITY_U],
                        2 * (job->error[QUANTITY_X] + dt * job->error[QUANTITY_U]), why);
}

static status check_walls(checker *job, failure *why)
{
    const discretisation *discrete = &job->run.discrete;
    const spaces *space = &discrete->space;
    const double *theirs = job->run.now->solution, *size = job->asked->gaps->size;
    double *imposed = job->residual, *lift = job->unknown_rows, height;
    TRY(discretisation_lift(discrete, job->run.now, lift, why));
    memcpy(imposed, theirs, (size_t)space->size * sizeof *imposed);
    constraints_impose(&discrete->unknowns, lift, imposed, job->work);
    for (int i = 0; i < space->start[SPACE_J]; i++)
        job->defect[i] = theirs[i] - imposed[i];
    TRY(judge_values(job, CHECK_WALL_FLOW, size[QUANTITY_U], 2 * job->error[QUANTITY_U], why));
    for (int cell = 0; cell < space->cell_count; cell++) {
        const int *index = spaces_cell_index(space, cell);
        double area = flux_area(job, cell, &height);
        for (int i = space->local_start[SPACE_J]; i < space->local_start[SPACE_P]; i++)
            job->defect[index[i]] = (theirs[index[i]] - imposed[index[i]]) / area;
    }
    return judge_values(job, CHECK_WALL_CURRENT, size[QUANTITY_J], job->error[QUANTITY_J], why);
}

/* Fields outside their spaces have no coefficients to test. */
static status check_step(checker *job, failure *why)
{
    const double *ours = job->run.now->previous->solution;
    int before = job->result->failure_count;
    for (int q = QUANTITY_X; q < QUANTITY_RHO; q++)
        TRY(check_samples(job, CHECK_SPACE + q, q, why));
    if (job->result->failure_count > before)
        return MHDREF_OK;
    if (!job->run.now->step) {
        for (int i = 0; i < job->run.discrete.space.start[SPACE_J]; i++)
            job->defect[i] = job->run.now->solution[i] - ours[i];
        return judge_values(job, CHECK_START, job->asked->gaps->size[QUANTITY_U],
                            job->error[QUANTITY_U], why);
    }
    TRY(check_motion(job, why));
    TRY(check_samples(job, CHECK_DENSITY, QUANTITY_RHO, why));
    TRY(check_walls(job, why));
    return check_weak_equations(job, why);
}

static status prepare(checker *job, pool *memory, failure *why)
{
    simulation *run = &job->run;
    const spaces *space = &run->discrete.space;
    step_check *result = job->result;
    TRY(simulation_create(run, job->asked->problem, &(simulation_options){.without_datums = true},
                          why));
    simulation_finish(run);
    if (run->problem->project_start)
        TRY(step_project_start(&run->discrete, run->now, why));
    for (time_level *old = run->now->previous; old != run->now; old = old->previous)
        memcpy(old->solution, run->now->solution, (size_t)space->size * sizeof(double));
    double **vectors[] = {&job->defect,   &job->residual,     &job->work,
                          &job->measures, &job->unknown_rows, &job->spare.solution};
    for (int i = 0; i < LENGTH(vectors); i++)
        ALLOCATE(&job->memory, *vectors[i], space->size, why);
    ALLOCATE(&job->memory, job->spare.position, space->node_count, why);
    ALLOCATE(memory, result->place, result->size = space->size, why);
    ALLOCATE(memory, result->defect, space->size, why);
    coefficient_places(space, run->discrete.start, result->place);
    ALLOCATE(memory, result->failed, EQUATION_COUNT, why);
    return form_create(&job->weak, &job->memory, &run->discrete, why);
}

/* Step 1 can be tested from another start too, and may show why it is another. */
static bool may_go_on(const step_check *result)
{
    return !result->failure_count || (result->failed[0].kind == CHECK_START && !result->steps);
}

static status check_each_step(checker *job, failure *why)
{
    simulation *run = &job->run;
    step_check *result = job->result;
    size_t bytes = (size_t)run->discrete.space.size * sizeof(double);
    for (int step = 0; may_go_on(result) && step <= run->problem->step_count; step++) {
        time_level *level = run->now->previous->previous->previous;
        double gain;
        level->step = step;
        level->time = step * run->problem->dt;
        job->first = job->end;
        job->end = end_of_step(job->asked->samples, job->first, step);
        TRY(recover_coefficients(job, level, &gain, why));
        if (isinf(gain) && step)
            break;
        if (isinf(gain))
            continue;
        run->now = level;
        find_errors(job, gain);
        status outcome = check_step(job, why);
        if (outcome == MHDREF_OK || result->failure_count)
            result->steps = step;
        /* Where their mesh has folded, or has left the range of a formula, the tests just end. */
        if (outcome != MHDREF_OK)
            return outcome == NO_MEMORY ? outcome : MHDREF_OK;
        result->has_start |= !step;
        if (!step)
            memcpy(level->previous->solution, level->solution, bytes);
    }
    return MHDREF_OK;
}

static void release_checker(checker *job)
{
    simulation_release(&job->run);
    pool_release(&job->memory);
}

status check_steps(step_check *result, pool *memory, const mismatch *asked, failure *why)
{
    const mhd_problem *problem = asked->problem;
    if (asked->gaps->has_hidden_unknowns)
        return MHDREF_OK;
    if (asked->samples->row_count / lattice_size(problem->order + 1) >= problem->grid.cell_count) {
        __attribute__((cleanup(release_checker))) checker job = {.asked = asked, .result = result};
        TRY(prepare(&job, memory, why));
        TRY(check_each_step(&job, why));
    }
    result->lacks_samples = !result->steps && !result->failure_count;
    return MHDREF_OK;
}
