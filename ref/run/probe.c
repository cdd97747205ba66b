#include "run/probe.h"

static double scalar_at(int degree, const double *coefficients, vec3 reference)
{
    double basis[MAX_LATTICE_SIZE], sum = 0;
    lagrange_evaluate(degree, reference, basis, NULL);
    for (int i = 0; i < lattice_size(degree); i++)
        sum += basis[i] * coefficients[i];
    return sum;
}

static void probe_current(const spaces *space, const double *coefficients, vec3 reference,
                          const quadrature_point *at, point_values *values)
{
    vec3 basis[MAX_BDM_SIZE], sum = {{0}};
    double divergence[MAX_BDM_SIZE];
    bdm_evaluate(&space->bdm, reference, basis, divergence);
    values->div_j = 0;
    for (int i = 0; i < space->bdm.size; i++) {
        sum = vec3_add_scaled(sum, coefficients[i], basis[i]);
        values->div_j += coefficients[i] * divergence[i];
    }
    values->j = piola_push(at->map, at->det, sum);
    values->div_j /= at->det;
}

/* The point as the terms see it, with its materials. */
static status probe_point(const simulation *run, int cell, const vec3 *nodes, vec3 reference,
                          const point_values *values, quadrature_point *at, failure *why)
{
    double outside = 0;
    for (int v = 0; v < 4; v++)
        outside = fmax(outside, INWARDS - barycentric(reference, v));
    reference = vec3_add_scaled(reference, 4 * outside, vec3_sub(lattice_point(0, 0), reference));
    *at = (quadrature_point){run->problem,
                             &run->discrete.scheme,
                             cell,
                             run->now->step,
                             data_time(&run->discrete, run->now),
                             values->start,
                             values->position,
                             values->map,
                             .det = mat3_det(values->map),
                             .jacobian = values->jacobian};
    return carry_materials(&run->discrete, at,
                           lagrange_interpolate(run->problem->order + 1, nodes, reference, NULL),
                           why);
}

status simulation_probe(const simulation *run, int cell, vec3 reference, point_values *values,
                        failure *why)
{
    const spaces *space = &run->discrete.space;
    int degree = space->order + 1;
    vec3 start[MAX_LATTICE_SIZE], position[MAX_LATTICE_SIZE], velocity[MAX_LATTICE_SIZE];
    double local[MAX_LOCAL_SIZE];
    spaces_gather_nodes(space, cell, run->discrete.start, start);
    spaces_gather_nodes(space, cell, run->now->position, position);
    spaces_gather_nodes(space, cell, (const vec3 *)run->now->solution, velocity);
    spaces_gather(space, cell, run->now->solution, local);

    mat3 initial_map, slope;
    values->in_solid = problem_is_solid(run->problem, cell);
    values->start = lagrange_interpolate(degree, start, reference, &initial_map);
    values->position = lagrange_interpolate(degree, position, reference, &values->map);
    double det = mat3_det(values->map);
    values->jacobian = det / mat3_det(initial_map);
    values->u = lagrange_interpolate(degree, velocity, reference, &slope);
    values->grad_u =
        mat3_scale(mat3_multiply(slope, mat3_transpose(mat3_cofactor(values->map))), 1 / det);
    for (const field_row *row = FIELDS; row < FIELDS + QUANTITY_COUNT; row++)
        if (row->space >= 0 && row->components == 1)
            values->value[row->first] = scalar_at(
                space->order + row->degree, local + space->local_start[row->space], reference);
    values->p += simulation_known_pressure(run, cell, values->position);
    values->phi += simulation_known_potential(run);
    quadrature_point at;
    status result = probe_point(run, cell, start, reference, values, &at, why);
    probe_current(space, local + space->local_start[SPACE_J], reference, &at, values);
    for (int v = 0; v < VALUE_COUNT && !run->now->step; v++)
        if (FIELDS[quantity_of_value(v)].needs_step)
            values->value[v] = values->div_j = NAN;
    values->density = at.density;
    values->conductivity = at.conductivity;
    values->viscosity = at.viscosity;
    return result;
}
