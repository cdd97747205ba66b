#include "oracle/samples/sample_times.h"

#include "base/number.h"

#include <stdlib.h>
#include <string.h>

/* A time that was kept in single precision, or summed over many steps, is off by this share. */
#define TIME_DRIFT 1e-7
/* 0.3 is a round time, not one that is open by 0.05. */
#define MOST_TIME_ROUNDING 1e-3

static double time_error(precision written, double time)
{
    return fmin(precision_error(written, time), MOST_TIME_ROUNDING * fabs(time)) +
           TIME_DRIFT * fabs(time);
}

/* The case's step at a time, or NaN. */
static double step_at(const mhd_problem *problem, double time, double error)
{
    double step = round(time / problem->dt);
    bool is_near = fabs(time - step * problem->dt) <= fmin(error, problem->dt / 4);
    return is_near && step >= 0 && step <= problem->step_count ? step : NAN;
}

static int by_value(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool is_at_first_point(const table *sheet, int r, const int *place)
{
    for (int c = 0; c < 3; c++)
        if (place[c] >= 0 &&
            strcmp(table_text(sheet, r, place[c]), table_text(sheet, 0, place[c])) != 0)
            return false;
    return true;
}

typedef enum { A_TEMPERATURE, A_TIME, EITHER } meaning;

/* T holds times if it stays within the run, and is either one step's time throughout or takes each
 * of its values at the first point. Points that are followed without their start cannot show that;
 * for them the case's steps in rising order suffice. */
static status interpret_capital_t(table *sheet, int t, const int *column,
                                  const mhd_problem *problem, meaning *found, failure *why)
{
    bool has_start = column[COLUMN_START] >= 0, on_steps = true, rising = true, recurs = true;
    double *value, *at_first, end = problem->step_count * problem->dt, most = 0;
    size_t count = 0;
    ALLOCATE(&sheet->memory, value, sheet->row_count, why);
    ALLOCATE(&sheet->memory, at_first, sheet->row_count, why);
    *found = A_TEMPERATURE;
    for (int r = 0; r < sheet->row_count; r++) {
        precision written = {0};
        if (table_number(sheet, r, t, &value[r], &written, why) != MHDREF_OK ||
            !(value[r] >= 0 && value[r] <= end + time_error(written, end)))
            return MHDREF_OK;
        on_steps = on_steps && !isnan(step_at(problem, value[r], time_error(written, value[r])));
        rising = rising && value[r] >= most;
        most = fmax(most, value[r]);
        if (is_at_first_point(sheet, r, column + (has_start ? COLUMN_START : COLUMN_VALUE)))
            at_first[count++] = value[r];
    }
    if (most == 0)
        return MHDREF_OK;
    qsort(at_first, count, sizeof *at_first, by_value);
    for (int r = 0; r < sheet->row_count; r++)
        recurs = recurs && bsearch(&value[r], at_first, count, sizeof *at_first, by_value);
    bool followed = problem_is_lagrangian(problem) && !has_start && rising;
    if (on_steps ? recurs || followed : recurs && at_first[0] < most)
        *found = A_TIME;
    else if (on_steps || recurs)
        *found = EITHER;
    return MHDREF_OK;
}

/* OpenFOAM writes postProcessing/NAME/TIME/FILE. A steady solver's "time" counts iterations. */
static status take_time_from_path(table *sheet, int *column, const mhd_problem *problem,
                                  const sample_options *options, failure *why)
{
    char *full = realpath(sheet->path, NULL), *slash = full ? strrchr(full, '/') : NULL;
    double time = NAN;
    if (slash && strstr(full, "/postProcessing/")) {
        *slash = '\0';
        const char *folder = strrchr(full, '/') + 1, *end;
        double number = number_read(folder, &end);
        time = *end || end == folder ? NAN : number;
    }
    free(full);
    if (!isfinite(time))
        return MHDREF_OK;
    double step = step_at(problem, time, time_error((precision){6, 0}, time));
    bool is_between =
        options->any_time && problem->exact && time > 0 && time < problem->step_count * problem->dt;
    if (isnan(step) && !is_between)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s: its folder's time, %s, is none of the case's steps. If it counts a steady "
                    "solver's iterations, give --column step=%d",
                    sheet->path, number_rounded(time, 9).text, problem->step_count);
    column[COLUMN_TIME] = sheet->column_count;
    return table_add_constant(sheet, "time",
                              number_exact(isnan(step) ? time : step * problem->dt).text, why);
}

status sample_times_find(table *sheet, int *column, const mhd_problem *problem,
                         const sample_options *options, failure *why)
{
    if (column[COLUMN_TIME] >= 0)
        return MHDREF_OK;
    int t;
    TRY(table_find(sheet, "t", &t, why));
    bool has_step = column[COLUMN_STEP] >= 0;
    meaning found = t >= 0 && *sheet->name[t] != 'T' ? A_TIME : A_TEMPERATURE;
    if (t >= 0 && found != A_TIME && problem && (options->any_time || !has_step))
        TRY(interpret_capital_t(sheet, t, column, problem, &found, why));
    if (found == EITHER)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s:%d: is T the time or a temperature? Say --column time=T or --column none=T",
                    sheet->path, sheet->header_line);
    if (found == A_TIME)
        column[COLUMN_TIME] = t;
    else if (problem && !problem->steady && !has_step)
        TRY(take_time_from_path(sheet, column, problem, options, why));
    return MHDREF_OK;
}

status sample_times_read(const table *sheet, int r, const int *column, const mhd_problem *problem,
                         bool any_time, sample_row *row, failure *why)
{
    bool has_step = column[COLUMN_STEP] >= 0,
         has_time = column[COLUMN_TIME] >= 0 && !(problem && problem->steady);
    double step = problem ? problem->step_count : 0, time = 0;
    precision written = {0};
    if (has_step)
        TRY(table_number(sheet, r, column[COLUMN_STEP], &step, NULL, why));
    if (has_time)
        TRY(table_number(sheet, r, column[COLUMN_TIME], &time, &written, why));
    row->step = -1;
    row->time = has_time ? time : step;
    row->time_error = time_error(written, time);
    if (!problem && isfinite(row->time))
        return MHDREF_OK;
    if (!problem)
        return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: the time is not a finite number", sheet->path,
                    row->line);
    if (has_step && has_time && !any_time && !(fabs(time / problem->dt - step) < 0.5))
        return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: step %s is at t = %s in the case, not at t = %s",
                    sheet->path, row->line, number_rounded(step, 9).text,
                    number_rounded(step * problem->dt, 9).text, number_rounded(time, 9).text);
    bool by_time = has_time && (!has_step || any_time);
    if (by_time)
        step = step_at(problem, time, row->time_error);
    if (step >= 0 && step <= problem->step_count && step == floor(step)) {
        row->step = (int)step;
        row->time = step * problem->dt;
        row->time_error = 0;
        return MHDREF_OK;
    }
    row->time_error = fmin(row->time_error, problem->dt / 4);
    if (any_time && has_time && time >= 0 && isfinite(time))
        return MHDREF_OK;
    return FAIL(why, MHDREF_BAD_INPUT,
                "%s:%d: %s %s is none of the case's steps: 0 to %d, with dt = %s", sheet->path,
                row->line, by_time ? "time" : "step", number_rounded(by_time ? time : step, 9).text,
                problem->step_count, number_rounded(problem->dt, 9).text);
}

/* Two times of one writer differ by a whole last digit, and so by more than the error of either. A
 * group is measured from its first row, lest it creep, and takes its most exact time. */
bool sample_times_merge(sample_row *row, int count)
{
    bool changed = false;
    for (int first = 0, end; first < count; first = end) {
        int best = first;
        for (end = first + 1; end < count; end++) {
            if (row[end].time - row[first].time >
                    fmax(row[first].time_error, row[end].time_error) ||
                (row[first].step >= 0 && row[end].step > row[first].step))
                break;
            best = row[end].time_error < row[best].time_error ? end : best;
        }
        for (int r = first; r < end; r++) {
            changed = changed || row[r].time != row[best].time;
            row[r].time = row[best].time;
            row[r].step = row[best].step;
        }
    }
    return changed;
}
