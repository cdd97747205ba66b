/* When a row of samples was taken. */
#include "oracle/samples/reader.h"

#include <stdlib.h>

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

/* Whether T could be the time and not a temperature: it stays within the run, and leaves 0. */
static bool could_be_time(const sample_reader *in, int column)
{
    double end = in->problem->step_count * in->problem->dt, most = 0, value;
    for (int r = 0; r < in->data->row_count; r++) {
        precision written = {0};
        failure ignored;
        if (table_number(in->data, r, column, &value, &written, &ignored) != MHDREF_OK ||
            !(value >= 0 && value <= end + time_error(written, end)))
            return false;
        most = fmax(most, value);
    }
    return most > 0;
}

/* OpenFOAM names its folders with six digits. A steady solver's "time" counts iterations. */
static status take_folder_time(sample_reader *in, failure *why)
{
    const mhd_problem *problem = in->problem;
    double time = openfoam_folder_time(in->data->path);
    double step = step_at(problem, time, time_error((precision){6, 0}, time));
    bool is_between = in->options->any_time && problem->exact && time > 0 &&
                      time < problem->step_count * problem->dt;
    if (!isnan(time) && isnan(step) && !is_between)
        return REFUSE(
            why,
            "%s: its folder's time, %.9g, is none of the case's steps. If it counts a steady "
            "solver's iterations, give --column step=%d",
            in->data->path, time, problem->step_count);
    in->folder_time = isnan(step) ? time : step * problem->dt;
    return MHDREF_OK;
}

status find_time_column(sample_reader *in, failure *why)
{
    int t = -1, *column = &in->column[COLUMN_TIME];
    if (*column < 0)
        TRY(table_find(in->data, "t", &t, why));
    if (t >= 0 && *in->data->name[t] != 'T')
        *column = t;
    if (*column >= 0 || !in->problem)
        return MHDREF_OK;
    bool has_step = in->column[COLUMN_STEP] >= 0;
    if (t >= 0 && (in->options->any_time || !has_step) && could_be_time(in, t))
        return REFUSE(
            why, "%s:%d: is T the time or a temperature? Say --column time=T or --column none=T",
            in->data->path, in->data->header_line);
    return has_step || in->problem->steady || in->data->arrays ? MHDREF_OK
                                                               : take_folder_time(in, why);
}

status read_row_time(const sample_reader *in, int r, sample_row *row, failure *why)
{
    const table *data = in->data;
    const mhd_problem *problem = in->problem;
    bool any_time = in->options->any_time, has_step = in->column[COLUMN_STEP] >= 0;
    bool has_column = in->column[COLUMN_TIME] >= 0 && !(problem && problem->steady);
    bool has_time = has_column || !isnan(in->folder_time);
    double step = problem ? problem->step_count : 0, time = has_time ? in->folder_time : 0;
    precision written = {has_column ? 0 : 6, 0};
    if (has_step)
        TRY(table_number(data, r, in->column[COLUMN_STEP], &step, NULL, why));
    if (has_column)
        TRY(table_number(data, r, in->column[COLUMN_TIME], &time, &written, why));
    row->step = -1;
    row->time = has_time ? time : step;
    row->time_error = time_error(written, time);
    if (!problem)
        return isfinite(row->time)
                   ? MHDREF_OK
                   : REFUSE(why, "%s:%d: the time is not a finite number", data->path, row->line);
    if (has_step && has_time && !any_time && !(fabs(time / problem->dt - step) < 0.5))
        return REFUSE(why, "%s:%d: step %.9g is at t = %.9g in the case, not at t = %.9g",
                      data->path, row->line, step, step * problem->dt, time);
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
    return REFUSE(why, "%s:%d: %s %.9g is none of the case's steps: 0 to %d, with dt = %.9g",
                  data->path, row->line, by_time ? "time" : "step", by_time ? time : step,
                  problem->step_count, problem->dt);
}

static int by_time(const void *first, const void *second)
{
    const sample_row *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->step != b->step) /* both of a steady run's are at t = 0 */
        return a->step - b->step;
    return a->file != b->file ? a->file - b->file : a->line - b->line;
}

/* Two times of one writer differ by a whole last digit, and so by more than the error of either. A
 * group is measured from its first row, lest it creep, and takes its most exact time. Returns
 * whether any time changed. */
static bool merge_times(sample_row *row, int count)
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

status samples_sort(sample_set *set, failure *why)
{
    if (!set->row_count)
        return REFUSE(why, "%s is empty: it has a header, but no rows", set->file[0].path);
    qsort(set->row, (size_t)set->row_count, sizeof *set->row, by_time);
    if (merge_times(set->row, set->row_count))
        qsort(set->row, (size_t)set->row_count, sizeof *set->row, by_time);
    return table_check_pairs(&set->columns, set->pairs_used, why);
}
