#include "oracle/convergence/run_difference.h"

#include "fem/quadrature.h"
#include "run/sampler.h"

typedef struct {
    pool memory;
    const simulation *fine, *coarse;
    sampler in_coarse;
    error_sums fields;
    double flow_map;
} difference_sums;

static status integrate(difference_sums *sums, failure *why)
{
    const simulation *fine = sums->fine, *coarse = sums->coarse;
    quadrature rule;
    TRY(quadrature_tetrahedron(&sums->memory, 2 * fine->discrete.space.order + 3, &rule, why));
    TRY(sampler_create(&sums->in_coarse, &sums->memory, coarse, why));
    for (int cell = 0; cell < fine->discrete.space.cell_count; cell++)
        for (int q = 0; q < rule.count; q++) {
            point_values a, b;
            TRY(simulation_probe(fine, cell, rule.point[q], &a, why));
            given_point same = {a.start, .is_start = true, .margin = ANOTHER_MESH};
            TRY(sampler_read(&sums->in_coarse, same, &b, why));
            double dx = rule.weight[q] * fabs(mat3_det(a.map));
            error_sums_add(&sums->fields, cell, dx, &a, &b);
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
