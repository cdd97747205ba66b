#include "oracle/audit.h"

#include "base/vec3.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    COLUMNS
};

const char *const AUDIT_NAMES[AUDIT_COUNT] = {"energy_identity", "dissipation", "mass", "div_j"};
const char *const HISTORY_COLUMNS[] = {
    "step",  "time",     "kinetic", "energy", "viscous", "ohmic",           "numerical",
    "power", "supplied", "mass",    "volume", "div_j",   "charge_residual", NULL};

/* div_j has units, and the history tells J's size only up to α/σ, so its limit is a wide one. */
#define DIV_J_LIMIT 1e-6
/* Fewer digits than this share are not taken as rounding. */
#define MOST_ROUNDING 1e-2

typedef struct {
    double at[COLUMNS]; /* 0 for a missing column */
    int line;
} history_row;

typedef struct {
    audit_options options;
    bool has[COLUMNS];
    precision digits[COLUMNS];
    int count;
    history_row *row;
} audited;

static int by_step(const void *first, const void *second)
{
    const history_row *a = first, *b = second;
    return (a->at[STEP] > b->at[STEP]) - (a->at[STEP] < b->at[STEP]);
}

static status read_columns(table *sheet, audited *log, failure *why)
{
    log->count = sheet->row_count;
    if (!log->count)
        return FAIL(why, MHDREF_BAD_INPUT, "%s is empty: it has a header, but no rows",
                    sheet->path);
    ALLOCATE(&sheet->memory, log->row, log->count, why);
    precision finest = {0};
    for (int c = 0; c < COLUMNS; c++) {
        int column;
        TRY(table_find(sheet, HISTORY_COLUMNS[c], &column, why));
        log->has[c] = column >= 0;
        for (int r = 0; log->has[c] && r < log->count; r++) {
            log->row[r].line = sheet->line[r];
            /* Some codes leave blank what step 0 does not have. */
            if (r > 0 || c == ENERGY || c == MASS || *table_text(sheet, r, column))
                TRY(table_number(sheet, r, column, &log->row[r].at[c], &log->digits[c], why));
        }
        finest = c > TIME ? precision_join(finest, log->digits[c]) : finest;
    }
    for (int c = 0; c < COLUMNS; c++)
        if (log->digits[c].significant <= 3)
            log->digits[c] = finest;
    return MHDREF_OK;
}

/* Without a step column the rows are steps in order, and the first time tells which is first. */
static status number_steps(const table *sheet, audited *log, failure *why)
{
    history_row *row = log->row;
    int last = log->count - 1;
    double dt = log->options.dt;
    if (dt == 0 && log->has[TIME] && last > 0)
        dt = row[1].at[TIME] - row[0].at[TIME];
    for (int r = 0; r <= last; r++) {
        if (!isfinite(row[r].at[TIME]))
            return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: the time is not a finite number",
                        sheet->path, row[r].line);
        if (!log->has[STEP])
            row[r].at[STEP] = log->has[TIME] && dt > 0 ? round(row[r].at[TIME] / dt) : r;
        if (!(row[r].at[STEP] >= 0 && row[r].at[STEP] < 2e9) ||
            row[r].at[STEP] != floor(row[r].at[STEP]))
            return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: the step is no whole number from 0",
                        sheet->path, row[r].line);
    }
    qsort(row, (size_t)log->count, sizeof *row, by_step);
    for (int r = 1; r <= last; r++)
        if (row[r].at[STEP] == row[r - 1].at[STEP])
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s:%d: step %.0f is repeated; it is also on line %d", sheet->path,
                        row[r].line, row[r].at[STEP], row[r - 1].line);
    if (log->options.dt == 0 && log->has[TIME] && last > 0)
        log->options.dt =
            (row[last].at[TIME] - row[0].at[TIME]) / (row[last].at[STEP] - row[0].at[STEP]);
    return MHDREF_OK;
}

static double rounding(const audited *log, const history_row *row, int column)
{
    return log->has[column] ? precision_error(log->digits[column], row->at[column]) : 0;
}

/* Returns whether it holds. */
static bool enter(audit_check *check, const history_row *row, double value, double allowed)
{
    bool holds = value <= allowed;
    check->steps++;
    check->worst = worst_of(check->worst, value);
    if (!holds && check->outcome != BROKEN)
        check->first_step = (int)row->at[STEP];
    check->outcome = holds && check->outcome != BROKEN ? HOLDS : BROKEN;
    return holds;
}

static bool list_missing(const audited *log, int first, int last, char *text, size_t size)
{
    size_t used = 0;
    text[0] = 0;
    for (int c = first; c <= last; c++)
        if (!log->has[c])
            used += (size_t)snprintf(text + used, size - used, "%s%s", used ? ", " : "",
                                     HISTORY_COLUMNS[c]);
    return used;
}

static double length_of(const audited *log, const history_row *row)
{
    return log->has[VOLUME] ? cbrt(row->at[VOLUME]) : 1;
}

/* The terms of a fluid at rest are all round-off, of forces that the history does not show. */
static bool is_at_rest(const audited *log, const history_row *row)
{
    double speed = 1e-13 * length_of(log, row) / log->options.dt;
    return row->at[ENERGY] < (log->has[MASS] ? row->at[MASS] : 1) * speed * speed &&
           row->at[VISCOUS] <= 1e-9 * fabs(row->at[POWER]) + 1e-25;
}

static bool check_balance(const audited *log, const history_row *row, audit_check *check)
{
    int now = row->at[STEP] == 1 ? KINETIC : ENERGY;
    double dt = log->options.dt, change = (row->at[now] - row[-1].at[ENERGY]) / dt;
    double sum = change, size = (fabs(row->at[now]) + fabs(row[-1].at[ENERGY])) / dt;
    double open = (rounding(log, row, now) + rounding(log, row - 1, ENERGY)) / dt;
    const history_row *last = &log->row[log->count - 1];
    if (log->has[TIME] && last->at[TIME] > 0)
        open += fabs(change) * fmin(2 * rounding(log, last, TIME) / last->at[TIME], MOST_ROUNDING);
    for (int c = VISCOUS; c <= SUPPLIED; c++) {
        sum += c < POWER ? row->at[c] : -row->at[c];
        size += fabs(row->at[c]);
        open += rounding(log, row, c);
    }
    return enter(check, row, fabs(sum) / size,
                 log->options.tolerance + fmin(open / size, MOST_ROUNDING));
}

/* A missing power may well be zero. If the identity then fails only between steps where it holds,
 * that is a fault; otherwise the missing column may explain it. */
static void audit_energy(const audited *log, audit_check *check)
{
    char missing[96];
    if (list_missing(log, ENERGY, NUMERICAL, missing, sizeof missing) || !(log->options.dt > 0)) {
        snprintf(check->note, sizeof check->note, "it needs %s%s", *missing ? "the columns " : "",
                 *missing ? missing : "two rows with their time, or --dt");
        return;
    }
    int held_before = 0, held_after = 0;
    for (const history_row *row = log->row + 1; row < log->row + log->count; row++)
        if (row->at[STEP] == row[-1].at[STEP] + 1 && (row->at[STEP] > 1 || log->has[KINETIC]) &&
            !is_at_rest(log, row) && check_balance(log, row, check))
            ++*(check->outcome == BROKEN ? &held_after : &held_before);
    if (!check->steps) {
        snprintf(check->note, sizeof check->note,
                 "it needs consecutive steps of a fluid in motion");
    } else if (list_missing(log, POWER, SUPPLIED, missing, sizeof missing) &&
               !log->options.unforced) {
        bool is_isolated =
            2 * (held_before + held_after) >= check->steps && (held_after || held_before > 2);
        if (check->outcome == BROKEN && !is_isolated && isfinite(check->worst))
            check->outcome = NOT_CHECKED;
        snprintf(check->note, sizeof check->note,
                 check->outcome == NOT_CHECKED ? "it lacks %s, and is off by %.1e with zero for "
                                                 "that; --unforced says that zero is right"
                                               : "with zero for %s",
                 missing, check->worst);
    }
}

static void audit_losses(const audited *log, audit_check *check)
{
    for (const history_row *row = log->row; row < log->row + log->count; row++) {
        double negative = 0, size = 1e-300;
        bool any = false;
        for (int c = KINETIC; c <= NUMERICAL; c++) {
            negative = worst_of(negative, isfinite(row->at[c]) ? -row->at[c] : NAN);
            size += fabs(row->at[c]);
            any |= log->has[c] && c >= VISCOUS;
        }
        if (any || !(negative <= 0))
            enter(check, row, isfinite(row->at[POWER] + row->at[SUPPLIED]) ? negative / size : NAN,
                  log->options.tolerance);
    }
    snprintf(check->note, sizeof check->note, "%s",
             check->steps ? "no energy or loss is negative"
                          : "it needs one of viscous, ohmic, numerical");
}

static void audit_mass(const audited *log, audit_check *check)
{
    const history_row *first = log->row;
    for (const history_row *row = first + 1; log->has[MASS] && row < first + log->count; row++) {
        double open =
            (rounding(log, row, MASS) + rounding(log, first, MASS)) / fabs(first->at[MASS]);
        enter(check, row, fabs(row->at[MASS] / first->at[MASS] - 1),
              log->options.tolerance + fmin(open, MOST_ROUNDING));
    }
    if (!check->steps)
        snprintf(check->note, sizeof check->note, "it needs the column mass, in two rows");
}

static void audit_charge(const audited *log, audit_check *check)
{
    double limit = fmax(DIV_J_LIMIT, log->options.tolerance), scale = 0;
    for (const history_row *row = log->row; row < log->row + log->count; row++)
        scale = fmax(scale, (sqrt(row->at[OHMIC]) + sqrt(row->at[KINETIC])) / length_of(log, row));
    bool scaled = log->has[DIV_J] && log->has[OHMIC] && scale > 0;
    for (const history_row *row = log->row; row < log->row + log->count; row++) {
        double relative = fabs(row->at[DIV_J]) / (scaled ? scale : 1);
        if ((scaled && !(relative <= limit && log->has[CHARGE_RESIDUAL])) || !isfinite(relative))
            enter(check, row, relative, limit);
        else if (log->has[CHARGE_RESIDUAL])
            enter(check, row, fabs(row->at[CHARGE_RESIDUAL]), log->options.tolerance);
    }
    if (!log->has[CHARGE_RESIDUAL])
        snprintf(check->note, sizeof check->note, "%s",
                 check->steps
                     ? "against a current estimated from ohmic and kinetic, with a limit of 1e-6"
                     : "it needs charge_residual, or div_j with ohmic for its scale");
}

status audit_history(table *sheet, const audit_options *options, audit_check check[AUDIT_COUNT],
                     failure *why)
{
    audited log = {.options = *options};
    memset(check, 0, AUDIT_COUNT * sizeof *check);
    TRY(read_columns(sheet, &log, why));
    TRY(number_steps(sheet, &log, why));
    audit_energy(&log, &check[AUDIT_ENERGY]);
    audit_losses(&log, &check[AUDIT_LOSSES]);
    audit_mass(&log, &check[AUDIT_MASS]);
    audit_charge(&log, &check[AUDIT_CHARGE]);
    return MHDREF_OK;
}
