/* What the walls add to the right-hand side. */
#include "fast/forms.h"

#include <string.h>

static status evaluate_on(const face_rule *on, const field *formulas, double time, failure *why)
{
    return field_evaluate(formulas, on->rule.count, on->position, on->start, time, on->values, why);
}

/* ∮ τn·v, with the exact stress or τ = −pI. */
static status add_traction(const discretisation *discrete, const face_rule *on, site where,
                           double time, double *load, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    if (problem_face_is_fixed(problem, where.face) ||
        (wall_at(problem, where)->flow == FLOW_SLIP && !problem->exact))
        return MHDREF_OK;
    TRY(evaluate_on(on, stress_above_datum(problem, discrete->datums, where.cell, where.face), time,
                    why));
    for (int q = 0; q < on->rule.count; q++) {
        vec3 force = problem->exact ? mat3_apply(((const mat3 *)on->values)[q], on->area[q])
                                    : vec3_scale(on->area[q], -on->values[q]);
        for (int i = 0; i < on->node_count; i++)
            for (int c = 0; c < 3; c++)
                load[3 * on->node[i] + c] += on->basis[q].value[i] * force.at[c];
    }
    return MHDREF_OK;
}

/* −∮ φ ψ·n */
static status add_electrode(const discretisation *discrete, const face_rule *on,
                            const wall_condition *wall, double factor, double time, double *load,
                            failure *why)
{
    if (wall->electric != ELECTRIC_POTENTIAL)
        return MHDREF_OK;
    TRY(evaluate_on(on, potential_above_datum(discrete->problem, discrete->datums, wall), time,
                    why));
    for (int q = 0; q < on->rule.count; q++)
        for (int i = 0; i < on->space->bdm.face_size; i++)
            load[on->flux_index[i]] -= factor * on->values[q] * on->basis[q].flux[i];
    return MHDREF_OK;
}

status wall_loads(const discretisation *discrete, face_rule *on, const time_level *now,
                  double *load, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    double time = data_time(discrete, now);
    double electrode = variant_factor(&discrete->scheme, "electrode", -1, -1);
    memset(load, 0, (size_t)discrete->space.size * sizeof *load);
    for (int s = discrete->space.cell_count; s < discrete->site_count; s++) {
        site where = discrete->site[s];
        face_rule_visit(on, &problem->grid.face[where.face], discrete->start, now->position);
        TRY(add_traction(discrete, on, where, time, load, why));
        TRY(add_electrode(discrete, on, wall_at(problem, where), electrode, time, load, why));
    }
    return MHDREF_OK;
}
