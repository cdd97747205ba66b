/* Finds given points in a run's mesh, and reads the fields there. Probes, `sample`, the library and
 * the judges of other codes all go through it, so they agree on faces and at walls. */
#pragma once

#include "run/point_search.h"
#include "run/probe.h"

typedef struct {
    const simulation *run;
    locator *initial, *moved; /* `moved` is null on a fixed mesh */
    int step;                 /* that `moved` knows */
    double extent;            /* the diagonal of a box around the initial mesh */
} sampler;

/* After simulation_create. The sampler then follows the run's steps by itself. */
status sampler_create(sampler *points, pool *memory, const simulation *run, failure *why);

/* For a caller that has moved the run's nodes without taking a step. */
void sampler_update(sampler *points);

/* point_search in the initial or the present mesh. simulation_probe reads each of the cells. */
int sampler_find(sampler *points, given_point point, location found[MAX_LOCATIONS]);

/* The fields in the first of those cells. The point keeps its digits, as the `start` or the
 * `position`. One outside the mesh is bad input, with NaN for all its values. */
status sampler_read(sampler *points, given_point point, point_values *values, failure *why);
