/* A large weight in body_force has a pressure that curved cells hold poorly. The error drives a
 * flow, which in a real liquid swamps the true one. */
#include "run/monitor/monitor.h"

/* Past this Galileo number g·volume/ν², viscosity no longer damps the flow that an error in the
 * pressure drives. Water in a cube of 1 mm has it. */
#define LARGE_GALILEO 1e4
/* Cells that bend less are straight but for rounding. */
#define LEAST_BENDING 1e-9
/* Of the flow's own powers: what that error may feed it. */
#define SPURIOUS_SHARE 0.05

/* Sums over the fluid. s is the height along the mean force, times its size. */
typedef struct {
    double volume, mass, viscosity, density_squared, force_squared;
    vec3 weight;
    double s, p, ss, sp, div_u, s_div_u;
    double bending; /* the most that a cell's first map varies within it, relatively */
} weight_sums;

static status add_fluid(mesh_element *on, const time_level *now, vec3 force, weight_sums *sum,
                        failure *why)
{
    const discretisation *discrete = on->discrete;
    *sum = (weight_sums){0};
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        if (problem_is_solid(discrete->problem, cell))
            continue;
        element_place(on, discrete->site[cell], &(time_level){.position = discrete->start});
        for (const quadrature_point *at = on->point; at < on->point + on->point_count; at++) {
            mat3 change = mat3_add_scaled(mat3_multiply(on->point->inverse_map, at->map), -1,
                                          mat3_diagonal(1));
            sum->bending = fmax(sum->bending, sqrt(mat3_contract(change, change)));
        }
        TRY(element_visit(on, discrete->site[cell], now, why));
        element_evaluate(on, IN_U | IN_P, now->solution, on->scratch[0]);
        for (int q = 0; q < on->point_count; q++) {
            const quadrature_point *at = &on->point[q];
            double dx = at->measure, mass = at->density * dx, p = on->scratch[0][q].p;
            double s = vec3_dot(force, vec3_sub(at->position, discrete->start[0]));
            sum->volume += dx;
            sum->mass += mass;
            sum->viscosity += at->viscosity / discrete->problem->reynolds * dx;
            sum->density_squared += at->density * mass;
            sum->force_squared += mass * vec3_dot(at->force, at->force);
            sum->weight = vec3_add_scaled(sum->weight, mass, at->force);
            sum->s += s * dx;
            sum->p += p * dx;
            sum->ss += s * s * dx;
            sum->sp += s * p * dx;
            sum->div_u += mat3_trace(on->scratch[0][q].grad_u) * dx;
            sum->s_div_u += s * mat3_trace(on->scratch[0][q].grad_u) * dx;
        }
    }
    return MHDREF_OK;
}

/* A force that is nearly uniform may be a weight. Straight cells serve where the density varies by
 * a tenth or more, as in the paper's third example: there the weight drives the true flow. */
static bool may_be_a_large_weight(const mhd_problem *problem, const weight_sums *sum)
{
    double size = vec3_norm(sum->weight) / sum->mass;
    bool uniform = true;
    for (int m = 0; m < problem->material_count; m++)
        uniform &= field_is_constant(problem->materials[m].property[DENSITY]);
    return size * sum->volume > LARGE_GALILEO * pow(sum->viscosity / sum->mass, 2) &&
           size * size * sum->mass >= 0.9 * sum->force_squared &&
           (uniform || sum->bending > LEAST_BENDING ||
            sum->density_squared * sum->volume < 1.01 * sum->mass * sum->mass);
}

/* Where the pressure bears it, the weight's head ρs does the work (ρs, div u), which is 0 for the
 * true flow. */
status monitor_weight(monitor *checks, const time_level *now, const ledger_sums *sums,
                      const ledger *row, failure *why)
{
    const mhd_problem *problem = checks->discrete->problem;
    if (!checks->discrete->is_guarded || checks->has_no_weight || !sums->integral[SUM_FORCE] ||
        problem->exact || problem->force_varies_in_time || !is_checked_step(problem, now->step))
        return MHDREF_OK;
    SCRATCH pool memory = {0};
    mesh_element on;
    TRY(element_create(&on, &memory, checks->discrete, problem->quadrature_degree, 1, why));
    weight_sums sum;
    TRY(add_fluid(&on, now, (vec3){{0}}, &sum, why));
    if (!may_be_a_large_weight(problem, &sum)) {
        checks->has_no_weight = true;
        return MHDREF_OK;
    }
    vec3 force = vec3_scale(sum.weight, 1 / sum.mass);
    TRY(add_fluid(&on, now, force, &sum, why));
    double density = sum.mass / sum.volume;
    double borne = (sum.sp * sum.volume - sum.s * sum.p) / (sum.ss * sum.volume - sum.s * sum.s);
    double spurious = density * fabs(sum.s_div_u - sum.s / sum.volume * sum.div_u);
    double powers = row->viscous + row->ohmic + row->kinetic * problem_rate(problem) / now->step;
    if (!(borne > density / 2) || !(spurious > SPURIOUS_SHARE * powers + row->energy_floor))
        return MHDREF_OK;
    return FAIL(why, now->step == 1 ? MHDREF_BAD_INPUT : MHDREF_STOPPED,
                "%s: body_force holds a large weight, of %.3g per unit mass. These cells hold its "
                "pressure poorly, and at step %d the error drives the flow. Give the weight as "
                "[physics] gravity, which leaves a fluid at rest",
                problem->path, vec3_norm(force), now->step);
}
