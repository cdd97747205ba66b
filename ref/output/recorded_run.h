/* A run that keeps its history, fields, checkpoint and summary in a folder. */
#pragma once

#include "output/checkpoint.h"
#include "output/vtu.h"
#include "run/errors.h"

/* For the patterns of folder_claim. */
#define RUN_PATTERNS                                                                               \
    "history.csv", "walls.csv", "regions.csv", "outlines.csv", "probes.csv", "summary.json",       \
        CHECKPOINT_NAME, VTU_PATTERNS

typedef struct {
    mhd_problem problem;
    simulation run;
    results_folder folder;
    history log;
    run_record record;
    double clock;             /* when record.seconds was last brought up to date */
    double interval, save_at; /* the user's, or -1; and the time of the next checkpoint */
    int saved_step, drawn_step;
    bool resumed, has_errors;
    double errors[ERROR_COUNT];
    result_floors floors; /* the caller sets them after the last step */
} recorded_run;

/* Starts, or goes on from the folder's checkpoint. The caller has set the problem, the run, the
 * folder, the clock and the interval. */
status recorded_run_begin(recorded_run *job, bool resuming, failure *why);

/* Takes a step and writes what is due. If the step fails, the last good one is saved. */
status recorded_run_step(recorded_run *job, failure *why);

/* Writes a checkpoint, unless this step has one. */
status recorded_run_save(recorded_run *job, failure *why);

/* Judges a run whose steps ended with `result`, and writes its summary. */
status recorded_run_finish(recorded_run *job, status result, bool interrupted, failure *why);

void recorded_run_release(recorded_run *job);
