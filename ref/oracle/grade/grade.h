/* The errors of a code of any method, at several resolutions.
 *
 *     grade_begin; grade_add_level and samples_read for each level; grade_sort;
 *     grade_against_case or grade_against_duct; grade_judge; grade_release */
#pragma once

#include "oracle/exact/exact.h"
#include "oracle/reference/reference.h"
#include "oracle/samples/samples.h"

/* What is graded: the quantities of a sample, and then ∇u by rows. */
enum { GRADED_GRADIENT = QUANTITY_COUNT, GRADED_COUNT, GRADED_VALUES = VALUE_COUNT + 9 };

/* A value under this many times the reference's error says more about the reference. */
#define LEAST_MARGIN 2

/* The even powers of the coordinates, from 0 on, that a quadrature rule is tried with. */
enum { MOMENT_COUNT = 5 };

/* What a row should hold. NaN where the reference does not say. */
typedef struct {
    bool inside;
    vec3 position;
    double value[GRADED_VALUES];
    int part; /* of the fluid; 0 in a solid */
} reference_point;

typedef struct {
    double size; /* H */
    sample_set samples;
    const sample_row *row; /* those of the last time */
    int rows, outside, not_finite;
    reference_point *reference; /* for each row */
    reference_point *rough;     /* the same from a coarser run of ours; null for a closed form */

    /* Each is √(volume × the weighted mean of the squares), without a free constant. */
    double error[GRADED_COUNT];
    double uncertainty[GRADED_COUNT]; /* of the reference */
    double norm[GRADED_COUNT], reference_norm[GRADED_COUNT];
    double floor[GRADED_COUNT], digits_floor[GRADED_COUNT];
    bool is_zero[GRADED_COUNT];         /* the reference is zero or constant at these points */
    const char *ungraded[GRADED_COUNT]; /* why a field that could be graded is not; else null */
    double flow_rate;                   /* through a duct, from a section with weights; else NaN */
} grade_level;

typedef struct {
    double volume;
    vec3 low, high;
    double moment[MOMENT_COUNT];   /* see grade_moment; zeros if unknown */
    int part_count;                /* of the fluid */
    bool (*is_free)[GRADED_COUNT]; /* by a constant, in each part */
    double floor[GRADED_COUNT];    /* of the reference's values */
    double size[GRADED_COUNT];     /* of u and J, away from the samples too */
    bool is_zero[GRADED_COUNT];    /* in a run of ours: as in rounding.h, or as at the start */
} grade_domain;

typedef struct {
    pool memory;
    int count;
    grade_level level[MAX_LEVELS]; /* from coarse to fine */
    grade_domain domain;
    bool is_against_stored; /* the runs of `mhdref reference` */
    double flow_rate;       /* of the duct, or NaN */
    int degree;       /* that points and weights integrate exactly. The caller may vouch for one */
    double tolerance; /* of the finest level's relative errors. The caller may set it; 0 for none */
    bool is_within_tolerance;
    study judged;
} grading;

/* Names the columns of a zeroed grading, so that it can take expectations. */
void grade_begin(grading *job);

/* *samples takes the level's files, until the next level is added. */
status grade_add_level(grading *job, double size, sample_set **samples, failure *why);

/* Keeps each level's last time. Unless the flow is `steady`, it must be the same for all. */
status grade_sort(grading *job, bool steady, failure *why);

/* Measures the errors, and leaves the verdict in job->judged. */
status grade_judge(grading *job, failure *why);

void grade_release(grading *job);

/* The first of a graded quantity's values; that of GRADED_COUNT is their end. */
static inline int graded_start(int graded)
{
    return graded < GRADED_COUNT ? QUANTITY_START[graded] : GRADED_VALUES;
}

/* The field that a graded quantity belongs to. */
static inline int graded_field(int graded)
{
    return graded < QUANTITY_COUNT ? graded : QUANTITY_U;
}

static inline const char *graded_name(int graded)
{
    return graded < QUANTITY_COUNT ? FIELDS[graded].name : "∇u";
}

/* The part whose constant a quantity has at a point. */
static inline int graded_part(int graded, const reference_point *at)
{
    return FIELDS[graded_field(graded)].only_in_fluid ? at->part : 0;
}

/* The table starts with u, and ends with its H¹ norm. */
static inline int graded_of_column(int column)
{
    return column < QUANTITY_COUNT ? (column + QUANTITY_U) % QUANTITY_COUNT : column;
}

static inline const char *grade_reference_cure(const grading *job)
{
    return job->is_against_stored ? "resume `mhdref reference` with a finer --accuracy"
                                  : "refine the case with --set, or give a --reference";
}

/* case.c */

typedef struct {
    const reference_runs *stored; /* or null */
    simulation_options options;
    void (*after_step)(void *context, int step, int last); /* may be null */
    void *context;
} grade_plan;

/* The reference is [exact], or else the stored one, or else the case with half its step, if it has
 * one, and a finer space. */
status grade_against_case(grading *job, const mhd_problem *problem, const grade_plan *plan,
                          failure *why);

/* duct.c */

/* A duct in its user's units and axes. What is not known is NaN. */
typedef struct {
    duct flow;
    double half_width;
    vec3 centre, along, across; /* the last two are the directions of the flow and of B */
    double mean_velocity, pressure_gradient; /* one of them; the gradient is the drop per length */
    double viscosity, conductivity, field;
    double density; /* if the samples hold p/ρ */
} real_duct;

status grade_against_duct(grading *job, real_duct given, const listener *host, failure *why);

/* norms.c */

/* Fills in a level's errors, norms and floors, once it has its reference. */
status grade_measure_level(const grade_domain *domain, grade_level *level, failure *why);

/* rows.c */

/* Whether a row gives a value, and that value. */
bool grade_tells(const grade_level *level, const sample_row *row, int value);
double grade_value(const sample_row *row, int value);

/* Whether a row has its point's present position. If not, it has only its start. */
bool grade_is_placed(const grade_level *level, const sample_row *row);
vec3 grade_place(const grade_level *level, const sample_row *row);

/* Whether some row gives a value from `first` up to `end`. */
bool grade_is_given(const grade_level *level, int first, int end);

/* Why the rows could not show that a field is wrong; null if they could. */
const char *grade_tells_nothing(const grade_domain *domain, const grade_level *level, int graded);

/* MHDREF_CHECK_FAILED if rows are outside, not finite or missing, or if no error was measured. */
status grade_check_level(const grade_level *level, failure *why);

/* points.c */

/* Σ ξ²ᵏ over the three coordinates, each scaled to run from 0 to 1. */
double grade_moment(const grade_domain *domain, vec3 point, int k);

/* The even degree to which the levels' points and weights are shown to integrate exactly. */
int grade_rule_degree(const grading *job);

/* MHDREF_CHECK_FAILED unless a level and the next give the same components on the same part of the
 * domain. */
status grade_check_pair(const grading *job, int coarse, failure *why);

/* report.c */

void grade_print(FILE *stream, const grading *job, const listener *host);
status grade_write_json(FILE *stream, const void *context, failure *why);
