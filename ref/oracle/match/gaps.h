/* Runs the scheme, and measures how far each sample lies from it. */
#ifndef ORACLE_MATCH_GAPS_H
#define ORACLE_MATCH_GAPS_H

#include "oracle/rounding/rounding.h"

typedef struct {
    int cell; /* -1 outside the mesh; all else is then NaN */
    int part; /* of the fluid, or -1 */
    vec3 reference, start, position;
    double delta[VALUE_COUNT];       /* theirs less ours and any free constant; 0 if not given */
    double rounding[QUANTITY_COUNT]; /* what the file's few digits can explain of its length */
} sample_gap;

typedef struct {
    pool memory;
    sample_gap *gap; /* for each row */
    int measured;    /* the rows before this one; the run stopped there */
    double size[QUANTITY_COUNT], floor[QUANTITY_COUNT]; /* as in rounding.h */
    bool is_zero[QUANTITY_COUNT];
    bool is_free[QUANTITY_COUNT];
    /* The largest of our values that a row of a step gives. Of a field with a free constant, half
     * the largest range among the rows that share one. */
    double shown[QUANTITY_COUNT];
    /* Where solids split the fluid: in each part, the largest of our speeds at the rows, and u's
     * floor if it has been measured. */
    double *part_speed, *part_floor;
    double volume; /* at the last step */
} gap_set;

/* What a row's difference is held against, and what rounding can leave of it. */
typedef struct {
    double size, floor;
} gap_scale;

/* A slow part of the fluid has its own, if its flow stands out from its rounding. */
gap_scale scale_of(const gap_set *gaps, const sample_gap *gap, int quantity);

typedef struct measurer measurer;

typedef struct {
    simulation_options options;
    double slack;        /* how far outside the mesh a point may lie, as a share of its extent */
    int substeps;        /* of this run in a step of the samples; 0 for one */
    bool tries_rounding; /* whether large floors are measured; a rerun needs none of its own */
    /* Each may be null. `go_on` is asked after a step's rows, from `first` on, have been measured.
     */
    bool (*go_on)(void *context, const gap_set *gaps, int first);
    void (*after_step)(void *context, int step, int last);
    status (*on_level)(void *context, measurer *work, simulation *run, failure *why);
    void *context;
} gap_plan;

/* Fills a zeroed set, which the caller releases whether or not this succeeds. */
status gaps_measure(gap_set *gaps, const mhd_problem *problem, const sample_set *samples,
                    const gap_plan *plan, failure *why);

/* For `on_level`, which may have put another level in place of the run's: fills gap[first] to
 * gap[end − 1] for these rows. */
void gaps_of_level(measurer *work, int first, int end, sample_gap *gap);

#endif
