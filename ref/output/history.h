/* history.csv and the other tables that grow by whole steps while a run goes on. */
#ifndef OUTPUT_HISTORY_H
#define OUTPUT_HISTORY_H

#include "output/folder.h"
#include "run/sampler.h"
#include "run/walls/meter.h"

enum {
    HISTORY_LEDGER,
    HISTORY_WALLS,
    HISTORY_PROBES,
    HISTORY_REGIONS,
    HISTORY_OUTLINES,
    HISTORY_FILES
};

extern const char *const HISTORY_NAMES[HISTORY_FILES];

typedef struct {
    pool memory;
    wall_meter *meter;
    sampler probes;
    FILE *stream[HISTORY_FILES]; /* null for a file that this run does not have */
    char path[HISTORY_FILES][PATH_SIZE];
    double length[HISTORY_FILES]; /* in bytes, up to the last whole step */
    int columns[HISTORY_FILES];
} history;

/* Opens a zeroed history, and cuts the files back to these lengths: zeros for a new run. The caller
 * closes it whether or not this succeeds. */
status history_open(history *log, const simulation *run, results_folder *folder,
                    const double length[HISTORY_FILES], failure *why);

/* Adds the run's present step, and to an empty file its header. A failure takes it back. */
status history_append(history *log, const simulation *run, failure *why);

/* Waits until all is on the disk. */
status history_sync(history *log, failure *why);

void history_close(history *log);

/* The same rows of history.csv, for any stream. */
void history_write_ledger(FILE *stream, const simulation *run);

#endif
