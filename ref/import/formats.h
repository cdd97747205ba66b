/* What the files of the table reader share. */
#pragma once

#include "import/import.h"

/* A unit, as in "p [Pa]". */
static inline bool is_unit(const char *text)
{
    return *text == '[' || *text == '(';
}

/* Rising. */
typedef enum { OTHER_NAME, SAME_BUT_FOR_UNIT, SAME_NAME } likeness;

likeness compare_names(const char *written, const char *name);

/* These cut the text in place. */
status delimited_split(table *data, char *text, const char *const *expected, failure *why);
status tecplot_split(table *data, char *text, failure *why);

bool is_tecplot(const char *text);

/* Turns the columns "u @ t=0.1", "u @ t=0.2" into rows with `u` and `time`. */
status comsol_unfold_times(table *data, failure *why);
