#include "run/errors.h"

const char *const ERROR_NAMES[ERROR_COUNT] = {"u_h1", "u_l2", "p_l2", "j_l2", "phi_l2"};
const char *const SQUARE_NAMES[SQUARE_COUNT] = {"kinetic", "viscous", "ohmic"};

static double squared_distance(vec3 a, vec3 b)
{
    return vec3_dot(vec3_sub(a, b), vec3_sub(a, b));
}

status error_sums_create(error_sums *sums, pool *memory, const simulation *run, failure *why)
{
    *sums = (error_sums){.run = run};
    ALLOCATE(memory, sums->p, run->problem->part_count, why);
    return MHDREF_OK;
}

void error_sums_add(error_sums *sums, int cell, double dx, const fields *one, const fields *other)
{
    sums->u += dx * squared_distance(one->u, other->u);
    for (int c = 0; c < 3; c++)
        sums->grad_u += dx * squared_distance(one->grad_u.row[c], other->grad_u.row[c]);
    sums->j += dx * squared_distance(one->j, other->j);
    int part = sums->run->problem->cell_part[cell];
    if (part >= 0)
        spread_add(&sums->p[part], dx, one->p - other->p);
    spread_add(&sums->phi, dx, one->phi - other->phi);
}

void error_sums_norms(const error_sums *sums, double errors[ERROR_COUNT])
{
    const simulation *run = sums->run;
    errors[ERROR_U_H1] = sqrt(sums->u + sums->grad_u);
    errors[ERROR_U_L2] = sqrt(sums->u);
    errors[ERROR_P_L2] = 0;
    for (int part = 0; part < run->problem->part_count; part++)
        errors[ERROR_P_L2] = hypot(errors[ERROR_P_L2],
                                   spread_norm(&sums->p[part], run->problem->part_is_closed[part]));
    errors[ERROR_J_L2] = sqrt(sums->j);
    errors[ERROR_PHI_L2] = spread_norm(&sums->phi, run->discrete.free_potential);
}

static fields exact_fields(const double exact[EXACT_COUNT])
{
    fields at = {.u = vec3_at(exact + EXACT_U),
                 .j = vec3_at(exact + EXACT_J),
                 .p = exact[EXACT_P],
                 .phi = exact[EXACT_PHI]};
    for (int c = 0; c < 3; c++)
        at.grad_u.row[c] = vec3_at(exact + EXACT_GRAD_U + 3 * c);
    return at;
}

static status integrate(const simulation *run, pool *memory, error_sums *sums, failure *why)
{
    const discretisation *discrete = &run->discrete;
    mesh_element on;
    double *exact;
    TRY(error_sums_create(sums, memory, run, why));
    TRY(element_create(&on, memory, discrete, 2 * discrete->space.order + 8, 1, why));
    ALLOCATE(memory, exact, on.most_points * EXACT_COUNT, why);
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        element_place(&on, discrete->site[cell], run->now);
        element_evaluate(&on, IN_ALL, run->now->solution, on.scratch[0]);
        TRY(field_evaluate(run->problem->exact, on.point_count, on.position, on.start,
                           run->now->time, exact, why));
        for (int q = 0; q < on.point_count; q++) {
            fields truth = exact_fields(exact + q * EXACT_COUNT);
            on.scratch[0][q].p += simulation_known_pressure(run, cell, on.position[q]);
            on.scratch[0][q].phi += simulation_known_potential(run);
            error_sums_add(sums, cell, on.point[q].measure, &on.scratch[0][q], &truth);
        }
    }
    return MHDREF_OK;
}

status simulation_errors(const simulation *run, double errors[ERROR_COUNT], failure *why)
{
    error_sums sums = {0};
    pool memory = {0};
    status result = integrate(run, &memory, &sums, why);
    if (result == MHDREF_OK)
        error_sums_norms(&sums, errors);
    pool_release(&memory);
    return result;
}
