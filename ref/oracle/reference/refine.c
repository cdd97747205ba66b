/* Chooses each next level, and gives the verdict. */
#include "oracle/reference/parts.h"

#include "base/machine.h"
#include "base/text.h"

#include <string.h>

/* A coarse mesh may have no steady state, and a fine one need a shorter step. So a level that fails
 * is passed over, up to so many times in a row. */
enum { MOST_FAILURES = 3, MOST_FIRST_FAILURES = 6 };

/* values.csv has a row for each number and time. */
#define MOST_NUMBERS 2e7

static status judge(reference *job, failure *why)
{
    solution_sizes sizes = find_sizes(job);
    TRY(estimate_errors(job, &sizes, why));
    allow_errors(job, &sizes);
    return folder_write(job->folder, VALUES_NAME, reference_write_values, job, why);
}

/* How many levels refine the one before them in a dimension. */
static int count_refinements(const reference *job, int dimension)
{
    int count = 0;
    for (const reference_level *level = last_level(job); level > job->level; level--)
        count += level->about.refinement[dimension] > level[-1].about.refinement[dimension];
    return count;
}

/* The dimension that leaves the larger error; of two that show no order yet, the less refined. */
static int choose_dimension(const reference *job, shortfall missing)
{
    int in_space = count_refinements(job, IN_SPACE);
    if (isinf(missing.excess[IN_SPACE]) && isinf(missing.excess[IN_TIME]))
        return in_space >= 2 && count_refinements(job, IN_TIME) < in_space ? IN_TIME : IN_SPACE;
    return missing.excess[IN_TIME] > missing.excess[IN_SPACE] ? IN_TIME : IN_SPACE;
}

typedef struct {
    int failures;                /* since the last level that was wanted and solved */
    int skipped;                 /* levels in space since then */
    failure fault;               /* of the first of them */
    int64_t pending[DIMENSIONS]; /* a level that was begun before, or −1 */
} attempts;

/* The pending level goes before `next`. */
static status attempt(reference *job, attempts *tried, const int64_t next[DIMENSIONS],
                      level_outcome *outcome, failure *why)
{
    /* Steps can be saved, so a resumed job gets on with a level that is longer than its time. */
    bool must_begin = !job->given->steady && job->folder->mode == FOLDER_RESUME && job->is_idle;
    TRY(run_level(job, tried->pending[0] < 0 ? next : tried->pending, must_begin, outcome, why));
    tried->pending[0] = -1;
    return MHDREF_OK;
}

static void pass_over(const reference *job, attempts *tried, level_outcome outcome,
                      const failure *why)
{
    tell_progress(&job->asked.options.host, "level %d is passed over: %s", job->level_count + 1,
                  why->message);
    tried->skipped += outcome.kind == LEVEL_NEEDS_CELLS;
    if (!tried->failures++)
        tried->fault = *why;
}

/* A fault that comes again in the same words is the case's own. */
static status run_first_level(reference *job, attempts *tried, failure *why)
{
    for (;;) {
        level_outcome outcome;
        TRY(attempt(job, tried, (int64_t[]){tried->skipped, tried->failures - tried->skipped},
                    &outcome, why));
        if (outcome.kind == LEVEL_TOO_LARGE)
            return MHDREF_CHECK_FAILED;
        if (outcome.kind == LEVEL_DONE) {
            tried->failures = tried->skipped = 0;
            return MHDREF_OK;
        }
        if (tried->failures == MOST_FIRST_FAILURES || seconds_left(job) < 0 ||
            (tried->failures && !strcmp(why->message, tried->fault.message)))
            return outcome.cause;
        pass_over(job, tried, outcome, why);
    }
}

/* MHDREF_CHECK_FAILED if there can be no further level. */
static status run_next_level(reference *job, attempts *tried, shortfall missing, failure *why)
{
    const int64_t *last = last_level(job)->about.refinement;
    const int64_t shorter[] = {last[IN_SPACE], last[IN_TIME] + 1},
                  finer[] = {last[IN_SPACE] + 1 + tried->skipped, last[IN_TIME]};
    bool in_space = choose_dimension(job, missing) == IN_SPACE;
    if (job->level_count + 2 > MOST_REFERENCE_LEVELS)
        return FAIL(why, MHDREF_CHECK_FAILED, "there are %d levels, the limit", job->level_count);
    level_outcome outcome;
    TRY(attempt(job, tried, in_space ? finer : shorter, &outcome, why));
    if (outcome.kind == LEVEL_DONE && in_space)
        tried->failures = tried->skipped = 0;
    if (outcome.kind == LEVEL_DONE || outcome.kind == LEVEL_TOO_LARGE)
        return outcome.kind == LEVEL_DONE ? MHDREF_OK : MHDREF_CHECK_FAILED;
    pass_over(job, tried, outcome, why);
    if (in_space && tried->failures <= MOST_FAILURES) {
        if (outcome.kind == LEVEL_NEEDS_CELLS)
            return MHDREF_OK;
        TRY(attempt(job, tried, shorter, &outcome, why));
        if (outcome.kind == LEVEL_DONE || outcome.kind == LEVEL_TOO_LARGE)
            return outcome.kind == LEVEL_DONE ? MHDREF_OK : MHDREF_CHECK_FAILED;
    }
    return FAIL(why, MHDREF_CHECK_FAILED, "no finer level could be solved: %.800s",
                tried->fault.message);
}

static void name_shortfall(const reference *job, shortfall missing, failure *why)
{
    const number_series *series = &job->layout.series[missing.series];
    const error_bar *bar = bar_at(job, missing.time, missing.series);
    if (count_refinements(job, IN_SPACE) < 2 ||
        (!job->given->steady && count_refinements(job, IN_TIME) < 2))
        failure_prefix(why, "there are no bars yet, since they take two refinements in space%s; ",
                       job->given->steady ? "" : " and two in time");
    else if (isinf(bar->error))
        failure_prefix(why, "%s.%s shows no convergence; ", text_show(series->name).text,
                       series->quantity);
    else
        failure_prefix(why, "%s.%s has reached %.1e, and not %g%s; ", text_show(series->name).text,
                       series->quantity, job->asked.accuracy * bar->error / bar->allowed,
                       job->asked.accuracy,
                       job->asked.wanted_count ? "" : " (--for asks for fewer numbers)");
}

static status refine(reference *job, attempts *tried, failure *why)
{
    if (!job->level_count)
        TRY(run_first_level(job, tried, why));
    for (;;) {
        TRY(judge(job, why));
        shortfall missing = find_shortfall(job, false);
        if (missing.series < 0)
            break;
        const reference_request *asked = &job->asked;
        status result = asked->after_step && asked->after_step(asked->context, 0, 0)
                            ? FAIL(why, MHDREF_STOPPED, INTERRUPTED)
                            : run_next_level(job, tried, missing, why);
        if (result == MHDREF_CHECK_FAILED)
            name_shortfall(job, missing, why);
        TRY(result);
    }
    TRY(remove_workplace(job, why));
    shortfall missing = find_shortfall(job, true);
    if (missing.series < 0)
        return MHDREF_OK;
    const number_series *series = &job->layout.series[missing.series];
    return FAIL(
        why, MHDREF_CHECK_FAILED,
        "%s.%s has no finite value, since the given velocity or potential jumps on an edge. "
        "All that is finite has its accuracy; --for names what you need",
        text_show(series->name).text, series->quantity);
}

static status compute(reference *job, failure *why)
{
    const reference_request *asked = &job->asked;
    if (!(asked->accuracy >= LEAST_ACCURACY))
        return REFUSE(why, "an accuracy of %g is below rounding, which leaves %g at best",
                      asked->accuracy, LEAST_ACCURACY);
    if (!(asked->accuracy < 1))
        return REFUSE(why, "the accuracy is a share under 1, such as 1e-4, and not %g",
                      asked->accuracy);
    if (!(asked->minutes > 0))
        return REFUSE(why, "the minutes must be positive, not %g", asked->minutes);
    if (job->folder->mode != FOLDER_RESUME) {
        TRY(folder_spare(job->folder, job->given->path, why));
        TRY(folder_spare(job->folder, job->given->mesh_path, why));
    }
    TRY(levels_begin(job, why));
    TRY(numbers_lay_out(job, why));
    TRY(choose_wanted(job, why));
    if ((double)job->layout.time_count * job->layout.width > MOST_NUMBERS)
        return REFUSE(why,
                      "%d times with %d numbers each are past the limit of %g numbers. Give a "
                      "longer dt: it sets the times of the values, and not the step",
                      job->layout.time_count, job->layout.width, MOST_NUMBERS);
    level_header pending = {0};
    if (job->folder->mode == FOLDER_RESUME)
        TRY(levels_load(job, &pending, why));
    attempts tried = {.pending = {pending.format ? pending.refinement[IN_SPACE] : -1,
                                  pending.refinement[IN_TIME]}};
    return refine(job, &tried, why);
}

status reference_compute(reference *job, failure *why)
{
    job->began = machine_seconds();
    job->is_idle = true;
    job->outcome = compute(job, why);
    job->fault = *why;
    char *cursor = job->warnings.text;
    for (const char *line; (line = text_next_line(&cursor)) && *line;)
        warn_host(&job->asked.options.host, "%s", line);
    return job->outcome;
}

void reference_release(reference *job)
{
    problem_release(&job->outline);
    problem_release(&job->coarsest);
    pool_release(&job->memory);
}
