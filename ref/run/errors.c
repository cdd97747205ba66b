#include "run/errors.h"

#define AS_ERROR_NAME(ID, name, ...) name "_l2",
const char *const ERROR_NAMES[ERROR_COUNT] = {"u_h1", SOLVED_FIELDS(AS_ERROR_NAME)};
const char *const SQUARE_NAMES[SQUARE_COUNT] = {"kinetic", "viscous", "ohmic"};

status error_sums_create(error_sums *sums, pool *memory, const simulation *run, failure *why)
{
    *sums = (error_sums){.run = run};
    for (int v = 0; v < VALUE_COUNT; v++)
        ALLOCATE(memory, sums->value[v], quantity_part_count(run->problem, quantity_of_value(v)),
                 why);
    return MHDREF_OK;
}

void error_sums_add(error_sums *sums, int cell, double dx, const point_values *one,
                    const point_values *other)
{
    for (int q = ERROR_U_L2; q < ERROR_COUNT; q++) {
        int part = quantity_part(sums->run->problem, q, cell);
        for (int v = QUANTITY_START[q]; part >= 0 && v < QUANTITY_START[q + 1]; v++)
            spread_add(&sums->value[v][part], dx, one->value[v] - other->value[v]);
    }
    for (int c = 0; c < 3; c++) {
        vec3 difference = vec3_sub(one->grad_u.row[c], other->grad_u.row[c]);
        sums->grad_u += dx * vec3_dot(difference, difference);
    }
}

void error_sums_norms(const error_sums *sums, double errors[ERROR_COUNT])
{
    const discretisation *discrete = &sums->run->discrete;
    for (int q = ERROR_U_L2; q < ERROR_COUNT; q++) {
        errors[q] = 0;
        for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++)
            for (int part = 0; part < quantity_part_count(discrete->problem, q); part++)
                errors[q] = hypot(errors[q], spread_norm(&sums->value[v][part],
                                                         quantity_is_free(discrete, q, part)));
    }
    errors[ERROR_U_H1] = hypot(errors[ERROR_U_L2], sqrt(sums->grad_u));
}

/* The unknowns as the terms see them, with what their coefficients lack. */
#define AS_UNKNOWN(ID, name, type, member, ...) at->member = seen->member;
static void take_unknowns(const simulation *run, int cell, vec3 position, const fields *seen,
                          point_values *at)
{
    SOLVED_FIELDS(AS_UNKNOWN)
    at->grad_u = seen->grad_u;
    at->p += simulation_known_pressure(run, cell, position);
    at->phi += simulation_known_potential(run);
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
            point_values ours, truth;
            take_unknowns(run, cell, on.position[q], &on.scratch[0][q], &ours);
            point_values_of_exact(exact + q * EXACT_COUNT, &truth);
            error_sums_add(sums, cell, on.point[q].measure, &ours, &truth);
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
