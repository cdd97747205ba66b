/* The syntax of formulas. */
#ifndef FORMULA_PARSER_H
#define FORMULA_PARSER_H

#include "formula/formula.h"

enum { MAX_NESTING = 200, MAX_NAME_LENGTH = 100 };

/* How the parser learns what a name stands for: a variable, pi, or a definition. */
typedef struct {
    status (*find)(void *context, const char *name, formula *value, failure *why);
    void *context;
} vocabulary;

/* Reads the one formula from `text` to `end`. After a failure *stop is where the fault is. */
status formula_parse(formula_graph *graph, const vocabulary *names, const char *text,
                     const char *end, formula *value, const char **stop, failure *why);

/* The length of the name that starts at `text`, or 0. */
size_t name_length(const char *text);

/* Whether it is one of the first functions, which no definition can hide. */
bool name_is_reserved(const char *name);

#endif
