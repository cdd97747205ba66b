/* A convergence study: errors on several meshes or time steps, the rates between them, and the
 * verdict on the finest pair. Its levels may be runs of ours, another code's files or a night's
 * jobs. Whoever has them fills in the sizes, the errors and their floors:
 *
 *     study_add_column for each error; study_expect; …; study_take_rates; study_judge */
#pragma once

#include "base/check.h"
#include "output/figures/figures.h"
#include "run/errors.h"

enum { MAX_LEVELS = 16, MAX_STUDY_COLUMNS = 12, STUDY_FORMAT = 1 };

#define DEFAULT_RATE_SLACK 0.4

/* What the levels differ in. Those of `grade` have only a size. */
typedef enum { STUDY_CELLS, STUDY_REFINE, STUDY_STEPS, STUDY_GRADE } study_kind;
typedef enum { AGAINST_EXACT, AGAINST_NEXT, AGAINST_REFERENCE, AGAINST_DUCT } study_against;

extern const char *const STUDY_KINDS[STUDY_GRADE + 1], *const STUDY_AGAINST[AGAINST_DUCT + 1];

typedef struct {
    char label[40];   /* "8", or "8x8x16" */
    double size;      /* h, or dt */
    bool is_unpaired; /* it cannot be compared with the level before, and has no rate */
} study_level;

/* One error on all levels. NaN stands for what was not measured. */
typedef struct {
    const char *name;        /* in files and --expect: "u_l2" */
    const char *points_name; /* for people, if the values are no integrals: "u_points" */
    const field_row *field;
    bool has_gradient; /* it is the norm in H¹ */
    double value[MAX_LEVELS];
    double floor[MAX_LEVELS]; /* what rounding alone can leave of it */
    double rate[MAX_LEVELS];  /* from the level before */
    double theory, expected;
    double digits_floor; /* what the digits of the finest files leave open; it excuses nothing */
    double field_norm;   /* of the reference, where it is known and not zero; else 0 */
    bool at_points;      /* the values are no integrals */
    bool expects_norm;   /* --expect named the integral, as in "u_l2", and not just the field */
    bool is_zero;        /* the field itself is zero or constant, so that this shows nothing */
    bool is_round_off;   /* both values of the finest pair are under their floors */
    check verdict;       /* on the finest rate */
} study_column;

/* A number of the solution itself, such as its kinetic energy, to be extrapolated. */
typedef struct {
    const char *name;
    double value[MAX_LEVELS];
    double floor;
    double reference; /* its true value, or NaN */
} study_quantity;

typedef struct {
    study_kind kind;
    study_against against;
    const char *subject; /* the case's path, or the like */
    int order;           /* k, if the scheme is ours; else 0 */
    double slack;        /* by which a rate may fall short of what is expected */
    int level_count, column_count, quantity_count;
    study_level level[MAX_LEVELS]; /* from coarse to fine */
    study_column column[MAX_STUDY_COLUMNS];
    study_quantity quantity[MAX_STUDY_COLUMNS]; /* none unless there are three levels */
    status outcome;                             /* the verdict, and its cause */
    failure fault;
} study;

/* study.c */

/* `name` is a field's error, or "u_h1". It gets the rate of theory, if the scheme is ours. */
study_column *study_add_column(study *all, const char *name);

/* Reads "theory", or a list such as "u_h1=2, p=2". */
status study_expect(study *all, const char *list, failure *why);

void study_take_rates(study *all);

/* The verdict is the first failure; MHDREF_OK changes nothing. */
void study_fail(study *all, status outcome, const failure *why);

/* Fails it if an expected rate is too low or is not shown, or if all the expected fields vanish. */
void study_judge(study *all);

/* The finest level with errors, or −1. Held against the next, the last level has none. */
static inline int study_finest(const study *all)
{
    return all->level_count - 1 - (all->against == AGAINST_NEXT && all->level_count);
}

/* Of the finest pair; NaN if there is none. */
static inline double study_rate(const study *all, const study_column *column)
{
    return study_finest(all) > 0 ? column->rate[study_finest(all)] : NAN;
}

/* Whether some level has a value. */
bool study_has(const study *all, const study_column *column);

/* richardson.c: what three levels say about a number whose true value is unknown, after Roache, and
 * Celik et al., J. Fluids Eng. 130, 078001 (2008). The levels may be in any ratios. */

typedef enum {
    APPROACH_MONOTONE,
    APPROACH_OSCILLATING,
    APPROACH_DIVERGING,
    APPROACH_SETTLED /* the last change is round-off */
} approach;

extern const char *const APPROACH_NAMES[APPROACH_SETTLED + 1];

/* NaN stands for what the approach does not allow. */
typedef struct {
    approach kind;
    double order;
    double limit; /* Richardson's value */
    double index; /* the grid convergence index: a band around the finest value, as its share */
} richardson_estimate;

/* The order of errors C hᵖ that change by `first` and then by `second`. Changes of opposite signs
 * mean errors that alternate. NaN if a change is zero or not finite. */
double observed_order(const double size[3], double first, double second);

/* What is left of such an error after the change from one size to the next, as a share of it. */
double richardson_rest(const double size[2], double order);

/* `floor` is what rounding alone can change a value by. */
richardson_estimate richardson(const double size[3], const double value[3], double floor);

/* From the three finest levels. */
richardson_estimate study_extrapolate(const study *all, const study_quantity *quantity);

/* report.c */

void study_print(FILE *stream, const study *all);

/* Richardson's estimates, and what became of each expectation. */
void study_print_verdict(FILE *stream, const study *all);

/* json.c */

/* The verdict, the finest pair's rates beside what was expected, and Richardson's estimates. */
void study_write_verdict(json_writer *json, const study *all);

/* The members "size", "errors" and "rates" of one level's object. */
void study_write_level(json_writer *json, const study *all, int level);

/* The errors, rates and expectations of a ladder.json, which must outlive the study. */
void study_from_json(study *all, const json_value *document);

/* files.c */

/* The files that a study's folder must not hold already. */
extern const char *const STUDY_FILES[];

/* The errors against the size, with the slopes of theory. */
figure study_figure(const study *all);

/* ladder.csv, ladder.tex and the figure. */
status study_save(const study *all, results_folder *folder, const listener *host, failure *why);

/* case_study.c: the levels are runs of one case, with the errors at its end. */

/* The errors of run/errors.h, and then the flow map in L², which only differences have. */
enum { MEASURE_FLOW_MAP = ERROR_COUNT, MEASURE_COUNT };

typedef struct {
    const char *path;
    const char *text; /* the case; null to read it from `path` */
    const char *const *settings;
    int setting_count;

    study_kind kind;
    int level_count;
    int level[MAX_LEVELS];     /* rising: bricks along each side, splits, or steps */
    int bricks[MAX_LEVELS][3]; /* for STUDY_CELLS, in place of a level that is 0 */
    bool differences;          /* judge the differences even if the case has [exact] */
    const char *expect;        /* for study_expect; may be null */
    double slack;
    simulation_options options;

    /* Each may be null. `prepare` may change a problem before it runs, as by shuffling its mesh.
     * `observe` is called after each step, from step 0, and stops the study if it fails. */
    status (*prepare)(void *context, mhd_problem *problem, failure *why);
    status (*observe)(void *context, int level, const simulation *run, failure *why);
    void *context;
} study_plan;

typedef struct {
    int cells, unknowns, steps;
    double seconds;
    double energy_residual, charge_residual; /* the largest of any step */
    double error[MEASURE_COUNT];             /* against [exact] */
    /* Against the next level, at the same material points. In a study in time this is free of the
     * error in space. */
    double difference[MEASURE_COUNT];
    double floor[MEASURE_COUNT]; /* what rounding alone can leave of each measure */
    bool is_zero[MEASURE_COUNT]; /* its field is zero or constant, or the mesh stays */
    double square[SQUARE_COUNT], square_floor[SQUARE_COUNT]; /* to extrapolate */
} level_run;

typedef struct {
    study judged; /* of the levels that finished */
    bool has_exact;
    level_run run[MAX_LEVELS];
} case_study;

/* Checks the finest level before it runs the first. A broken invariant or a low rate is no failure
 * here, but the verdict of the study. */
status case_study_run(case_study *result, const study_plan *plan, failure *why);

/* case_report.c */

/* Fills in a study's errors or differences and their rates, once it has its levels and columns. */
void case_study_tabulate(const case_study *result, study *all);

void case_study_print(FILE *stream, const case_study *result);
status case_study_write_json(FILE *stream, const void *context, failure *why);

/* run_difference.c: norms at the same material points, integrated on the mesh of `fine`. */
status run_difference(const simulation *fine, const simulation *coarse, double norm[MEASURE_COUNT],
                      failure *why);

/* same_domain.c: bad input unless each region and wall has the same size and shape in both meshes.
 * One that `where` picks follows the cells, so it differs on meshes that do not hold its edge. */
status check_same_domain(const mesh *coarse, const mesh *fine, failure *why);
