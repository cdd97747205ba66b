#include "oracle/convergence/run_difference.h"

#include "base/number.h"
#include "fem/locate.h"
#include "fem/quadrature.h"
#include "run/probe.h"

/* Two meshes of one curved domain differ at its boundary, by less than this share of it. */
#define BOUNDARY_SLACK 0.05

typedef struct {
    pool memory;
    const simulation *fine, *coarse;
    locator *finder;
    error_sums fields;
    double flow_map;
} difference_sums;

static fields fields_of(const point_values *at)
{
    return (fields){.u = at->u, .grad_u = at->grad_u, .j = at->j, .p = at->p, .phi = at->phi};
}

static status probe_coarse(const difference_sums *sums, vec3 start, point_values *values,
                           failure *why)
{
    location found;
    if (!locator_find(sums->finder, start, 0, &found, 1) &&
        !locator_find(sums->finder, start, BOUNDARY_SLACK * locator_extent(sums->finder), &found,
                      1))
        return FAIL(why, MHDREF_BAD_INPUT,
                    "the point %s lies in one level's mesh and not in the other's",
                    point_text(start).text);
    return simulation_probe(sums->coarse, found.cell, found.reference, values, why);
}

static status integrate(difference_sums *sums, failure *why)
{
    const simulation *fine = sums->fine, *coarse = sums->coarse;
    quadrature rule;
    TRY(quadrature_tetrahedron(&sums->memory, 2 * fine->discrete.space.order + 3, &rule, why));
    TRY(locator_create(&sums->finder, &sums->memory, &coarse->discrete.space,
                       coarse->discrete.start, why));
    for (int cell = 0; cell < fine->discrete.space.cell_count; cell++)
        for (int q = 0; q < rule.count; q++) {
            point_values a, b = {0};
            TRY(simulation_probe(fine, cell, rule.point[q], &a, why));
            TRY(probe_coarse(sums, a.start, &b, why));
            double dx = rule.weight[q] * fabs(mat3_det(a.map));
            fields ours = fields_of(&a), theirs = fields_of(&b);
            error_sums_add(&sums->fields, cell, dx, &ours, &theirs);
            sums->flow_map += dx * pow(vec3_norm(vec3_sub(a.position, b.position)), 2);
        }
    return MHDREF_OK;
}

status run_difference(const simulation *fine, const simulation *coarse, double norm[MEASURE_COUNT],
                      failure *why)
{
    difference_sums sums = {.fine = fine, .coarse = coarse};
    status result = error_sums_create(&sums.fields, &sums.memory, fine, why);
    if (result == MHDREF_OK)
        result = integrate(&sums, why);
    if (result == MHDREF_OK)
        error_sums_norms(&sums.fields, norm);
    pool_release(&sums.memory);
    norm[MEASURE_FLOW_MAP] = sqrt(sums.flow_map);
    return result;
}
