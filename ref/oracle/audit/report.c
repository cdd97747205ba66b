/* An audit as text, JSON and CSV. */
#include "oracle/audit/audit.h"

#include "output/csv.h"

#include <math.h>

enum { AUDIT_FORMAT = 1 };

static const char *const AUDIT_NAMES[AUDIT_COUNT] = {"energy_identity", "dissipation", "mass",
                                                     "div_j", "consistency"};

status audit_write_text(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    const check *checks = report->checks;
    for (int c = 0; c < AUDIT_COUNT; c++) {
        fprintf(stream, "%-17s%s", AUDIT_NAMES[c], CHECK_OUTCOMES[checks[c].outcome]);
        if (checks[c].outcome == BROKEN)
            fprintf(stream, ", first at step %d", checks[c].first_step);
        if (checks[c].outcome != NOT_CHECKED)
            fprintf(stream, ": at worst %.1e in %d steps", checks[c].value, checks[c].count);
        fprintf(stream, *checks[c].note ? " (%s)\n" : "\n", checks[c].note);
    }
    if (checks[AUDIT_ENERGY].outcome != NOT_CHECKED)
        fprintf(stream, "%-17s%s\n", "time scheme", TIME_SCHEME_NAMES[report->scheme]);
    if (*report->unused)
        fprintf(stream, "%-17s%s\n", "unused columns", report->unused);
    return MHDREF_OK;
}

status audit_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    const check *checks = report->checks;
    json_writer json = json_document(stream, AUDIT_FORMAT);
    json_text(&json, "verdict", report->broken ? "fail" : "pass");
    json_object(&json, "checks");
    for (int c = 0; c < AUDIT_COUNT; c++) {
        json_object(&json, AUDIT_NAMES[c]);
        json_text(&json, "outcome", CHECK_OUTCOMES[checks[c].outcome]);
        json_number(&json, "worst", checks[c].outcome == NOT_CHECKED ? NAN : checks[c].value);
        json_number(&json, "first_step",
                    checks[c].outcome == BROKEN ? (double)checks[c].first_step : NAN);
        json_text(&json, "note", checks[c].note);
        json_integer(&json, "steps", checks[c].count);
        json_close(&json);
    }
    json_close(&json);
    json_array(&json, "not_checked");
    for (int c = 0; c < AUDIT_COUNT; c++)
        if (checks[c].outcome == NOT_CHECKED)
            json_text(&json, NULL, AUDIT_NAMES[c]);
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
    const check *checks = report->checks;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, (const char *const[]){"check", "outcome", "note", "worst", "steps"}, 5);
    csv_end_row(&csv);
    for (int c = 0; c < AUDIT_COUNT; c++) {
        csv_texts(&csv,
                  (const char *const[]){AUDIT_NAMES[c], CHECK_OUTCOMES[checks[c].outcome],
                                        checks[c].note},
                  3);
        csv_number(&csv, checks[c].outcome == NOT_CHECKED ? NAN : checks[c].value);
        csv_integer(&csv, checks[c].count);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}
