/* The inside of a field: a list of instructions, each of which works on a row of points. */
#pragma once

#include "formula/field.h"
#include "formula/formula.h"

/* Rows are worked on in whole groups of this many points, so that every loop is vector code and a
 * point's value does not depend on its place in the row. */
enum { ROW_GROUP = 8 };

typedef struct {
    operation op;
    int result, operand[3]; /* rows; a variable's operand is its formula */
    int cosine;             /* OP_SIN gives both the sine and the cosine */
} instruction;

struct field {
    formula_fault folded; /* why a constant in it may not be finite */
    const char *origin;
    int components;
    unsigned uses;    /* the variables that it holds */
    formula *root;    /* of each component */
    double *constant; /* the components, if none varies; then there is no tape */
    /* The first `timed_count` instructions depend on t alone, and run only when it changes. */
    instruction *tape;
    int timed_count, length;
    int *output; /* the row of each component */
    int width, row_count;
    double *rows; /* row 0 holds the time */
};

/* `origin` must outlive the field. */
status field_compile(formula_graph *graph, const formula *roots, int count, const char *origin,
                     const field **compiled, failure *why);

/* field_evaluate, with values that are not finite left to the caller. */
void field_evaluate_unchecked(const field *f, int count, const vec3 *position, const vec3 *start,
                              double time, double *values);

/* Within two units of round-off. `count` is a multiple of ROW_GROUP. */
void sines_and_cosines(int count, const double *restrict angle, double *restrict sine,
                       double *restrict cosine);
