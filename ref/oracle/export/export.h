/* A problem in the forms that another code can read, and our answers. */
#pragma once

#include "output/folder.h"
#include "run/simulation.h"

enum { MOST_EXPORT_POINTS = 10000000 };

/* All zeros asks for the defaults. */
typedef struct {
    int point_count;
    bool complete; /* in their place, points that determine the solution, at every step */
    bool blocks, no_answers;
    void (*after_step)(void *context, int step, int last); /* may be null */
    void *context;
} export_request;

/* Refuses complete samples that would be too many. */
status export_count_points(const mhd_problem *problem, const export_request *request, int *count,
                           failure *why);

/* Starts a run that has been created, and writes all that `mhdref export` does. */
status export_run(simulation *run, const export_request *request, results_folder *folder,
                  failure *why);

/* The blocks of a run at step 0, the system of its first step, and the numbering. */
status export_system(const simulation *run, results_folder *folder, failure *why);
status export_vector(results_folder *folder, const char *name, const double *values, int count,
                     failure *why);

/* Each of the next is a `file_content`, whose context is the problem. */

/* Its constants, and its formulas as functions. */
status export_python(FILE *stream, const void *context, failure *why);
status export_c(FILE *stream, const void *context, failure *why);

typedef enum { LANGUAGE_C, LANGUAGE_PYTHON } language;

/* A function of (x, y, z, t, x0, y0, z0) for a field's components. `index` is -1, or joins its
 * name. */
status export_function(FILE *stream, language in, const mhd_problem *problem, const char *name,
                       int index, const field *formulas, failure *why);
