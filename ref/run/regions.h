/* What each region is like at one time. */
#pragma once

#include "scheme/discretisation.h"

/* In the order of the columns of regions.csv. */
typedef struct {
    double volume;
    vec3 centre, velocity; /* means over the volume */
    double area;           /* that it shares with other cells, or with traction walls */
} region_measures;

enum { REGION_NUMBERS = sizeof(region_measures) / sizeof(double) };

extern const char *const REGION_NAMES[REGION_NUMBERS];

/* A mesh without regions counts as one, "unnamed". */
static inline int regions_count(const mesh *grid)
{
    return grid->region_count ? grid->region_count : 1;
}

static inline const char *regions_name(const mesh *grid, int region)
{
    return grid->region_count ? grid->region[region].name : "unnamed";
}

/* Fills one item for each region. */
status regions_measure(const discretisation *discrete, const time_level *now,
                       region_measures *measures, failure *why);
