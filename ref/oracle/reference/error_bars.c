/* In space and in time, a number's last two changes give its observed order, and the order gives
 * the rest of the way to its limit: Richardson's estimate. Twice that is the bar, with two guards:
 *
 * - A slow part of the error can hide under a fast one. So the order is trusted only up to a limit,
 *   and the bar is at least a share of the last change.
 * - That change can be small by accident, as where two errors cancel. So the bar is at least a
 *   share of the change before, and a change counts as no less than those of its neighbours: the
 *   times around it, the points around a probe, the field of a mean, and the other walls.
 *
 * The shares are empirical, from each number of ducts, pipes and electrodes on each level, against
 * finer levels. A number that shows no order gets an infinite bar, unless it only jitters: by less
 * than the fields change as they converge, or than rounding explains. */
#include "oracle/reference/parts.h"

#define SAFETY_FACTOR 2.0

typedef struct {
    double trusted_order, of_last, of_previous;
} bar_guards;

/* What counts of a field's change throughout the domain for a probe or a mean of it. The means of φ
 * converge much faster than φ. */
static const double PROBE_SHARE[QUANTITY_COUNT] = {
    [QUANTITY_U] = 0.05, [QUANTITY_P] = 0.3, [QUANTITY_J] = 0.05, [QUANTITY_PHI] = 0.001};
static const double MEAN_SHARE[QUANTITY_COUNT] = {[QUANTITY_U] = 0.1, [QUANTITY_P] = 0.7};
/* Likewise of J for a current, of the kinetic energy for a flow, of the same number of
 * another wall, and of a load's other components. */
#define CURRENT_SHARE 0.04
#define FLOW_SHARE 0.02
#define WALL_SHARE 0.5
#define COMPONENT_SHARE 0.05

/* Changes of a lower order may add up without end, as those of a logarithm do. */
#define LEAST_ORDER 0.5
/* Every level refines a singular edge by the same factor, so there the changes themselves must
 * fall. So must those of the fields. */
#define LEAST_FALL 0.8
/* A jittering number's bar is this many times its larger change. */
#define JITTER_FACTOR 4.0
/* What a level misses of the data adds that share of each number's size, up to this. */
#define MOST_UNSEEN 0.1
/* The share of the run, on either side of a time, whose changes count for it. */
#define WINDOW 0.04
enum { MOST_IN_WINDOW = 32 };

/* The last two refinements in one dimension. Each is a level and the one before it. */
typedef struct {
    const reference_level *after[2]; /* the later one is second; null if there is none */
    double size[3];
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

static bool is_load(const number_series *series)
{
    return series->family == OF_FORCE || series->family == OF_TORQUE;
}

static bar_guards guards_of(const reference *job, const refinements *steps, int dimension,
                            const number_series *series)
{
    if (dimension == IN_TIME) /* BDF2's error is regular, and of order 2 */
        return (bar_guards){2, 0, 0.1};
    /* Under uniform data a flow is regular too, as it goes like an energy. It gains some hundred
     * times from k = 1 to 2, so that change says less of the next. */
    if (series->family == OF_FLUX && series->field == QUANTITY_U && !job->layout.has_varying_data)
        return (bar_guards){4, 1, steps->after[0][-1].about.order == 1 ? 0.01 : 0.02};
    /* A load has a slow part, from the edges at which walls share their reaction. */
    return is_load(series) ? (bar_guards){1, 1.5, 0.15} : (bar_guards){1.6, 2, 0.15};
}

/* NaN if a level lacks the number. */
static double change_of(const reference *job, const reference_level *after, int time, int column)
{
    return fabs(level_value(job, after, time, column) - level_value(job, after - 1, time, column));
}

/* The root of the mean square of a field's change, over its components and some points. */
static double change_at_points(const reference *job, const reference_level *after, int time,
                               int first, int quantity, int count)
{
    double sum = 0;
    for (int p = first; p < first + count; p++)
        for (int c = 0; c < FIELDS[quantity].components; c++) {
            double change =
                change_of(job, after, time, point_column(&job->layout, p, quantity) + c);
            sum += isnan(change) ? 0 : change * change;
        }
    return sqrt(sum / (count * FIELDS[quantity].components));
}

/* Of each series at one time, with what counts of its neighbours'. */
static void find_changes(const reference *job, const solution_sizes *sizes,
                         const reference_level *after, int time, double *change)
{
    const number_layout *layout = &job->layout;
    double of_field[QUANTITY_COUNT] = {0}, of_walls[WALL_NUMBERS] = {0};
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
        of_field[q] = change_at_points(job, after, time, 0, q, SPREAD_POINTS);
    for (int s = 0; s < layout->series_count; s++) {
        const number_series *series = &layout->series[s];
        double *largest = &of_walls[s % WALL_NUMBERS];
        change[s] = change_of(job, after, time, s);
        *largest = series->area > 0 && !series->is_infinite ? fmax(*largest, change[s]) : *largest;
    }
    double of_energy = change[layout->kinetic] / level_value(job, after, time, layout->kinetic);
    for (int s = 0; s < layout->series_count; s++) {
        const number_series *series = &layout->series[s];
        /* What symmetry or conservation fixes agrees to rounding, which no accident does. */
        if (change[s] < 10 * LEAST_BAR * natural_size(job, sizes, series))
            continue;
        double around = 0;
        if (series->nearby)
            around = fmax(
                PROBE_SHARE[series->field] * of_field[series->field],
                change_at_points(job, after, time, series->nearby, series->field, NEARBY_POINTS));
        else if (series->family == OF_FIELD)
            around = MEAN_SHARE[series->field] * of_field[series->field];
        else if (series->family == OF_FLUX && series->field == QUANTITY_J)
            around = CURRENT_SHARE * of_field[QUANTITY_J] * series->area;
        else if (series->family == OF_FLUX && series->field == QUANTITY_U)
            around = FLOW_SHARE * fmin(of_energy, 1) * fabs(level_value(job, after, time, s));
        if (series->area > 0 && series->family != OF_FLUX)
            around = fmax(around, WALL_SHARE * of_walls[s % WALL_NUMBERS]);
        for (int i = 0; i < WALL_NUMBERS && is_load(series); i++)
            if (layout->series[i].family == series->family)
                around = fmax(around, COMPONENT_SHARE * of_walls[i]);
        change[s] = worst_of(change[s], around);
    }
}

/* `harmless` is how far a number may jitter. */
static double bar_of_changes(const double size[3], const double change[2], bar_guards guards,
                             bool must_fall, double harmless)
{
    double larger = worst_of(change[0], change[1]);
    double order = change[1] > 0 ? observed_order(size, change[0], change[1]) : INFINITY;
    if (!(order >= LEAST_ORDER && (!must_fall || change[1] <= LEAST_FALL * change[0])))
        return larger <= harmless ? JITTER_FACTOR * larger : INFINITY;
    double rest = SAFETY_FACTOR * richardson_rest(size + 1, fmin(order, guards.trusted_order));
    return fmax(fmax(rest, guards.of_last) * change[1], guards.of_previous * change[0]);
}

/* The share of its natural size by which a number may jitter. */
static double harmless_share(const reference *job, const solution_sizes *sizes,
                             const refinements *steps)
{
    double change[2] = {0, 0};
    for (int i = 0; i < 2; i++)
        for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
            change[i] = fmax(change[i], field_size(job, steps->after[i], q, true) / sizes->size[q]);
    return fmax(change[1] <= LEAST_FALL * change[0] ? change[1] : 0,
                fmax(sizes->rounding, LEAST_BAR));
}

static status estimate_part(reference *job, const solution_sizes *sizes, int dimension,
                            failure *why)
{
    SCRATCH pool memory = {0};
    const number_layout *layout = &job->layout;
    refinements steps = last_refinements(job, dimension);
    int times = layout->time_count, count = layout->series_count,
        window = (int)ceil(WINDOW * times);
    for (int i = 0; i < times * count; i++)
        job->bar[i].part[dimension] = INFINITY;
    if (!steps.after[0])
        return MHDREF_OK;
    double *change[2], harmless = harmless_share(job, sizes, &steps);
    for (int i = 0; i < 2; i++) {
        ALLOCATE(&memory, change[i], times * count, why);
        for (int time = 0; time < times; time++)
            find_changes(job, sizes, steps.after[i], time, change[i] + time * count);
    }
    for (int s = 0; s < count; s++) {
        const number_series *series = &layout->series[s];
        double natural = natural_size(job, sizes, series),
               unseen = last_level(job)->about.unseen[dimension];
        bar_guards guards = guards_of(job, &steps, dimension, series);
        for (int time = 0; time < times; time++) {
            double largest[2] = {change[0][time * count + s], change[1][time * count + s]};
            for (int near = time - window; near <= time + window;
                 near += 1 + window / MOST_IN_WINDOW)
                for (int i = 0; i < 2 && near >= 0 && near < times; i++)
                    if (change[i][near * count + s] > largest[i])
                        largest[i] = change[i][near * count + s];
            bar_at(job, time, s)->part[dimension] =
                bar_of_changes(steps.size, largest, guards, layout->has_singular_edges,
                               harmless * natural) +
                (unseen < MOST_UNSEEN ? SAFETY_FACTOR * unseen * natural : INFINITY);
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
