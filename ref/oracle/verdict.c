#include "oracle/verdict.h"

static double allowed_rounding(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return fmin(gap->rounding[quantity] / reference->size[quantity], COARSEST_DIGITS);
}

static double beyond_floor(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return (quantity_length(gap->delta, quantity) - reference->floor[quantity]) /
           reference->size[quantity];
}

double gap_excess(const sample_gap *gap, int quantity, const gap_set *reference)
{
    return worst_of(
        beyond_floor(gap, quantity, reference) - allowed_rounding(gap, quantity, reference), 0);
}

static standing standing_of(const sample_gap *gap, int q, const gap_set *gaps, double tolerance)
{
    double left = beyond_floor(gap, q, gaps);
    if (left <= tolerance)
        return quantity_length(gap->delta, q) > tolerance * gaps->size[q] ? BY_FLOOR : BY_TOLERANCE;
    if (gap_excess(gap, q, gaps) <= tolerance)
        return BY_DIGITS;
    return left - gap->rounding[q] / gaps->size[q] <= tolerance ? TOO_FEW_DIGITS : DIFFERS;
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
            result.difference[q] =
                worst_of(result.difference[q], quantity_length(gap->delta, q) / gaps->size[q]);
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
 * a field with a free constant only by two points of one step. */
static bool is_tested(const mhd_problem *problem, const sample_set *samples, const gap_set *gaps,
                      int quantity, double tolerance)
{
    double least = tolerance * gaps->size[QUANTITY_X] + gaps->floor[QUANTITY_X];
    for (int r = 0, before = -1; r < gaps->measured; r++) {
        const sample_row *row = &samples->row[r];
        const sample_gap *gap = &gaps->gap[r];
        if (!tells_of(samples, row, quantity) || (!row->step && problem->step_count))
            continue;
        if (quantity == QUANTITY_X || quantity == QUANTITY_RHO) {
            if (vec3_norm(vec3_sub(gap->position, gap->start)) > least + gap->rounding[QUANTITY_X])
                return true;
        } else if (!gaps->is_free[quantity] ||
                   (before >= 0 && samples->row[before].step == row->step &&
                    vec3_norm(vec3_sub(gap->start, gaps->gap[before].start)) > 0))
            return true;
        before = r;
    }
    return false;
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
        bool tested = is_tested(problem, samples, gaps, q, tolerance);
        covered->tests_scheme |= tested;
        covered->constant_hides |=
            !tested && gaps->is_free[q] && covered->has_value[QUANTITY_START[q]];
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
