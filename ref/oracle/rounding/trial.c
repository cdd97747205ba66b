/* The estimate of rounding.c lets all errors push the same way, against the weakest resistance.
 * Under a large constant in p or φ, or in a strong field, it can pass the real error by many
 * decades, and would then excuse a wrong field. So a floor that large is measured: the run is
 * repeated with each node moved in its last bits, which rounds every term of every equation anew.
 */
#include "oracle/rounding/rounding.h"

#include "base/hash.h"

/* A floor allows rows that are off by 64 ε, and the trial's are off by about one. The largest
 * difference anywhere may be 16 times that at the cells' centres. And an iteration leaves its
 * residual in the weakest modes, where rounding spreads it over all: that is worth another 16. */
#define TRIAL_MARGIN (64 * 16 * 16)
/* A field that the trial reproduces to one part in this many is more than round-off. */
#define SIGNAL_OVER_NOISE 64

/* Copies of a node move alike. */
static vec3 jostle(vec3 node)
{
    uint64_t bits = hash_number(hash_number(hash_number(0, node.at[0]), node.at[1]), node.at[2]);
    for (int c = 0; c < 3; c++, bits >>= 8)
        node.at[c] *= 1 + ((int)(bits % 5) - 2) * DBL_EPSILON;
    return node;
}

static status largest_differences(const simulation *one, const simulation *other,
                                  double largest[QUANTITY_COUNT], double *part_floor, failure *why)
{
    for (int cell = 0; cell < one->problem->grid.cell_count; cell++) {
        point_values at, change;
        TRY(simulation_probe(one, cell, lattice_point(0, 0), &change, why));
        TRY(simulation_probe(other, cell, lattice_point(0, 0), &at, why));
        for (int v = 0; v < VALUE_COUNT; v++)
            change.value[v] -= at.value[v];
        int part = one->problem->cell_part[cell];
        if (part_floor && part >= 0)
            part_floor[part] =
                fmax(part_floor[part], TRIAL_MARGIN * quantity_length(change.value, QUANTITY_U));
        for (int q = 0; q < QUANTITY_COUNT; q++)
            largest[q] = fmax(largest[q], fmax(quantity_length(change.value, q),
                                               DBL_EPSILON * quantity_length(at.value, q)));
    }
    return MHDREF_OK;
}

static status repeat(const simulation *run, const field_survey *survey,
                     double difference[QUANTITY_COUNT], failure *why)
{
    SCRATCH pool memory = {0};
    mhd_problem jostled = *run->problem;
    __attribute__((cleanup(simulation_release))) simulation twin = {0};
    const mesh *grid = &run->problem->grid;
    size_t count = (size_t)grid->cell_count * (size_t)lattice_size(grid->degree);
    ALLOCATE(&memory, jostled.grid.node, count, why);
    for (size_t i = 0; i < count; i++)
        jostled.grid.node[i] = jostle(grid->node[i]);
    simulation_options options = run->options;
    options.host = (listener){0};
    options.without_datums |= survey->datums == WITH_DATUMS;
    options.without_guards = true;
    options.tolerance = DBL_EPSILON; /* so that what the first run's iteration left shows too */
    TRY(simulation_create(&twin, &jostled, &options, why));
    TRY(simulation_start(&twin, why));
    while (twin.now->step < run->now->step)
        TRY(simulation_step(&twin, why));
    return largest_differences(run, &twin, difference, survey->part_floor, why);
}

status survey_try_rounding(field_survey *survey, simulation *run, double enough, failure *why)
{
    field_scales scales = survey_scales(survey, run->problem);
    bool any = false;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        any |= survey->size[q] > 0 && scales.floor[q] > enough * survey->size[q];
    if (!any)
        return MHDREF_OK;
    simulation_finish(run);
    double difference[QUANTITY_COUNT] = {0};
    if (repeat(run, survey, difference, why) ==
        NO_MEMORY) /* any other failure only tells nothing */
        return NO_MEMORY;

    /* The last step tells by how much its estimate is too high. */
    field_survey last = {.datums = survey->datums};
    TRY(survey_step(&last, run, why));
    field_scales of_last = survey_scales(&last, run->problem);
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (!(difference[q] > 0))
            continue;
        double too_high = of_last.floor[q] / (TRIAL_MARGIN * difference[q]);
        survey->is_reproduced[q] = last.size[q] > SIGNAL_OVER_NOISE * difference[q] ||
                                   survey->size[q] * too_high > scales.floor[q];
        double size = survey->is_reproduced[q] ? survey->size[q] : scales.size[q];
        survey->overestimate[q] = fmin(too_high, scales.floor[q] / (enough * size));
    }
    return MHDREF_OK;
}
