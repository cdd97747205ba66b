/* Every test leaves a defect among the coefficients. It may be the tolerance's share of the terms,
 * and what the samples' own errors can cause: their digits, and the rounding of a solver. */
#include "oracle/equations/step_check.h"

#include "fem/coefficients.h"
#include "oracle/equations/step_checker.h"
#include "scheme/step.h"

#include <string.h>

/* A coefficient counts for the place of a failure from this share of the largest defect on. */
#define VISIBLE_DEFECT 1e-3

status checker_add_failure(step_checker *job, failed_check failed, double least, failure *why)
{
    step_check *result = job->result;
    double worst = 0;
    for (int i = 0; i < result->size; i++)
        worst = fmax(worst, fabs(job->defect[i]));
    least = fmin(worst, fmax(least, VISIBLE_DEFECT * worst));
    for (int i = 0; i < result->size; i++)
        job->defect[i] = fabs(job->defect[i]) >= least ? fabs(job->defect[i]) / worst : 0;
    if (!result->failure_count)
        memcpy(result->defect, job->defect, (size_t)result->size * sizeof(double));
    TRY(locate_defect(&job->run.discrete, result->place, job->defect, &failed, why));
    failed.step = job->run.now->step;
    result->failed[result->failure_count++] = failed;
    return MHDREF_OK;
}

/* For a defect that has a field's units. Clears it. */
static status judge_values(step_checker *job, check_kind check, double size, double error,
                           failure *why)
{
    double worst = 0, allowed = job->tolerance * size + error;
    for (int i = 0; i < job->result->size; i++)
        worst = fmax(worst, fabs(job->defect[i]));
    if (worst > allowed)
        TRY(checker_add_failure(
            job,
            (failed_check){.check = check, .residual = worst / size, .allowed = allowed / size},
            allowed, why));
    memset(job->defect, 0, (size_t)job->result->size * sizeof(double));
    return MHDREF_OK;
}

/* How far the samples lie from the recovered fields, as a defect of each cell's last coefficient.
 */
static status check_samples(step_checker *job, check_kind check, int quantity, failure *why)
{
    const spaces *space = &job->run.discrete.space;
    const step_rows *rows = &job->rows;
    for (int r = rows->first; r < rows->end; r++) {
        if (!row_determines(&job->run.discrete, rows, r))
            continue;
        const sample_row *row = &rows->samples->row[r];
        const sample_gap *gap = &rows->gaps->gap[r];
        point_values at;
        double value[VALUE_COUNT];
        TRY(simulation_probe(&job->run, gap->cell, gap->reference, &at, why));
        sample_values_of(&at, value);
        for (int v = 0; v < VALUE_COUNT; v++)
            value[v] = sample_tells(rows->samples, row, v) ? row->value[v] - value[v] : 0;
        double *defect = &job->defect[spaces_cell_index(space, gap->cell)[space->local_size - 1]];
        *defect = fmax(*defect, quantity_length(value, quantity));
    }
    return judge_values(job, check, rows->gaps->size[quantity], job->error[quantity], why);
}

double checker_flux_area(const step_checker *job, int cell, double *height)
{
    const spaces *space = &job->run.discrete.space;
    vec3 nodes[MAX_LATTICE_SIZE];
    mat3 map;
    spaces_gather_nodes(space, cell, job->run.now->position, nodes);
    lagrange_interpolate(space->order + 1, nodes, lattice_point(0, 0), &map);
    mat3 areas = mat3_cofactor(map);
    double area = sqrt(mat3_contract(areas, areas));
    *height = fabs(mat3_det(map)) / area;
    return area;
}

/* The rounding floors do not count here: however far rounding has moved a solution, it leaves only
 * its own size in the equations. An error of the mesh is one of ρ and J too, through the Jacobian.
 */
static void find_errors(step_checker *job, double gain)
{
    const gap_set *gaps = job->rows.gaps;
    double least = INFINITY, height;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        job->error[q] = 0;
        for (int r = job->rows.first; r < job->rows.end; r++) {
            double length = quantity_length(job->rows.samples->row[r].value, q);
            job->error[q] =
                fmax(job->error[q], gain * (gaps->gap[r].rounding[q] + ROW_ROUNDING * length));
        }
    }
    if (!problem_mesh_moves(job->run.problem))
        return;
    for (int cell = 0; cell < job->run.discrete.space.cell_count; cell++) {
        checker_flux_area(job, cell, &height);
        least = fmin(least, height);
    }
    job->error[QUANTITY_RHO] += gaps->size[QUANTITY_RHO] * job->error[QUANTITY_X] / least;
    job->error[QUANTITY_J] += gaps->size[QUANTITY_J] * job->error[QUANTITY_X] / least;
}

static status check_motion(step_checker *job, failure *why)
{
    const time_level *now = job->run.now;
    double dt = job->run.problem->dt;
    job->spare.previous = now->previous;
    step_move_mesh(&job->run.discrete, &job->spare);
    for (int i = 0; i < job->run.discrete.space.start[SPACE_J]; i++)
        job->defect[i] = now->position[i / 3].at[i % 3] - job->spare.position[i / 3].at[i % 3];
    return judge_values(job, CHECK_MESH_MOTION, dt * job->rows.gaps->size[QUANTITY_U],
                        2 * (job->error[QUANTITY_X] + dt * job->error[QUANTITY_U]), why);
}

static status check_walls(step_checker *job, failure *why)
{
    const discretisation *discrete = &job->run.discrete;
    const spaces *space = &discrete->space;
    const double *theirs = job->run.now->solution, *size = job->rows.gaps->size;
    double *imposed = job->residual, height;
    TRY(discretisation_lift(discrete, job->run.now, job->noise, why));
    memcpy(imposed, theirs, (size_t)space->size * sizeof *imposed);
    constraints_impose(&discrete->unknowns, job->noise, imposed, job->work);
    for (int i = 0; i < space->start[SPACE_J]; i++)
        job->defect[i] = theirs[i] - imposed[i];
    TRY(judge_values(job, CHECK_WALL_FLOW, size[QUANTITY_U], 2 * job->error[QUANTITY_U], why));
    for (int cell = 0; cell < space->cell_count; cell++) {
        const int *index = spaces_cell_index(space, cell);
        double area = checker_flux_area(job, cell, &height);
        for (int i = space->local_start[SPACE_J]; i < space->local_start[SPACE_P]; i++)
            job->defect[index[i]] = (theirs[index[i]] - imposed[index[i]]) / area;
    }
    return judge_values(job, CHECK_WALL_CURRENT, size[QUANTITY_J], job->error[QUANTITY_J], why);
}

/* Fields outside their spaces have no coefficients to test. */
static status check_level(step_checker *job, failure *why)
{
    const double *ours = job->run.now->previous->solution;
    int before = job->result->failure_count;
    for (int q = QUANTITY_X; q <= QUANTITY_PHI; q++)
        TRY(check_samples(job, CHECK_SPACE_X + q, q, why));
    if (job->result->failure_count > before)
        return MHDREF_OK;
    if (!job->run.now->step) {
        for (int i = 0; i < job->run.discrete.space.start[SPACE_J]; i++)
            job->defect[i] = job->run.now->solution[i] - ours[i];
        return judge_values(job, CHECK_START, job->rows.gaps->size[QUANTITY_U],
                            job->error[QUANTITY_U], why);
    }
    TRY(check_motion(job, why));
    TRY(check_samples(job, CHECK_DENSITY, QUANTITY_RHO, why));
    TRY(check_walls(job, why));
    return check_equations(job, why);
}

static status prepare(step_checker *job, pool *memory, failure *why)
{
    simulation *run = &job->run;
    const spaces *space = &run->discrete.space;
    step_check *result = job->result;
    simulation_finish(run);
    if (run->problem->project_start)
        TRY(step_project_start(&run->discrete, run->now, why));
    for (time_level *old = run->now->previous; old != run->now; old = old->previous)
        memcpy(old->solution, run->now->solution, (size_t)space->size * sizeof(double));
    double **vectors[] = {&job->defect, &job->residual, &job->noise, &job->work,
                          &job->spare.solution};
    for (int i = 0; i < LENGTH(vectors); i++)
        ALLOCATE(&job->memory, *vectors[i], space->size, why);
    ALLOCATE(&job->memory, job->spare.position, space->node_count, why);
    ALLOCATE(memory, result->place, result->size = space->size, why);
    ALLOCATE(memory, result->defect, space->size, why);
    coefficient_places(space, run->discrete.start, result->place);
    return residuals_create(&job->maker, &job->memory, &run->discrete, why);
}

static void select_step(step_rows *rows, int step)
{
    const sample_row *row = rows->samples->row;
    for (rows->first = rows->end;
         rows->end < rows->samples->row_count && row[rows->end].step == step;)
        rows->end++;
}

/* Step 1 can be tested from another start too, and may show why it is another. */
static bool may_go_on(const step_check *result)
{
    return !result->failure_count || (result->failed[0].check == CHECK_START && !result->steps);
}

static status check_each_step(step_checker *job, failure *why)
{
    simulation *run = &job->run;
    step_check *result = job->result;
    size_t bytes = (size_t)run->discrete.space.size * sizeof(double);
    for (int step = 0; may_go_on(result) && step <= run->problem->step_count; step++) {
        time_level *level = run->now->previous->previous->previous;
        bool complete;
        double gain;
        level->step = step;
        level->time = step * run->problem->dt;
        select_step(&job->rows, step);
        TRY(recover_level(&run->discrete, &job->rows, level, &complete, &gain, why));
        if (!complete && step)
            break;
        if (!complete)
            continue;
        run->now = level;
        find_errors(job, gain);
        status outcome = check_level(job, why);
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

/* Samples hold neither a wall's own unknowns, nor the mesh velocity of `ale`, nor the p that
 * gravity leaves to solve for. */
bool step_check_serves(const mhd_problem *problem)
{
    return !problem_has_electric(problem, ELECTRIC_THIN_WALL) && !problem->electrode_count &&
           !problem->outlet_count && !problem->model_force_name &&
           !problem_has_mesh_velocity(problem);
}

status check_steps(step_check *result, pool *memory, const mhd_problem *problem,
                   const sample_set *samples, const gap_set *gaps, double tolerance, failure *why)
{
    if (samples->row_count / lattice_size(problem->order + 1) < problem->grid.cell_count ||
        !step_check_serves(problem))
        return MHDREF_OK;
    step_checker job = {
        .result = result, .tolerance = tolerance, .rows = {.samples = samples, .gaps = gaps}};
    status outcome =
        simulation_create(&job.run, problem, &(simulation_options){.without_datums = true}, why);
    if (outcome == MHDREF_OK && (outcome = prepare(&job, memory, why)) == MHDREF_OK)
        outcome = check_each_step(&job, why);
    simulation_release(&job.run);
    pool_release(&job.memory);
    return outcome;
}
