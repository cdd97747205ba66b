/* From a table to a history's rows, with their steps and digits. */
#include "oracle/audit/log.h"

#include <math.h>
#include <stdlib.h>

const char *const HISTORY_COLUMNS[] = {"step",
                                       "time",
                                       "kinetic",
                                       "energy",
                                       "viscous",
                                       "ohmic",
                                       "numerical",
                                       "power",
                                       "supplied",
                                       "mass",
                                       "volume",
                                       "div_j",
                                       "charge_residual",
                                       "div_u",
                                       "surface",
                                       "mass_change",
                                       "energy_residual",
                                       "energy_defect",
                                       "energy_scale",
                                       "energy_floor",
                                       "steady",
                                       NULL};

/* Numbers with at most this many digits are taken to be round, such as 0.25, and not rounded. */
enum { FEW_DIGITS = 3 };

status audit_read(table *history, const char *path, const column_map *map, failure *why)
{
    TRY(table_read_mapped(history, path, &(table_vocabulary){.ours = HISTORY_COLUMNS, .map = *map},
                          why));
    return table_check_pairs(map, history->pairs_used, why);
}

/* Exact multiples of a short number, as 0.0125 or 1000, are what the user has typed. */
static bool has_round_times(const history_log *log)
{
    double least = INFINITY;
    for (const history_row *row = log->row; row < log->end; row++)
        least = row->at[TIME] > 0 ? fmin(least, row->at[TIME]) : least;
    double unit = pow(10, floor(log10(least)) + 1 - (log->count > 3 ? 5 : FEW_DIGITS));
    bool is_round = fabs(remainder(least, unit)) <= 1e-14 * least;
    for (const history_row *row = log->row; row < log->end; row++)
        is_round = is_round && fabs(remainder(row->at[TIME], least)) <= 1e-14 * row->at[TIME];
    return is_round;
}

static status read_columns(history_log *log, table *history, failure *why)
{
    int column[LOG_COLUMNS];
    for (int c = 0; c < LOG_COLUMNS; c++)
        TRY(table_find(history, HISTORY_COLUMNS[c], &column[c], why));
    precision finest = {0};
    for (int c = 0; c < LOG_COLUMNS; c++) {
        log->has[c] = column[c] >= 0;
        for (int r = 0; log->has[c] && r < log->count; r++) {
            log->row[r].line = history->line[r];
            /* Some codes leave blank what step 0 does not have. */
            if (r > 0 || c == KINETIC || c == ENERGY || c == MASS || c == VOLUME ||
                *table_text(history, r, column[c]))
                TRY(table_number(history, r, column[c], &log->row[r].at[c], &log->digits[c], why));
        }
        finest = c > TIME ? precision_join(finest, log->digits[c]) : finest;
    }
    for (int c = 0; c < LOG_COLUMNS; c++)
        if ((log->digits[c].significant <= FEW_DIGITS && (c < DIV_J || c == MASS_CHANGE)) ||
            (c == TIME && has_round_times(log)))
            log->digits[c] = precision_join(finest, log->digits[c]);
    return table_list_unused(history, column, LOG_COLUMNS, &log->unused, why);
}

static int by_step(const void *first, const void *second)
{
    const history_row *a = first, *b = second;
    double lead =
        a->at[STEP] != b->at[STEP] ? a->at[STEP] - b->at[STEP] : a->at[TIME] - b->at[TIME];
    return lead != 0 ? (lead > 0) - (lead < 0) : a->line - b->line;
}

/* Times that are multiples of the first interval give the steps. Others are steps of changing
 * length, one in each row, and past the start unless the first is 0. */
static void count_steps(history_log *log)
{
    history_row *row = log->row;
    double dt = log->options.dt;
    if (dt == 0 && log->count > 1)
        dt = row[1].at[TIME] - row[0].at[TIME];
    bool even = log->has[TIME] && dt > 0;
    for (int r = 0; even && r < log->count; r++) {
        double steps = row[r].at[TIME] / dt;
        row[r].at[STEP] = round(steps);
        even = fabs(steps - row[r].at[STEP]) < 0.05;
        if (log->options.dt == 0 && row[r].at[STEP] > 0)
            dt = row[r].at[TIME] / row[r].at[STEP];
    }
    for (int r = 0; !even && r < log->count; r++)
        row[r].at[STEP] = r + (row->at[TIME] > 0 ? 2 : log->count == 1 && row->at[STEADY] == 1);
}

static status number_steps(history_log *log, const char *path, failure *why)
{
    for (const history_row *row = log->row; row < log->end; row++) {
        if (!isfinite(row->at[TIME]))
            return REFUSE(why, "%s:%d: the time is not a finite number", path, row->line);
        if (isnan(row->at[STEP]))
            return REFUSE(why, "%s:%d: the step is no number", path, row->line);
    }
    qsort(log->row, (size_t)log->count, sizeof *log->row, by_step);
    if (!log->has[STEP])
        count_steps(log);
    /* A code that counts from 1 shows it by a first row that has taken no step. */
    const double *first = log->row->at;
    bool from_one = first[STEP] == 1 && first[TIME] == 0 && first[NUMERICAL] == 0 &&
                    first[STEADY] == 0 &&
                    (log->has[TIME] || (log->has[ENERGY] && first[ENERGY] == first[KINETIC]));
    for (history_row *row = log->row; row < log->end; row++) {
        double step = row->at[STEP];
        if (!(step >= 0 && step < 2e9) || step != floor(step))
            return REFUSE(why, "%s:%d: the step is no whole number from 0", path, row->line);
        if (row > log->row && step == row[-1].at[STEP])
            return REFUSE(why, "%s:%d: step %.0f is repeated; it is also on line %d", path,
                          row->line, step, row[-1].line);
        row->level = (int)step - from_one;
        row->follows = row > log->row && row->level == row[-1].level + 1;
    }
    return MHDREF_OK;
}

static void measure_interval(const history_log *log, const history_row *from, const history_row *to,
                             history_row *row)
{
    double span = to->at[TIME] - from->at[TIME];
    row->dt = span / (to->level - from->level);
    row->dt_error =
        span == 0 ? 0
                  : (audit_rounding(log, from, TIME) + audit_rounding(log, to, TIME)) / fabs(span);
}

/* Equal steps are measured over the whole history, which leaves the least to the digits. A time
 * that is a sum may have a rounding from each step. */
static void measure_steps(history_log *log)
{
    const history_row *first = log->row, *last = log->end - 1;
    bool timed = log->options.dt == 0 && log->has[TIME] && last > first;
    for (history_row *row = log->row; row < log->end; row++) {
        row->dt = log->options.dt;
        if (row->dt == 0 && first == last && log->has[STEP] && row->level == 1)
            measure_interval(log, &(history_row){0}, row, row);
        if (!timed)
            continue;
        measure_interval(log, first, last, row);
        double elapsed = row->dt * (row->level - first->level);
        double open = audit_rounding(log, first, TIME) + audit_rounding(log, row, TIME) +
                      fabs(elapsed) * row->dt_error +
                      (log->options.tolerance + 1e-16 * last->level) * fabs(last->at[TIME]);
        if (!log->uneven && !(fabs(row->at[TIME] - first->at[TIME] - elapsed) <= open))
            log->uneven = row;
    }
    for (history_row *row = log->row + 1; log->uneven && row < log->end; row++)
        measure_interval(log, row - 1, row, row);
}

status audit_log_read(history_log *log, table *history, failure *why)
{
    log->count = history->row_count;
    if (!log->count)
        return REFUSE(why, "%s is empty: it has a header, but no rows", history->path);
    ALLOCATE(&history->memory, log->row, log->count, why);
    log->end = log->row + log->count;
    TRY(read_columns(log, history, why));
    TRY(number_steps(log, history->path, why));
    measure_steps(log);
    return MHDREF_OK;
}
