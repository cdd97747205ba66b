/* An outlet with a given flow rate Q. Its outer pressure is one unknown P on top of the wall's
 * `pressure` or, without that, of the fluid's own head:
 *
 *     … + ∮ P v·n = …,        −∮ u·n = −Q.
 *
 * The left sides cancel in the energy, which leaves the power −PQ. */
#include "beyond/gravity.h"
#include "beyond/models.h"
#include "beyond/wall_unknowns.h"

static int outlet_at(const mhd_problem *problem, site where)
{
    return problem_is_solid(problem, where.cell) ? NO_UNKNOWN : wall_at(problem, where)->outlet;
}

static status add_pressures(discretisation *discrete, failure *why)
{
    int *first_face, count = discrete->problem->outlet_count;
    TRY(find_first_faces(discrete, count, outlet_at, &first_face, why));
    keep_model_state(discrete, &OUTLETS, first_face);
    return add_wall_unknowns(discrete, WALL_P, count, outlet_at, why);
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

static bool bears_head(const mhd_problem *problem, site where)
{
    return is_outlet(problem, where) && wall_at(problem, where)->bears_head &&
           problem_has_gravity(problem);
}

static fields outer_head(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(at->normal, -at->data[0])};
}

/* A density whose integral over the outlet is Q: the test function is 1, so all of Q can stand on
 * the first face. With [exact] it is that solution's u·n. */
static status read_flow(const mesh_element *on, quadrature_point *points, failure *why)
{
    const mhd_problem *problem = points->problem;
    int outlet = outlet_at(problem, on->where);
    const int *first_face = model_state(on->discrete, &OUTLETS);
    double rate, area = element_area(on), exact[EXACT_COUNT];
    TRY(terminal_outflow(&problem->outlets[outlet], points->time, &rate, why));
    for (quadrature_point *at = points; at < points + on->point_count; at++) {
        at->data[0] = on->where.face == first_face[outlet] ? rate / area : 0;
        if (problem->outlets[outlet].outflow)
            continue;
        TRY(problem_exact_beside(problem, problem->exact, at->cell, at->position, at->start,
                                 at->time, exact, why));
        at->data[0] = vec3_dot(vec3_at(exact + EXACT_U), at->normal);
    }
    return MHDREF_OK;
}

static fields flow_rate(const quadrature_point *at)
{
    return (fields){.wall_p = -at->data[0]};
}

static const form_term TERMS[] = {
    {"outlet-pressure", IN_U | IN_WALL_P, outer_pressure, .stands_on = is_outlet},
    {"outlet-head", .right = outer_head, .stands_on = bears_head, .read = gravity_read_head,
     .booked = BOOKED_AS_SUPPLIED},
    {"flow-rate", .right = flow_rate, .stands_on = is_outlet, .read = read_flow,
     .booked = BOOKED_AS_SUPPLIED},
    {0}};

const model OUTLETS = {TERMS, .add_unknowns = add_pressures};
