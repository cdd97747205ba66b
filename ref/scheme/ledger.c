/* The energy identity (3.33) and the other invariants. They are taken from the fields on the moved
 * mesh, and not from the system that was solved, which would only restate its residual. */
#include "scheme/ledger.h"

#include <cblas.h>
#include <float.h>

/* Fields whose squares come near underflow count as zero. */
#define TINY_ENERGY 1e-240
#define TINY_CHARGE 1e-120

const char *const LEDGER_NAMES[LEDGER_COUNT] = {
    "kinetic",      "energy",       "viscous",         "ohmic",          "numerical",
    "power",        "supplied",     "energy_residual", "mass",           "volume",
    "div_j",        "div_u",        "charge_residual", "jacobian_bound", "energy_defect",
    "energy_scale", "energy_floor", "jacobian_least",  "surface",        "mass_change"};

static double squared(vec3 a)
{
    return vec3_dot(a, a);
}

/* 1/h² is the mean of 1/height² over the four faces. A height is one over the gradient of a
 * barycentric coordinate. */
static double inverse_size_squared(const quadrature_point *at)
{
    mat3 gradient = at->inverse_map;
    vec3 fourth = vec3_add(gradient.row[0], vec3_add(gradient.row[1], gradient.row[2]));
    return (mat3_contract(gradient, gradient) + squared(fourth)) / 4;
}

/* By Markov's inequality, a basis function's derivative is up to about this over h. */
static double markov_factor(const mhd_problem *problem)
{
    return pow(problem->order + 1, 2);
}

static double squares_along_edges(const quadrature_point *at, vec3 j)
{
    mat3 edges = mat3_transpose(at->map);
    double sum = 0;
    for (int c = 0; c < 3; c++)
        sum += squared(edges.row[c]) * pow(vec3_dot(at->inverse_map.row[c], j), 2);
    return sum;
}

static void add_point(const quadrature_point *at, const fields *now, long double sum[SUM_COUNT])
{
    const mhd_problem *problem = at->problem;
    vec3 u = now->u, j = now->j, change = vec3_sub(u, at->old_u[0]);
    vec3 jerk = vec3_sub(change, vec3_sub(at->old_u[0], at->old_u[1]));
    mat3 strain = mat3_symmetric(now->grad_u);
    double per_h2 = inverse_size_squared(at);
    const double integrand[SUM_COUNT] = {
        [SUM_VOLUME] = 1,
        [SUM_MASS] = at->density,
        [SUM_SPEED] = at->density * squared(u),
        [SUM_SPEED_AHEAD] = at->density * squared(vec3_add(u, change)),
        [SUM_JERK] = at->density * squared(jerk),
        [SUM_STRAIN] = 2 * at->viscosity * mat3_contract(strain, strain),
        [SUM_DIV_U] = pow(mat3_trace(now->grad_u), 2),
        [SUM_DIV_J] = pow(now->div_j, 2),
        [SUM_JOULE] = squared(j) / at->conductivity,
        [SUM_POWER] = at->density * vec3_dot(at->force, u),
        [SUM_FORCE] = at->density * (squared(at->force) + squared(problem->model_force)),
        [SUM_SOURCE] = vec3_dot(at->ohm_source, j),
        [SUM_SOURCE_SIZE] = at->conductivity * squared(at->ohm_source),
        [SUM_J_SCALE] = squared(j) * per_h2,
        [SUM_EMF_SCALE] = squared(u) * squared(at->field) * per_h2,
        [SUM_PHI_SCALE] = pow(now->phi * per_h2, 2),
        [SUM_STIFFNESS] =
            (2 * at->viscosity / problem->reynolds + problem->grad_div) * squared(u) * per_h2,
        [SUM_HEAD] =
            (fabs(now->p) * vec3_norm(u) + problem->stuart * fabs(now->phi) * vec3_norm(j)) *
            sqrt(per_h2),
        [SUM_PIOLA] = squares_along_edges(at, j) / at->conductivity};
    for (int i = 0; i < SUM_COUNT; i++)
        sum[i] += at->measure * integrand[i];
}

/* A term's power is its right side less its left, tested with u and αJ. A stress in a surface
 * cancels as the pressure does. */
static void add_term_powers(const form *weak, int q, const fields *now, ledger_sums *sums)
{
    const mhd_problem *problem = weak->on.discrete->problem;
    fields test = {0};
    fields_add(&test, problem->stuart, now);
    test.u = now->u;
    test.grad_u = now->grad_u;
    test.p = now->p;
    test.wall_p = now->wall_p;
    for (const placed_term *t = weak->placed; t < weak->placed + weak->placed_count; t++) {
        if (!t->term->counts_as && !t->term->cancelling)
            continue;
        const quadrature_point *at = &t->point[q];
        double derivative = markov_factor(problem) * sqrt(inverse_size_squared(at));
        if (t->term->counts_as) {
            fields flux = term_flux(t, q, now);
            sums->power_of[t->term->counts_as] -= at->measure * fields_dot(&flux, &test);
            sums->cancelling += at->measure * 2 * derivative * vec3_norm(now->u) *
                                sqrt(mat3_contract(flux.grad_u, flux.grad_u));
        }
        if (t->term->cancelling)
            sums->cancelling += at->measure * t->term->cancelling(at, now, derivative);
    }
}

/* A fixed coefficient's equation need not hold. What it lacks is the wall's reaction, whose power
 * is that residual tested with the lift. */
static status add_reaction_power(form *weak, const time_level *now, double *work, double *power,
                                 failure *why)
{
    const discretisation *discrete = weak->on.discrete;
    const spaces *space = &discrete->space;
    double *lift = work, *rows = work + space->size;
    TRY(discretisation_lift(discrete, now, lift, why));
    if (now->step == 0 || cblas_dasum(space->size, lift, 1) == 0)
        return MHDREF_OK;
    TRY(form_residual(weak, now, rows, why));
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (int i = space->start[kind]; i < space->start[kind + 1]; i++)
            *power += energy_weight(discrete, kind) * rows[i] * lift[i];
    return MHDREF_OK;
}

status ledger_integrate(form *weak, const time_level *now, double *work, ledger_sums *sums,
                        failure *why)
{
    const mesh_element *on = &weak->on;
    long double integral[SUM_COUNT] = {0};
    *sums = (ledger_sums){.least_conductivity = INFINITY};
    for (int s = 0; s < on->discrete->site_count; s++) {
        TRY(form_visit(weak, on->discrete->site[s], now, why));
        fields *values = on->scratch[0];
        element_evaluate(on, EVERY_KIND, now->solution, values);
        for (int q = 0; q < on->point_count; q++) {
            add_term_powers(weak, q, &values[q], sums);
            if (on->where.side != WHOLE_CELL)
                continue;
            add_point(&on->point[q], &values[q], integral);
            sums->least_conductivity = fmin(sums->least_conductivity, on->point[q].conductivity);
        }
    }
    for (int i = 0; i < SUM_COUNT; i++)
        sums->integral[i] = (double)integral[i];
    return add_reaction_power(weak, now, work, &sums->power_of[AS_SUPPLIED], why);
}

/* The defect is the equations tested with the solution, x·(A x − b), so rounding leaves some
 * ε |x|·|A||x| of it. That is the terms' own scale, and what cancels within the derivatives: the
 * two of L_u, and the one in each of B and Bᵀ, G and Gᵀ. K needs no share, since u×B is balanced by
 * J/σ and ∇φ. In a long, thin cell, a J across it is the difference of large parts along its edges.
 * This is an estimate, and the 4 is √n for sums of some 16 roundings. */
static double rounding_floor(const mhd_problem *problem, const ledger_sums *sums, double scale)
{
    double derivative = markov_factor(problem);
    return 4 * DBL_EPSILON *
           (scale + derivative * derivative * sums->integral[SUM_STIFFNESS] +
            2 * derivative * sums->integral[SUM_HEAD] +
            problem->stuart * sums->integral[SUM_PIOLA] + sums->cancelling);
}

/* (3.33): (Eⁿ⁺¹ − Eⁿ)/dt + numerical + viscous + ohmic = power + supplied. Step 1 is Euler's, and
 * its E is the kinetic energy. */
static void balance_energy(const mhd_problem *problem, int step, const ledger_sums *sums,
                           double before, ledger *row)
{
    const double *integral = sums->integral;
    double now = step == 1 ? row->kinetic : row->energy;
    double losses = row->numerical + row->viscous + row->ohmic;
    row->supplied = problem->stuart * integral[SUM_SOURCE] + sums->power_of[AS_SUPPLIED];
    row->energy_defect =
        (now - before) * problem_rate(problem) + losses - row->power - row->supplied;
    row->energy_scale =
        (now + before) * problem_rate(problem) + losses + fabs(row->supplied) +
        sqrt(integral[SUM_FORCE]) * sqrt(integral[SUM_SPEED]) + fabs(sums->power_of[AS_POWER]) +
        problem->stuart * sqrt(integral[SUM_SOURCE_SIZE]) * sqrt(integral[SUM_JOULE]);
    row->energy_residual = fabs(row->energy_defect) / (row->energy_scale + TINY_ENERGY);
    row->energy_floor = rounding_floor(problem, sums, row->energy_scale);
}

void ledger_close(const mhd_problem *problem, const time_level *now, const ledger_sums *sums,
                  ledger *row)
{
    const double *integral = sums->integral;
    double energy_before = row->energy;
    row->kinetic = integral[SUM_SPEED] / 2;
    /* (3.31) */
    row->energy = now->step && !problem->steady
                      ? (integral[SUM_SPEED] + integral[SUM_SPEED_AHEAD]) / 4
                      : row->kinetic;
    /* (3.32) */
    row->viscous =
        integral[SUM_STRAIN] / problem->reynolds + problem->grad_div * integral[SUM_DIV_U];
    row->ohmic = problem->stuart * integral[SUM_JOULE] - sums->power_of[AS_OHMIC];
    /* What (3.29) leaves over: BDF2's own loss. */
    row->numerical = integral[SUM_JERK] / (now->step == 1 ? 2 : 4) * problem_rate(problem);
    row->power = integral[SUM_POWER] + sums->power_of[AS_POWER];
    row->mass = integral[SUM_MASS];
    row->volume = integral[SUM_VOLUME];
    row->div_j = sqrt(integral[SUM_DIV_J]);
    row->div_u = sqrt(integral[SUM_DIV_U]);
    /* Lemma 3.1, against the currents that u×B and ∇φ would each drive. */
    double driven = sqrt(integral[SUM_EMF_SCALE]) + sqrt(integral[SUM_PHI_SCALE]);
    row->charge_residual = row->div_j / (sqrt(integral[SUM_J_SCALE]) +
                                         sums->least_conductivity * driven + TINY_CHARGE);
    if (now->step)
        balance_energy(problem, now->step, sums, energy_before, row);
}
