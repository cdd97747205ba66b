#include "oracle/convergence/ladder.h"

#include "base/machine.h"
#include "base/number.h"
#include "oracle/convergence/run_difference.h"
#include "oracle/convergence/same_domain.h"
#include "oracle/rounding/rounding.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    mhd_problem problem;
    simulation run;
    field_survey seen;
    bool floors_are_measured;
} rung;

typedef struct {
    pool memory;
    const ladder_plan *plan;
    const char **settings;
    double end, width[3]; /* of the case as given */
    rung rung[MAX_LADDER_LEVELS];
} climb;

const char *ladder_measure_name(int measure)
{
    return measure < ERROR_COUNT ? ERROR_NAMES[measure] : "x_l2";
}

static void release(rung *level)
{
    simulation_release(&level->run);
    problem_release(&level->problem);
}

static int bricks_of(const ladder_plan *plan, int level, int axis)
{
    return plan->level[level] ? plan->level[level] : plan->bricks[level][axis];
}

static status read_case(const climb *work, int extra, mhd_problem *problem, failure *why)
{
    const ladder_plan *plan = work->plan;
    int count = plan->setting_count + extra;
    problem->memory_limit = plan->options.memory_limit;
    return plan->text ? problem_parse(problem, plan->path, plan->text, work->settings, count, why)
                      : problem_read(problem, plan->path, work->settings, count, why);
}

/* In a ladder of boxes, h is the bricks' width along the axis that is refined most. */
static double brick_width(const climb *work, int level)
{
    const ladder_plan *plan = work->plan;
    int last = plan->level_count - 1, best = 0;
    for (int axis = 1; axis < 3; axis++)
        if ((double)bricks_of(plan, last, axis) / bricks_of(plan, 0, axis) >
            (double)bricks_of(plan, last, best) / bricks_of(plan, 0, best))
            best = axis;
    return work->width[best] / bricks_of(plan, level, best);
}

static status open_level(climb *work, int level, ladder_level *about, failure *why)
{
    rung *made = &work->rung[level];
    const ladder_plan *plan = work->plan;
    const char **setting = work->settings + plan->setting_count;
    int n = plan->level[level];
    const int *bricks = plan->bricks[level];
    snprintf(about->label, sizeof about->label, "%d", n);
    if (plan->kind == LADDER_CELLS && !n)
        snprintf(about->label, sizeof about->label, "%dx%dx%d", bricks[0], bricks[1], bricks[2]);
    setting[0] = pool_format(&work->memory, "scheme.end=%s",
                             work->end > 0 ? number_exact(work->end).text : "");
    if (plan->kind == LADDER_CELLS) {
        setting[1] = pool_format(&work->memory, "mesh.cells=%d %d %d", bricks_of(plan, level, 0),
                                 bricks_of(plan, level, 1), bricks_of(plan, level, 2));
        about->size = brick_width(work, level);
    } else if (plan->kind == LADDER_REFINE) {
        setting[1] = pool_format(&work->memory, "mesh.refine=%d", n);
    } else {
        about->size = work->end / n;
        setting[1] = pool_format(&work->memory, "scheme.dt=%s", number_exact(about->size).text);
    }
    REQUIRE_MEMORY(setting[0] && setting[1], why);
    TRY(read_case(work, 2, &made->problem, why));
    if (plan->kind == LADDER_REFINE)
        about->size = cbrt(6 * work->width[0] * work->width[1] * work->width[2] /
                           made->problem.grid.cell_count);
    if (level < plan->level_count - 1)
        TRY(check_same_domain(&made->problem.grid, &work->rung[plan->level_count - 1].problem.grid,
                              &work->memory, why));
    if (plan->prepare)
        TRY(plan->prepare(plan->context, &made->problem, why));
    return simulation_create(&made->run, &made->problem, &plan->options, why);
}

static status read_given_case(climb *work, ladder *result, failure *why)
{
    const ladder_plan *plan = work->plan;
    rung *scout = &work->rung[0];
    ALLOCATE(&work->memory, work->settings, plan->setting_count + 2, why);
    for (int i = 0; i < plan->setting_count; i++)
        work->settings[i] = plan->settings[i];
    TRY(read_case(work, 0, &scout->problem, why));
    vec3 low, high;
    mesh_bounds(&scout->problem.grid, &low, &high);
    for (int axis = 0; axis < 3; axis++)
        work->width[axis] = high.at[axis] - low.at[axis];
    work->end = scout->problem.step_count * scout->problem.dt;
    if (!scout->problem.step_count)
        return FAIL(why, MHDREF_BAD_INPUT, "%s: a ladder needs a case with at least one step",
                    plan->path);
    if (scout->problem.steady && plan->kind == LADDER_STEPS)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s is steady, so it has no ladder in time: use --cells or --refine",
                    plan->path);
    result->order = scout->problem.order;
    result->has_errors = scout->problem.exact;
    /* Differences in time are free of the error in space. */
    result->judges_differences = !result->has_errors || plan->differences ||
                                 (plan->kind == LADDER_STEPS && plan->level_count > 2);
    release(scout);
    for (int level = 1; plan->kind == LADDER_CELLS && level < plan->level_count; level++)
        if (brick_width(work, level) == brick_width(work, level - 1))
            return FAIL(why, MHDREF_BAD_INPUT,
                        "levels %d and %d have the same h along the axis that is refined most, so "
                        "they give no rate",
                        level, level + 1);
    return MHDREF_OK;
}

static status read_expectations(climb *work, ladder *result, failure *why)
{
    const ladder_plan *plan = work->plan;
    rate_table *rates = &result->rates;
    *rates = (rate_table){.subject = plan->path, .slack = plan->slack};
    ladder_tabulate(result, result->judges_differences, rates);
    for (int c = 0; c < rates->column_count; c++)
        rates->column[c].expected = NAN;
    if (!plan->expect)
        return MHDREF_OK;
    if (result->judges_differences && plan->level_count < 3)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "a rate for --expect needs three levels if each is held against the next, as "
                    "without [exact]");
    char *list = pool_format(&work->memory, "%s", plan->expect);
    REQUIRE_MEMORY(list, why);
    return rates_expect(rates, list, why);
}

static void note_floors(const rung *own, ladder_level *about)
{
    static const int SQUARED[SQUARE_COUNT] = {QUANTITY_U, QUANTITY_U, QUANTITY_J};
    const ledger *last = &own->run.ledger;
    field_scales scales = survey_scales(&own->seen, &own->problem);
    result_floors floors = survey_result_floors(&own->seen, &own->run);
    memcpy(about->floor, floors.error, sizeof floors.error);
    memcpy(about->quantity_floor, floors.square, sizeof floors.square);
    about->floor[MEASURE_FLOW_MAP] =
        fmin(scales.floor[QUANTITY_X], HARMLESS_SHARE * scales.size[QUANTITY_X]) *
        sqrt(last->volume);
    for (int e = 0; e < ERROR_COUNT; e++)
        about->is_zero[e] = scales.is_zero[quantity_of_error(e)];
    about->is_zero[MEASURE_FLOW_MAP] =
        scales.is_zero[QUANTITY_U] || !problem_mesh_moves(&own->problem);
    const double square[SQUARE_COUNT] = {last->kinetic, last->viscous, last->ohmic};
    for (int s = 0; s < SQUARE_COUNT; s++)
        about->quantity[s] = scales.is_zero[SQUARED[s]] ? NAN : square[s];
}

/* No error counts as round-off by an estimate alone. `other` is the level that it is held against,
 * or null. */
static status measure_floors(rung *own, ladder_level *about, const ladder_measures *errors,
                             const ladder_level *other, failure *why)
{
    bool decides = false;
    for (int e = 0; e < ERROR_COUNT; e++)
        decides |= errors->value[e] > 0 &&
                   errors->value[e] <= about->floor[e] + (other ? other->floor[e] : 0);
    if (!decides || own->floors_are_measured)
        return MHDREF_OK;
    own->floors_are_measured = true;
    TRY(survey_try_rounding(&own->seen, &own->run, 0, why));
    note_floors(own, about);
    return MHDREF_OK;
}

static status run_level(const ladder_plan *plan, int level, rung *own, ladder_level *about,
                        failure *why)
{
    double began = machine_seconds();
    simulation *run = &own->run;
    TRY(simulation_start(run, why));
    while (true) {
        TRY(survey_step(&own->seen, run, why));
        about->broken |= !ledger_holds(&run->ledger);
        about->energy_residual = worst_of(about->energy_residual, run->ledger.energy_residual);
        about->charge_residual = worst_of(about->charge_residual, run->ledger.charge_residual);
        if (plan->observe)
            TRY(plan->observe(plan->context, level, run, why));
        if (run->now->step == run->problem->step_count)
            break;
        TRY(simulation_step(run, why));
    }
    simulation_finish(run);
    about->cells = run->discrete.space.cell_count;
    about->unknowns = run->discrete.space.size;
    about->steps = run->now->step;
    about->seconds = machine_seconds() - began;
    note_floors(own, about);
    if (run->problem->exact)
        TRY(simulation_errors(run, about->error.value, why));
    return measure_floors(own, about, &about->error, NULL, why);
}

static void take_rates(ladder_measures *fine, double fine_size, const ladder_measures *coarse,
                       double coarse_size)
{
    for (int m = 0; m < MEASURE_COUNT; m++)
        fine->rate[m] = ladder_rate(coarse_size, ladder_rated(coarse->value, m), fine_size,
                                    ladder_rated(fine->value, m));
}

static status climb_all(climb *work, ladder *result, failure *why)
{
    const ladder_plan *plan = work->plan;
    int finest = plan->level_count - 1;
    TRY(read_given_case(work, result, why));
    TRY(read_expectations(work, result, why));
    /* The others are smaller, and come before the long work. */
    TRY(open_level(work, finest, &result->level[finest], why));
    for (int level = 0; level < plan->level_count; level++) {
        ladder_level *now = &result->level[level];
        rung *own = &work->rung[level];
        for (int m = 0; m < MEASURE_COUNT; m++)
            now->error.value[m] = now->error.rate[m] = now->difference.value[m] =
                now->difference.rate[m] = NAN;
        if (level < finest)
            TRY(open_level(work, level, now, why));
        TRY(run_level(plan, level, own, now, why));
        if (level > 0)
            take_rates(&now->error, now->size, &now[-1].error, now[-1].size);
        if (level > 0 && result->judges_differences) {
            TRY(run_difference(&own->run, &own[-1].run, now[-1].difference.value, why));
            TRY(measure_floors(own - 1, now - 1, &now[-1].difference, now, why));
            TRY(measure_floors(own, now, &now[-1].difference, now - 1, why));
        }
        for (int m = 0; level > 1 && m < MEASURE_COUNT; m++) {
            const double size[3] = {now[-2].size, now[-1].size, now->size};
            now[-1].difference.rate[m] =
                observed_order(size, ladder_rated(now[-2].difference.value, m),
                               ladder_rated(now[-1].difference.value, m));
        }
        if (level > 0)
            release(own - 1);
        if (!result->judges_differences)
            release(own);
        result->level_count++;
    }
    return MHDREF_OK;
}

static void judge(ladder *result)
{
    rate_table *rates = &result->rates;
    for (const ladder_level *own = result->level;
         own < result->level + result->level_count && !rates->outcome; own++)
        if (own->broken)
            rates->outcome = FAIL(&rates->fault, MHDREF_CHECK_FAILED,
                                  "an invariant is broken in level %s: a residual "
                                  "passed %.0e, or a cell is inverted",
                                  own->label, RESIDUAL_LIMIT);
    rates_judge(rates);
}

status ladder_run(ladder *result, const ladder_plan *plan, failure *why)
{
    *result = (ladder){.kind = plan->kind};
    climb work = {.plan = plan};
    status outcome = climb_all(&work, result, why);
    for (int level = 0; level < MAX_LADDER_LEVELS; level++)
        release(&work.rung[level]);
    pool_release(&work.memory);
    ladder_tabulate(result, result->judges_differences, &result->rates);
    if ((result->rates.outcome = outcome) != MHDREF_OK)
        result->rates.fault = *why;
    judge(result);
    return outcome;
}

const ladder_measures *ladder_judged(const ladder *result, int level)
{
    return result->judges_differences ? &result->level[level].difference
                                      : &result->level[level].error;
}

double ladder_finest_rate(const ladder *result, int measure)
{
    int finest = result->rates.level_count - 1;
    return finest > 0 ? ladder_judged(result, finest)->rate[measure] : NAN;
}

double ladder_theory(ladder_kind kind, int order, int measure)
{
    if (kind == LADDER_STEPS)
        return 2;
    return order + 1 + (measure == ERROR_U_L2 || measure == MEASURE_FLOW_MAP) -
           (measure == ERROR_PHI_L2);
}
