#include "oracle/match/verdict.h"

static double allowed_rounding(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return fmin(gap->rounding[quantity] / scale_of(reference, gap, quantity).size, COARSEST_DIGITS);
}

static double beyond_floor(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return (quantity_length(gap->delta, quantity) - scale_of(reference, gap, quantity).floor) /
           scale_of(reference, gap, quantity).size;
}

double gap_excess(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return worst_of(
        beyond_floor(gap, quantity, reference) - allowed_rounding(gap, quantity, reference), 0);
}

/* As a share of the field's size. A floor that passes that size excuses nothing. */
static double allowed_floor(gap_scale scale)
{
    double share = scale.floor / scale.size;
    return share < 1 ? fmin(share, WIDEST_FLOOR) : 0;
}

static standing standing_of(const sample_gap *gap, int q, const gap_set *gaps, double tolerance)
{
    double size = scale_of(gaps, gap, q).size, share = quantity_length(gap->delta, q) / size;
    double left = share - allowed_floor(scale_of(gaps, gap, q));
    if (left <= tolerance)
        return share > tolerance ? BY_FLOOR : BY_TOLERANCE;
    if (gap_excess(gap, q, gaps) <= tolerance)
        return left - allowed_rounding(gap, q, gaps) <= tolerance ? BY_DIGITS : NOT_JUDGED;
    return beyond_floor(gap, q, gaps) - gap->rounding[q] / size <= tolerance ? TOO_FEW_DIGITS
                                                                             : DIFFERS;
}

static void note_difference(verdict *result, const sample_gap *gap, int row, const double *excess,
                            double tolerance, double *worst)
{
    if (!result->differing_rows++)
        result->low = result->high = gap->start;
    for (int c = 0; c < 3; c++) {
        result->low.at[c] = fmin(result->low.at[c], gap->start.at[c]);
        result->high.at[c] = fmax(result->high.at[c], gap->start.at[c]);
    }
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        double size = isnan(excess[q]) ? INFINITY : excess[q];
        result->differs[q] |= size > tolerance && gap->cell >= 0;
        if (size > *worst) {
            *worst = size;
            result->worst_row = row;
            result->worst_quantity = q;
        }
    }
}

static bool tells_of(const sample_set *samples, const sample_row *row, int quantity)
{
    bool tells = false;
    for (int v = QUANTITY_START[quantity]; v < QUANTITY_START[quantity + 1]; v++)
        tells |= sample_tells(samples, row, v);
    return tells;
}

verdict verdict_of(const sample_set *samples, const gap_set *gaps, double tolerance)
{
    verdict result = {.match = true, .first_step = -1};
    double worst = 0;
    for (int r = 0; r < gaps->measured; r++) {
        const sample_row *row = &samples->row[r];
        const sample_gap *gap = &gaps->gap[r];
        double excess[QUANTITY_COUNT], largest = 0;
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            largest = worst_of(largest, excess[q] = gap_excess(gap, q, gaps));
            result.compared[q] |= tells_of(samples, row, q);
            if (gap->cell < 0)
                continue;
            result.difference[q] = worst_of(result.difference[q], quantity_length(gap->delta, q) /
                                                                      scale_of(gaps, gap, q).size);
            result.rounding[q] = fmax(result.rounding[q], allowed_rounding(gap, q, gaps));
            result.excess[q] = worst_of(result.excess[q], excess[q]);
            standing stands = standing_of(gap, q, gaps, tolerance);
            result.stands[q] = stands > result.stands[q] ? stands : result.stands[q];
        }
        result.outside += gap->cell < 0;
        result.not_finite += gap->cell >= 0 && !isfinite(largest);
        if (!(largest <= tolerance) && (result.match || row->step == result.first_step)) {
            result.match = false;
            result.first_step = row->step;
            note_difference(&result, gap, r, excess, tolerance, &worst);
        }
    }
    for (int r = 0; r < gaps->measured; r++)
        result.rows += samples->row[r].step == result.first_step;
    return result;
}

/* Whether a wrong step could show in a quantity. x and ρ tell only once their point has moved, and
 * a field only where it stands out from what is allowed. */
static bool is_tested(const sample_set *samples, const gap_set *gaps, int quantity,
                      double tolerance)
{
    double least = tolerance * gaps->size[QUANTITY_X] + gaps->floor[QUANTITY_X], digits = 0;
    bool follows_mesh = quantity == QUANTITY_X || quantity == QUANTITY_RHO;
    for (int r = 0; r < gaps->measured; r++) {
        const sample_gap *gap = &gaps->gap[r];
        if (!tells_of(samples, &samples->row[r], quantity))
            continue;
        if (follows_mesh &&
            vec3_norm(vec3_sub(gap->position, gap->start)) > least + gap->rounding[QUANTITY_X])
            return true;
        digits = fmax(digits, allowed_rounding(gap, quantity, gaps));
    }
    return !follows_mesh && !gaps->is_zero[quantity] &&
           gaps->shown[quantity] / gaps->size[quantity] >
               tolerance + allowed_floor((gap_scale){gaps->size[quantity], gaps->floor[quantity]}) +
                   digits;
}

status coverage_of(coverage *covered, pool *memory, const mhd_problem *problem,
                   const sample_set *samples, const gap_set *gaps, double tolerance, failure *why)
{
    const mesh *grid = &problem->grid;
    bool *sampled;
    *covered = (coverage){0};
    ALLOCATE(memory, sampled, grid->cell_count, why);
    ALLOCATE(memory, covered->region, grid->region_count, why);
    for (int r = 0; r < gaps->measured; r++) {
        const sample_row *row = &samples->row[r];
        int cell = gaps->gap[r].cell;
        bool opens_step = r == 0 || row->step != row[-1].step;
        covered->steps += opens_step && row->step > 0;
        for (int v = 0; v < VALUE_COUNT; v++)
            covered->has_value[v] |= sample_tells(samples, row, v);
        if (cell >= 0 && !sampled[cell]) {
            sampled[cell] = true;
            covered->cells++;
        }
    }
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        bool tested = is_tested(samples, gaps, q, tolerance);
        covered->tests_scheme |= tested;
        covered->constant_hides |= !tested && gaps->is_free[q] && !gaps->is_zero[q] &&
                                   covered->has_value[QUANTITY_START[q]];
    }
    for (const mesh_group *region = grid->region; region < grid->region + grid->region_count;
         region++) {
        int m = 0;
        while (m < region->count && !sampled[region->member[m]])
            m++;
        if (m == region->count)
            covered->region[covered->region_count++] = region->name;
    }
    return MHDREF_OK;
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

status check_complete(const mhd_problem *problem, const sample_set *samples, const gap_set *gaps,
                      pool *memory, failure *why)
{
    int degree = problem->order + 1, points = problem->grid.cell_count * lattice_size(degree);
    int(*last_step)[VALUE_COUNT]; /* that gives each value of each point */
    ALLOCATE(memory, last_step, points, why);
    for (int step = 1, r = 0; step <= problem->step_count; step++) {
        for (; r < gaps->measured && samples->row[r].step <= step; r++) {
            const sample_gap *gap = &gaps->gap[r];
            int point = gap->cell * lattice_size(degree) + nearest_node(degree, gap->reference);
            for (int v = 0; v < VALUE_COUNT && gap->cell >= 0; v++)
                if (sample_tells(samples, &samples->row[r], v))
                    last_step[point][v] = samples->row[r].step;
        }
        for (int q = QUANTITY_U; q < QUANTITY_RHO; q++)
            for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1] && !gaps->is_zero[q]; v++) {
                int given = 0;
                for (int point = 0; point < points; point++)
                    given += last_step[point][v] == step;
                if (given < points)
                    return FAIL(why, MHDREF_CHECK_FAILED,
                                "at step %d the samples give %s at %d of the %d points of "
                                "points.csv: write every field at every point and step",
                                step, SAMPLE_COLUMNS[COLUMN_VALUE + v], given, points);
            }
    }
    return MHDREF_OK;
}
