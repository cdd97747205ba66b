/* The error bars of `mhdref reference` against known answers. */
#include "nightly/findings.h"
#include "nightly/run_value.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

/* The relative error that the rounding of a well-conditioned solve leaves. */
#define ROUND_OFF_ERROR 1e-13

status job_read_values(const job_findings *done, table *values, failure *why)
{
    return table_read(values, night_path(done->tonight, done->work, "run/values.csv"), NULL, why);
}

/* The share of its bar, and of the answer's uncertainty, that the true error takes. */
static double share_of_bar(const known_answer *known, barred_value ours)
{
    if (isinf(known->value))
        return isinf(ours.bar) && !isnan(ours.value) ? 0 : INFINITY;
    double error = fabs(ours.value - known->value);
    return error == 0 ? 0 : error / (ours.bar + known->uncertainty);
}

static status measure_answer(job_findings *done, const char *text, table *values, failure *why)
{
    night *tonight = done->tonight;
    known_answer known;
    barred_value ours;
    bool found;
    known_answer_parse(&known, text);
    TRY(run_value_take_barred(&known.of, values, &found, &ours, why));
    const char *name = night_format(
        tonight, "%s.%s%s", known.of.name, known.of.column,
        known.of.pick == PICK_AT ? night_format(tonight, " at %.9g", known.of.from) : "");
    check *covers = &finding_add(done, night_format(tonight, "true error / bar of %s", name),
                                 FINDING_INVARIANT, share_of_bar(&known, ours), 1)
                         ->tonight;
    if (!found)
        check_break(covers, "values.csv has no row for %s", name);
    else if (covers->outcome == BROKEN)
        check_break(covers, "%s is %.12g ± %.2g, which does not cover the known %.12g", name,
                    ours.value, ours.bar, known.value);
    done->bars.covered += covers->outcome == HOLDS;
    if (isinf(known.value))
        return MHDREF_OK;
    double size = known.value == 0 ? 1 : fabs(known.value);
    const char *key = night_format(tonight, "%s.%s", known.of.name, known.of.column);
    bool is_asked = !job_value(done->work, "for", 0);
    for (int i = 0; job_value(done->work, "for", i); i++)
        is_asked |= !strcmp(job_value(done->work, "for", i), key);
    GROW(&tonight->memory, done->trial, done->trial_count + 1, why);
    done->trial[done->trial_count++] =
        (bar_trial){fabs(ours.value - known.value) / size, ours.bar / size,
                    fmax(known.uncertainty / size, ROUND_OFF_ERROR), is_asked};
    return MHDREF_OK;
}

status measure_reference(job_findings *done, failure *why)
{
    SCRATCH_TABLE values = {0};
    /* The command has judged by it, and as a limit it may not be loosened. */
    double accuracy = job_number(done->work, "accuracy", NAN);
    if (!isnan(accuracy))
        finding_add(done, "accuracy", FINDING_INVARIANT, accuracy, accuracy);
    TRY(job_read_values(done, &values, why));
    for (int i = 0; job_value(done->work, "known", i); i++)
        TRY(measure_answer(done, job_value(done->work, "known", i), &values, why));
    return MHDREF_OK;
}

/* Of those that are not NaN. */
static double median(double *values, int count)
{
    size_t kept = 0;
    for (int i = 0; i < count; i++)
        if (!isnan(values[i]))
            values[kept++] = values[i];
    return kept ? gsl_stats_median(values, 1, kept) : NAN;
}

static double median_ratio(const job_findings *done, bool of_all)
{
    double ratio[MAX_JOB_ENTRIES];
    for (int t = 0; t < done->trial_count; t++) {
        bar_trial one = done->trial[t];
        ratio[t] = (of_all || one.is_asked) && one.error > one.floor ? one.bar / one.error : NAN;
    }
    return median(ratio, done->trial_count);
}

status measure_all_bars(night_findings *all, failure *why)
{
    night *tonight = all->tonight;
    int count = tonight->plan.job_count;
    double *ratio;
    ALLOCATE(&tonight->memory, ratio, 2 * count, why);
    for (int j = 0; j < count; j++) {
        job_findings *done = &all->jobs[j];
        while (job_value(done->work, "known", done->bars.known))
            done->bars.known++;
        all->bars.known += done->bars.known;
        all->bars.covered += done->bars.covered;
        ratio[j] = done->bars.ratio = median_ratio(done, false);
        ratio[count + j] = done->bars.ratio_of_all = median_ratio(done, true);
    }
    all->bars.ratio = median(ratio, count);
    all->bars.ratio_of_all = median(ratio + count, count);
    if (all->bars.ratio > MOST_BAR_RATIO)
        all->fault = night_format(
            tonight,
            "the median error bar is %.3g times the true error, and must be at most %g times",
            all->bars.ratio, MOST_BAR_RATIO);
    return MHDREF_OK;
}
