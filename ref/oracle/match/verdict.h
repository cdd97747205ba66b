/* Whether samples match a run, and if not, where they first part from it. */
#ifndef ORACLE_MATCH_VERDICT_H
#define ORACLE_MATCH_VERDICT_H

#include "oracle/match/gaps.h"

#define DEFAULT_TOLERANCE 1e-6

/* Digits coarser than this share of a field's size show too little of it for a match. */
#define COARSEST_DIGITS 2e-2

/* What a field needs in order to match: the tolerance alone, also its rounding floor, also the
 * rounding of the file's digits, a floor that is too wide, or more digits than it has. Or nothing
 * explains its difference. */
typedef enum { BY_TOLERANCE, BY_FLOOR, BY_DIGITS, NOT_JUDGED, TOO_FEW_DIGITS, DIFFERS } standing;

typedef struct {
    bool match; /* no difference passes the allowances; `stands` tells whether they are too wide */
    bool compared[QUANTITY_COUNT];
    /* Relative to each field's size: the largest difference, the most that was allowed for few
     * digits, and the largest difference beyond that and the floor. */
    double difference[QUANTITY_COUNT], rounding[QUANTITY_COUNT], excess[QUANTITY_COUNT];
    standing stands[QUANTITY_COUNT];
    int outside, not_finite; /* rows */

    /* At the first step that differs. */
    int first_step, worst_row, worst_quantity;
    bool differs[QUANTITY_COUNT];
    int rows, differing_rows;
    vec3 low, high; /* the box around where those rows started */
} verdict;

/* A row's difference beyond rounding, relative to the field's size; NaN if it has no value. */
double gap_excess(const sample_gap *gap, int quantity, const gap_set *reference);

verdict verdict_of(const sample_set *samples, const gap_set *gaps, double tolerance);

/* What the samples say nothing about. */
typedef struct {
    int steps, cells; /* that have a sample */
    bool has_value[VALUE_COUNT];
    bool constant_hides; /* a free field never has two points in a step, with different values */
    bool tests_scheme;   /* some value depends on what a step computes, and 0 would not match it */
    int region_count;
    const char **region; /* those without a sample */
} coverage;

status coverage_of(coverage *covered, pool *memory, const mhd_problem *problem,
                   const sample_set *samples, const gap_set *gaps, double tolerance, failure *why);

/* MHDREF_CHECK_FAILED unless the samples give, at every step and for every point of a complete
 * export, each of u, p, J and φ that the case drives. */
status check_complete(const mhd_problem *problem, const sample_set *samples, const gap_set *gaps,
                      pool *memory, failure *why);

#endif
