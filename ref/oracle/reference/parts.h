/* What the files of a reference share. */
#pragma once

#include "oracle/reference/reference.h"
#include "oracle/rounding/rounding.h"

/* The least bar, as a share of a number's natural size: a row's rounding, and as much again for the
 * condition of the best system. */
#define LEAST_BAR (64 * ROW_ROUNDING)
#define LEAST_ACCURACY 1e-11 /* ten times that */

#define INTERRUPTED "interrupted, and saved; the same command with --resume goes on"

#define CASE_NAME "case.ini"
#define NUMBERS_NAME "numbers.bin"

static inline const reference_level *last_level(const reference *job)
{
    return &job->level[job->level_count - 1];
}

static inline double level_value(const reference *job, const reference_level *level, int time,
                                 int column)
{
    return level->value[(size_t)time * (size_t)job->layout.width + (size_t)column];
}

static inline error_bar *bar_at(const reference *job, int time, int series)
{
    return &job->bar[(size_t)time * (size_t)job->layout.series_count + (size_t)series];
}

/* The column of a field's first component at one of the layout's points. */
static inline int point_column(const number_layout *layout, int point, int quantity)
{
    return layout->series_count + point * POINT_VALUES + FIELDS[quantity].first - VALUE_U;
}

/* levels.c */

/* Reads the outline and the coarsest level's problem. */
status levels_begin(reference *job, failure *why);

/* The problem of the level with these `refinement`s. It fills in the header's sizes. */
status level_problem(const reference *job, level_header *about, mhd_problem *problem, failure *why);

/* numbers.c */

status numbers_lay_out(reference *job, failure *why);

/* Fills a row from the run's present step. */
status numbers_measure(const number_layout *layout, history *log, const simulation *run,
                       double *row, failure *why);

/* unseen_data.c */

/* The largest share of any formula that the problem's steps miss. */
status find_unseen_in_time(const number_layout *layout, const mhd_problem *problem, double *share,
                           failure *why);

/* level_files.c */

/* Of a level's file or, for the name "", of its folder. */
status level_path(const char *folder, int index, const char *name, char path[PATH_SIZE],
                  failure *why);

/* Reads the levels that the folder holds. `pending` gets the header of one that was begun, or
 * zeros. */
status levels_load(reference *job, level_header *pending, failure *why);

/* The folder in which a level runs. It is emptied, unless it holds this very level. */
status claim_workplace(const reference *job, const level_header *about, results_folder *folder,
                       bool *resumes, failure *why);

status write_level_case(results_folder *folder, const mhd_problem *problem, failure *why);

/* Makes the finished run in the workplace the reference's next level, and its folder's run. */
status adopt_level(reference *job, failure *why);

status remove_workplace(const reference *job, failure *why);

/* level_run.c */

double seconds_left(const reference *job);

typedef struct {
    enum {
        LEVEL_DONE,
        LEVEL_NEEDS_CELLS, /* its mesh was refused, or has no steady state */
        LEVEL_NEEDS_STEPS, /* a step failed */
        LEVEL_TOO_LARGE    /* for the budget */
    } kind;
    status cause; /* of all but the first; its message is in `why` */
} level_outcome;

/* The status is that of any other failure, as of a file. */
status run_level(reference *job, const int64_t refinement[DIMENSIONS], bool must_begin,
                 level_outcome *outcome, failure *why);

/* sizes.c */

typedef struct {
    double size[QUANTITY_COUNT]; /* the largest length, or the range of p and φ */
    double stress;               /* that p has, or that the other fields would give it */
    double rounding;             /* the largest floor of a field, as a share of its size */
} solution_sizes;

/* Over the spread points and all times, of a level or of its change from the one before. */
double field_size(const reference *job, const reference_level *level, int quantity, bool of_change);

solution_sizes find_sizes(const reference *job);

/* What the fields' sizes make of a number. */
double natural_size(const reference *job, const solution_sizes *sizes, const number_series *series);

/* error_bars.c */

/* Fills each bar's parts and error. */
status estimate_errors(reference *job, const solution_sizes *sizes, failure *why);

/* goals.c */

/* Marks the series that the request names. */
status choose_wanted(reference *job, failure *why);

bool is_wanted(const reference *job, const number_series *series);

/* Fills what each bar is allowed. */
void allow_errors(reference *job, const solution_sizes *sizes);

/* The wanted row that is furthest from its accuracy. */
typedef struct {
    int series, time;          /* the first is −1 if all have it */
    double excess[DIMENSIONS]; /* the largest part of any row that has not, over what it may have */
} shortfall;

/* Among those that are known to be infinite, or among the others. */
shortfall find_shortfall(const reference *job, bool infinite);
