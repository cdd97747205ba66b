/* What a night has measured, and the verdict on it. */
#ifndef NIGHTLY_FINDINGS_H
#define NIGHTLY_FINDINGS_H

#include "import/import.h"
#include "nightly/night.h"
#include "oracle/convergence/ladder.h"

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
    const char *name;
    finding_kind kind;
    double value;
    double limit; /* the least for a rate, else the most; NaN for none */
    double floor; /* the change that rounding alone can make */
    double earlier[EARLIER_COUNT];
    const char *fault; /* null if it is sound */
} finding;

typedef struct {
    night *tonight;
    const job *work;
    const json_value *record; /* null if the job is missing */
    const json_value *result; /* summary.json, ladder.json or comparison.json */
    const char *fault;        /* of the job itself */
    int count;
    finding *finding;
} job_findings;

typedef struct {
    night *tonight;
    job_findings *jobs; /* in the suite's order */
    const json_value *earlier[EARLIER_COUNT];
    const char *fault; /* of the suite as a whole */
    int fault_count;
} night_findings;

static inline bool job_has_passed(const job_findings *own)
{
    bool passed = !own->fault;
    for (int f = 0; f < own->count; f++)
        passed &= !own->finding[f].fault;
    return passed;
}

static inline bool job_is_stored_table(const job *work)
{
    return job_value(work, "table", 0) && !job_value(work, "command", 0);
}

/* "passed", "failed" or "missing" */
const char *job_state(const job_findings *own);

/* measure.c */

finding *finding_add(job_findings *own, const char *name, finding_kind kind, double value,
                     double limit);

/* The rounding floor that the job's result gives under this name, or else 0. */
double job_floor(const job_findings *own, const char *name);

/* Null if there is none. */
const finding *finding_named(const job_findings *own, const char *name);

/* Reads every job's results. What cannot be read is that job's fault. */
status findings_collect(night_findings *all, failure *why);

/* The measure of ladder.h that has this name, or else MEASURE_COUNT. */
int measure_named(const char *name);

/* Adds the rate of an error, with the least that the job expects. */
void measure_rate(job_findings *own, const char *name, double rate, ladder_kind kind);

/* An expectation for something that was never measured must not pass unseen. */
status check_expectations(const job_findings *own, const char *key, const json_value *measured,
                          failure *why);

/* The options by which `converge` or `grade` judges what a job expects; the last may be null. */
void expectation_options(night *tonight, const job *work, const char *word[2]);

/* Of one error, between two runs. */
double series_rate(const job_findings *coarse, const job_findings *fine, int measure);

/* The job before this one in its series, or null. */
const job_findings *series_previous(const night_findings *all, const job_findings *own);

/* The side of a cube of six cells, for a domain of volume 1. */
double series_size(const job_findings *own);

/* A table job's CSV file. */
const char *table_job_path(night *tonight, const job *work);

/* measure_run.c */
status measure_run(night_findings *all, job_findings *own, table sheet[3], failure *why);

/* results.c */

/* A number of a run job, as reading_parse describes it. */
status measure_reading(night *tonight, const job *work, const char *text, double *value,
                       failure *why);

/* The [result] sections of a run job. */
void measure_results(night *tonight, job_findings *own);

/* judge.c */

/* Holds each finding against its limit and the earlier nights. */
void findings_judge(night_findings *all);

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

#endif
