/* The integral of a formula over cells or faces, however fine its features are. Interval arithmetic
 * shows where it may vary much, and those pieces are halved, so no jet can hide between points. */
#ifndef RUN_MONITOR_DATA_TOTALS_H
#define RUN_MONITOR_DATA_TOTALS_H

#include "scheme/discretisation.h"

/* One or three components of a field that varies in space. */
typedef struct {
    const field *formulas;
    int first, count;
    bool is_inverted; /* 1/f in place of f */
} given_data;

typedef struct {
    vec3 total;             /* ∫f */
    double size;            /* ∫|f|, and more than the rounding of an f that vanishes */
    double flow, both_ways; /* on faces, ∮f·n and ∮|f·n| */
} data_totals;

typedef struct {
    data_totals seen;  /* by the run's quadrature */
    data_totals given; /* with no piece in doubt by more than `doubt` times the size */
    double roughness;  /* Σ over the sites of |seen − given|, for the flow */
} data_survey;

/* The sites are all cells, or all faces. */
status survey_data(const discretisation *discrete, const time_level *now, given_data data,
                   const site *sites, int count, double doubt, data_survey *found, failure *why);

#endif
