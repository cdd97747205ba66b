/* Numbers from the tables of a finished run. */
#pragma once

#include "import/import.h"

typedef enum {
    FROM_HISTORY,
    FROM_WALL,
    FROM_REGION,
    FROM_PROBE,
    FROM_LINE,
    FROM_COUNT,
    FROM_ANY /* row of values.csv */
} value_source;

typedef enum { PICK_LAST, PICK_LEAST, PICK_GREATEST, PICK_AT } value_pick;

enum { MAX_VALUE_WORD = 128 };

typedef struct {
    value_source source;
    value_pick pick;
    char name[MAX_VALUE_WORD];   /* of the wall, region, probe or line */
    char column[MAX_VALUE_WORD]; /* that picks the row */
    char shown[MAX_VALUE_WORD];  /* that gives the number */
    double from, to;             /* times, or distances along a line; `from` alone for PICK_AT */
} run_value;

/* Reads one of these. Without `of`, the table is the history.
 *
 *     [last] COLUMN [of wall|region|probe|line NAME] [at TIME]
 *     [COLUMN at] least|greatest COLUMN [of ...] [from TIME] [to TIME]
 */
status run_value_parse(run_value *wanted, const char *text, failure *why);

/* From the run's folder, or from line-NAME.csv in the folder `lines`. Between two rows the value is
 * interpolated. A NaN in a row that counts gives NaN. */
status run_value_take(const char *text, const char *run, const char *lines, double *value,
                      failure *why);

typedef struct {
    run_value of;
    double value, uncertainty;
} known_answer;

/* Reads  NAME.QUANTITY [at TIME] VALUE UNCERTAINTY  or  NAME.QUANTITY [at TIME] inf. */
bool known_answer_parse(known_answer *known, const char *text);

typedef struct {
    double value, bar;
} barred_value;

/* From the values.csv of `mhdref reference`. False if it has no such row: it holds no lines, no
 * extremes, and nothing between its times. A bar that is negative or NaN makes both numbers NaN. */
status run_value_take_barred(const run_value *wanted, table *values, bool *found,
                             barred_value *number, failure *why);
