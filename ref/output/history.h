/* history.csv and the other tables that grow by whole steps while a run goes on. */
#pragma once

#include "output/csv.h"
#include "output/folder.h"
#include "run/sampler.h"
#include "run/walls/walls.h"

enum { HISTORY_FILES = 5 };

typedef struct {
    FILE *stream; /* null for a file that this run does not have */
    char path[PATH_SIZE];
    double length; /* in bytes, up to the last whole step */
    int columns;   /* the most that its rows may have */
} history_file;

typedef struct {
    pool memory;
    wall_meter *meter;
    sampler probes;
    history_file file[HISTORY_FILES]; /* history.csv is the first */
} history;

typedef struct {
    const char *name;
    bool (*is_wanted)(const discretisation *discrete); /* null if it always is */
    /* The rows of the run's present step, after the header if the file is empty. */
    status (*write)(history *log, const simulation *run, history_file *file, failure *why);
} history_table;

extern const history_table HISTORY_TABLES[HISTORY_FILES];

/* Opens a zeroed history, and cuts the files back to these lengths: zeros for a new run. The caller
 * closes it whether or not this succeeds. */
status history_open(history *log, const simulation *run, results_folder *folder,
                    const double length[HISTORY_FILES], failure *why);

/* Adds the run's present step, and to an empty file its header. A failure takes it back. */
status history_append(history *log, const simulation *run, failure *why);

/* Waits until all is on the disk, and gives the files' lengths. */
status history_sync(history *log, double length[HISTORY_FILES], failure *why);

void history_close(history *log);

/* The same rows of history.csv, for any stream, with at most so many columns. */
void history_write_ledger(FILE *stream, const simulation *run, int columns);

/* A writer of a table's rows. An empty file first gets its header: step, `second`, the names. */
csv_writer history_rows(const history_file *file, const char *second, const char *const *names,
                        int count);

/* outline_rows.c */
bool has_outlines(const discretisation *discrete);
status write_outlines(history *log, const simulation *run, history_file *file, failure *why);
