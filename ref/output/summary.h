/* summary.json */
#pragma once

#include "base/json.h"
#include "output/folder.h"
#include "run/errors.h"

enum { SUMMARY_FORMAT = 1 };

/* What a run has gathered, also before it was resumed. These are doubles, for the checkpoint. */
typedef struct {
    double seconds, first_mass;
    double energy_residual, charge_residual, mass_change; /* the largest of any step */
    double jacobian_bound;                                /* the least */
    double broken_steps, inverted_steps; /* with a broken invariant; with an inverted cell */
} run_record;

enum { RECORD_COUNT = sizeof(run_record) / sizeof(double) };

/* In the order of the members. */
extern const char *const RECORD_NAMES[RECORD_COUNT];

void record_step(run_record *record, const simulation *run);

/* MHDREF_CHECK_FAILED, with the cause, if any step broke an invariant or inverted a cell. */
status record_check(const run_record *record, failure *why);

typedef struct {
    const simulation *run;
    const run_record *record;
    const char *status;
    const char *message;         /* may be null */
    const double *errors;        /* likewise */
    const result_floors *floors; /* likewise */
} run_summary;

status summary_write(results_folder *folder, const run_summary *summary, failure *why);

/* The members that tell which case this is, and how large. */
void summary_write_case(json_writer *json, const simulation *run);
