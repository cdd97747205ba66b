/* The size of each field of a run, and its rounding floor: how far rounding alone can move it.
 *
 *     field_survey survey = {0};
 *     survey_step(&survey, &run, why);       after the start, and after each step
 *     survey_try_rounding(&survey, &run, HARMLESS_SHARE, why);
 *     field_scales scales = survey_scales(&survey, &problem);
 *
 * Both have the field's units, and both bound a value at a point: for an L² norm, multiply by the
 * root of the volume. rounding.c has the derivation. */
#pragma once

#include "run/errors.h"

#include <float.h>

/* The error of a row of the system, as a share of its terms. A row sums up to some thousand
 * rounded products, whose errors add like a random walk, and our solvers stop at this residual. */
#define ROW_ROUNDING (64 * DBL_EPSILON)

/* An allowance under this share of its field's size hides nothing that a verdict asks for. */
#define HARMLESS_SHARE 1e-6
/* Rounding excuses no more than this share of anything. */
#define WIDEST_FLOOR 1e-4

typedef struct {
    /* The largest length over the run. For p and φ it is the largest range within a step, which no
     * constant changes, and for x the mesh's diagonal. */
    double size[QUANTITY_COUNT];
    double floor[QUANTITY_COUNT];
    /* The field lies near its floor or under it, and no trial has shown it to be more than
     * round-off: it is zero, or for p and φ constant. Its size is then what the other fields could
     * make it. */
    bool is_zero[QUANTITY_COUNT];
} field_scales;

/* Our equations see p and φ above their datums. Another code's may have them whole. */
enum { ABOVE_DATUMS, WITH_DATUMS, DATUM_CHOICES };

/* What a run has shown so far. An empty one is all zeros, and gives the floors of our results.
 */
typedef struct {
    int datums; /* WITH_DATUMS for floors that hold for any code */
    double size[QUANTITY_COUNT];
    double low[QUANTITY_COUNT], high[QUANTITY_COUNT]; /* of p and φ in the latest step */
    double length;                                    /* the mesh's diagonal */
    /* The largest of each over all points and steps, in the notation of rounding.c. */
    struct rounding_loads {
        double flow, ohm;       /* a² and b², which are means over a step */
        double stress, current; /* |τ| and σ|g| */
    } loads[DATUM_CHOICES];
    double pressure, potential; /* |p| and |φ| */
    double drag, mobility;      /* d and 1/d */
    double viscosity;           /* ν/Re + β */
    double conductivity, resistivity, field, reach, cell_volume, inverse_height;
    double *part_floor; /* null, or room for what a trial finds of u's floor in each part of the
                           fluid */
    double overestimate[QUANTITY_COUNT]; /* of each floor, as far as a trial has shown */
    bool is_reproduced[QUANTITY_COUNT];  /* by that trial, so the field is not just round-off */
} field_survey;

/* Looks at the centres of the run's cells. */
status survey_step(field_survey *survey, const simulation *run, failure *why);

/* Lets one more point of the latest step count for the sizes. */
void survey_point(field_survey *survey, const point_values *at);

/* Measures the floors that pass the share `enough` of their fields, by a second
 * run, and cuts them no further than to that. The first run can then take no more steps. */
status survey_try_rounding(field_survey *survey, simulation *run, double enough, failure *why);

field_scales survey_scales(const field_survey *survey, const mhd_problem *problem);

/* Gives each field that `is_zero` the size that the others would make it, by one balance of the
 * equations against the strongest resistance. It reads the survey's length, field and materials. */
void size_zero_fields(field_scales *scales, const field_survey *survey, double alpha);

/* Of the results at the run's latest step. None excuses more than HARMLESS_SHARE of its field. */
result_floors survey_result_floors(const field_survey *survey, const simulation *run);
