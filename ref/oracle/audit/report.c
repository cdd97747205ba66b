#include "base/json.h"
#include "oracle/audit/audit.h"
#include "output/csv.h"

#include <math.h>

enum { AUDIT_FORMAT = 1 };

static const char *const AUDIT_NAMES[AUDIT_COUNT] = {"energy_identity", "dissipation", "mass",
                                                     "div_j", "consistency"};
static const char *const OUTCOMES[] = {"not checked", "holds", "broken"};

status audit_write_text(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    const audit_check *check = report->check;
    for (int c = 0; c < AUDIT_COUNT; c++) {
        fprintf(stream, "%-17s%s", AUDIT_NAMES[c], OUTCOMES[check[c].outcome]);
        if (check[c].outcome == BROKEN)
            fprintf(stream, ", first at step %d", check[c].first_step);
        if (check[c].outcome != NOT_CHECKED)
            fprintf(stream, ": at worst %.1e in %d steps", check[c].worst, check[c].steps);
        fprintf(stream, *check[c].note ? " (%s)\n" : "\n", check[c].note);
    }
    if (check[AUDIT_ENERGY].outcome != NOT_CHECKED)
        fprintf(stream, "%-17s%s\n", "time scheme", TIME_SCHEME_NAMES[report->scheme]);
    if (*report->unused)
        fprintf(stream, "%-17s%s\n", "unused columns", report->unused);
    return MHDREF_OK;
}

status audit_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const audit_report *report = context;
    const audit_check *check = report->check;
    json_writer json = json_document(stream, AUDIT_FORMAT);
    json_text(&json, "verdict", report->broken ? "fail" : "pass");
    json_object(&json, "checks");
    for (int c = 0; c < AUDIT_COUNT; c++) {
        json_object(&json, AUDIT_NAMES[c]);
        json_text(&json, "outcome", OUTCOMES[check[c].outcome]);
        json_number(&json, "worst", check[c].outcome == NOT_CHECKED ? NAN : check[c].worst);
        json_number(&json, "first_step",
                    check[c].outcome == BROKEN ? (double)check[c].first_step : NAN);
        json_text(&json, "note", check[c].note);
        json_integer(&json, "steps", check[c].steps);
        json_close(&json);
    }
    json_close(&json);
    json_array(&json, "not_checked");
    for (int c = 0; c < AUDIT_COUNT; c++)
        if (check[c].outcome == NOT_CHECKED)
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
    const audit_check *check = report->check;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, (const char *const[]){"check", "outcome", "note", "worst", "steps"}, 5);
    csv_end_row(&csv);
    for (int c = 0; c < AUDIT_COUNT; c++) {
        csv_texts(&csv,
                  (const char *const[]){AUDIT_NAMES[c], OUTCOMES[check[c].outcome], check[c].note},
                  3);
        csv_number(&csv, check[c].outcome == NOT_CHECKED ? NAN : check[c].worst);
        csv_integer(&csv, check[c].steps);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}
