/* An audit as text, JSON and CSV. */
#include "oracle/audit/audit.h"

#include "output/csv.h"

#include <math.h>

enum { AUDIT_FORMAT = 1 };

status audit_write_text(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    for (const check *one = report->checks; one < report->checks + AUDIT_COUNT; one++) {
        fprintf(stream, "%-17s%s", one->name, CHECK_OUTCOMES[one->outcome]);
        if (one->outcome == BROKEN)
            fprintf(stream, ", first at step %d", one->first_step);
        if (one->outcome != NOT_CHECKED)
            fprintf(stream, ": at worst %.1e in %d steps", one->value, one->count);
        fprintf(stream, *one->note ? " (%s)\n" : "\n", one->note);
    }
    if (report->checks[AUDIT_ENERGY].outcome != NOT_CHECKED)
        fprintf(stream, "%-17s%s\n", "time scheme", TIME_SCHEME_NAMES[report->scheme]);
    if (*report->unused)
        fprintf(stream, "%-17s%s\n", "unused columns", report->unused);
    return MHDREF_OK;
}

status audit_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    json_writer json = json_document(stream, AUDIT_FORMAT);
    json_text(&json, "verdict", report->broken ? "fail" : "pass");
    json_object(&json, "checks");
    for (const check *one = report->checks; one < report->checks + AUDIT_COUNT; one++) {
        json_object(&json, one->name);
        json_text(&json, "outcome", CHECK_OUTCOMES[one->outcome]);
        json_number(&json, "worst", one->outcome == NOT_CHECKED ? NAN : one->value);
        json_number(&json, "first_step", one->outcome == BROKEN ? (double)one->first_step : NAN);
        json_text(&json, "note", one->note);
        json_integer(&json, "steps", one->count);
        json_close(&json);
    }
    json_close(&json);
    json_array(&json, "not_checked");
    for (const check *one = report->checks; one < report->checks + AUDIT_COUNT; one++)
        if (one->outcome == NOT_CHECKED)
            json_text(&json, NULL, one->name);
    json_close(&json);
    json_text(&json, "scheme", TIME_SCHEME_NAMES[report->scheme]);
    json_text(&json, "unused_columns", report->unused);
    json_close(&json);
    return MHDREF_OK;
}

status audit_write_table(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, (const char *const[]){"check", "outcome", "note", "worst", "steps"}, 5);
    csv_end_row(&csv);
    for (const check *one = report->checks; one < report->checks + AUDIT_COUNT; one++) {
        csv_texts(&csv, (const char *const[]){one->name, CHECK_OUTCOMES[one->outcome], one->note},
                  3);
        csv_number(&csv, one->outcome == NOT_CHECKED ? NAN : one->value);
        csv_integer(&csv, one->count);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}
