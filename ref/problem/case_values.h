/* The values of a case's keys: formulas, numbers and words. A null entry leaves the default. */
#ifndef PROBLEM_CASE_VALUES_H
#define PROBLEM_CASE_VALUES_H

#include "formula/field.h"
#include "formula/formula.h"
#include "problem/case_text.h"

enum { DEFINITION_BUCKETS = 4096 };

typedef struct {
    int earlier; /* 1 + the entry before it in its bucket, or 0 */
    formula value;
    const field *compiled;
    bool used;
    bool replaces; /* a setting whose value has gone to an earlier definition */
} entry_state;

typedef struct case_source {
    case_text text;
    formula_graph graph;
    entry_state *state; /* of each entry */
    const case_entry *
        *cut_by;          /* for each cell, a region's condition that cuts through it, or null */
    bool reads_capital_t; /* as the time, if it is not defined */
    int bucket[DEFINITION_BUCKETS]; /* 1 + the last definition with such a name, or 0 */
} case_source;

static inline entry_state *state_of(const case_source *source, const case_entry *entry)
{
    return &source->state[entry - source->text.entry];
}

/* definitions.c */

/* Reads [define]. A setting takes the place of the file's definition of its name. */
status case_read_definitions(case_source *source, failure *why);

/* The formula from `text` to `end` in an entry's value, which sees the definitions above it. */
status case_parse(case_source *source, const case_entry *entry, const char *text, const char *end,
                  formula *value, failure *why);

/* Refuses a setting that defines a name which nothing uses: it is misspelled. */
status case_check_definitions(const case_source *source, failure *why);

/* case_values.c */

/* One formula, or the three of a vector. */
status case_formulas(case_source *source, const case_entry *entry, int count, formula *value,
                     failure *why);

/* The same as a field, compiled once. With a null entry it is the formulas `otherwise`. */
status case_field(case_source *source, const case_entry *entry, int count, const formula *otherwise,
                  const field **compiled, failure *why);

/* Finite constants, with blanks or commas between. */
status case_numbers(case_source *source, const case_entry *entry, int count, double *value,
                    failure *why);

status case_integers(case_source *source, const case_entry *entry, int count, int least, int most,
                     int *value, failure *why);

status case_choice(case_source *source, const case_entry *entry, const char *const *words,
                   int count, int *choice, failure *why);

/* `yes` or `no`, or another spelling of these. */
status case_answer(case_source *source, const case_entry *entry, bool *yes, failure *why);

/* One constant. */
status case_positive(case_source *source, const case_entry *entry, bool may_be_zero, double *value,
                     failure *why);

/* The value without its quotes. */
const char *case_plain_value(const case_entry *entry);

#endif
