/* Which numbers must reach the accuracy, and what it is relative to. */
#include "oracle/reference/parts.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

/* A value is near zero under this share of the largest of its series, or of its like. */
#define NEAR_ZERO 0.1

static status refuse_unknown(const reference *job, const char *asked, const char *name,
                             const char *quantity, failure *why)
{
    const number_layout *layout = &job->layout;
    word_list names = {""}, quantities = {""};
    for (int s = 0; s < layout->series_count; s++) {
        const number_series *series = &layout->series[s];
        if (s == 0 || series->name != series[-1].name)
            words_add(&names, ", ", "%s", text_show(series->name).text);
        if (!strcasecmp(series->name, name))
            words_add(&quantities, ", ", "%s", series->quantity);
    }
    if (*quantities.text)
        return REFUSE(why, "--for %s: unknown quantity \"%s\"; %s has %s", text_show(asked).text,
                      text_show(quantity).text, text_show(name).text, quantities.text);
    return REFUSE(why, "--for %s: no wall, probe or region is named \"%s\"; there are %s",
                  text_show(asked).text, text_show(name).text, names.text);
}

static bool mark_named(reference *job, const char *name, const char *quantity,
                       int (*compare)(const char *, const char *))
{
    bool found = false;
    for (number_series *series = job->layout.series;
         series < job->layout.series + job->layout.series_count; series++) {
        /* A field's name, such as u, means all its components. */
        bool is_field = series->nearby && !strcasecmp(FIELDS[series->field].name, quantity);
        if (!compare(series->name, name) && (is_field || !strcasecmp(series->quantity, quantity)))
            found = series->is_named = true;
    }
    return found;
}

status choose_wanted(reference *job, failure *why)
{
    for (int i = 0; i < job->asked.wanted_count; i++) {
        const char *asked = job->asked.wanted[i];
        char *name = pool_format(&job->memory, "%s", asked);
        REQUIRE_MEMORY(name, why);
        char *dot = strrchr(name, '.');
        if (!dot)
            return REFUSE(why,
                          "--for needs NAME.QUANTITY, as in zmax.flow or total.kinetic, not \"%s\"",
                          text_show(asked).text);
        *dot = 0;
        const char *quantity = text_trim(dot + 1), *place = text_trim(name);
        if (!mark_named(job, place, quantity, strcmp) &&
            !mark_named(job, place, quantity, strcasecmp))
            return refuse_unknown(job, asked, place, quantity, why);
    }
    return MHDREF_OK;
}

bool is_wanted(const reference *job, const number_series *series)
{
    return job->asked.wanted_count ? series->is_named : series->is_main;
}

typedef struct {
    double low, high; /* over all times */
    double error;     /* the largest that is finite */
} series_range;

static series_range range_of(const reference *job, int series)
{
    series_range range = {INFINITY, -INFINITY, 0};
    for (int time = 0; time < job->layout.time_count; time++) {
        double value = level_value(job, last_level(job), time, series),
               error = bar_at(job, time, series)->error;
        range = (series_range){fmin(range.low, value), fmax(range.high, value),
                               fmax(range.error, isfinite(error) ? error : 0)};
    }
    return range;
}

/* The largest value, or 0 if its bar holds twice that. */
static double shown_size(series_range range)
{
    double size = fmax(range.high, -range.low);
    return 2 * size > range.error ? size : 0;
}

static bool has_range(const number_series *series)
{
    return series->family == OF_FIELD && FIELDS[series->field].is_free;
}

void allow_errors(reference *job, const solution_sizes *sizes)
{
    const number_layout *layout = &job->layout;
    series_range like[OF_POWER + 1][QUANTITY_COUNT];
    for (int i = 0; i < LENGTH(like) * QUANTITY_COUNT; i++)
        like[i / QUANTITY_COUNT][i % QUANTITY_COUNT] = (series_range){INFINITY, -INFINITY, 0};
    for (int s = 0; s < layout->series_count; s++) {
        series_range *all = &like[layout->series[s].family][layout->series[s].field],
                     own = range_of(job, s);
        if (isfinite(bar_at(job, layout->time_count - 1, s)->error) && shown_size(own) > 0)
            *all = (series_range){fmin(all->low, own.low), fmax(all->high, own.high), 0};
    }
    for (int s = 0; s < layout->series_count; s++) {
        const number_series *series = &layout->series[s];
        series_range all = like[series->family][series->field];
        double own = shown_size(range_of(job, s)), natural = natural_size(job, sizes, series);
        double alike =
            has_range(series) ? (job->given->steady ? all.high - all.low : 0) : shown_size(all);
        if (series->family == OF_FIELD || alike == 0)
            alike = fmax(alike, natural);
        bool is_zero = own == 0 || (!series->is_named && own < NEAR_ZERO * alike);
        for (int time = 0; time < layout->time_count; time++) {
            double value = fabs(level_value(job, last_level(job), time, s));
            bar_at(job, time, s)->allowed =
                job->asked.accuracy * (has_range(series) || is_zero ? alike
                                       : value < NEAR_ZERO * own    ? own
                                                                    : value);
        }
    }
}

shortfall find_shortfall(const reference *job, bool infinite)
{
    shortfall found = {-1, 0, {0, 0}};
    double worst = 0;
    for (int s = 0; s < job->layout.series_count; s++) {
        const number_series *series = &job->layout.series[s];
        if (!is_wanted(job, series) || series->is_infinite != infinite)
            continue;
        for (int time = 0; time < job->layout.time_count; time++) {
            const error_bar *bar = bar_at(job, time, s);
            if (isnan(level_value(job, last_level(job), time, s)) || bar->error <= bar->allowed)
                continue;
            if (found.series < 0 || bar->error / bar->allowed > worst) {
                worst = bar->error / bar->allowed;
                found.series = s;
                found.time = time;
            }
            for (int d = 0; d < DIMENSIONS; d++)
                found.excess[d] = fmax(found.excess[d], bar->part[d] / bar->allowed);
        }
    }
    return found;
}
