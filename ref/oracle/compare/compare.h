/* Judges another code of the same scheme by its samples: all that `mhdref compare` does. */
#pragma once

#include "oracle/diagnose/diagnose.h"
#include "oracle/equations/equations.h"

/* All zeros asks for the defaults. */
typedef struct {
    double tolerance; /* as a share of each field's size; 0 for DEFAULT_TOLERANCE */
    bool skip_diagnosis;
    simulation_options options;
    /* Each may be null: the progress of our run, and of the reruns of a diagnosis. */
    void (*after_step)(void *context, int step, int last);
    void (*after_rerun)(void *context, int done, int all);
    void *context;
} comparison_request;

typedef struct {
    int steps, cells;    /* that have a sample */
    bool constant_hides; /* a free field never has two points in a step, with different values */
    int missing_regions;
    const char **missing_region;
} coverage;

typedef struct {
    pool memory;
    const mhd_problem *problem;
    const sample_set *samples;
    double tolerance;
    gap_set gaps;
    match_result seen;
    coverage covered;
    bool diagnosed;
    diagnosis diagnosis;
    step_check steps;
} comparison;

/* Runs the problem and fills a zeroed comparison, which the caller releases whether or not this
 * succeeds. The samples are sorted; they and the problem must outlive it. A mismatch is no failure:
 * see `seen.match`. Samples that agree, but test nothing that a step computes, or agree
 * only by a floor that is too wide, are bad input. */
status compare_samples(comparison *found, const mhd_problem *problem, const sample_set *samples,
                       const comparison_request *request, failure *why);

void comparison_release(comparison *found);

/* MHDREF_CHECK_FAILED unless the samples give, at every step and for every point of a complete
 * export, each of u, p, J and φ that is not zero. */
status check_complete(const comparison *found, failure *why);

/* Each is a `file_content`, whose context is the comparison. */
status comparison_write_text(FILE *stream, const void *context, failure *why);
status comparison_write_json(FILE *stream, const void *context, failure *why);

/* The same members, for an object within another document. */
void comparison_write_members(json_writer *json, const comparison *found);

/* Writes comparison.json and the figures. */
status comparison_save(const comparison *found, results_folder *folder, const listener *host,
                       failure *why);

/* The rest serves this folder. */

status find_coverage(comparison *found, failure *why);

/* Samples that differ by no more than is allowed are a match only if that says something. */
status check_evidence(const comparison *found, failure *why);
