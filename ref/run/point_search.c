#include "run/point_search.h"

#include "base/number.h"

/* Shares of the mesh's extent: what our solvers leave open in the place of a moved face, what six
 * digits leave open in a point, and how far a wall is looked for. */
#define ON_A_FACE 1e-10
#define FEW_DIGITS 1e-6
#define FURTHEST 0.01
/* A curved cell bulges by about h²/8R, and misses the true wall by less than this share of that. */
#define SHARE_OF_BULGE 0.1

/* Nothing here hangs on the order in which a locator happens to meet the cells. */
static bool goes_before(const mhd_problem *problem, const location *a, const location *b)
{
    if (problem_is_solid(problem, a->cell) != problem_is_solid(problem, b->cell))
        return problem_is_solid(problem, b->cell);
    return a->distance != b->distance ? a->distance < b->distance : a->cell < b->cell;
}

static void put_best_first(const mhd_problem *problem, location *found, int count)
{
    for (int i = 1; i < count; i++)
        if (goes_before(problem, &found[i], found)) {
            location first = *found;
            *found = found[i];
            found[i] = first;
        }
}

int point_search(const mhd_problem *problem, const locator *finder, given_point point,
                 location found[MAX_LOCATIONS])
{
    double extent = locator_extent(finder);
    double open = fmin(point.uncertainty, FURTHEST * extent) + ON_A_FACE * extent;
    int count = locator_find(finder, point.at, open, found, MAX_LOCATIONS);
    put_best_first(problem, found, count);
    if (count)
        return count;

    /* Outside. Keep the cells whose true wall the point may lie on, or else the nearest. */
    double digits = open + FEW_DIGITS * extent + problem->grid.resolution;
    int on_wall = 0;
    count = locator_find(finder, point.at, open + fmax(FURTHEST, point.margin) * extent, found,
                         MAX_LOCATIONS);
    for (int i = 0; i < count; i++)
        if (found[i].distance <= digits + SHARE_OF_BULGE * locator_bulge(finder, found[i].cell))
            found[on_wall++] = found[i];
    put_best_first(problem, found, on_wall);
    return on_wall || (count && found->distance <= open + point.margin * extent);
}

status refuse_outside(const mhd_problem *problem, vec3 point, failure *why)
{
    vec3 low, high;
    mesh_bounds(&problem->grid, &low, &high);
    return REFUSE(why, "the point %s lies outside the mesh, which at t = 0 reaches from %s to %s",
                  point_text(point).text, point_text(low).text, point_text(high).text);
}

status check_probes(const discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    if (!problem->probe_count)
        return MHDREF_OK;
    SCRATCH pool memory = {0};
    locator *finder;
    location found[MAX_LOCATIONS];
    TRY(locator_create(&finder, &memory, &discrete->space, discrete->start, why));
    for (int p = 0; p < problem->probe_count; p++) {
        const named_point *probe = &problem->probes[p];
        if (point_search(problem, finder, (given_point){.at = probe->at}, found))
            continue;
        status outside = refuse_outside(problem, probe->at, why);
        failure_prefix(why, "%s, of the probe %s: ", probe->origin, probe->name);
        return outside;
    }
    return MHDREF_OK;
}
