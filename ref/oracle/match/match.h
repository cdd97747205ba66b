/* How far each sample lies from a run of the scheme, and whether that is a match. */
#pragma once

#include "base/text.h"
#include "oracle/rounding/rounding.h"
#include "oracle/samples/samples.h"

/* gaps.c */

typedef struct {
    int cell; /* -1 outside the mesh; all else is then NaN */
    int part; /* of the fluid, or -1 */
    vec3 reference, start, position;
    double delta[VALUE_COUNT];       /* theirs less ours and any free constant; 0 if not given */
    double rounding[QUANTITY_COUNT]; /* what the file's few digits can explain of its length */
} sample_gap;

typedef struct {
    sample_gap *gap; /* for each row */
    int measured;    /* the rows before this one; the run stopped there */
    double size[QUANTITY_COUNT], floor[QUANTITY_COUNT]; /* as in rounding.h */
    bool is_zero[QUANTITY_COUNT];
    bool is_free[QUANTITY_COUNT];
    /* Samples hold no unknown of a model, no velocity of the mesh, and only the whole of p. */
    bool has_hidden_unknowns;
    /* The largest of our values that a row of a step gives. Of a field with a free constant, half
     * the largest range among the rows that share one. */
    double shown[QUANTITY_COUNT];
    /* Where solids split the fluid: in each part, the largest of our speeds at the rows, and u's
     * floor if it has been measured. */
    double *part_speed, *part_floor;
} gap_set;

typedef struct measurer measurer;

typedef struct {
    simulation_options options;
    double slack; /* how far outside the mesh a point may lie, as a share of its extent */
    /* Any of the rest may be zero. */
    const gap_set *reference; /* of an earlier run, whose sizes and floors this one takes over */
    const double *limit;      /* with it: stop at a step in which a field's excess passes this */
    int opposite;             /* a field other than x, which we turn the sign of */
    void (*after_step)(void *context, int step, int last);
    void (*after_rerun)(void *context, int done, int all); /* for whoever counts the reruns */
    status (*beside)(void *context, measurer *rows, simulation *run, failure *why); /* each step */
    void *context;
} gap_plan;

/* The gaps last as long as `memory`. After a failure, those that were measured hold. */
status gaps_measure(gap_set *gaps, pool *memory, const mhd_problem *problem,
                    const sample_set *samples, const gap_plan *plan, failure *why);

/* For `beside`, which has put another time level in place of the run's: fills `delta` for the rows
 * of this step. */
void measure_again(measurer *work, double (*delta)[VALUE_COUNT]);

/* The first row, from `first` on, that comes after a step. */
int end_of_step(const sample_set *samples, int first, int step);

/* How far two runs lie apart at one row. */
double gap_distance(const sample_gap *a, const sample_gap *b, int quantity);

/* verdict.c */

#define DEFAULT_TOLERANCE 1e-6

/* What a field needs in order to match: the tolerance alone, also its rounding floor, also the
 * rounding of the file's digits, a floor that is too wide, or more digits than it has. Or nothing
 * explains its difference. */
typedef enum { BY_TOLERANCE, BY_FLOOR, BY_DIGITS, NOT_JUDGED, TOO_FEW_DIGITS, DIFFERS } standing;

/* The box around some points, and the worst of them. An empty one is all zeros. */
typedef struct {
    int count;
    vec3 low, high, worst;
    double largest; /* the worst one's weight */
} point_box;

/* Returns whether this point is the worst so far. */
bool box_add(point_box *box, vec3 point, double weight);

typedef struct {
    bool match; /* no difference passes the allowances; `stands` tells whether they are too wide */
    bool compared[QUANTITY_COUNT], has_value[VALUE_COUNT];
    /* Relative to each field's size: the largest difference, the most that was allowed for few
     * digits, and the largest difference beyond that and the floor. */
    double difference[QUANTITY_COUNT], rounding[QUANTITY_COUNT], excess[QUANTITY_COUNT];
    standing stands[QUANTITY_COUNT];
    bool is_tested[QUANTITY_COUNT]; /* it depends on what a step computes, and 0 would not match */
    int outside, not_finite;        /* rows */

    /* At the first step that differs. */
    int first_step, rows, worst_row, worst_quantity;
    bool differs[QUANTITY_COUNT];
    point_box where; /* the rows that differ started */
} match_result;

/* A row's difference beyond rounding, relative to the field's size; NaN if it has no value. */
double gap_excess(const sample_gap *gap, int quantity, const gap_set *gaps);

/* "u, p, j" */
word_list field_names(const bool chosen[QUANTITY_COUNT]);

match_result verdict_of(const sample_set *samples, const gap_set *gaps, double tolerance);
