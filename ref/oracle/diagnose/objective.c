#include "oracle/diagnose/search.h"

#include "base/spread.h"

#include <cblas.h>
#include <string.h>

/* Of an amount. A difference quotient is then wrong by 1e-5, and by 1e5 times its rounding. */
#define NUDGE 1e-5
/* A nearby run costs about this share of a rerun. */
#define NEARBY_COST 0.2

enum { MOST_ROWS_IN_STEP = 160, ENOUGH_VALUES = 300 };

typedef double row_values[VALUE_COUNT];

static int length_of(const objective *goal)
{
    return goal->samples.row_count * VALUE_COUNT;
}

/* Takes a row unless it is of the start, or lacks a value. */
static status take_row(objective *goal, pool *memory, const mismatch *asked, const gap_set *gaps,
                       int r, int *values, failure *why)
{
    const gap_set *paper = asked->gaps;
    const sample_row *row = &asked->samples->row[r];
    double sum = 0;
    for (int v = 0; v < VALUE_COUNT; v++)
        sum += gaps->gap[r].delta[v] + paper->gap[r].delta[v];
    if (!row->step || !isfinite(sum))
        return MHDREF_OK;
    int last = goal->samples.row_count++;
    GROW(memory, goal->samples.row, last + 1, why);
    GROW(memory, goal->weight, last + 1, why);
    GROW(memory, goal->offset, last + 1, why);
    goal->samples.row[last] = *row;
    memcpy(goal->offset[last], gaps->gap[r].delta, sizeof(row_values));
    for (int v = 0; v < VALUE_COUNT; v++)
        if (sample_tells(asked->samples, row, v)) {
            int q = quantity_of_value(v);
            double rounding = paper->floor[q] + paper->gap[r].rounding[q];
            goal->weight[last][v] = 1 / (DEFAULT_TOLERANCE * paper->size[q] + rounding);
            goal->rounding += pow(rounding * goal->weight[last][v], 2);
            ++*values;
        }
    return MHDREF_OK;
}

/* The first step that differs and the next, and more while they have few values. Of a crowded step
 * the golden ratio picks rows evenly, whatever their order, and the worst row is always taken. */
static status choose_rows(objective *goal, pool *memory, const mismatch *asked, const gap_set *gaps,
                          failure *why)
{
    match_result seen = verdict_of(asked->samples, gaps, asked->tolerance);
    int differs = seen.first_step > 1 ? seen.first_step : 1, values = 0;
    for (int first = 0, end; first < gaps->measured; first = end) {
        int step = asked->samples->row[first].step;
        end = end_of_step(asked->samples, first, step);
        if (values && step > (values < ENOUGH_VALUES ? 2 * differs + 2 : differs + 1))
            break;
        double share = step + 2 < differs ? 0 : (double)MOST_ROWS_IN_STEP / (end - first);
        for (int r = first; r < end; r++)
            if (fmod((r - first) * (sqrt(5) - 1) / 2, 1) < share || r == seen.worst_row)
                TRY(take_row(goal, memory, asked, gaps, r, &values, why));
    }
    goal->samples.row_count = values ? goal->samples.row_count : 0;
    if (values) {
        goal->rounding = sqrt(goal->rounding / values);
        cblas_dscal(length_of(goal), 1 / sqrt(values), *goal->weight, 1);
    }
    return MHDREF_OK;
}

/* Turns differences into weighted ones, with a share of the offset, and returns their norm. A free
 * constant is the mean over a step here: unlike the median, that is linear. */
static double weigh(const objective *goal, const gap_set *gaps, double share, double *differences)
{
    row_values *delta = (row_values *)differences;
    cblas_daxpy(length_of(goal), share, *goal->offset, 1, differences, 1);
    for (int first = 0, end; first < goal->samples.row_count; first = end) {
        end = end_of_step(&goal->samples, first, goal->samples.row[first].step);
        for (int v = 0; v < VALUE_COUNT; v++) {
            spread constant = {0};
            for (int r = first; gaps->is_free[quantity_of_value(v)] && r < end; r++)
                if (isfinite(delta[r][v]))
                    spread_add(&constant, pow(goal->weight[r][v], 2), delta[r][v]);
            for (int r = first; r < end; r++) {
                double value = goal->weight[r][v] * (delta[r][v] - constant.mean);
                delta[r][v] = isfinite(value) ? value : 0;
            }
        }
    }
    return cblas_dnrm2(length_of(goal), differences, 1);
}

/* The weighted differences of a rerun and their norm, which are NaN if it fails, and in their place
 * those of the nearby runs. A rerun with a rule of its own takes no offset. */
static status evaluate(objective *goal, const change_set *changes, double *differences,
                       double *norm, nearby_run *nearby, int count, failure *why)
{
    SCRATCH pool memory = {0};
    gap_set gaps;
    TRY(rerun_with_nearby(&gaps, &memory, &goal->cheap, changes, nearby, count, why));
    const gap_plan *plan = &goal->cheap.plan;
    if (plan->after_rerun && goal->reruns < goal->most_reruns)
        plan->after_rerun(plan->context, 1 + (int)goal->reruns, (int)goal->most_reruns);
    goal->reruns++;
    bool failed = gaps.measured < goal->samples.row_count, takes_offset = true;
    for (int i = 0; i < changes->count; i++)
        takes_offset &= changes->item[i].kind != OTHER_RULE;
    for (int v = 0; v < length_of(goal); v++)
        differences[v] = failed ? NAN : gaps.gap[v / VALUE_COUNT].delta[v % VALUE_COUNT];
    *norm = failed ? NAN : weigh(goal, &gaps, takes_offset, differences);
    for (int i = 0; i < count && !failed; i++)
        if (nearby[i].solved) {
            weigh(goal, &gaps, takes_offset, *nearby[i].delta);
            goal->reruns += NEARBY_COST;
        }
    return MHDREF_OK;
}

/* Towards the paper, so that a lag of a whole step does not reach before t = 0. */
static double nudge_of(const change_set *changes, const scheme_change *by)
{
    double size = form_of(by) == OF_PROBLEM ? 1 : NUDGE;
    return changes_amount(changes, by) > 0 ? -size : size;
}

status objective_extend(objective *goal, const change_set *changes, const scheme_change *by,
                        linear_model *linear, failure *why)
{
    double norm, nudge = nudge_of(changes, by);
    change_set other = changes_plus(*changes, by, nudge);
    TRY(evaluate(goal, &other, linear_vector(linear, linear->count), &norm, NULL, 0, why));
    linear_add(linear, by, nudge);
    return MHDREF_OK;
}

status objective_linearise(objective *goal, const change_set *changes, const scheme_change *by,
                           int count, int capacity, linear_model *linear, pool *memory,
                           failure *why)
{
    nearby_run *nearby;
    TRY(linear_create(linear, memory, length_of(goal), capacity, why));
    ALLOCATE(memory, nearby, count, why);
    for (int i = 0; i < count; i++) {
        nearby[i].changes = changes_plus(*changes, &by[i], nudge_of(changes, &by[i]));
        nearby[i].delta = (row_values *)linear_vector(linear, i);
    }
    TRY(evaluate(goal, changes, linear->vectors, &linear->norm, nearby, count, why));
    for (int i = 0; i < count && !isnan(linear->norm); i++)
        if (nearby[i].solved)
            linear_add(linear, &by[i], nudge_of(changes, &by[i]));
        else
            TRY(objective_extend(goal, changes, &by[i], linear, why));
    return MHDREF_OK;
}

status objective_create(objective *goal, pool *memory, const mismatch *asked,
                        const mhd_problem *cheap, const change_set *anchor, const gap_set *gaps,
                        failure *why)
{
    *goal = (objective){.cheap = *asked,
                        .samples.file = asked->samples->file,
                        .samples.file_count = asked->samples->file_count};
    goal->cheap.problem = cheap;
    goal->cheap.samples = &goal->samples;
    TRY(choose_rows(goal, memory, asked, gaps, why));
    if (!goal->samples.row_count)
        return MHDREF_OK;

    /* So far `offset` holds the anchor's true differences. */
    SCRATCH pool scratch = {0};
    double *weighted;
    ALLOCATE(&scratch, weighted, 2 * length_of(goal), why);
    goal->start = weigh(goal, gaps, 1, weighted);
    gap_set rough = {0};
    if (cheap != asked->problem)
        TRY(rerun(&rough, &scratch, &goal->cheap, anchor, why));
    for (int r = 0; r < goal->samples.row_count; r++)
        for (int v = 0; v < VALUE_COUNT; v++)
            goal->offset[r][v] = r < rough.measured && isfinite(rough.gap[r].delta[v])
                                     ? goal->offset[r][v] - rough.gap[r].delta[v]
                                     : 0;
    /* A change of some share of the fields changes the offset by about that share. */
    double offset = weigh(goal, gaps, 1, weighted + length_of(goal));
    goal->exact = fmin(1e-4 * goal->start, 0.1 * asked->tolerance / DEFAULT_TOLERANCE) +
                  offset * fmin(1, 10 * DEFAULT_TOLERANCE * goal->start);
    return MHDREF_OK;
}
