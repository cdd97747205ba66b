/* values.csv, the terminal's table and the JSON. */
#include "oracle/reference/parts.h"

#include "base/number.h"
#include "base/text.h"
#include "output/csv.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHOWN = 60 };

static double time_of(const reference *job, int time)
{
    return (time + 1) * job->given->dt;
}

bool reference_row(const reference *job, int index, mhdref_value *row)
{
    int s = index / job->layout.time_count, time = index % job->layout.time_count;
    const number_series *series = &job->layout.series[s];
    *row = (mhdref_value){series->kind,
                          series->name,
                          series->quantity,
                          time_of(job, time),
                          level_value(job, last_level(job), time, s),
                          bar_at(job, time, s)->error};
    return !isnan(row->value);
}

status reference_write_values(FILE *stream, const void *job, failure *why)
{
    (void)why;
    csv_writer csv = {.stream = stream};
    fputs("kind,name,quantity,time,value,error\n", stream);
    for (int i = 0; i < reference_row_count(job); i++) {
        mhdref_value row;
        if (!reference_row(job, i, &row))
            continue;
        csv_texts(&csv, (const char *[]){row.kind, row.name, row.quantity}, 3);
        csv_numbers(&csv, (double[]){row.time, row.value, row.error}, 3);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

/* "1.405351e-3", with so many digits after the point. */
static number_text short_exponent(double value, int decimals)
{
    number_text shown;
    snprintf(shown.text, sizeof shown.text, "%.*e", decimals, value);
    char *mark = strchr(shown.text, 'e');
    long exponent = mark ? strtol(mark + 1, NULL, 10) : 0;
    if (exponent)
        snprintf(mark, sizeof "e-308", "e%ld", exponent);
    else if (mark)
        *mark = 0;
    return shown;
}

/* The value ends at the bar's one digit, and the bar is rounded up to cover that too. */
static void write_with_bar(FILE *stream, double value, double error)
{
    if (!isfinite(error)) {
        fprintf(stream, "%s ± inf\n", short_exponent(value, 3).text);
        return;
    }
    double place = floor(log10(error)), unit = pow(10, place), shown = round(value / unit) * unit;
    error = ceil((error + fabs(shown - value)) / unit) * unit;
    fprintf(
        stream, "%s ± %s\n",
        shown == 0
            ? "0"
            : short_exponent(shown, (int)fmin(16, floor(log10(fabs(shown)) + 1e-12) - place)).text,
        short_exponent(error, error > 10.5 * unit).text);
}

/* Zeros are many and say little, unless they are named. */
static bool is_shown(const reference *job, int s)
{
    const number_series *series = &job->layout.series[s];
    int last = job->layout.time_count - 1;
    double value = level_value(job, last_level(job), last, s), error = bar_at(job, last, s)->error;
    return is_wanted(job, series) && !isnan(value) &&
           (series->is_named || series->is_infinite ||
            (series->field != QUANTITY_RHO && value != 0 &&
             !(isfinite(error) && fabs(value) <= error)));
}

status reference_write_text(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const reference *job = context;
    const level_header *about = &last_level(job)->about;
    int last = job->layout.time_count - 1, shown = 0;
    if (!job->given->steady)
        fprintf(stream, "at t = %g\n", time_of(job, last));
    for (int s = 0; s < job->layout.series_count; s++) {
        if (!is_shown(job, s) || shown++ >= MOST_SHOWN)
            continue;
        int width = printable_write(stream, job->layout.series[s].name) +
                    fprintf(stream, ".%s", job->layout.series[s].quantity);
        fprintf(stream, "%*s", width < 22 ? 22 - width : 1, "");
        write_with_bar(stream, level_value(job, last_level(job), last, s),
                       bar_at(job, last, s)->error);
    }
    if (shown > MOST_SHOWN)
        fprintf(stream, "and %d more\n", shown - MOST_SHOWN);
    fprintf(stream, "%s %g after %d level%s, the last with k = %d and %lld unknowns",
            job->outcome == MHDREF_OK ? "reached" : "did not reach", job->asked.accuracy,
            job->level_count, job->level_count == 1 ? "" : "s", (int)about->order,
            (long long)about->unknowns);
    fprintf(stream, job->given->steady ? "\n" : " in %lld steps\n", (long long)about->steps);
    return MHDREF_OK;
}

status reference_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const reference *job = context;
    json_writer json = json_document(stream, REFERENCE_FORMAT);
    json_text(&json, "case", job->given->path);
    json_number(&json, "accuracy", job->asked.accuracy);
    json_bool(&json, "reached", job->outcome == MHDREF_OK);
    json_text(&json, "message", job->outcome == MHDREF_OK ? NULL : job->fault.message);
    json_array(&json, "levels");
    for (int i = 0; i < job->level_count; i++) {
        const level_header *about = &job->level[i].about;
        json_object(&json, NULL);
        json_integer(&json, "order", about->order);
        json_integer(&json, "cells", about->cells);
        json_integer(&json, "unknowns", about->unknowns);
        json_integer(&json, "steps", about->steps);
        json_number(&json, "seconds", about->seconds);
        json_close(&json);
    }
    json_close(&json);
    json_array(&json, "values");
    for (int i = 0; i < reference_row_count(job); i++) {
        mhdref_value row;
        if (!reference_row(job, i, &row))
            continue;
        json_object(&json, NULL);
        json_text(&json, "kind", row.kind);
        json_text(&json, "name", row.name);
        json_text(&json, "quantity", row.quantity);
        json_number(&json, "time", row.time);
        json_number(&json, "value", row.value);
        json_number(&json, "error", row.error);
        json_close(&json);
    }
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
