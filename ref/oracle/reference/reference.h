/* A problem's engineering numbers, each with an error bar.
 *
 * The problem is run on a chain of levels. Each is finer than the last either in space or in time,
 * so the changes between them form one convergence study for each. A number's bar is the sum of
 * what Richardson's estimate leaves of the two. */
#pragma once

#include "base/text.h"
#include "oracle/convergence/convergence.h"
#include "output/recorded_run.h"

#define DEFAULT_ACCURACY 1e-4
#define DEFAULT_MINUTES 10.0
#define VALUES_NAME "values.csv"

enum { REFERENCE_FORMAT = 1, MOST_REFERENCE_LEVELS = 40 };
enum { IN_SPACE, IN_TIME, DIMENSIONS };

/* Numbers of one family have the same units, and are each other's like. */
typedef enum {
    OF_FIELD, /* a value or a mean of one field */
    OF_FLUX,  /* of u or J through a wall */
    OF_FORCE,
    OF_TORQUE,
    OF_VOLUME,
    OF_AREA,
    OF_MASS,
    OF_ENERGY,
    OF_POWER
} number_family;

/* One number through time. */
typedef struct {
    const char *kind, *name, *quantity; /* as in values.csv */
    number_family family;
    int field;              /* for OF_FIELD and OF_FLUX */
    double area;            /* of its wall */
    int nearby;             /* the first of the layout's points near its probe; else 0 */
    bool is_main, is_named; /* it is wanted by default; by --for */
    bool is_infinite;       /* the problem's data jump beside it */
} number_series;

/* What is measured at each of the case's times: a column for each series, and then the fields at
 * points that are spread through the domain, and at some near each probe. */
enum { SPREAD_POINTS = 24, NEARBY_POINTS = 6, POINT_VALUES = VALUE_COUNT - VALUE_U };

typedef struct {
    number_series *series;
    given_point *point;
    int series_count, point_count, width, time_count;
    bool has_singular_edges, has_varying_data;
    int kinetic;                  /* the series of the kinetic energy */
    double length, reach, volume; /* the domain's diagonal, its furthest point's distance from 0 */
} number_layout;

/* A level's file numbers.bin is this header and then a row for each time, all in the machine's
 * byte order. */
typedef struct {
    uint64_t format, hash; /* of the problem, whatever its own mesh and order */
    int64_t index, refinement[DIMENSIONS], order, cells, unknowns, steps;
    double size[DIMENSIONS];   /* the resolution, in any unit */
    double unseen[DIMENSIONS]; /* the share of the data that its points or its steps miss */
    double seconds, bytes;
    double floor[QUANTITY_COUNT];                            /* of rounding */
    double drag, conductivity, resistivity, field, pressure; /* as in a field_survey */
} level_header;

typedef struct {
    level_header about;
    double *value; /* [time][column] */
} reference_level;

typedef struct {
    double part[DIMENSIONS], error; /* those and rounding */
    double allowed;                 /* by the accuracy */
} error_bar;

typedef struct {
    double accuracy, minutes;
    const char *const *wanted; /* "NAME.QUANTITY" */
    int wanted_count;
    simulation_options options;
    /* May be null. It is called after each step of a level, and stops the work by giving true. */
    bool (*after_step)(void *context, int step, int last);
    void *context;
} reference_request;

typedef struct {
    pool memory;
    reference_request asked;
    const mhd_problem *given;
    mhd_problem outline, coarsest; /* see levels.c */
    bool is_parallel;              /* its flow is, and has no convection */
    bool is_polynomial;            /* its integrands are, of degree 2k + 2 at most */
    number_layout layout;
    results_folder *folder;
    reference_level level[MOST_REFERENCE_LEVELS];
    int level_count;
    error_bar *bar; /* [time][series] of the last level */
    double began;
    bool is_idle;       /* no level has been begun since then */
    word_list warnings; /* of the last level's run */
    status outcome;     /* the verdict, and its cause */
    failure fault;
} reference;

/* What to read a reference's case into. It keeps only the planes that every level needs: those of
 * the formulas, or the case's own under a warp, which may have been written for them. */
#define REFERENCE_CASE ((mhd_problem){.without_counts = true, .without_layers = true})

/* The patterns for the folder's claim. */
extern const char *const REFERENCE_FILES[];

/* refine.c */

/* Refines until the wanted numbers have their accuracy. The caller has set `asked`, `given` and the
 * claimed `folder` in a zeroed reference, and releases it. If there is a level, there are values. A
 * budget that runs out is MHDREF_CHECK_FAILED. */
status reference_compute(reference *job, failure *why);

void reference_release(reference *job);

/* report.c: for a reference that has a level. */

static inline int reference_row_count(const reference *job)
{
    return job->layout.series_count * job->layout.time_count;
}

/* False for a row without a value: that of a probe which the mesh has left. */
bool reference_row(const reference *job, int index, mhdref_value *row);

/* Each is a `file_content`. */
status reference_write_values(FILE *stream, const void *job, failure *why);
status reference_write_text(FILE *stream, const void *context, failure *why);
status reference_write_json(FILE *stream, const void *context, failure *why);

/* level_files.c */

/* The run of a reference's last level, and of one that is coarser in space and in time. */
typedef struct {
    mhd_problem problem[2];
    char folder[2][PATH_SIZE];
    int halvings; /* of the case's step, in the first */
} reference_runs;

/* Fills zeroed runs. It is bad input if they are not of the problem `given`, which may be null. */
status reference_runs_open(reference_runs *runs, const char *folder, const mhd_problem *given,
                           failure *why);
void reference_runs_release(reference_runs *runs);
