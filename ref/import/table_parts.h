/* What the files of the table reader share. */
#ifndef IMPORT_TABLE_PARTS_H
#define IMPORT_TABLE_PARTS_H

#include "import/table.h"

/* A unit, as in "p [Pa]". */
static inline bool is_unit(const char *text)
{
    return *text == '[' || *text == '(';
}

/* Rising. */
typedef enum { OTHER_NAME, SAME_BUT_FOR_UNIT, SAME_NAME } likeness;

likeness compare_names(const char *written, const char *name);

/* These cut the text in place. */
status table_split(table *sheet, char *text, const char *const *expected, bool may_lack_header,
                   failure *why);
status tecplot_split(table *sheet, char *text, failure *why);

bool is_tecplot(const char *text);

/* Turns the columns "u @ t=0.1", "u @ t=0.2" into rows with `u` and `time`. */
status comsol_unfold_times(table *sheet, failure *why);

#endif
