/* What to sample, where two explanations fit the same samples: both are rerun, and compared in
 * every field at the centres of cells. */
#include "oracle/diagnose/diagnose.h"

#include "problem/case_reader.h"

enum { MOST_CELLS = 200 };

/* Rows of zeros, in the last two steps. */
static status place_rows(sample_set *set, pool *memory, const mesh *grid, int last, failure *why)
{
    ALLOCATE(memory, set->file, set->file_count = 1, why);
    ALLOCATE(memory, set->row, 2 * MOST_CELLS, why);
    set->file->has_start = true;
    for (int v = 0; v < VALUE_COUNT; v++)
        set->file->given[v] = true;
    for (int step = last > 1 ? last - 1 : 1; step <= last; step++)
        for (int cell = 0; cell < grid->cell_count; cell += 1 + grid->cell_count / MOST_CELLS)
            set->row[set->row_count++] = (sample_row){step, .start = cell_centre(grid, cell)};
    return MHDREF_OK;
}

status separate_rival(rival *other, const change_set *changes, mismatch cheap, int steps,
                      failure *why)
{
    SCRATCH pool memory = {0};
    const mesh *grid = &cheap.problem->grid;
    sample_set centres = {0};
    gap_set a, b;
    cheap.samples = &centres;
    TRY(place_rows(&centres, &memory, grid, steps + (steps < cheap.problem->step_count), why));
    TRY(rerun(&a, &memory, &cheap, changes, why));
    TRY(rerun(&b, &memory, &cheap, &other->changes, why));
    double most = 0;
    for (int r = 0; r < a.measured && r < b.measured; r++)
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            double share = (gap_distance(&a.gap[r], &b.gap[r], q) - a.floor[q]) / a.size[q];
            double merit = cheap.seen->compared[q] ? share : 10 * share;
            if (!(share > cheap.tolerance && merit > most))
                continue;
            most = merit;
            *other = (rival){other->changes, q, centres.row[r].step, NULL, share};
            for (const mesh_group *in = grid->region; in < grid->region + grid->region_count; in++)
                if (in->count < grid->cell_count && mesh_group_holds(in, a.gap[r].cell))
                    other->region = in;
        }
    return MHDREF_OK;
}
