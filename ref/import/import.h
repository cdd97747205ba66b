/* A CSV table as codes and spreadsheets write it: with commas, semicolons, tabs, bars or blanks;
 * decimal commas; quotes; titles, comments and empty rows; `#` before the header; the header
 * repeated where files were joined; and Fortran's exponents. Tecplot's zones and COMSOL's columns
 * for each time come out as plain rows, with a column `time`. */
#pragma once

#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_TABLE_BYTES = 1 << 30,
    MAX_TABLE_COLUMNS = 1000,
    MAX_TABLE_PREAMBLE = 1000 /* lines before the header */,
    MAX_COLUMN_PAIRS = 64
};

typedef struct {
    pool memory;
    const char *path;
    int column_count, row_count; /* there may be no rows */
    int header_line;             /* 0 if there is none: the columns are then named 1, 2, … */
    const char **name;           /* of each column, as written */
    const char **role;           /* the name that table_find knows a column by instead, or null */
    uint64_t pairs_used;         /* a bit for each pair of the column_map that found its column */
    const mhdref_column *arrays; /* null, or the numbers themselves, in place of `cell` */
    const char **cell;           /* row by row, without quotes and outer blanks */
    int *line;                   /* of each row in the file */
    int comma_line;              /* the first with a decimal comma, or 0 */
    int point_line;              /* the first with a decimal point, or 0 */
} table;

/* Fills a zeroed table, which the caller releases whether or not this succeeds. The header is the
 * line with most of the `expected` names, a list that ends with a null; a file of numbers alone
 * needs none. Without a list it is the first line that is neither empty nor a comment. */
status table_read(table *data, const char *path, const char *const *expected, failure *why);

/* The same from decoded text, which it cuts up and which must outlive it. `path` is for messages.
 */
status table_parse(table *data, const char *path, char *text, const char *const *expected,
                   failure *why);

/* A table of the caller's numbers, which must outlive it. Its lines are its rows, from 1. */
status table_of_arrays(table *data, const char *path, const mhdref_column *arrays, int column_count,
                       int row_count, failure *why);

void table_release(table *data);

/* `SCRATCH_TABLE data = {0};` is released on every way out of its block. */
#define SCRATCH_TABLE __attribute__((cleanup(table_release))) table

/* What the user says of another code's columns: pairs "OURS=THEIRS". THEIRS is a column's name or
 * its number. none=THEIRS leaves a column out. */
typedef struct {
    int count;
    const char **pair;
} column_map;

typedef struct {
    const char *const *ours;     /* the names that the map may give; ends with a null */
    const char *const *constant; /* those that it may set to a value instead, as in z=0.5 */
    const char *const *others;   /* further names that mark the header */
    column_map map;
} table_vocabulary;

/* table_read, with the map applied. A pair that finds no
 * column is left to table_check_pairs, since it may be meant for another file. */
status table_read_mapped(table *data, const char *path, const table_vocabulary *words,
                         failure *why);

/* Refuses a map of which some pair was not used. */
status table_check_pairs(const column_map *map, uint64_t used, failure *why);

/* The names of the columns that are neither in `used` nor left out by the map, with commas between.
 * The table owns the text. */
status table_list_unused(table *data, const int *used, int count, const char **list, failure *why);

/* The column with this name, or -1. Blanks, `_`, `-`, `:`, a unit in brackets and letter case
 * count only to tell two columns apart. Two that are alike are bad input. */
status table_find(const table *data, const char *name, int *column, failure *why);

/* Not for arrays. */
static inline const char *table_text(const table *data, int row, int column)
{
    return data->cell[(size_t)row * (size_t)data->column_count + (size_t)column];
}

/* How finely numbers are written. All zeros stands for no numbers at all. */
typedef struct {
    int significant; /* the most digits that one has */
    double place;    /* the least value of a last digit */
} precision;

/* An empty cell gives NaN, as "nan" does; other text is bad input. Unless `written` is null, it is
 * refined to cover this number. Arrays state their digits, and there the fewest count. */
status table_number(const table *data, int row, int column, double *value, precision *written,
                    failure *why);

/* A whole column, which the table owns. A missing column is bad input. */
status table_numbers(table *data, const char *name, double **values, failure *why);

/* The finer of two. */
precision precision_join(precision a, precision b);

/* The most that writing can have changed a value, be it to fixed decimals or to fixed digits. */
double precision_error(precision written, double value);
