/* Convection, in the skew form
 *
 *     c(a; u, v) = ½(ρ a·∇u, v) − ½(ρ a·∇v, u) + ½∮ρ (a·n) u·v.
 *
 * With v = u only the last term is left, for any a: the kinetic energy that crosses the walls. A
 * step takes a = 2(u − w)ⁿ − (u − w)ⁿ⁻¹, where w is the mesh's velocity, and stays linear. A steady
 * flow has c(u; u, v), and Newton's method replaces that by c(a; u, v) + c(u; a, v) − c(a; a, v),
 * with the level's present velocity as a. */
#include "beyond/common/common.h"

#include <string.h>

enum { A = 0, GRAD_A = 3 }; /* in a point's data */

static void extrapolate_past_the_mesh(const mesh_element *on, fields *values)
{
    const spaces *space = &on->discrete->space;
    const time_level *last = on->now->previous;
    vec3 nodal[MAX_LATTICE_SIZE];
    for (int i = 0; i < lattice_size(space->order + 1); i++) {
        int node = spaces_cell_node(space, on->where.cell, i);
        nodal[i] =
            vec3_sub(vec3_scale(past_the_mesh(last, node), 2), past_the_mesh(last->previous, node));
    }
    basis_evaluate(on->basis, SPACE_U, (const double *)nodal, values);
}

static status read_advection(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    fields *present = on->scratch[0];
    if (points->problem->steady)
        element_evaluate(on, IN_U, on->now->solution, present);
    if (on->now->mesh_velocity)
        extrapolate_past_the_mesh(on, present);
    for (int q = 0; q < on->point_count; q++) {
        const vec3 *old = points[q].old_u;
        fields a = points->problem->steady || on->now->mesh_velocity
                       ? present[q]
                       : (fields){.u = vec3_sub(vec3_scale(old[0], 2), old[1])};
        memcpy(points[q].data + A, &a.u, sizeof a.u);
        memcpy(points[q].data + GRAD_A, &a.grad_u, sizeof a.grad_u);
    }
    return MHDREF_OK;
}

/* Adds c(a; u, v). */
static void add_carried(const quadrature_point *at, vec3 a, vec3 u, mat3 grad_u, fields *flux)
{
    double half = at->density / 2;
    if (at->on_face) {
        flux->u = vec3_add_scaled(flux->u, half * vec3_dot(a, at->normal), u);
        return;
    }
    flux->u = vec3_add_scaled(flux->u, half, mat3_apply(grad_u, a));
    for (int i = 0; i < 3; i++)
        flux->grad_u.row[i] = vec3_add_scaled(flux->grad_u.row[i], -half * u.at[i], a);
}

static fields convection(const quadrature_point *at, const fields *trial)
{
    fields flux = {0};
    vec3 a = vec3_at(at->data + A);
    add_carried(at, a, trial->u, trial->grad_u, &flux);
    if (at->problem->steady)
        add_carried(at, trial->u, a, mat3_at(at->data + GRAD_A), &flux);
    return flux;
}

static fields counted_twice(const quadrature_point *at)
{
    fields flux = {0};
    vec3 a = vec3_at(at->data + A);
    if (at->problem->steady)
        add_carried(at, a, a, mat3_at(at->data + GRAD_A), &flux);
    return flux;
}

static double convection_size(const quadrature_point *at, const fields *solution, double derivative)
{
    return at->density * vec3_norm(vec3_at(at->data + A)) * derivative *
           vec3_dot(solution->u, solution->u);
}

/* a·n is zero on no-slip and slip walls, unless a driven wall has won on their edge. The free
 * surface of a mesh that moves goes with the fluid. */
static bool is_crossed(const mhd_problem *problem, site where)
{
    if (!wall_at(problem, where) || problem_is_solid(problem, where.cell))
        return false;
    flow_kind flow = problem_face_flow(problem, where.face);
    if (flow == FLOW_TRACTION && problem_mesh_moves(problem))
        return false;
    bool crossed = flow != FLOW_NO_SLIP && flow != FLOW_SLIP;
    for (int c = 0; c < problem->condition_count; c++)
        crossed |= problem->conditions[c].flow == FLOW_VELOCITY &&
                   problem->conditions[c].corners == CORNERS_MOVE;
    return crossed;
}

const form_term CONVECTION_TERMS[] = {
    {"convection", IN_U, convection, counted_twice, .read = read_advection,
     .cancelling = convection_size, .is_convection = true, .test = IN_U},
    {"convection-on-walls", IN_U, convection, counted_twice, is_crossed, read_advection,
     .counts_as = AS_SUPPLIED, .is_convection = true, .part_of = "convection"},
    {0}};
