#include "oracle/diagnose/screen.h"

#include "oracle/diagnose/tangent.h"

#include <cblas.h>
#include <string.h>

/* Of an amount. A difference quotient is then wrong by 1e-5, and by 1e5 times its rounding. */
#define NUDGE 1e-5
/* A nearby run costs about this share of a rerun. */
#define TANGENT_COST 0.2

enum { MOST_ROWS_IN_STEP = 160, ENOUGH_VALUES = 300 };

double step_work(const mhd_problem *problem)
{
    int k = problem->order;
    double functions = 3 * lattice_size(k + 1) + 4 * lattice_size(k) + lattice_size(k - 1);
    return problem->grid.cell_count * functions * pow(problem->quadrature_degree + 1, 3) / 14;
}

static bool is_usable(const inquiry *asked, const gap_set *gaps, int r)
{
    double sum = 0;
    for (int v = 0; v < VALUE_COUNT; v++)
        sum += gaps->gap[r].delta[v] + asked->gaps->gap[r].delta[v];
    return asked->samples->row[r].step > 0 && isfinite(sum);
}

static status take_row(screen *cheap, const gap_set *gaps, int r, failure *why)
{
    const gap_set *paper = cheap->asked->gaps;
    int own = cheap->samples.row_count++;
    GROW(&cheap->memory, cheap->samples.row, own + 1, why);
    GROW(&cheap->memory, cheap->weight, own + 1, why);
    GROW(&cheap->memory, cheap->offset, own + 1, why);
    cheap->samples.row[own] = cheap->asked->samples->row[r];
    memcpy(cheap->offset[own], gaps->gap[r].delta, sizeof cheap->offset[own]);
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        double rounding = paper->floor[q] + paper->gap[r].rounding[q];
        for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++)
            if (sample_tells(&cheap->samples, &cheap->samples.row[own], v)) {
                cheap->weight[own][v] = 1 / (DEFAULT_TOLERANCE * paper->size[q] + rounding);
                cheap->rounding += pow(rounding * cheap->weight[own][v], 2);
                cheap->value_count++;
            }
    }
    return MHDREF_OK;
}

/* The first step that differs and the next, and more while they have few values. Of a crowded step
 * the golden ratio picks rows evenly, whatever their order, and the worst row is always taken. */
static status choose_rows(screen *cheap, const gap_set *gaps, failure *why)
{
    const inquiry *asked = cheap->asked;
    const sample_row *row = asked->samples->row;
    verdict seen = verdict_of(asked->samples, gaps, asked->tolerance);
    int differs = seen.first_step > 1 ? seen.first_step : 1;
    for (int first = 0, end = 0; first < gaps->measured; first = end) {
        while (end < gaps->measured && row[end].step == row[first].step)
            end++;
        int step = row[first].step;
        if (cheap->value_count &&
            step > (cheap->value_count < ENOUGH_VALUES ? 2 * differs + 2 : differs + 1))
            break;
        double share = step + 2 < differs ? 0 : (double)MOST_ROWS_IN_STEP / (end - first);
        for (int r = first; r < end; r++)
            if ((fmod((r - first) * (sqrt(5) - 1) / 2, 1) < share || r == seen.worst_row) &&
                is_usable(asked, gaps, r))
                TRY(take_row(cheap, gaps, r, why));
    }
    return MHDREF_OK;
}

/* In place. A free constant is the mean over a step here: unlike the median, that is linear. */
static void weigh(const screen *cheap, const gap_set *gaps, double (*delta)[VALUE_COUNT])
{
    const sample_row *row = cheap->samples.row;
    for (int first = 0, end = 0; first < cheap->samples.row_count; first = end) {
        while (end < cheap->samples.row_count && row[end].step == row[first].step)
            end++;
        for (int q = 0; q < QUANTITY_COUNT; q++)
            for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++) {
                double sum = 0, total = 0;
                for (int r = first; gaps->is_free[q] && r < end; r++)
                    if (isfinite(delta[r][v])) {
                        sum += pow(cheap->weight[r][v], 2) * delta[r][v];
                        total += pow(cheap->weight[r][v], 2);
                    }
                for (int r = first; r < end; r++) {
                    double value = cheap->weight[r][v] * (delta[r][v] - (total ? sum / total : 0));
                    delta[r][v] = isfinite(value) ? value : 0;
                }
            }
    }
}

static int vector_length(const screen *cheap)
{
    return cheap->samples.row_count * VALUE_COUNT;
}

static double *vector_of(const screen *cheap, const linear_model *linear, int i)
{
    return linear->vectors + (size_t)(i + 1) * (size_t)vector_length(cheap);
}

static double mean_product(const screen *cheap, const double *a, const double *b)
{
    return cblas_ddot(vector_length(cheap), a, 1, b, 1) / cheap->value_count;
}

static void add_products(const screen *cheap, linear_model *linear, int i)
{
    for (int j = -1, width = linear->capacity + 1; j <= i; j++)
        linear->products[(i + 1) * width + j + 1] = linear->products[(j + 1) * width + i + 1] =
            mean_product(cheap, vector_of(cheap, linear, i), vector_of(cheap, linear, j));
}

/* The weighted differences of a rerun, and in their place those of the nearby runs. */
static status rerun(screen *cheap, const change_set *changes, double *differences,
                    nearby_run *nearby, int count, bool *failed, failure *why)
{
    gap_set gaps = {0};
    double(*delta)[VALUE_COUNT] = (double(*)[VALUE_COUNT])differences;
    status result = changed_gaps(&gaps, &cheap->problem, changes, &cheap->samples,
                                 cheap->asked->plan, nearby, count, why);
    if (cheap->asked->on_trial && cheap->reruns < cheap->most_reruns)
        cheap->asked->on_trial(cheap->asked->context, 1 + (int)cheap->reruns,
                               (int)cheap->most_reruns);
    cheap->reruns += 1 + TANGENT_COST * count;
    *failed = result != MHDREF_OK;
    bool has_own_rule = false;
    for (int i = 0; i < changes->count; i++)
        has_own_rule |= changes->item[i].kind == OTHER_RULE;
    for (int r = 0; !*failed && r < cheap->samples.row_count; r++)
        memcpy(delta[r], gaps.gap[r].delta, sizeof delta[r]);
    for (int i = -1; !*failed && i < count; i++) {
        double(*own)[VALUE_COUNT] = i < 0 ? delta : nearby[i].delta;
        cblas_daxpy(vector_length(cheap), has_own_rule ? 0 : 1, *cheap->offset, 1, *own, 1);
        weigh(cheap, &gaps, own);
    }
    pool_release(&gaps.memory);
    return excuse_rerun(result, why);
}

/* Towards the paper, so that a lag of a whole step does not reach before t = 0. */
static double nudge_of(const change_set *changes, const scheme_change *by)
{
    int own = changes_find(changes, by);
    double size = CHANGE_TRAITS[by->kind].changes_problem ? 1 : NUDGE;
    return own >= 0 && changes->item[own].amount > 0 ? -size : size;
}

/* Turns the differences of a nearby run, which stand in the model's next place, into dᵢ. */
static void add_direction(const screen *cheap, linear_model *linear, const scheme_change *by,
                          double nudge, bool failed)
{
    double *direction = vector_of(cheap, linear, linear->count);
    for (int v = 0; v < vector_length(cheap); v++)
        direction[v] = failed ? 0 : (linear->vectors[v] - direction[v]) / nudge;
    linear->by[linear->count] = *by;
    add_products(cheap, linear, linear->count++);
}

status screen_extend(screen *cheap, const change_set *changes, const scheme_change *by,
                     linear_model *linear, failure *why)
{
    change_set other = *changes;
    changes_add(&other, by, nudge_of(changes, by));
    bool failed;
    TRY(rerun(cheap, &other, vector_of(cheap, linear, linear->count), NULL, 0, &failed, why));
    add_direction(cheap, linear, by, nudge_of(changes, by), failed);
    return MHDREF_OK;
}

status screen_linearise(screen *cheap, const change_set *changes, const scheme_change *by,
                        int count, int capacity, linear_model *linear, failure *why)
{
    nearby_run *nearby;
    linear->capacity = capacity;
    ALLOCATE(&linear->memory, linear->by, capacity, why);
    ALLOCATE(&linear->memory, linear->vectors, (capacity + 1) * vector_length(cheap), why);
    ALLOCATE(&linear->memory, linear->products, (capacity + 1) * (capacity + 1), why);
    ALLOCATE(&linear->memory, nearby, count, why);
    int beside = has_tangents(&cheap->problem) ? count : 0;
    for (int i = 0; i < beside; i++) {
        nearby[i] =
            (nearby_run){*changes, .delta = (double(*)[VALUE_COUNT])vector_of(cheap, linear, i)};
        changes_add(&nearby[i].changes, &by[i], nudge_of(changes, &by[i]));
    }
    TRY(rerun(cheap, changes, linear->vectors, nearby, beside, &linear->failed, why));
    add_products(cheap, linear, -1);
    for (int i = 0; i < count && !linear->failed; i++)
        if (beside)
            add_direction(cheap, linear, &by[i], nudge_of(changes, &by[i]), nearby[i].failed);
        else
            TRY(screen_extend(cheap, changes, &by[i], linear, why));
    return MHDREF_OK;
}

/* Turns `offset`, the anchor's true differences, into what the cheap rule changes of them. */
static status find_offset(screen *cheap, const change_set *anchor, const gap_set *true_gaps,
                          failure *why)
{
    double(*weighted)[VALUE_COUNT];
    ALLOCATE(&cheap->memory, weighted, cheap->samples.row_count, why);
    size_t bytes = (size_t)vector_length(cheap) * sizeof(double);
    memcpy(weighted, cheap->offset, bytes);
    weigh(cheap, true_gaps, weighted);
    cheap->start = sqrt(mean_product(cheap, *weighted, *weighted));

    gap_set gaps = {0};
    status result = MHDREF_OK;
    if (cheap->problem.quadrature_degree < cheap->asked->problem->quadrature_degree)
        result = changed_gaps(&gaps, &cheap->problem, anchor, &cheap->samples, cheap->asked->plan,
                              NULL, 0, why);
    for (int r = 0; r < cheap->samples.row_count; r++)
        for (int v = 0; v < VALUE_COUNT; v++)
            cheap->offset[r][v] = r < gaps.measured && isfinite(gaps.gap[r].delta[v])
                                      ? cheap->offset[r][v] - gaps.gap[r].delta[v]
                                      : 0;
    pool_release(&gaps.memory);
    memcpy(weighted, cheap->offset, bytes);
    weigh(cheap, true_gaps, weighted);
    /* A change of some share of the fields changes the rule's error by about that share. */
    double rule = sqrt(mean_product(cheap, *weighted, *weighted));
    cheap->exact = fmin(1e-4 * cheap->start, 0.1 * cheap->asked->tolerance / DEFAULT_TOLERANCE) +
                   rule * fmin(1, 10 * DEFAULT_TOLERANCE * cheap->start);
    return excuse_rerun(result, why);
}

status screen_create(screen *cheap, const inquiry *asked, const change_set *anchor,
                     const gap_set *gaps, failure *why)
{
    *cheap = (screen){.asked = asked, .problem = *asked->problem};
    cheap->samples.file = asked->samples->file;
    cheap->samples.file_count = asked->samples->file_count;
    int usual = problem_default_quadrature(asked->problem);
    if (usual < cheap->problem.quadrature_degree)
        cheap->problem.quadrature_degree = usual;
    TRY(choose_rows(cheap, gaps, why));
    if (!cheap->value_count)
        return MHDREF_OK;
    cheap->rounding = sqrt(cheap->rounding / cheap->value_count);
    return find_offset(cheap, anchor, gaps, why);
}
