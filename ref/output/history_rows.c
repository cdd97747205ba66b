/* What each table of a history holds of a step. */
#include "output/history.h"
#include "output/sample_rows.h"
#include "run/regions.h"

csv_writer history_rows(const history_file *file, const char *second, const char *const *names,
                        int count)
{
    csv_writer csv = {.stream = file->stream};
    if (file->length == 0) {
        csv_texts(&csv, (const char *const[]){"step", second}, 2);
        csv_texts(&csv, names, count);
        csv_end_row(&csv);
    }
    return csv;
}

void history_write_ledger(FILE *stream, const simulation *run, int columns)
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

static status write_ledger(history *log, const simulation *run, history_file *file, failure *why)
{
    (void)log, (void)why;
    history_write_ledger(file->stream, run, file->columns);
    return MHDREF_OK;
}

static status write_walls(history *log, const simulation *run, history_file *file, failure *why)
{
    const wall_numbers *numbers;
    TRY(wall_meter_read(log->meter, &numbers, why));
    csv_writer csv = history_rows(file, "wall", WALL_NAMES, WALL_NUMBERS);
    for (int wall = 0; wall < run->problem->grid.wall_count; wall++) {
        csv_integer(&csv, run->now->step);
        csv_text(&csv, run->problem->grid.wall[wall].name);
        csv_numbers(&csv, (const double *)&numbers[wall],
                    (int)fmin(file->columns - 2, WALL_NUMBERS));
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static bool has_probes(const discretisation *discrete)
{
    return discrete->problem->probe_count;
}

/* A probe stays in its place. While a moving mesh has left it, it has no row. */
static status write_probes(history *log, const simulation *run, history_file *file, failure *why)
{
    const mhd_problem *problem = run->problem;
    if (file->length == 0)
        sample_rows_header(file->stream, true);
    for (int p = 0; p < problem->probe_count; p++) {
        given_point point = {.at = problem->probes[p].at};
        location found[MAX_LOCATIONS];
        point_values values;
        if (!sampler_find(&log->probes, point, found))
            continue;
        TRY(sampler_read(&log->probes, point, &values, why));
        sample_rows_write(file->stream, run->now->step, &values, problem->probes[p].name);
    }
    return MHDREF_OK;
}

/* One region that nothing bounds or weighs has no history to tell. */
static bool has_regions(const discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    bool kept = problem->grid.region_count > 1;
    FOR_MODELS (each, discrete->model, wants_regions)
        kept = true;
    for (int c = 0; c < problem->condition_count; c++)
        kept |= problem->conditions[c].flow == FLOW_TRACTION;
    return kept;
}

static status write_regions(history *log, const simulation *run, history_file *file, failure *why)
{
    (void)log;
    const mesh *grid = &run->problem->grid;
    csv_writer csv = history_rows(file, "region", REGION_NAMES, REGION_NUMBERS);
    SCRATCH pool memory = {0};
    region_measures *region;
    ALLOCATE(&memory, region, regions_count(grid), why);
    TRY(regions_measure(&run->discrete, run->now, region, why));
    for (int r = 0; r < regions_count(grid); r++) {
        csv_integer(&csv, run->now->step);
        csv_text(&csv, regions_name(grid, r));
        csv_numbers(&csv, (const double *)&region[r], REGION_NUMBERS);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

const history_table HISTORY_TABLES[HISTORY_FILES] = {
    {"history.csv", NULL, write_ledger},
    {"walls.csv", NULL, write_walls},
    {"probes.csv", has_probes, write_probes},
    {"regions.csv", has_regions, write_regions},
    {"outlines.csv", has_outlines, write_outlines}};
