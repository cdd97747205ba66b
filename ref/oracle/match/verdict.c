/* Whether samples match a run, and if not, where they first part from it. */
#include "oracle/match/match.h"

/* Digits coarser than this share of a field's size show too little of it for a match. */
#define COARSEST_DIGITS 2e-2

/* A row's difference, and what rounding and the file's digits can explain of it, as shares of the
 * field's size. */
typedef struct {
    double difference, floor, digits;
} gap_shares;

/* A slow part of the fluid has a size and a floor of its own, if its flow stands out from its
 * rounding. */
static gap_shares shares_of(const sample_gap *gap, int quantity, const gap_set *gaps)
{
    double size = gaps->size[quantity], floor = gaps->floor[quantity];
    if (quantity == QUANTITY_U && gaps->part_speed && gap->part >= 0) {
        double speed = gaps->part_speed[gap->part], measured = gaps->part_floor[gap->part];
        double part_floor = measured > 0 ? fmin(measured, floor) : floor;
        if (speed > part_floor) {
            size = fmin(size, fmax(speed, part_floor / WIDEST_FLOOR));
            floor = part_floor;
        }
    }
    return (gap_shares){quantity_length(gap->delta, quantity) / size, floor / size,
                        gap->rounding[quantity] / size};
}

static double excess_of(gap_shares row)
{
    return worst_of(row.difference - row.floor - fmin(row.digits, COARSEST_DIGITS), 0);
}

double gap_excess(const sample_gap *gap, int quantity, const gap_set *gaps)
{
    return excess_of(shares_of(gap, quantity, gaps));
}

/* A floor that passes the field's size excuses nothing. */
static double allowed_floor(double share)
{
    return share < 1 ? fmin(share, WIDEST_FLOOR) : 0;
}

static standing standing_of(gap_shares row, double tolerance)
{
    double left = row.difference - allowed_floor(row.floor);
    if (left <= tolerance)
        return row.difference > tolerance ? BY_FLOOR : BY_TOLERANCE;
    if (excess_of(row) <= tolerance)
        return left - fmin(row.digits, COARSEST_DIGITS) <= tolerance ? BY_DIGITS : NOT_JUDGED;
    return row.difference - row.floor - row.digits <= tolerance ? TOO_FEW_DIGITS : DIFFERS;
}

bool box_add(point_box *box, vec3 point, double weight)
{
    for (int c = 0; c < 3; c++) {
        box->low.at[c] = box->count ? fmin(box->low.at[c], point.at[c]) : point.at[c];
        box->high.at[c] = box->count ? fmax(box->high.at[c], point.at[c]) : point.at[c];
    }
    box->count++;
    if (!(weight > box->largest))
        return false;
    box->largest = weight;
    box->worst = point;
    return true;
}

static void note_difference(match_result *result, const gap_set *gaps, int row, double tolerance)
{
    const sample_gap *gap = &gaps->gap[row];
    double largest = 0;
    int worst = 0;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        double excess = gap_excess(gap, q, gaps), size = isnan(excess) ? INFINITY : excess;
        result->differs[q] |= size > tolerance && gap->cell >= 0;
        worst = size > largest ? q : worst;
        largest = fmax(largest, size);
    }
    if (box_add(&result->where, gap->start, largest)) {
        result->worst_row = row;
        result->worst_quantity = worst;
    }
}

match_result verdict_of(const sample_set *samples, const gap_set *gaps, double tolerance)
{
    match_result result = {.match = true, .first_step = -1};
    bool has_moved[QUANTITY_COUNT] = {0}; /* some row of the field, by more than is allowed */
    double least_motion = tolerance * gaps->size[QUANTITY_X] + gaps->floor[QUANTITY_X];
    for (int r = 0; r < gaps->measured; r++) {
        const sample_row *row = &samples->row[r];
        const sample_gap *gap = &gaps->gap[r];
        double largest = 0, motion = vec3_norm(vec3_sub(gap->position, gap->start));
        bool moved = gap->cell >= 0 && motion > least_motion + gap->rounding[QUANTITY_X];
        for (int v = 0; v < VALUE_COUNT; v++)
            if (sample_tells(samples, row, v)) {
                result.has_value[v] = result.compared[quantity_of_value(v)] = true;
                has_moved[quantity_of_value(v)] |= moved;
            }
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            gap_shares shares = shares_of(gap, q, gaps);
            largest = worst_of(largest, excess_of(shares));
            if (gap->cell < 0)
                continue;
            result.difference[q] = worst_of(result.difference[q], shares.difference);
            result.rounding[q] = fmax(result.rounding[q], fmin(shares.digits, COARSEST_DIGITS));
            result.excess[q] = worst_of(result.excess[q], excess_of(shares));
            standing stands = standing_of(shares, tolerance);
            result.stands[q] = stands > result.stands[q] ? stands : result.stands[q];
        }
        result.outside += gap->cell < 0;
        result.not_finite += gap->cell >= 0 && !isfinite(largest);
        if (!(largest <= tolerance) && (result.match || row->step == result.first_step)) {
            result.match = false;
            result.first_step = row->step;
            note_difference(&result, gaps, r, tolerance);
        }
    }
    result.rows =
        end_of_step(samples, 0, result.first_step) - end_of_step(samples, 0, result.first_step - 1);
    /* A wrong step could show in x and ρ only once their point has moved, and in another field only
     * where it stands out from what is allowed. */
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        double allowed =
            tolerance + allowed_floor(gaps->floor[q] / gaps->size[q]) + result.rounding[q];
        result.is_tested[q] = q == QUANTITY_X || q == QUANTITY_RHO
                                  ? has_moved[q]
                                  : !gaps->is_zero[q] && gaps->shown[q] / gaps->size[q] > allowed;
    }
    return result;
}

word_list field_names(const bool chosen[QUANTITY_COUNT])
{
    word_list names = {""};
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (chosen[q])
            words_add(&names, ", ", "%s", QUANTITY_NAMES[q]);
    return names;
}
