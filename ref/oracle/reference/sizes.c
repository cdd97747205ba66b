/* How large the fields are, and what that makes of each number. */
#include "oracle/reference/parts.h"

/* A field that changes by this share of its size from level to level is all error. */
#define ALL_ERROR 0.3
/* A range of p or φ under this share of what the other fields would make it counts as none. */
#define NEARLY_UNIFORM 1e-4

double field_size(const reference *job, const reference_level *level, int quantity, bool of_change)
{
    double size = 0;
    for (int time = 0; time < job->layout.time_count; time++) {
        double low = INFINITY, high = -INFINITY;
        for (int p = 0; p < SPREAD_POINTS; p++) {
            double length = 0, value = 0;
            for (int c = 0, column = point_column(&job->layout, p, quantity);
                 c < FIELDS[quantity].components; c++) {
                value = level_value(job, level, time, column + c) -
                        (of_change ? level_value(job, level - 1, time, column + c) : 0);
                length = hypot(length, value);
            }
            low = fmin(low, value);
            high = fmax(high, value);
            size = fmax(size, FIELDS[quantity].is_free && !of_change ? high - low : length);
        }
    }
    return size;
}

/* The size that a field would have if it were zero. */
static double balanced_size(const reference *job, field_scales scales, int quantity)
{
    const level_header *about = &last_level(job)->about;
    field_survey survey = {.length = job->layout.length,
                           .drag = about->drag,
                           .conductivity = about->conductivity,
                           .resistivity = about->resistivity,
                           .field = about->field};
    /* In a fluid at rest, a uniform pressure is all that tells how strong its forces are. */
    if (scales.is_zero[QUANTITY_U] && scales.is_zero[QUANTITY_P])
        scales.size[QUANTITY_P] = about->pressure;
    scales.is_zero[quantity] = true;
    size_zero_fields(&scales, &survey, job->given->stuart);
    return scales.size[quantity];
}

solution_sizes find_sizes(const reference *job)
{
    const reference_level *last = last_level(job), *finer = last;
    while (finer > job->level &&
           finer->about.refinement[IN_SPACE] == finer[-1].about.refinement[IN_SPACE])
        finer--;
    field_scales seen = {.size = {[QUANTITY_X] = job->layout.length}};
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++) {
        seen.size[q] = field_size(job, last, q, false);
        seen.is_zero[q] =
            FIELDS[q].space >= 0 &&
            (seen.size[q] == 0 ||
             (finer > job->level && field_size(job, finer, q, true) > ALL_ERROR * seen.size[q]));
    }
    solution_sizes sizes = {
        {[QUANTITY_X] = job->layout.length}, balanced_size(job, seen, QUANTITY_P), 0};
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++) {
        field_scales others = seen;
        others.size[q] = 0;
        double size = seen.size[q], balanced = balanced_size(job, others, q);
        bool is_zero = seen.is_zero[q] || (FIELDS[q].is_free && size < NEARLY_UNIFORM * balanced);
        sizes.size[q] = is_zero ? fmax(size, balanced) : size;
        sizes.rounding =
            fmax(sizes.rounding, fmin(last->about.floor[q] / sizes.size[q], HARMLESS_SHARE));
    }
    return sizes;
}

double natural_size(const reference *job, const solution_sizes *sizes, const number_series *series)
{
    const number_layout *layout = &job->layout;
    const double *size = sizes->size;
    double stress = sizes->stress;
    const double of_family[] = {
        [OF_FIELD] = size[series->field],
        [OF_FLUX] = size[series->field] * series->area,
        [OF_FORCE] = stress * series->area,
        [OF_TORQUE] = stress * series->area * layout->reach,
        [OF_VOLUME] = layout->volume,
        [OF_AREA] = layout->volume / layout->length,
        [OF_MASS] = size[QUANTITY_RHO] * layout->volume,
        [OF_ENERGY] = size[QUANTITY_RHO] * layout->volume * pow(size[QUANTITY_U], 2),
        [OF_POWER] = stress * size[QUANTITY_U] * layout->volume / layout->length};
    return of_family[series->family];
}
