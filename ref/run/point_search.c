#include "run/point_search.h"

#include "base/number.h"

/* Of the mesh's extent: what six digits leave open, and how far a curved wall is looked for. */
#define FEW_DIGITS 1e-6
#define FURTHEST 0.01
/* A curved cell bulges by about h²/8R, and misses the true wall by less than this share of that. */
#define SHARE_OF_BULGE 0.1

/* How far a cell's nodes leave its tangent map at the centre. */
static double bulge(const spaces *space, const vec3 *nodes, int cell)
{
    int degree = space->order + 1;
    vec3 node[MAX_LATTICE_SIZE], middle = lattice_point(0, 0);
    mat3 map;
    spaces_gather_nodes(space, cell, nodes, node);
    vec3 centre = lagrange_interpolate(degree, node, middle, &map);
    double most = 0;
    for (int i = 0; i < lattice_size(degree); i++) {
        vec3 straight = mat3_apply(map, vec3_sub(lattice_point(degree, i), middle));
        most = fmax(most, vec3_norm(vec3_sub(vec3_sub(node[i], centre), straight)));
    }
    return most;
}

/* Nothing here hangs on the order in which a locator happens to meet the cells. */
static bool goes_before(const mhd_problem *problem, const location *a, const location *b)
{
    if (problem_is_solid(problem, a->cell) != problem_is_solid(problem, b->cell))
        return problem_is_solid(problem, b->cell);
    return a->distance != b->distance ? a->distance < b->distance : a->cell < b->cell;
}

bool point_search(const discretisation *discrete, const locator *finder, const vec3 *nodes,
                  vec3 point, location *found)
{
    location near[MAX_LOCATIONS];
    double extent = locator_extent(finder);
    int count = locator_find(finder, point, 0, near, MAX_LOCATIONS);
    if (!count)
        count = locator_find(finder, point, FURTHEST * extent, near, MAX_LOCATIONS);
    const location *best = NULL;
    for (const location *next = near; next < near + count; next++)
        if ((!best || goes_before(discrete->problem, next, best)) &&
            (next->distance == 0 ||
             next->distance <= FEW_DIGITS * extent + discrete->problem->grid.resolution +
                                   SHARE_OF_BULGE * bulge(&discrete->space, nodes, next->cell)))
            best = next;
    if (best)
        *found = *best;
    return best;
}

status refuse_outside(const mhd_problem *problem, vec3 point, failure *why)
{
    vec3 low, high;
    mesh_bounds(&problem->grid, &low, &high);
    return FAIL(why, MHDREF_BAD_INPUT,
                "the point %s lies outside the mesh, which at t = 0 reaches from %s to %s",
                point_text(point).text, point_text(low).text, point_text(high).text);
}

status check_probes(const discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    if (!problem->probe_count)
        return MHDREF_OK;
    pool memory = {0};
    locator *finder;
    location found;
    status result = locator_create(&finder, &memory, &discrete->space, discrete->start, why);
    for (int p = 0; result == MHDREF_OK && p < problem->probe_count; p++) {
        const named_point *probe = &problem->probes[p];
        if (point_search(discrete, finder, discrete->start, probe->at, &found))
            continue;
        result = refuse_outside(problem, probe->at, why);
        failure_prefix(why, "%s, of the probe %s: ", probe->origin, probe->name);
    }
    pool_release(&memory);
    return result;
}
