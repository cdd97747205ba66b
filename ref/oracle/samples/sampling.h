/* A run's last fields at a user's points. */
#ifndef ORACLE_SAMPLES_SAMPLING_H
#define ORACLE_SAMPLES_SAMPLING_H

#include "import/table.h"
#include "output/summary.h"
#include "run/probe.h"

enum { MOST_LINE_POINTS = 1000000 };

/* The caller zeroes it, and releases its memory. */
typedef struct {
    pool memory;
    const char *source; /* the file or the option, for messages */
    int count, *line;   /* of each point in the file; null for a line */
    bool are_starts;    /* the points are material ones, given by where they started */
    vec3 *point;
    int step;
    point_values *values;
} point_list;

/* From x0, y0, z0, or else from x, y, z, as a samples file places its rows. */
status point_list_read(point_list *list, const char *path, const column_map *columns,
                       const mhd_problem *problem, failure *why);

/* At even steps from one end to the other. */
status point_list_on_line(point_list *list, const vec3 ends[2], int count, failure *why);

/* Before any step: refuses a point outside the mesh, where that is known already. */
status point_list_check(point_list *list, const simulation *run, failure *why);

/* In place of simulation_start and all steps: reads the last step of the run in a folder. */
status finished_run_read(simulation *run, const char *folder, run_record *record, failure *why);

/* Fills the values from the run's present step. A point outside the mesh is bad input. */
status point_list_sample(point_list *list, const simulation *run, failure *why);

/* As a samples file. */
void point_list_write(FILE *stream, const point_list *list);

#endif
