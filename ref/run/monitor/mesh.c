#include "run/monitor/monitor.h"

#include "base/number.h"

/* Convection matters once it is this share of the forces that are kept. */
#define CONVECTION_SHARE 0.05
/* A step is long if it strains a cell by this much. */
#define LONG_STEP 0.5
/* What so long a step may get wrong of the forces, by extrapolating the velocity that convects. */
#define EXTRAPOLATION_SHARE 0.01
/* An energy residual that leaves the velocity six digits. */
#define FEW_DIGITS 1e-6

status monitor_create(monitor *checks, pool *memory, const discretisation *discrete, failure *why)
{
    const spaces *space = &discrete->space;
    checks->discrete = discrete;
    TRY(face_rule_create(&checks->rule, memory, space, problem_face_degree(discrete->problem),
                         why));
    TRY(face_rule_create(&checks->fine_rule, memory, space, MAX_QUADRATURE_DEGREE, why));
    ALLOCATE(memory, checks->lift, space->size, why);
    ALLOCATE(memory, checks->nodal, space->node_count, why);
    ALLOCATE(memory, checks->sites, discrete->problem->grid.face_count, why);
    TRY(jacobian_bounder_create(&checks->bounder, memory, space, why));
    jacobian_range range = jacobian_bound(checks->bounder, NULL, discrete->start);
    if (range.lower > 0)
        return MHDREF_OK;
    return REFUSE(why,
                  "%s: the initial mesh has a folded cell near %s: its Jacobian is not positive "
                  "throughout, with geometry of degree %d",
                  discrete->problem->path,
                  point_text(spaces_cell_centre(space, range.cell, discrete->start)).text,
                  space->order + 1);
}

void monitor_jacobian(monitor *checks, const time_level *now, ledger *row)
{
    const discretisation *discrete = checks->discrete;
    if (!problem_mesh_moves(discrete->problem))
        return;
    jacobian_range range = jacobian_bound(checks->bounder, discrete->start, now->position);
    row->jacobian_bound = range.lower;
    row->jacobian_least = range.upper;
    if (range.lower > 0 || checks->warned_of_folding)
        return;
    checks->warned_of_folding = true;
    warn_host(&discrete->host,
              "at t = %g the bound on the Jacobian is %.3g in the cell that started near %s: it %s "
              "folded between its quadrature points",
              now->time, range.lower,
              point_text(spaces_cell_centre(&discrete->space, range.cell, discrete->start)).text,
              range.upper > 0 ? "may have" : "has");
}

/* The sizes of a flow. */
typedef struct {
    double speed;           /* ∫ρ|u|² */
    double convection;      /* ∫ρ|u·∇u|² */
    double lag;             /* ∫ρ|(u − a)·∇u|², with the extrapolated a */
    double change;          /* ∫ρ|uⁿ − uⁿ⁻¹|² */
    double mass, straining; /* ∫ρ and ∫ρ|∇u|² */
    double strain_rate;     /* the largest |∇u| */
} flow_sizes;

static status measure_flow(const discretisation *discrete, const time_level *now, flow_sizes *sizes,
                           failure *why)
{
    SCRATCH pool memory = {0};
    mesh_element element, *on = &element;
    *sizes = (flow_sizes){0};
    TRY(element_create(on, &memory, discrete, 2, 2, why));
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        TRY(element_visit(on, discrete->site[cell], now, why));
        element_evaluate(on, IN_U, now->solution, on->scratch[0]);
        for (int q = 0; q < on->point_count; q++) {
            const quadrature_point *at = &on->point[q];
            const fields *flow = &on->scratch[0][q];
            double mass = at->density * at->measure;
            double rate = sqrt(mat3_contract(flow->grad_u, flow->grad_u));
            sizes->speed += mass * pow(vec3_norm(flow->u), 2);
            sizes->convection += mass * pow(vec3_norm(mat3_apply(flow->grad_u, flow->u)), 2);
            vec3 ahead = vec3_sub(vec3_scale(at->old_u[0], 2), at->old_u[1]);
            sizes->lag +=
                mass * pow(vec3_norm(mat3_apply(flow->grad_u, vec3_sub(flow->u, ahead))), 2);
            sizes->change += mass * pow(vec3_norm(vec3_sub(flow->u, at->old_u[0])), 2);
            sizes->mass += mass;
            sizes->straining += mass * rate * rate;
            sizes->strain_rate = fmax(sizes->strain_rate, rate);
        }
    }
    return MHDREF_OK;
}

void monitor_explain_fold(monitor *checks, const time_level *next, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const time_level *last = next->previous;
    flow_sizes sizes;
    failure other;
    if (!problem_mesh_moves(discrete->problem) ||
        jacobian_bound(checks->bounder, discrete->start, next->position).lower > 0 ||
        measure_flow(discrete, last, &sizes, &other) != MHDREF_OK)
        return;
    double strain = sizes.strain_rate * discrete->problem->dt;
    other = *why;
    if (strain > LONG_STEP)
        failure_describe(why,
                         "%s. The likely cause is a long step: dt times the velocity's gradient is "
                         "%.2g. Try dt = %.1g or less",
                         other.message, strain, 0.1 / sizes.strain_rate);
    else
        failure_describe(why, "%s. The likely cause is %s", other.message,
                         discrete->problem->motion->cause_of_folds);
}

/* ‖u·∇u‖‖u‖ is a power, as are the losses and ‖∂u/∂t‖‖u‖. The last step must be short everywhere.
 * An earlier one, as after a sudden start, need only be so on the whole; if it is not, a mesh that
 * moves will fold. With [exact], what a step misses is a part of the error that is measured. */
status monitor_convection(monitor *checks, const time_level *now, const ledger *row, failure *why)
{
    const mhd_problem *problem = checks->discrete->problem;
    bool is_frozen = problem_is_frozen(problem);
    if (problem->exact || !checks->discrete->is_guarded || !is_checked_step(problem, now->step) ||
        (is_frozen ? checks->warned_of_convection : problem->steady) ||
        (problem_mesh_moves(problem) && now->step < problem->step_count))
        return MHDREF_OK;
    flow_sizes sizes;
    TRY(measure_flow(checks->discrete, now, &sizes, why));
    double dropped = sqrt(is_frozen ? sizes.convection : sizes.lag) * sqrt(sizes.speed);
    double kept =
        row->viscous + row->ohmic + sqrt(sizes.change) * sqrt(sizes.speed) * problem_rate(problem);
    if (!(dropped >
          (is_frozen ? CONVECTION_SHARE : EXTRAPOLATION_SHARE) * kept + row->energy_floor))
        return MHDREF_OK;
    double rate =
        now->step == problem->step_count ? sizes.strain_rate : sqrt(sizes.straining / sizes.mass);
    if (!is_frozen && rate * problem->dt > 4 * LONG_STEP)
        return FAIL(why, MHDREF_CHECK_FAILED,
                    "the step is too long for its convection, whose velocity it extrapolates: in "
                    "step %d that misses %.2g times the forces. For a steady flow, use steady = "
                    "yes and motion = eulerian; otherwise try dt = %.2g",
                    now->step, dropped / kept, LONG_STEP / sizes.strain_rate);
    checks->warned_of_convection = is_frozen;
    if (is_frozen)
        warn_host(&checks->discrete->host,
                  "motion = frozen drops the convection u·∇u, which at step %d is %.2g times the "
                  "forces that are kept. To keep it, use motion = eulerian",
                  now->step, dropped / kept);
    return MHDREF_OK;
}

/* A fluid at rest has a floor from its pressure, and no digits to lose. Nor has one that its walls
 * carry along without any loss. */
status monitor_rounding(const monitor *checks, const time_level *now, const ledger_sums *sums,
                        const ledger *row, failure *why)
{
    const discretisation *discrete = checks->discrete;
    if (!checks->discrete->is_guarded || !(row->energy_residual > FEW_DIGITS) ||
        !ledger_energy_holds(row) || sums->integral[SUM_STIFFNESS] < sums->integral[SUM_HEAD] ||
        discrete->driven_count || discrete->problem->outlet_count)
        return MHDREF_OK;
    return FAIL(why, MHDREF_STOPPED,
                "at step %d the equations are singular to working precision: rounding makes "
                "energy_residual %.2g, since the viscous and grad-div terms dwarf all that holds "
                "the flow. Use a shorter step, a smaller grad_div, or a wall that holds it",
                now->step, row->energy_residual);
}
