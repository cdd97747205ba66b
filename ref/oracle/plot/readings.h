/* Numbers from the tables of a finished run. */
#ifndef ORACLE_PLOT_READINGS_H
#define ORACLE_PLOT_READINGS_H

#include "import/import.h"

typedef enum {
    SOURCE_HISTORY,
    SOURCE_WALL,
    SOURCE_REGION,
    SOURCE_PROBE,
    SOURCE_LINE,
    SOURCE_COUNT
} reading_source;

typedef enum { PICK_LAST, PICK_LEAST, PICK_GREATEST, PICK_AT } reading_pick;

enum { MAX_READING_WORD = 128 };

typedef struct {
    reading_source source;
    reading_pick pick;
    char name[MAX_READING_WORD];   /* of the wall, region, probe or line */
    char column[MAX_READING_WORD]; /* that picks the row */
    char shown[MAX_READING_WORD];  /* that gives the number */
    double from, to;               /* times, or distances along a line; `from` alone for PICK_AT */
} reading;

/* Reads one of these. Without `of`, the table is the history.
 *
 *     [last] COLUMN [of wall|region|probe|line NAME] [at TIME]
 *     [COLUMN at] least|greatest COLUMN [of ...] [from TIME] [to TIME]
 */
status reading_parse(reading *wanted, const char *text, failure *why);

/* From the run's folder, or from line-NAME.csv in the folder `lines`. Between two rows the value is
 * interpolated. A NaN in a row that counts gives NaN. */
status reading_take(const reading *wanted, const char *results, const char *lines, double *value,
                    failure *why);

/* The largest difference in a column between our history and `scale` times another, over the
 * largest value of the latter. NaN if the other has no rows, or a step that ours lacks. */
status history_gap(table *ours, table *theirs, const char *column, double scale, double *gap,
                   failure *why);

#endif
