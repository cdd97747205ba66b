/* What the files that read samples share. */
#pragma once

#include "oracle/samples/samples.h"

/* A table as it is being read. */
typedef struct {
    table *data;
    const mhd_problem *problem; /* may be null */
    const sample_options *options;
    sample_file *file;
    int column[COLUMN_COUNT]; /* the table's for each of ours, or -1 */
    double plane;             /* the coordinate that plane data lack */
    double folder_time;       /* of all rows, by OpenFOAM's path; or NaN */
} sample_reader;

/* Finds the columns, and says in the file what they give. */
status find_sample_columns(sample_reader *in, pool *memory, failure *why);

/* The first of our columns for a field that a name suggests, or -1. */
int column_suggested_by(const char *name);

/* Names the columns of a file without a header, if its name is that of an OpenFOAM set. */
status openfoam_name_columns(table *data, int count, failure *why);

/* The time in postProcessing/NAME/TIME/FILE, or NaN. */
double openfoam_folder_time(const char *path);

/* Without a column `time`, takes `t`, or else the folder's time. */
status find_time_column(sample_reader *in, failure *why);

/* Sets a row's step, time and time_error. */
status read_row_time(const sample_reader *in, int r, sample_row *row, failure *why);
