#include "run/sampler.h"

status sampler_create(sampler *points, pool *memory, const simulation *run, failure *why)
{
    const discretisation *discrete = &run->discrete;
    *points = (sampler){.run = run, .step = -1};
    TRY(locator_create(&points->initial, memory, &discrete->space, discrete->start, why));
    points->extent = locator_extent(points->initial);
    if (problem_mesh_moves(run->problem))
        TRY(locator_create(&points->moved, memory, &discrete->space, discrete->start, why));
    return MHDREF_OK;
}

void sampler_update(sampler *points)
{
    points->step = -1;
}

int sampler_find(sampler *points, given_point point, location found[MAX_LOCATIONS])
{
    const simulation *run = points->run;
    if (point.is_start || !points->moved)
        return point_search(run->problem, points->initial, point, found);
    if (points->step != run->now->step)
        locator_move(points->moved, run->now->position);
    points->step = run->now->step;
    return point_search(run->problem, points->moved, point, found);
}

status sampler_read(sampler *points, given_point point, point_values *values, failure *why)
{
    location found[MAX_LOCATIONS];
    if (!sampler_find(points, point, found)) {
        *values = (point_values){.start = {{NAN, NAN, NAN}}};
        for (int v = 0; v < VALUE_COUNT; v++)
            values->value[v] = NAN;
        return refuse_outside(points->run->problem, point.at, why);
    }
    status result = simulation_probe(points->run, found->cell, found->reference, values, why);
    bool has_moved = points->moved && points->run->now->step > 0;
    if (point.is_start || !has_moved)
        values->start = point.at;
    if (!point.is_start || !has_moved)
        values->position = point.at;
    return result;
}
