/* What a night has measured, and the verdict on it. */
#pragma once

#include "nightly/night.h"
#include "oracle/convergence/convergence.h"
#include "oracle/plot/plot.h"

enum { VERDICT_FORMAT = 1 };
enum { EARLIER_LAST, EARLIER_BASELINE, EARLIER_COUNT };

/* How a number is held against earlier nights. */
typedef enum {
    FINDING_ERROR,     /* must not grow */
    FINDING_RATE,      /* must not fall */
    FINDING_VALUE,     /* must not change */
    FINDING_COVERAGE,  /* a count of what was checked: must not fall at all */
    FINDING_UNCOVERED, /* a count of what was not: must not grow at all */
    FINDING_INVARIANT, /* only its limit counts */
} finding_kind;

typedef struct {
    check tonight;
    finding_kind kind;
    double floor; /* the change that rounding alone can make */
    double earlier[EARLIER_COUNT];
} finding;

/* A known answer against its row of values.csv. The sizes are relative, unless the answer is 0. */
typedef struct {
    double error, bar; /* NaN for an infinite answer */
    double floor;      /* an error under this cannot be told from none */
    bool is_asked;     /* the job names it in `for`, or names nothing */
} bar_trial;

typedef struct {
    int known, covered;
    /* The median of bar / true error, of the numbers that were asked for and of all. NaN if no
     * error is above its floor. */
    double ratio, ratio_of_all;
} bar_score;

/* Of the median over all problems. */
#define MOST_BAR_RATIO 20.0

typedef struct {
    night *tonight;
    const job *work;
    const json_value *record; /* null if the job is missing */
    const json_value *result; /* summary.json, ladder.json or comparison.json */
    const char *fault;        /* of the job itself */
    int count;
    finding *finding;
    bar_score bars;
    int trial_count;
    bar_trial *trial;
} job_findings;

typedef struct {
    night *tonight;
    job_findings *jobs; /* in the suite's order */
    const json_value *earlier[EARLIER_COUNT];
    const char *fault; /* of the suite as a whole */
    int fault_count;
    bar_score bars; /* in whose ratio each job counts once */
} night_findings;

static inline bool job_has_passed(const job_findings *done)
{
    bool passed = !done->fault;
    for (int f = 0; f < done->count; f++)
        passed &= done->finding[f].tonight.outcome != BROKEN;
    return passed;
}

static inline bool job_is_stored_table(const job *work)
{
    return job_value(work, "table", 0) && !job_value(work, "command", 0);
}

/* "passed", "failed" or "missing" */
const char *job_state(const job_findings *done);

/* measure.c */

/* The limit is the least for a rate, and else the most; NaN for none. */
finding *finding_add(job_findings *done, const char *name, finding_kind kind, double value,
                     double limit);

/* The rounding floor that the job's result gives under this name, or else 0. */
double job_floor(const job_findings *done, const char *name);

/* Null if there is none. */
const finding *finding_named(const job_findings *done, const char *name);

/* Reads every job's results. What cannot be read is that job's fault. */
status findings_collect(night_findings *all, failure *why);

/* The levels of a [converge] or [grade] job, or those of a run's series up to that run. */
void job_study(const night_findings *all, const job_findings *done, study *errors);

/* Adds the finest errors and their rates, with the least that the job expects. */
status measure_study(job_findings *done, study *errors, failure *why);

/* The options by which `converge` or `grade` judges what a job expects; the last may be null. */
void expectation_options(night *tonight, const job *work, const char *word[2]);

/* The job before this one in its series, or null. */
const job_findings *series_previous(const night_findings *all, const job_findings *done);

/* A table job's CSV file. */
const char *table_job_path(night *tonight, const job *work);

/* measure_run.c */
status measure_run(night_findings *all, job_findings *done, failure *why);

/* measure_bars.c */

/* The values.csv of a reference job. */
status job_read_values(const job_findings *done, table *values, failure *why);

/* Holds each error bar of a reference job against its `known` answer. */
status measure_reference(job_findings *done, failure *why);

/* Scores the bars of each job and of the suite, whose fault it is if they are too wide. */
status measure_all_bars(night_findings *all, failure *why);

/* results.c */

/* run_value_take for a run job. */
status job_run_value(const job_findings *done, const char *text, double *value, failure *why);

/* The [result] sections of a job. */
void measure_results(night *tonight, job_findings *done);

/* judge.c */

/* Holds each finding against the earlier nights. */
void findings_judge(night_findings *all);

/* Calls `tell` for each fault of a job and of its findings. */
void job_each_fault(const job_findings *done,
                    void (*tell)(FILE *, const char *job, const char *fault), FILE *stream);

/* A sentence on what was checked. */
const char *findings_summary(const night_findings *all);

/* A `file_content`. */
status findings_write_json(FILE *stream, const void *context, failure *why);

/* archive.c */

/* Reads the last night before this one, and the baseline. */
status archive_read(night_findings *all, const char *history, failure *why);

/* Adds this night. The first that passes becomes the baseline. */
status archive_add(const night_findings *all, const char *history, failure *why);

/* Makes the latest night the baseline. */
status archive_pin(night *tonight, const char *history, failure *why);
