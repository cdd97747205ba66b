/* When a row of samples was taken. */
#ifndef ORACLE_SAMPLES_SAMPLE_TIMES_H
#define ORACLE_SAMPLES_SAMPLE_TIMES_H

#include "oracle/samples/sample_set.h"

/* Without a column `time`, sets column[COLUMN_TIME] to `t`, to a `T` that holds times, or to a new
 * column with the time in OpenFOAM's path. */
status sample_times_find(table *sheet, int *column, const mhd_problem *problem,
                         const sample_options *options, failure *why);

/* Sets a row's step, time and time_error. */
status sample_times_read(const table *sheet, int r, const int *column, const mhd_problem *problem,
                         bool any_time, sample_row *row, failure *why);

/* Gives one time to sorted rows whose times differ only by rounding. Returns whether any changed.
 */
bool sample_times_merge(sample_row *row, int count);

#endif
