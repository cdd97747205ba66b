/* Small tables of a run's fields in planes and along lines. */
#pragma once

#include "output/folder.h"
#include "run/simulation.h"

typedef enum {
    CUT_SURFACE, /* where the points that started in a plane are now */
    CUT_EDGES,   /* the curved edges that started in a plane */
    CUT_SLICE,   /* the fields in a plane */
    CUT_COUNT
} cut_kind;

/* Their keys in a suite file. */
extern const char *const CUT_KEYS[CUT_COUNT];

typedef struct {
    cut_kind kind;
    int axis; /* across the plane */
    double position, time;
} section;

/* The two axes in a plane, in rising order. */
static inline int section_axis(const section *cut, int which)
{
    return which + (which >= cut->axis);
}

/* As "slice-x0.5-t3.25". */
typedef struct {
    char text[96];
} section_name;
section_name section_name_of(const section *cut);

/* Writes NAME.csv. A grid's rows have `row` and `column`; outside the mesh the values are nan. */
status section_write(const section *cut, const simulation *run, results_folder *folder,
                     failure *why);

/* Writes line-NAME.csv: the fields at even steps from one point to the other, with the `distance`
 * from the first. Points outside the mesh are left out. */
status line_write(const char *name, const vec3 ends[2], const simulation *run,
                  results_folder *folder, failure *why);

/* Writes profiles.csv: uz from the middle to the wall of the duct [−1, 1]², along x and along y. */
status duct_profiles_write(const simulation *run, results_folder *folder, failure *why);
