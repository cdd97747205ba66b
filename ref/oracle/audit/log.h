/* A history as numbers, and what the checks of it share. */
#pragma once

#include "oracle/audit/audit.h"

/* As in HISTORY_COLUMNS. */
enum {
    STEP,
    TIME,
    KINETIC,
    ENERGY,
    VISCOUS,
    OHMIC,
    NUMERICAL,
    POWER,
    SUPPLIED,
    MASS,
    VOLUME,
    DIV_J,
    CHARGE_RESIDUAL,
    DIV_U,
    SURFACE,
    MASS_CHANGE,
    ENERGY_RESIDUAL,
    ENERGY_DEFECT,
    ENERGY_SCALE,
    ENERGY_FLOOR,
    STEADY,
    LOG_COLUMNS
};

typedef struct {
    double at[LOG_COLUMNS]; /* 0 for a missing column */
    int line;
    int level;           /* steps since the start */
    bool follows;        /* the row before is the step before */
    double dt, dt_error; /* of the step to this row, or 0; what the digits leave open, as a share */
} history_row;

typedef struct {
    audit_options options;
    bool has[LOG_COLUMNS];
    precision digits[LOG_COLUMNS];
    int count;
    history_row *row, *end;
    const history_row *uneven; /* the first whose time is not where equal steps put it */
    const char *unused;
} history_log;

status audit_log_read(history_log *log, table *history, failure *why);

/* The most that writing has changed a value. */
static inline double audit_rounding(const history_log *log, const history_row *row, int column)
{
    return log->has[column] ? precision_error(log->digits[column], row->at[column]) : 0;
}

static inline bool audit_enter(check *verdict, const history_row *row, double value, double allowed)
{
    return check_enter(verdict, (int)row->at[STEP], value, allowed);
}

/* One step of the energy identity. All are powers. */
typedef struct {
    double defect;
    double size; /* the sum of the terms' sizes */
    double flow; /* the same with the change of E for E itself */
    double open; /* what the file's digits leave open */
} energy_balance;

/* Returns false if the history does not hold that step. */
bool audit_balance(const history_log *log, time_scheme scheme, const history_row *row,
                   energy_balance *balance);

/* Gives the report its scheme and its check of the energy. Returns whether the fluid is at rest
 * throughout, so that there is nothing to check. */
bool audit_energy(const history_log *log, audit_report *report);

void audit_consistency(const history_log *log, time_scheme scheme, check *verdict);
