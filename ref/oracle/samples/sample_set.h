/* Rows of samples, and the files that they came from. */
#ifndef ORACLE_SAMPLES_SAMPLE_SET_H
#define ORACLE_SAMPLES_SAMPLE_SET_H

#include "oracle/samples/sample_columns.h"
#include "run/fields.h"

typedef struct {
    const char *path;
    const char *unused; /* the names of columns that were not read, with commas between */
    bool has_start, has_weight, has_gradient;
    bool given[VALUE_COUNT];
    int normal; /* the axis that plane data lack, or -1 */
    precision start_digits, digits[QUANTITY_COUNT];
} sample_file;

typedef struct {
    int step; /* -1 for a time between the case's steps */
    int file, line;
    double time, weight;
    double time_error; /* how far the file leaves the time open */
    vec3 start;
    double value[VALUE_COUNT];
    mat3 gradient; /* ∂uᵢ/∂xⱼ in row i */
} sample_row;

typedef struct {
    pool memory;
    int file_count, row_count;
    sample_file *file;
    sample_row *row; /* by rising time, after samples_sort */
    column_map columns;
    uint64_t pairs_used;
} sample_set;

typedef struct {
    bool any_time;  /* unless set, a time that is none of the case's steps is bad input */
    bool gradients; /* whether the gradient of u is of use */
    column_map columns;
    listener host; /* hears of columns and rows that are not used, and of what was assumed */
} sample_options;

#endif
