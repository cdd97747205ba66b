/* Runs one case on several meshes, or with several time steps. */
#include "oracle/convergence/convergence.h"

#include "base/machine.h"
#include "oracle/rounding/rounding.h"
#include "problem/case_reader.h"

#include <string.h>

typedef struct {
    mhd_problem problem;
    simulation run;
    field_survey seen;
    bool floors_are_measured;
} solver;

typedef struct {
    const study_plan *plan;
    case_study *result;
    mhd_problem given;
    double end;         /* of that */
    vec3 extent;        /* likewise */
    const char *broken; /* the first level that breaks an invariant or inverts a cell */
    solver level[MAX_LEVELS];
} study_work;

static void release(solver *level)
{
    simulation_release(&level->run);
    problem_release(&level->problem);
}

static int bricks_of(const study_plan *plan, int level, int axis)
{
    return plan->level[level] ? plan->level[level] : plan->bricks[level][axis];
}

/* In a study of boxes, h is the bricks' width along the axis that is refined most. */
static double brick_width(const study_work *work, int level)
{
    const study_plan *plan = work->plan;
    int last = plan->level_count - 1, best = 0;
    for (int axis = 1; axis < 3; axis++)
        if ((double)bricks_of(plan, last, axis) / bricks_of(plan, 0, axis) >
            (double)bricks_of(plan, last, best) / bricks_of(plan, 0, best))
            best = axis;
    return work->extent.at[best] / bricks_of(plan, level, best);
}

static status open_level(study_work *work, int level, failure *why)
{
    const study_plan *plan = work->plan;
    study_level *about = &work->result->judged.level[level];
    mhd_problem *problem = &work->level[level].problem;
    const int n = plan->level[level], *bricks = plan->bricks[level];
    char end[64], change[64];
    if (plan->kind == STUDY_CELLS && !n)
        snprintf(about->label, sizeof about->label, "%dx%dx%d", bricks[0], bricks[1], bricks[2]);
    else
        snprintf(about->label, sizeof about->label, "%d", n);
    snprintf(end, sizeof end, work->end > 0 ? "scheme.end=%.17g" : "scheme.end=", work->end);
    if (plan->kind == STUDY_CELLS)
        snprintf(change, sizeof change, "mesh.cells=%d %d %d", bricks_of(plan, level, 0),
                 bricks_of(plan, level, 1), bricks_of(plan, level, 2));
    else if (plan->kind == STUDY_REFINE)
        snprintf(change, sizeof change, "mesh.refine=%d", n);
    else
        snprintf(change, sizeof change, "scheme.dt=%.17g", work->end / n);
    problem->without_layers = plan->kind == STUDY_CELLS;
    TRY(problem_vary(problem, &work->given, (const char *[]){end, change}, 2, why));
    for (int axis = 0; axis < 3 && plan->kind == STUDY_CELLS; axis++)
        if (problem_entry(problem, "mesh", PLANE_KEYS[axis]))
            return REFUSE_ENTRY(problem_entry(problem, "mesh", PLANE_KEYS[axis]), why,
                                "--cells cannot refine planes that are listed: use --refine");
    const double *side = work->extent.at;
    about->size = plan->kind == STUDY_CELLS ? brick_width(work, level)
                  : plan->kind == STUDY_STEPS
                      ? problem->dt
                      : cbrt(6 * side[0] * side[1] * side[2] / problem->grid.cell_count);
    if (level < plan->level_count - 1)
        TRY(check_same_domain(&problem->grid, &work->level[plan->level_count - 1].problem.grid,
                              why));
    if (plan->prepare)
        TRY(plan->prepare(plan->context, problem, why));
    return simulation_create(&work->level[level].run, problem, &plan->options, why);
}

/* Takes what the study needs from the case as given, and refuses a plan that gives no rate. */
static status begin(study_work *work, failure *why)
{
    const study_plan *plan = work->plan;
    study *judged = &work->result->judged;
    mhd_problem *given = &work->given;
    given->memory_limit = plan->options.memory_limit;
    TRY(plan->text
            ? problem_parse(given, plan->path, plan->text, plan->settings, plan->setting_count, why)
            : problem_read(given, plan->path, plan->settings, plan->setting_count, why));
    vec3 low, high;
    mesh_bounds(&given->grid, &low, &high);
    work->extent = vec3_sub(high, low);
    work->end = given->step_count * given->dt;
    if (!given->step_count)
        return REFUSE(why, "%s: a convergence study needs a case with at least one step",
                      plan->path);
    if (given->steady && plan->kind == STUDY_STEPS)
        return REFUSE(why, "%s is steady, so it has no rate in time: use --cells or --refine",
                      plan->path);
    for (int level = 1; plan->kind == STUDY_CELLS && level < plan->level_count; level++)
        if (brick_width(work, level) == brick_width(work, level - 1))
            return REFUSE(
                why,
                "levels %d and %d have the same h along the axis that is refined most, so "
                "they give no rate",
                level, level + 1);
    /* Differences in time are free of the error in space. */
    bool differences =
        !given->exact || plan->differences || (plan->kind == STUDY_STEPS && plan->level_count > 2);
    work->result->has_exact = given->exact;
    judged->against = differences ? AGAINST_NEXT : AGAINST_EXACT;
    judged->order = given->order;
    for (int m = 0; m < ERROR_COUNT + differences; m++)
        study_add_column(judged, m < ERROR_COUNT ? ERROR_NAMES[m] : FIELDS[QUANTITY_X].error);
    if (plan->expect && differences && plan->level_count < 3)
        return REFUSE(why,
                      "a rate for --expect needs three levels if each is held against the next, as "
                      "without [exact]");
    return plan->expect ? study_expect(judged, plan->expect, why) : MHDREF_OK;
}

static void note_floors(const solver *level, level_run *about)
{
    static const int SQUARED[SQUARE_COUNT] = {QUANTITY_U, QUANTITY_U, QUANTITY_J};
    const ledger *last = &level->run.ledger;
    field_scales scales = survey_scales(&level->seen, &level->problem);
    result_floors floors = survey_result_floors(&level->seen, &level->run);
    memcpy(about->floor, floors.error, sizeof floors.error);
    memcpy(about->square_floor, floors.square, sizeof floors.square);
    about->floor[MEASURE_FLOW_MAP] =
        fmin(scales.floor[QUANTITY_X], HARMLESS_SHARE * scales.size[QUANTITY_X]) *
        sqrt(last->volume);
    for (int e = 0; e < ERROR_COUNT; e++)
        about->is_zero[e] = scales.is_zero[quantity_of_error(e)];
    about->is_zero[MEASURE_FLOW_MAP] =
        scales.is_zero[QUANTITY_U] || !problem_mesh_moves(&level->problem);
    const double square[SQUARE_COUNT] = {last->kinetic, last->viscous, last->ohmic};
    for (int s = 0; s < SQUARE_COUNT; s++)
        about->square[s] = scales.is_zero[SQUARED[s]] ? NAN : square[s];
}

/* No error counts as round-off by an estimate alone. `other` is the level that it is held against,
 * or null. */
static status measure_floors(solver *level, level_run *about, const double *errors,
                             const level_run *other, failure *why)
{
    bool decides = false;
    for (int e = 0; e < ERROR_COUNT; e++)
        decides |= errors[e] > 0 && errors[e] <= about->floor[e] + (other ? other->floor[e] : 0);
    if (!decides || level->floors_are_measured)
        return MHDREF_OK;
    level->floors_are_measured = true;
    TRY(survey_try_rounding(&level->seen, &level->run, 0, why));
    note_floors(level, about);
    return MHDREF_OK;
}

static status run_level(study_work *work, int index, failure *why)
{
    const study_plan *plan = work->plan;
    solver *level = &work->level[index];
    level_run *about = &work->result->run[index];
    simulation *run = &level->run;
    double began = machine_seconds();
    for (int step = 0; step <= run->problem->step_count; step++) {
        TRY(step ? simulation_step(run, why) : simulation_start(run, why));
        TRY(survey_step(&level->seen, run, why));
        if (!ledger_holds(&run->ledger) && !work->broken)
            work->broken = work->result->judged.level[index].label;
        about->energy_residual = worst_of(about->energy_residual, run->ledger.energy_residual);
        about->charge_residual = worst_of(about->charge_residual, run->ledger.charge_residual);
        if (plan->observe)
            TRY(plan->observe(plan->context, index, run, why));
    }
    simulation_finish(run);
    about->cells = run->discrete.space.cell_count;
    about->unknowns = run->discrete.space.size;
    about->steps = run->now->step;
    about->seconds = machine_seconds() - began;
    note_floors(level, about);
    if (run->problem->exact)
        TRY(simulation_errors(run, about->error, why));
    return measure_floors(level, about, about->error, NULL, why);
}

static status run_levels(study_work *work, failure *why)
{
    study *judged = &work->result->judged;
    int finest = work->plan->level_count - 1;
    TRY(begin(work, why));
    /* The others are smaller, and come before the long work. */
    TRY(open_level(work, finest, why));
    for (int level = 0; level <= finest; level = ++judged->level_count) {
        solver *fine = &work->level[level];
        level_run *now = &work->result->run[level];
        if (level < finest)
            TRY(open_level(work, level, why));
        TRY(run_level(work, level, why));
        if (judged->against == AGAINST_EXACT) {
            release(fine);
        } else if (level > 0) {
            TRY(run_difference(&fine->run, &fine[-1].run, now[-1].difference, why));
            TRY(measure_floors(fine - 1, now - 1, now[-1].difference, now, why));
            TRY(measure_floors(fine, now, now[-1].difference, now - 1, why));
            release(fine - 1);
        }
    }
    return MHDREF_OK;
}

status case_study_run(case_study *result, const study_plan *plan, failure *why)
{
    *result = (case_study){.judged = {plan->kind, .subject = plan->path, .slack = plan->slack}};
    study *judged = &result->judged;
    study_work work = {.plan = plan, .result = result};
    status outcome = run_levels(&work, why);
    for (int level = 0; level < MAX_LEVELS; level++)
        release(&work.level[level]);
    problem_release(&work.given);
    study_fail(judged, outcome, why);
    if (!outcome && work.broken)
        judged->outcome = FAIL(&judged->fault, MHDREF_CHECK_FAILED,
                               "an invariant is broken in level %s: a residual passed %.0e, or a "
                               "cell is inverted",
                               work.broken, RESIDUAL_LIMIT);
    case_study_tabulate(result, judged);
    study_judge(judged);
    return outcome;
}
