#include "output/region_rows.h"

#include "output/csv.h"
#include "run/regions.h"

static const char *const NAMES[] = {"step", "region", "volume", "x",  "y",
                                    "z",    "ux",     "uy",     "uz", "area"};

bool region_rows_are_kept(const discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    bool kept = problem->grid.region_count > 1;
    FOR_MODELS (each, discrete->model, wants_regions)
        kept = true;
    for (int c = 0; c < problem->condition_count; c++)
        kept |= problem->conditions[c].flow == FLOW_TRACTION;
    return kept;
}

status region_rows_write(FILE *stream, const simulation *run, bool with_header, failure *why)
{
    const mesh *grid = &run->problem->grid;
    csv_writer csv = {.stream = stream};
    if (with_header) {
        csv_texts(&csv, NAMES, LENGTH(NAMES));
        csv_end_row(&csv);
    }
    pool memory = {0};
    region_measures *region;
    ALLOCATE(&memory, region, regions_count(grid), why);
    status result = regions_measure(&run->discrete, run->now, region, why);
    for (int r = 0; result == MHDREF_OK && r < regions_count(grid); r++) {
        csv_integer(&csv, run->now->step);
        csv_text(&csv, regions_name(grid, r));
        csv_number(&csv, region[r].volume);
        csv_numbers(&csv, region[r].centre.at, 3);
        csv_numbers(&csv, region[r].velocity.at, 3);
        csv_number(&csv, region[r].area);
        csv_end_row(&csv);
    }
    pool_release(&memory);
    return result;
}
