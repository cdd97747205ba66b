#include "output/history.h"

#include "output/csv.h"
#include "output/outline_rows.h"
#include "output/region_rows.h"
#include "output/sample_rows.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

const char *const HISTORY_NAMES[HISTORY_FILES] = {"history.csv", "walls.csv", "probes.csv",
                                                  "regions.csv", "outlines.csv"};

/* A file that an earlier release began keeps its columns, which are the first of today's. */
static int count_columns(const char *path)
{
    FILE *stream = fopen(path, "r");
    int count = 1;
    for (int c; stream && (c = getc(stream)) != EOF && c != '\n';)
        count += c == ',';
    if (stream)
        fclose(stream);
    return count;
}

/* A run that is resumed goes on with the files that it has. */
static bool is_kept(const simulation *run, int file, const double length[HISTORY_FILES])
{
    const mhd_problem *problem = run->problem;
    if (length[HISTORY_LEDGER] > 0)
        return length[file] > 0;
    if (file == HISTORY_OUTLINES)
        return outline_rows_are_kept(problem);
    if (file == HISTORY_REGIONS)
        return region_rows_are_kept(&run->discrete);
    return file != HISTORY_PROBES || problem->probe_count;
}

status history_open(history *log, const simulation *run, results_folder *folder,
                    const double length[HISTORY_FILES], failure *why)
{
    TRY(wall_meter_create(&log->meter, &log->memory, run, why));
    if (run->problem->probe_count)
        TRY(sampler_create(&log->probes, &log->memory, run, why));
    for (int f = 0; f < HISTORY_FILES; f++) {
        struct stat found;
        if (!is_kept(run, f, length))
            continue;
        TRY(folder_reserve(folder, HISTORY_NAMES[f], log->path[f], why));
        if (length[f] > 0 && (stat(log->path[f], &found) || (double)found.st_size < length[f]))
            return FAIL(
                why, MHDREF_BAD_INPUT,
                "%s has lost rows since the checkpoint was written, so the run cannot resume",
                log->path[f]);
    }
    for (int f = 0; f < HISTORY_FILES; f++) {
        if (!is_kept(run, f, length))
            continue;
        log->length[f] = length[f];
        log->columns[f] = length[f] > 0 ? count_columns(log->path[f]) : INT_MAX;
        log->stream[f] = fopen(log->path[f], "a");
        if (!log->stream[f] || ftruncate(fileno(log->stream[f]), (off_t)length[f]))
            return file_failure("write", log->path[f], why);
    }
    return MHDREF_OK;
}

static void write_ledger(FILE *stream, const simulation *run, int columns)
{
    csv_writer csv = {.stream = stream};
    if (run->now->step == 0) {
        csv_texts(&csv, (const char *const[]){"step", "time"}, 2);
        csv_texts(&csv, LEDGER_NAMES, LEDGER_COUNT);
        if (run->problem->steady)
            csv_text(&csv, "steady");
        csv_end_row(&csv);
    }
    csv_integer(&csv, run->now->step);
    csv_number(&csv, run->now->time);
    csv_numbers(&csv, ledger_values(&run->ledger),
                columns - 2 < LEDGER_COUNT ? columns - 2 : LEDGER_COUNT);
    if (run->problem->steady)
        csv_integer(&csv, 1);
    csv_end_row(&csv);
}

void history_write_ledger(FILE *stream, const simulation *run)
{
    write_ledger(stream, run, INT_MAX);
}

static status write_walls(history *log, const simulation *run, failure *why)
{
    csv_writer csv = {.stream = log->stream[HISTORY_WALLS]};
    int count = log->columns[HISTORY_WALLS] - 2;
    const wall_reading *reading;
    TRY(wall_meter_read(log->meter, &reading, why));
    if (log->length[HISTORY_WALLS] == 0) {
        csv_texts(&csv, (const char *const[]){"step", "wall"}, 2);
        csv_texts(&csv, WALL_NAMES, WALL_NUMBERS);
        csv_end_row(&csv);
    }
    for (int wall = 0; wall < run->problem->grid.wall_count; wall++) {
        csv_integer(&csv, run->now->step);
        csv_text(&csv, run->problem->grid.wall[wall].name);
        csv_numbers(&csv, (const double *)&reading[wall],
                    count < WALL_NUMBERS ? count : WALL_NUMBERS);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

/* A probe stays in its place. While a moving mesh has left it, it has no row. */
static status write_probes(history *log, const simulation *run, failure *why)
{
    const mhd_problem *problem = run->problem;
    FILE *stream = log->stream[HISTORY_PROBES];
    if (!stream || !problem->probe_count)
        return MHDREF_OK;
    if (log->length[HISTORY_PROBES] == 0)
        sample_rows_header(stream, true);
    for (int p = 0; p < problem->probe_count; p++) {
        given_point point = {.at = problem->probes[p].at};
        location found[MAX_LOCATIONS];
        point_values values;
        if (!sampler_find(&log->probes, point, found))
            continue;
        TRY(sampler_read(&log->probes, point, &values, why));
        sample_rows_write(stream, run->now->step, &values, problem->probes[p].name);
    }
    return MHDREF_OK;
}

static status write_step(history *log, const simulation *run, failure *why)
{
    write_ledger(log->stream[HISTORY_LEDGER], run, log->columns[HISTORY_LEDGER]);
    TRY(write_walls(log, run, why));
    TRY(write_probes(log, run, why));
    if (log->stream[HISTORY_OUTLINES])
        outline_rows_write(log->stream[HISTORY_OUTLINES], run, log->length[HISTORY_OUTLINES] == 0);
    if (log->stream[HISTORY_REGIONS])
        TRY(region_rows_write(log->stream[HISTORY_REGIONS], run, log->length[HISTORY_REGIONS] == 0,
                              why));
    for (int f = 0; f < HISTORY_FILES; f++)
        if (log->stream[f] && (fflush(log->stream[f]) || ferror(log->stream[f])))
            return file_failure("write", log->path[f], why);
    return MHDREF_OK;
}

static void take_back_step(history *log)
{
    history_close(log);
    for (int f = 0; f < HISTORY_FILES; f++)
        if (log->path[f][0] &&
            (log->length[f] == 0 || truncate(log->path[f], (off_t)log->length[f])))
            unlink(log->path[f]);
}

status history_append(history *log, const simulation *run, failure *why)
{
    status result = write_step(log, run, why);
    if (result != MHDREF_OK)
        take_back_step(log);
    for (int f = 0; f < HISTORY_FILES; f++)
        if (log->stream[f])
            log->length[f] = (double)ftello(log->stream[f]);
    return result;
}

status history_sync(history *log, failure *why)
{
    for (int f = 0; f < HISTORY_FILES; f++)
        if (log->stream[f] && fsync(fileno(log->stream[f])))
            return file_failure("write", log->path[f], why);
    return MHDREF_OK;
}

void history_close(history *log)
{
    for (int f = 0; f < HISTORY_FILES; f++) {
        if (log->stream[f])
            fclose(log->stream[f]);
        log->stream[f] = NULL;
    }
    pool_release(&log->memory);
}
