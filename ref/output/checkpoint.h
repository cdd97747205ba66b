/* The state of a run, in one file that is whole or absent.
 *
 * It is a sequence of 64-bit words in the machine's byte order: the 16 letters of the mark, the
 * format, the case's hash, the solver's settings and the step; then for each array its name in 48
 * bytes, its length and its doubles; and last a hash of all the words before. Each single value is
 * an array of its own, such as "ledger.energy". Format 1, whose names had 16 bytes, is read too.
 *
 * Formats 2 and 3 look alike. A run of format 3 has p and φ above their datums. One of format 1 or
 * 2 has them whole, and the defaults of version 0.1; it goes on so, in format 2. */
#pragma once

#include "output/history.h"
#include "output/summary.h"

enum { CHECKPOINT_FORMAT = 3 };

typedef struct {
    simulation *run;
    run_record *record;
    double *history_length; /* HISTORY_FILES numbers */
    bool fields_only;       /* for reading: do not rebuild the factors, since no step will follow */
} checkpoint;

status checkpoint_write(results_folder *folder, const checkpoint *state, failure *why);

/* Before a stored run's case is read: tells the zeroed problem of the format in that folder. Any
 * fault of the file is left to checkpoint_read. */
void checkpoint_prepare(const char *folder, mhd_problem *problem);

/* Takes the place of simulation_start. A file that is damaged, of a later format or of another case
 * is bad input. */
status checkpoint_read(const char *path, const checkpoint *state, failure *why);

/* In place of simulation_start and all steps: reads the last step of the run in a folder. */
status finished_run_read(simulation *run, const char *folder, run_record *record, failure *why);
