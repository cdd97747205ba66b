/* What the samples say nothing about, and whether what they say is enough for a match. */
#include "oracle/compare/compare.h"

status find_coverage(comparison *found, failure *why)
{
    const mesh *grid = &found->problem->grid;
    coverage *covered = &found->covered;
    bool *sampled;
    ALLOCATE(&found->memory, sampled, grid->cell_count, why);
    ALLOCATE(&found->memory, covered->missing_region, grid->region_count, why);
    for (int r = 0; r < found->gaps.measured; r++) {
        const sample_row *row = &found->samples->row[r];
        int cell = found->gaps.gap[r].cell;
        covered->steps += row->step > (r ? row[-1].step : 0);
        if (cell >= 0 && !sampled[cell]) {
            sampled[cell] = true;
            covered->cells++;
        }
    }
    for (int q = 0; q < QUANTITY_COUNT; q++)
        covered->constant_hides |= found->seen.compared[q] && !found->seen.is_tested[q] &&
                                   found->gaps.is_free[q] && !found->gaps.is_zero[q];
    for (const mesh_group *in = grid->region; in < grid->region + grid->region_count; in++) {
        int m = 0;
        while (m < in->count && !sampled[in->member[m]])
            m++;
        if (m == in->count)
            covered->missing_region[covered->missing_regions++] = in->name;
    }
    return MHDREF_OK;
}

status check_evidence(const comparison *found, failure *why)
{
    const coverage *covered = &found->covered;
    bool has_field = false, tests_scheme = false;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (found->seen.stands[q] == NOT_JUDGED)
            return REFUSE(
                why,
                "%s cannot be judged: it differs by %.1e of its size, and rounding alone "
                "could move it by %.1e. Take any large constant out of p and phi, and any "
                "force that the pressure only holds, or say by --tolerance what you accept",
                QUANTITY_NAMES[q], found->seen.difference[q],
                found->gaps.floor[q] / found->gaps.size[q]);
        tests_scheme |= found->seen.is_tested[q];
        has_field |= found->seen.compared[q] && FIELDS[q].space >= 0;
    }
    if (tests_scheme)
        return MHDREF_OK;
    const char *reason = "the mesh moves less at these points than the tolerance and the file's "
                         "digits allow, so x and rho are as at the start";
    if (!covered->steps && found->problem->step_count)
        reason = "all rows are of step 0, which holds only the start";
    else if (covered->constant_hides)
        reason = "p or phi is fixed only up to a constant, which takes two points in a step and in "
                 "one part of the fluid, where it differs";
    else if (has_field)
        reason = "at these points our values of the given columns are zero or constant, to within "
                 "the tolerance and their rounding floor";
    else if (!problem_mesh_moves(found->problem))
        reason = "this mesh is frozen, so x and rho are as at the start";
    return REFUSE(
        why,
        "no field was compared: %s. Give those of ux, uy, uz, p, jx, jy, jz and phi that "
        "are not zero in this case, after a step; a column of another name needs --column",
        reason);
}

/* A complete export has a point near each node of u. */
static int nearest_node(int degree, vec3 reference)
{
    int nearest = 0;
    for (int n = 1; n < lattice_size(degree); n++)
        if (vec3_norm(vec3_sub(reference, lattice_point(degree, n))) <
            vec3_norm(vec3_sub(reference, lattice_point(degree, nearest))))
            nearest = n;
    return nearest;
}

status check_complete(const comparison *found, failure *why)
{
    SCRATCH pool memory = {0};
    const mhd_problem *problem = found->problem;
    const sample_set *samples = found->samples;
    const gap_set *gaps = &found->gaps;
    int degree = problem->order + 1, points = problem->grid.cell_count * lattice_size(degree);
    int(*last_step)[VALUE_COUNT]; /* that gives each value of each point */
    ALLOCATE(&memory, last_step, points, why);
    for (int step = 1, r = 0; step <= problem->step_count; step++) {
        for (; r < gaps->measured && samples->row[r].step <= step; r++) {
            const sample_gap *gap = &gaps->gap[r];
            int point = gap->cell * lattice_size(degree) + nearest_node(degree, gap->reference);
            for (int v = 0; v < VALUE_COUNT && gap->cell >= 0; v++)
                if (sample_tells(samples, &samples->row[r], v))
                    last_step[point][v] = samples->row[r].step;
        }
        for (int v = VALUE_U; v < VALUE_RHO; v++) {
            int given = 0;
            for (int point = 0; point < points; point++)
                given += last_step[point][v] == step;
            if (given < points && !gaps->is_zero[quantity_of_value(v)])
                return FAIL(why, MHDREF_CHECK_FAILED,
                            "at step %d the samples give %s at %d of the %d points of "
                            "points.csv: write every field at every point and step",
                            step, value_column(v), given, points);
        }
    }
    return MHDREF_OK;
}
