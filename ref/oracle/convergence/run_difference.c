/* The difference between two runs of one case. */
#include "oracle/convergence/convergence.h"

#include "fem/quadrature.h"
#include "run/sampler.h"

status run_difference(const simulation *fine, const simulation *coarse, double norm[MEASURE_COUNT],
                      failure *why)
{
    SCRATCH pool memory = {0};
    quadrature rule;
    sampler in_coarse;
    error_sums sums;
    double flow_map = 0;
    TRY(quadrature_tetrahedron(&memory, 2 * fine->discrete.space.order + 3, &rule, why));
    TRY(sampler_create(&in_coarse, &memory, coarse, why));
    TRY(error_sums_create(&sums, &memory, fine, why));
    for (int cell = 0; cell < fine->discrete.space.cell_count; cell++)
        for (int q = 0; q < rule.count; q++) {
            point_values a, b;
            TRY(simulation_probe(fine, cell, rule.point[q], &a, why));
            given_point same = {a.start, .is_start = true, .margin = ANOTHER_MESH};
            TRY(sampler_read(&in_coarse, same, &b, why));
            double dx = rule.weight[q] * fabs(mat3_det(a.map));
            error_sums_add(&sums, cell, dx, &a, &b);
            flow_map += dx * pow(vec3_norm(vec3_sub(a.position, b.position)), 2);
        }
    error_sums_norms(&sums, norm);
    norm[MEASURE_FLOW_MAP] = sqrt(flow_map);
    return MHDREF_OK;
}
