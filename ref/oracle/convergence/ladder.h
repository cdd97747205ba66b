/* A convergence study: one case on a ladder of meshes, or of time steps, with the errors at its
 * end and the rates between neighbouring levels. `mhdref converge` and the tests share it. */
#ifndef ORACLE_CONVERGENCE_LADDER_H
#define ORACLE_CONVERGENCE_LADDER_H

#include "oracle/convergence/rates.h"
#include "oracle/convergence/run_difference.h"

/* "u_h1", "u_l2", "p_l2", "j_l2", "phi_l2", "x_l2" */
const char *ladder_measure_name(int measure);

typedef enum { LADDER_CELLS, LADDER_REFINE, LADDER_STEPS } ladder_kind;

typedef struct {
    const char *path;
    const char *text; /* the case; null to read it from `path` */
    const char *const *settings;
    int setting_count;

    ladder_kind kind;
    int level_count;
    int level[MAX_LADDER_LEVELS];     /* rising: bricks along each side, splits, or steps */
    int bricks[MAX_LADDER_LEVELS][3]; /* for LADDER_CELLS, in place of a level that is 0 */
    bool differences;                 /* judge the differences even if the case has [exact] */
    const char *expect;               /* rates for the verdict, as in "u_h1=2, p=2"; may be null */
    double slack;
    simulation_options options;

    /* Each may be null. `prepare` may change a problem before it runs, as by shuffling its mesh.
     * `observe` is called after each step, from step 0, and stops the ladder if it fails. */
    status (*prepare)(void *context, mhd_problem *problem, failure *why);
    status (*observe)(void *context, int level, const simulation *run, failure *why);
    void *context;
} ladder_plan;

/* NaN stands for what was not measured. A rate is that from the level before to this one. */
typedef struct {
    double value[MEASURE_COUNT], rate[MEASURE_COUNT];
} ladder_measures;

typedef struct {
    char label[40]; /* "8", or "8x8x16" */
    double size;    /* h, or dt in a ladder in time */
    int cells, unknowns, steps;
    double seconds;
    double energy_residual, charge_residual; /* the largest of any step */
    bool broken;                             /* some step broke an invariant, or inverted a cell */
    double floor[MEASURE_COUNT];             /* what rounding alone can leave of each measure */
    bool is_zero[MEASURE_COUNT];             /* its field is zero or constant, or the mesh stays */
    double quantity[SQUARE_COUNT], quantity_floor[SQUARE_COUNT]; /* to extrapolate */
    ladder_measures error;                                       /* against [exact] */
    /* Against the next level, at the same material points. In a ladder in time this is free of the
     * error in space. */
    ladder_measures difference;
} ladder_level;

typedef struct {
    ladder_kind kind;
    int order;
    bool has_errors;
    bool judges_differences; /* whether ladder_judged gives the differences */
    int level_count;         /* of those that finished */
    ladder_level level[MAX_LADDER_LEVELS];
    rate_table rates; /* of what is judged, with the verdict */
} ladder;

/* Checks the finest level before it runs the first. After a failure `result` has the finished
 * levels. A broken invariant or a low rate is no failure here, but the verdict of result->rates. */
status ladder_run(ladder *result, const ladder_plan *plan, failure *why);

/* The errors of a level, or its differences if the ladder uses those. */
const ladder_measures *ladder_judged(const ladder *result, int level);

/* The judged rate of the finest pair; NaN if there is no pair. */
double ladder_finest_rate(const ladder *result, int measure);

/* The part of a measure whose rate is taken. */
static inline double ladder_rated(const double *value, int measure)
{
    return measure == ERROR_U_H1 ? gradient_part(value[measure], value[ERROR_U_L2])
                                 : value[measure];
}

/* In space k+1 for u in H¹, p and J; k+2 for u in L² and the flow map; k for φ. In time 2. */
double ladder_theory(ladder_kind kind, int order, int measure);

/* ladder_report.c */

/* Fills in the errors or the differences, and leaves the expectations as they are. */
void ladder_tabulate(const ladder *result, bool differences, rate_table *rates);

void ladder_print(FILE *stream, const ladder *result);

/* `context` is the ladder. */
status ladder_write_json(FILE *stream, const void *context, failure *why);

#endif
