/* Another code's values at points: the samples format. */
#ifndef ORACLE_SAMPLES_SAMPLES_H
#define ORACLE_SAMPLES_SAMPLES_H

#include "oracle/samples/sample_set.h"
#include "run/probe.h"

#include <stdio.h>

/* Adds a file to a zeroed set. Plane data are put in the middle of the mesh. `problem` may be null:
 * then no row has a step, and a plane is at 0. */
status samples_read(sample_set *set, const char *path, const mhd_problem *problem,
                    const sample_options *options, failure *why);

/* The same for a table whose columns have our names. */
status samples_add(sample_set *set, table *sheet, const mhd_problem *problem,
                   const sample_options *options, failure *why);

/* Makes times that differ only by rounding equal. Refuses a set without rows, and a pair of the
 * column map that no file has used. */
status samples_sort(sample_set *set, failure *why);

void samples_release(sample_set *set);

/* Whether a row says something about a value. x that only locates the point does not, and step 0
 * has no p, J or φ. */
bool sample_tells(const sample_set *set, const sample_row *row, int value);

void sample_values_of(const point_values *at, double value[VALUE_COUNT]);

void samples_write_header(FILE *stream);
void samples_write_row(FILE *stream, int step, const point_values *at);

#endif
