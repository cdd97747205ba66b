/* An outlet with a given flow rate Q. Its outer pressure is one unknown P on top of the wall's
 * `pressure` or, without that, of the fluid's own head:
 *
 *     … + ∮ P v·n = …,        −∮ u·n = −Q.
 *
 * The left sides cancel in the energy, which leaves the power −PQ. */
#include "base/number.h"
#include "base/text.h"
#include "beyond/common/common.h"

static int outlet_at(const mhd_problem *problem, site where)
{
    return problem_is_solid(problem, where.cell) ? NO_UNKNOWN : wall_at(problem, where)->outlet;
}

static status add_pressures(discretisation *discrete, failure *why)
{
    return add_wall_unknowns(discrete, WALL_P, discrete->problem->outlet_count, outlet_at, why);
}

static bool is_outlet(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && outlet_at(problem, where) != NO_UNKNOWN;
}

static fields outer_pressure(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_scale(at->normal, trial->wall_p),
                    .wall_p = -vec3_dot(trial->u, at->normal)};
}

/* A density whose integral over the outlet is Q. With [exact] it is that solution's u·n. */
static status read_flow(const mesh_element *on, quadrature_point *points, failure *why)
{
    const mhd_problem *problem = points->problem;
    double density, exact[EXACT_COUNT];
    TRY(terminal_density(&problem->outlets[outlet_at(problem, on->where)], on, &density, why));
    for (quadrature_point *at = points; at < points + on->point_count; at++) {
        if (problem->exact)
            TRY(problem_exact_beside(problem, problem->exact, at->cell, at->position, at->start,
                                     at->time, exact, why));
        at->data[0] = problem->exact ? vec3_dot(vec3_at(exact + EXACT_U), at->normal) : density;
    }
    return MHDREF_OK;
}

static fields flow_rate(const quadrature_point *at)
{
    return (fields){.wall_p = -at->data[0]};
}

static const form_term TERMS[] = {{"outlet-pressure", IN_U | IN_WALL_P, outer_pressure,
                                   .stands_on = is_outlet, .is_wall_load = true},
                                  {"flow-rate", .right = flow_rate, .stands_on = is_outlet,
                                   .read = read_flow, .counts_as = AS_SUPPLIED},
                                  {0}};

static const case_key KEYS[] = {{"boundary", "flow_rate",
                                 .needs = "an open or traction wall; with [exact] the rate is the "
                                          "exact one, so write flow_rate = exact",
                                 .formulas = 1},
                                {0}};

static status read_wall(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                        failure *why)
{
    if (wall->flow < FLOW_OPEN || !entry_in(given, "flow_rate"))
        return MHDREF_OK;
    wall->bears_head = !problem->exact && !entry_in(given, "pressure") && !problem->is_of_format_2;
    return join_terminal(problem, given, wall, "flow_rate", "flow", &problem->outlets,
                         &problem->outlet_count, &wall->outlet, why);
}

/* Without a given pressure the flow rates of a part must balance, and its pressure has no level. */
static status check_outlets(mhd_problem *problem, failure *why)
{
    SCRATCH pool memory = {0};
    bool *has_pressure;
    ALLOCATE(&memory, has_pressure, problem->part_count, why);
    for (int pass = 0; pass < 2; pass++)
        FOR_WALL_FACES (where, wall, problem) {
            int outlet = wall->outlet, part = problem->cell_part[where.cell];
            if (problem_face_flow(problem, where.face) < FLOW_OPEN)
                continue;
            has_pressure[part] |= outlet < 0;
            if (pass && !has_pressure[part])
                return REFUSE(why,
                              "%s: the flow rate through %s cannot be set: the fluid near %s needs "
                              "another open or traction wall, with a given pressure, to balance it",
                              problem->outlets[outlet].origin,
                              text_show(problem->outlets[outlet].name).text,
                              point_text(face_centre(&problem->grid, where.face)).text);
        }
    return MHDREF_OK;
}

static bool has_outlets(const mhd_problem *problem)
{
    return problem->outlet_count;
}

static void describe(const mhd_problem *problem, FILE *stream)
{
    describe_terminals(stream, "outlet", problem->outlets, problem->outlet_count, "flow rate");
}

const model OUTLETS = {.keys = KEYS,
                       .read_wall = read_wall,
                       .complete = check_outlets,
                       .is_needed = has_outlets,
                       .describe = describe,
                       .terms = TERMS,
                       .prepare = add_pressures};
