/* What to sample, where two explanations fit the same samples: both are rerun, and compared in
 * every field at the centres of cells. */
#include "oracle/diagnose/suspects.h"

#include "oracle/diagnose/screen.h"
#include "oracle/diagnose/tangent.h"

enum { MOST_CELLS = 200 };

typedef struct {
    pool memory;
    sample_set centres; /* whose values are all zero */
    gap_set gaps[2];
} rival_runs;

static status place_rows(rival_runs *runs, const mhd_problem *problem, int last, failure *why)
{
    const mesh *grid = &problem->grid;
    sample_set *set = &runs->centres;
    int stride = 1 + grid->cell_count / MOST_CELLS;
    ALLOCATE(&runs->memory, set->file, set->file_count = 1, why);
    ALLOCATE(&runs->memory, set->row, 2 * MOST_CELLS, why);
    set->file->has_start = true;
    for (int v = 0; v < VALUE_COUNT; v++)
        set->file->given[v] = true;
    for (int step = last > 1 ? last - 1 : 1; step <= last; step++)
        for (int cell = 0; cell < grid->cell_count; cell += stride)
            set->row[set->row_count++] = (sample_row){
                step, .start = lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell),
                                                    lattice_point(0, 0), NULL)};
    return MHDREF_OK;
}

static void find_widest_gap(rival *other, const rival_runs *runs, const inquiry *asked)
{
    const mesh *grid = &asked->problem->grid;
    const gap_set *gaps = runs->gaps, *paper = asked->gaps;
    verdict seen = verdict_of(asked->samples, paper, asked->tolerance);
    double most = 0;
    for (int r = 0; r < gaps[0].measured && r < gaps[1].measured; r++) {
        double apart[VALUE_COUNT];
        for (int v = 0; v < VALUE_COUNT; v++)
            apart[v] = gaps[0].gap[r].delta[v] - gaps[1].gap[r].delta[v];
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            double share = (quantity_length(apart, q) - paper->floor[q]) / paper->size[q];
            double merit = seen.compared[q] ? share : 10 * share;
            if (!(share > asked->tolerance && merit > most))
                continue;
            most = merit;
            *other = (rival){other->changes, q, runs->centres.row[r].step, NULL, share};
            for (const mesh_group *in = grid->region; in < grid->region + grid->region_count; in++)
                if (in->count < grid->cell_count && mesh_group_holds(in, gaps[0].gap[r].cell))
                    other->region = in;
        }
    }
}

status separate_rival(rival *other, const change_set *changes, const inquiry *asked,
                      const mhd_problem *problem, int steps, failure *why)
{
    rival_runs runs = {0};
    status result = place_rows(&runs, problem, steps + (steps < problem->step_count), why);
    for (int i = 0; i < 2 && result == MHDREF_OK; i++)
        result = changed_gaps(&runs.gaps[i], problem, i ? &other->changes : changes, &runs.centres,
                              asked->plan, NULL, 0, why);
    other->quantity = -1;
    find_widest_gap(other, &runs, asked);
    pool_release(&runs.gaps[0].memory);
    pool_release(&runs.gaps[1].memory);
    pool_release(&runs.memory);
    return excuse_rerun(result, why);
}
