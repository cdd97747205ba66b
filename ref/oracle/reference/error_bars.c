/* In space and in time, a number's last two changes give its observed order, and the order gives
 * the rest of the way to its limit: Richardson's estimate. Three things can make that too small:
 *
 *   - A change is small by accident, as where two errors cancel. So it counts as no less than the
 *     change before it leaves at the highest order that occurs. A probe's counts as no less than that
 *     of the points around it, and each as no less than those at the times around it.
 *   - A slow part of the error hides under a fast one. So the order counts as at most 2.
 *   - The levels are not yet asymptotic. So there is a safety factor, as in Roache's index.
 *
 * A number that shows no order gets an infinite bar, unless it only jitters: by less than the fields
 * around it change as they converge, or than rounding explains. */
#include "oracle/reference/parts.h"

#define SAFETY_FACTOR 1.5
#define TRUSTED_ORDER 2.0
static const double HIGHEST_ORDER[DIMENSIONS] = {6, 2.5};
/* Changes that fall less than this may add up without end, as those of a logarithm do. */
#define LEAST_ORDER 0.5
#define LEAST_FALL 0.8
/* A jittering number's bar is this many times its larger change. */
#define JITTER_FACTOR 4.0
/* The share of the run, on either side of a time, whose changes count for it. */
#define WINDOW 0.04
/* A field whose size falls to this share from level to level is all error. */
#define VANISHING 0.6

/* The last two refinements in one dimension. Each is a level and the one before it. */
typedef struct {
    const reference_level *after[2]; /* the later one is second; null if there is none */
    double size[3];
    double field_change[2]; /* the largest of any field, as a share of its size */
} refinements;

static refinements last_refinements(const reference *job, int dimension)
{
    refinements found = {0};
    int place = 1;
    for (const reference_level *level = last_level(job); level > job->level && place >= 0; level--)
        if (level->about.refinement[dimension] > level[-1].about.refinement[dimension]) {
            found.size[place + 1] = level->about.size[dimension];
            found.size[place] = level[-1].about.size[dimension];
            found.after[place--] = level;
        }
    return found;
}

/* Over the spread points and all times, of a level or of its change from the one before. */
static double field_size(const reference *job, const reference_level *level, int quantity,
                         bool of_change)
{
    double size = 0;
    for (int time = 0; time < job->layout.time_count; time++) {
        double low = INFINITY, high = -INFINITY;
        for (int p = 0; p < SPREAD_POINTS; p++) {
            double length = 0, value = 0;
            for (int c = 0, column = point_column(&job->layout, p, quantity);
                 c < FIELDS[quantity].components; c++) {
                value = level_value(job, level, time, column + c) -
                        (of_change ? level_value(job, level - 1, time, column + c) : 0);
                length = hypot(length, value);
            }
            low = fmin(low, value);
            high = fmax(high, value);
            size = fmax(size, FIELDS[quantity].is_free && !of_change ? high - low : length);
        }
    }
    return size;
}

solution_sizes find_sizes(const reference *job)
{
    const reference_level *last = last_level(job), *finer = last_refinements(job, IN_SPACE).after[1];
    solution_sizes sizes = {{[QUANTITY_X] = job->layout.length}, 0};
    bool at_rest = false;
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++) {
        double size = field_size(job, last, q, false);
        bool is_zero = FIELDS[q].space >= 0 &&
                       (size <= fmin(last->about.floor[q], HARMLESS_SHARE * last->about.balance[at_rest][q]) ||
                        (finer && field_size(job, finer, q, false) <
                                      VANISHING * field_size(job, finer - 1, q, false)));
        at_rest |= is_zero && q == QUANTITY_U;
        sizes.size[q] = is_zero ? fmax(size, last->about.balance[at_rest][q]) : size;
        sizes.rounding =
            fmax(sizes.rounding, fmin(last->about.floor[q] / sizes.size[q], HARMLESS_SHARE));
    }
    return sizes;
}

double natural_size(const reference *job, const solution_sizes *sizes, const number_series *series)
{
    const number_layout *layout = &job->layout;
    const double *size = sizes->size;
    double stress = fmax(size[QUANTITY_P], last_level(job)->about.balance[0][QUANTITY_P]);
    const double of_family[] = {
        [OF_FIELD] = size[series->field],
        [OF_FLUX] = size[series->field] * series->area,
        [OF_FORCE] = stress * series->area,
        [OF_TORQUE] = stress * series->area * layout->reach,
        [OF_VOLUME] = layout->volume,
        [OF_AREA] = layout->volume / layout->length,
        [OF_MASS] = size[QUANTITY_RHO] * layout->volume,
        [OF_ENERGY] = size[QUANTITY_RHO] * layout->volume * pow(size[QUANTITY_U], 2),
        [OF_POWER] = stress * size[QUANTITY_U] * layout->volume / layout->length};
    return of_family[series->family];
}

/* Of a series at one time, with a probe's surroundings. NaN if a level lacks the number. */
static double change_at(const reference *job, const reference_level *after, int time, int series)
{
    double own = fabs(level_value(job, after, time, series) - level_value(job, after - 1, time, series));
    double around = 0;
    for (int p = 0, column = job->layout.series[series].nearby; column && p < NEARBY_POINTS;
         p++, column += POINT_VALUES) {
        double change = level_value(job, after, time, column) - level_value(job, after - 1, time, column);
        around = isnan(change) ? around : hypot(around, change / sqrt(NEARBY_POINTS));
    }
    return worst_of(own, around);
}

/* What is left after a change from one size to the next, if the error goes like that power. */
static double remaining_share(const double size[2], double order)
{
    return 1 / expm1(order * log(size[0] / size[1]));
}

static double bar_of_changes(const refinements *steps, int dimension, const double change[2],
                             double jitter, double rounding)
{
    const double *size = steps->size;
    double larger = worst_of(change[0], change[1]), highest = HIGHEST_ORDER[dimension];
    double order = change[1] > 0 ? observed_order(size, change[0], change[1]) : highest;
    if (!(order >= LEAST_ORDER && change[1] <= LEAST_FALL * change[0]))
        return larger <= rounding || larger <= jitter ? JITTER_FACTOR * larger : INFINITY;
    double left = change[0] * remaining_share(size, highest); /* of the middle level's error */
    double counted = fmax(change[1], left / (1 + remaining_share(size + 1, highest)));
    return SAFETY_FACTOR * counted * remaining_share(size + 1, fmin(order, TRUSTED_ORDER));
}

static status estimate_part(reference *job, const solution_sizes *sizes, int dimension, failure *why)
{
    SCRATCH pool memory = {0};
    const number_layout *layout = &job->layout;
    refinements steps = last_refinements(job, dimension);
    int times = layout->time_count, window = (int)ceil(WINDOW * times);
    double(*change)[2];
    ALLOCATE(&memory, change, times, why);
    for (int i = 0; i < 2 && steps.after[0]; i++)
        for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
            steps.field_change[i] = fmax(steps.field_change[i],
                                         field_size(job, steps.after[i], q, true) / sizes->size[q]);
    bool fields_converge = steps.field_change[1] <= LEAST_FALL * steps.field_change[0];
    for (int s = 0; s < layout->series_count; s++) {
        double natural = natural_size(job, sizes, &layout->series[s]);
        for (int i = 0; i < 2 * times; i++)
            change[i / 2][i % 2] = steps.after[0] ? change_at(job, steps.after[i % 2], i / 2, s) : NAN;
        for (int time = 0; time < times; time++) {
            double largest[2] = {change[time][0], change[time][1]};
            for (int near = (int)fmax(0, time - window); near <= time + window && near < times; near++)
                for (int i = 0; i < 2; i++)
                    largest[i] = change[near][i] > largest[i] ? change[near][i] : largest[i];
            bar_at(job, time, s)->part[dimension] =
                isnan(largest[0] + largest[1])
                    ? INFINITY
                    : bar_of_changes(&steps, dimension, largest,
                                     fields_converge ? steps.field_change[1] * natural : 0,
                                     fmax(sizes->rounding, LEAST_BAR) * natural);
        }
    }
    return MHDREF_OK;
}

status estimate_errors(reference *job, const solution_sizes *sizes, failure *why)
{
    const number_layout *layout = &job->layout;
    GROW(&job->memory, job->bar, (size_t)layout->time_count * (size_t)layout->series_count, why);
    TRY(estimate_part(job, sizes, IN_SPACE, why));
    if (!job->given->steady)
        TRY(estimate_part(job, sizes, IN_TIME, why));
    for (int s = 0; s < layout->series_count; s++) {
        double least = LEAST_BAR * natural_size(job, sizes, &layout->series[s]);
        for (int time = 0; time < layout->time_count; time++) {
            error_bar *bar = bar_at(job, time, s);
            bar->error = layout->series[s].is_infinite
                             ? INFINITY
                             : bar->part[IN_SPACE] + bar->part[IN_TIME] + least +
                                   ROW_ROUNDING * fabs(level_value(job, last_level(job), time, s));
        }
    }
    return MHDREF_OK;
}
