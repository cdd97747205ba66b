/* Checks another code's invariants from its history alone. Every test is a ratio of like
 * quantities, so none depends on the units. */
#pragma once

#include "base/check.h"
#include "import/import.h"

enum { AUDIT_ENERGY, AUDIT_LOSSES, AUDIT_MASS, AUDIT_CHARGE, AUDIT_CONSISTENCY, AUDIT_COUNT };

/* The columns of history.csv, for table_read. */
extern const char *const HISTORY_COLUMNS[];

typedef enum { ANY_SCHEME, BDF2, BACKWARD_EULER, CRANK_NICOLSON, STEADY_STATE } time_scheme;

extern const char *const TIME_SCHEME_NAMES[STEADY_STATE + 1];

typedef struct {
    double tolerance;
    double dt;     /* 0 to take it from the times */
    bool unforced; /* a missing `power` or `supplied` is known to be zero */
    time_scheme scheme;
} audit_options;

typedef struct {
    check checks[AUDIT_COUNT]; /* of relative values, one in each step */
    time_scheme scheme;        /* whose identity was checked */
    const char *unused;        /* columns; the table owns the text */
    bool broken;
} audit_report;

status audit_read(table *history, const char *path, const column_map *map, failure *why);

/* Columns that show no conservation law are bad input: signs alone are no pass. So are energies or
 * losses that neither show their identity nor break it. */
status audit_history(table *history, const audit_options *options, audit_report *report,
                     failure *why);

/* report.c. Each is a `file_content` of an audit_report. */
status audit_write_text(FILE *stream, const void *context, failure *why);
status audit_write_json(FILE *stream, const void *context, failure *why);
status audit_write_table(FILE *stream, const void *context, failure *why);
