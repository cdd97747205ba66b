/* Rounding changes each term of an equation by the share ε = ROW_ROUNDING. The computed fields
 * thus solve the scheme with a false force εf, a false stress ετ and a false electric field εg:
 *
 *     f = m (ρ|force| + ρ|u|/dt + ρ|u|²/h + α|J||B|)
 *     τ = m (|p| + (ν/Re + β)|u|/h)
 *     g = m (|u||B| + |J|/σ + |source|) + 2|φ|/h
 *
 * Here h is the cell's least height, and m = 1 + |x|/h is for the rounding of its map. The term
 * (φ, div ψ) has no map, but a cell on each side of a face. The third term of f needs convection,
 * and a solid has neither f nor τ.
 *
 * Test the equations of the error with the error itself. The
 * Lorentz force cancels against u×B, as in the energy identity, and over a time T what is left is
 *
 *     ‖√d δu‖² + α ‖δJ/√σ‖² ≤ ε² (a² + α b²),      d = ρ/T + ν/(Re L²),
 *     a² = mean of f²/d + τ²/(ρh²/T + ν/Re),        b² = mean of σg².
 *
 * A steady flow has no 1/dt and no 1/T.
 *
 * So the floors grow like Ha, and not like Ha². δp and δφ then follow from their equations,
 * summed across the length L like a random walk with a step in each cell. These are estimates,
 * since a mean stands for a largest value; the tests hold them against runs that differ only in
 * their rounding. */
#include "oracle/rounding/rounding.h"

/* After step 1, a step looks at this many cells, and the next step at others. */
enum { CELLS_PER_STEP = 200 };

/* A floor is estimated from means, so round-off may pass it by this factor at some point. */
#define ZERO_MARGIN 16

/* The size of a field that nothing could move from 0, not even rounding. */
#define TINY_SIZE 1e-100

static void raise_to(double *largest, double value)
{
    *largest = value > *largest ? value : *largest;
}

/* 1/T, which is 0 in a steady run. */
static double inverse_duration(const mhd_problem *problem)
{
    return problem_rate(problem) / fmax(problem->step_count, 1);
}

void survey_point(field_survey *survey, const point_values *at)
{
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++) {
        if (FIELDS[q].only_in_fluid && at->in_solid)
            continue;
        survey->low[q] = fmin(survey->low[q], at->value[FIELDS[q].first]);
        survey->high[q] = fmax(survey->high[q], at->value[FIELDS[q].first]);
        raise_to(&survey->size[q], FIELDS[q].is_free ? survey->high[q] - survey->low[q]
                                                     : quantity_length(at->value, q));
    }
}

/* The rows of F⁻¹ are the gradients of three barycentric coordinates. */
static double least_height(mat3 map)
{
    mat3 areas = mat3_transpose(mat3_cofactor(map));
    double largest = vec3_norm(vec3_add(areas.row[0], vec3_add(areas.row[1], areas.row[2])));
    for (int c = 0; c < 3; c++)
        raise_to(&largest, vec3_norm(areas.row[c]));
    return fabs(mat3_det(map)) / largest;
}

typedef struct {
    double volume, flow, ohm;
} load_integrals;

static void add_terms(field_survey *survey, const mhd_problem *problem, const point_values *at,
                      const double sources[SOURCE_COUNT], struct rounding_loads *largest,
                      load_integrals *sum)
{
    double h = least_height(at->map), reach = vec3_norm(at->position);
    double u = vec3_norm(at->u), j = vec3_norm(at->j),
           induction = vec3_norm(vec3_at(sources + SOURCE_FIELD));
    double inertia = at->density * inverse_duration(problem),
           viscosity = at->viscosity / problem->reynolds;
    double drag = inertia + viscosity / (survey->length * survey->length);
    double m = 1 + reach / h;
    double rate = problem_rate(problem) + (problem_has_convection(problem) ? u / h : 0);
    double f = m * (at->density * (vec3_norm(vec3_at(sources + SOURCE_FORCE)) + u * rate) +
                    problem->stuart * j * induction);
    double tau = m * (fabs(at->p) + (viscosity + problem->grad_div) * u / h);
    double g =
        m * (u * induction + j / at->conductivity + vec3_norm(vec3_at(sources + SOURCE_OHM))) +
        2 * fabs(at->phi) / h;

    double volume = fabs(mat3_det(at->map)) / 6;
    sum->volume += volume;
    sum->ohm += volume * at->conductivity * g * g;
    raise_to(&largest->current, at->conductivity * g);
    raise_to(&survey->conductivity, at->conductivity);
    raise_to(&survey->resistivity, 1 / at->conductivity);
    raise_to(&survey->field, induction);
    raise_to(&survey->cell_volume, volume);
    raise_to(&survey->reach, reach);
    raise_to(&survey->inverse_height, 1 / h);
    if (at->in_solid)
        return;
    sum->flow += volume * (f * f / drag + tau * tau / (inertia * h * h + viscosity));
    raise_to(&largest->stress, tau);
    raise_to(&survey->viscosity, viscosity + problem->grad_div);
    raise_to(&survey->drag, drag);
    raise_to(&survey->mobility, 1 / drag);
}

status survey_step(field_survey *survey, const simulation *run, failure *why)
{
    const mhd_problem *problem = run->problem;
    if (survey->length == 0) {
        vec3 low, high;
        mesh_bounds(&problem->grid, &low, &high);
        survey->length = survey->size[QUANTITY_X] = vec3_norm(vec3_sub(high, low));
    }
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        survey->low[q] = INFINITY;
        survey->high[q] = -INFINITY;
    }
    int cells = problem->grid.cell_count,
        stride = run->now->step == 1 ? 1 : 1 + cells / CELLS_PER_STEP;
    load_integrals sum[DATUM_CHOICES] = {0};
    for (int cell = run->now->step % stride; cell < cells; cell += stride) {
        point_values at;
        double sources[SOURCE_COUNT] = {0}; /* no step reads them at t = 0 */
        TRY(simulation_probe(run, cell, lattice_point(0, 0), &at, why));
        if (run->now->step)
            TRY(field_evaluate(problem->materials[problem->cell_material[cell]].sources, 1,
                               &at.position, &at.start, run->now->time, sources, why));
        survey_point(survey, &at);
        raise_to(&survey->pressure, fabs(at.p));
        raise_to(&survey->potential, fabs(at.phi));
        add_terms(survey, problem, &at, sources, &survey->loads[WITH_DATUMS], &sum[WITH_DATUMS]);
        at.p -= pressure_datum(problem, run->discrete.datums, cell, run->now->time);
        at.phi -= potential_datum(run->discrete.datums, run->now->time);
        add_terms(survey, problem, &at, sources, &survey->loads[ABOVE_DATUMS], &sum[ABOVE_DATUMS]);
    }
    for (int d = 0; d < DATUM_CHOICES; d++) {
        raise_to(&survey->loads[d].flow, sum[d].flow / sum[d].volume);
        raise_to(&survey->loads[d].ohm, sum[d].ohm / sum[d].volume);
    }
    return MHDREF_OK;
}

/* If nothing drives a current, it is the one that would lose as much power as the flow does. */
void size_zero_fields(field_scales *scales, const field_survey *survey, double alpha)
{
    double *size = scales->size, length = survey->length, induction = survey->field;
    double braking = survey->drag + alpha * survey->conductivity * induction * induction;
    double stress = size[QUANTITY_P] + alpha * size[QUANTITY_J] * induction * length;
    double speed = scales->is_zero[QUANTITY_U] ? stress / (length * braking) : size[QUANTITY_U];
    double voltage =
        size[QUANTITY_PHI] + length * (speed * induction + size[QUANTITY_J] / survey->conductivity);
    if (voltage == 0 && alpha > 0)
        voltage = length * speed * sqrt(survey->drag * survey->resistivity / alpha);
    const double balance[QUANTITY_COUNT] = {[QUANTITY_U] = speed,
                                            [QUANTITY_P] = stress + speed * survey->drag * length,
                                            [QUANTITY_J] = voltage / (length * survey->resistivity),
                                            [QUANTITY_PHI] = voltage};
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (scales->is_zero[q])
            size[q] = fmax(balance[q], fmax(scales->floor[q], TINY_SIZE));
}

static field_scales estimate_floors(const field_survey *survey, const mhd_problem *problem,
                                    int choice)
{
    const struct rounding_loads *loads = &survey->loads[choice];
    double alpha = problem->stuart, induction = survey->field;
    double path = sqrt(survey->length * cbrt(survey->cell_volume));
    double a = ROW_ROUNDING * sqrt(loads->flow), b = ROW_ROUNDING * sqrt(loads->ohm);
    double energy = hypot(a, sqrt(alpha) * b), root_sigma = sqrt(survey->conductivity);
    double u = energy * sqrt(survey->mobility);
    /* ‖δJ/√σ‖. In a weak field, Ohm's law alone gives the lower bound. */
    double joule = b + fmin(alpha > 0 ? a / sqrt(alpha) : INFINITY, root_sigma * induction * u);
    double j = fmax(root_sigma * joule, ROW_ROUNDING * loads->current);
    double moves = problem_mesh_moves(problem);
    double x = ROW_ROUNDING * survey->reach + (moves ? u / inverse_duration(problem) : 0);

    field_scales scales = {0};
    scales.floor[QUANTITY_X] = x;
    scales.floor[QUANTITY_U] = u;
    scales.floor[QUANTITY_J] = j;
    scales.floor[QUANTITY_P] = ROW_ROUNDING * fmax(loads->stress, survey->pressure) +
                               path * (energy * sqrt(survey->drag) + alpha * induction * j);
    scales.floor[QUANTITY_PHI] = ROW_ROUNDING * survey->potential +
                                 path * (joule * sqrt(survey->resistivity) + induction * u);
    scales.floor[QUANTITY_RHO] =
        survey->size[QUANTITY_RHO] * (ROW_ROUNDING + moves * x * survey->inverse_height);
    return scales;
}

field_scales survey_scales(const field_survey *survey, const mhd_problem *problem)
{
    field_scales scales = estimate_floors(survey, problem, survey->datums);
    field_scales ours = estimate_floors(survey, problem, ABOVE_DATUMS);
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        scales.floor[q] /= fmax(survey->overestimate[q], 1);
        scales.is_zero[q] = FIELDS[q].space >= 0 && !survey->is_reproduced[q] &&
                            survey->size[q] <= ZERO_MARGIN * ours.floor[q];
        scales.size[q] = scales.is_zero[q] ? 0 : survey->size[q];
    }
    size_zero_fields(&scales, survey, problem->stuart);
    return scales;
}

/* A square ‖f‖² changes by at most 2‖f‖‖δf‖ + ‖δf‖². J has its floor where σ is largest. */
result_floors survey_result_floors(const field_survey *survey, const simulation *run)
{
    const ledger *last = &run->ledger;
    field_scales scales = survey_scales(survey, run->problem);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        scales.floor[q] = fmin(scales.floor[q], HARMLESS_SHARE * scales.size[q]);
    result_floors floors;
    for (int e = 0; e < ERROR_COUNT; e++)
        floors.error[e] = scales.floor[quantity_of_error(e)] * sqrt(last->volume);
    floors.error[ERROR_U_H1] *= hypot(1, survey->inverse_height);

    double u = scales.floor[QUANTITY_U], shear = u * survey->inverse_height,
           j = scales.floor[QUANTITY_J];
    const double square[SQUARE_COUNT] = {last->kinetic, last->viscous, last->ohmic};
    const double noise[SQUARE_COUNT] = {
        last->mass * u * u / 2, last->volume * survey->viscosity * shear * shear,
        last->volume * run->problem->stuart * j * j / survey->conductivity};
    for (int s = 0; s < SQUARE_COUNT; s++)
        floors.square[s] = 2 * sqrt(square[s]) * sqrt(noise[s]) + noise[s];
    return floors;
}
