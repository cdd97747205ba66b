/* `motion = ale`: the mesh moves with a velocity w of its own, which follows the surfaces and not
 * the swirl. With m = ρ det DF at a point of the mesh, the inertia is
 *
 *     √mⁿ BDF2(√m u),
 *
 * and convection with u − w. The two differ from ρ Du/Dt by ½ρ (div u) u. This is the paper's mass
 * term with each old velocity times √(m_old/mⁿ), so its energy identity holds as it stands. */
#include "beyond/ale/ale.h"

#include "problem/steps.h"

static const motion_kind MOTION = {
    "ale", 3, .moves_mesh = true, .convects = true,
    .cause_of_folds = "a surface that has moved too far for the cells beside it, or that a wall "
                      "holds back: there is no remeshing. Slip walls let a surface's edge move"};

static status require_uniform(mhd_problem *problem, const entry_set *given, material *made,
                              failure *why)
{
    for (int i = 0; problem->motion == &MOTION && i < PROPERTY_COUNT; i++)
        if (field_varies_in_space(made->property[i]))
            return REFUSE_ENTRY(
                given->entry[i] ? given->entry[i]
                                : problem_entry(problem, "exact", PROPERTY_NAMES[i]),
                why,
                "with motion = ale fluid crosses the cells, so each region's materials must be "
                "uniform; give each liquid a [region NAME] and a [material NAME]");
    return MHDREF_OK;
}

/* A zone's density is uniform, however its cells swell. */
static status keep_density(quadrature_point *at, failure *why)
{
    const material *liquid = material_of(at->problem, at->cell);
    return field_evaluate(liquid->property[DENSITY], 1, &at->start, &at->start, 0, &at->density,
                          why);
}

static void weigh_old_velocities(mesh_element *on)
{
    const time_level *old = on->now->previous;
    for (int i = 0; i < 2 && on->where.side == WHOLE_CELL; i++, old = old->previous) {
        fields *map = on->scratch[0];
        basis_evaluate_map(on->basis, &on->discrete->space, on->where.cell, old->position, map);
        for (int q = 0; q < on->point_count; q++) {
            quadrature_point *at = &on->point[q];
            at->old_u[i] = vec3_scale(at->old_u[i], sqrt(mat3_det(map[q].grad_u) / at->det));
        }
    }
}

/* The mass is kept only to the error in time, and fluid may come and go. */
static status add_mass_change(const discretisation *discrete, const time_level *now,
                              const ledger *before, ledger *row, failure *why)
{
    (void)discrete, (void)now, (void)why;
    row->mass_change += before ? row->mass - before->mass : 0;
    return MHDREF_OK;
}

/* How often in a unit of time the fastest of a face's nodal values of u − w crosses its triangle.
 */
static double crossing_rate(const spaces *space, const time_level *now, site where)
{
    vec3 corner[3];
    for (int v = 0; v < 3; v++)
        corner[v] = now->position[spaces_cell_vertex(space, where.cell, (where.side + 1 + v) % 4)];
    vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    double fastest = 0;
    for (int i = 0; i < space->side_size; i++)
        for (int v = 0; v < 3; v++) {
            int node = side_node(space, where, i);
            vec3 edge = vec3_sub(corner[(v + 1) % 3], corner[v]);
            fastest =
                fmax(fastest, fabs(vec3_dot(past_the_mesh(now, node), vec3_cross(normal, edge))));
        }
    return fastest / vec3_dot(normal, normal);
}

/* The flow along a surface carries its waves explicitly. In a polynomial of degree k+1 they pass
 * with frequencies of up to about (k+1)² times the rate at which it crosses a face. It fails if dt
 * is too long for that. */
static status check_surface_flow(const discretisation *discrete, const time_level *now,
                                 const ledger *row, failure *why)
{
    (void)row;
    const mhd_problem *problem = discrete->problem;
    double rate = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        if (problem_face_is_surface(problem, face))
            rate = fmax(rate,
                        crossing_rate(&discrete->space, now, site_of_face(&problem->grid, face)));
    double courant = pow(problem->order + 1, 2) * rate * problem->dt;
    if (!(courant > 1))
        return MHDREF_OK;
    return FAIL(
        why, now->step ? MHDREF_STOPPED : MHDREF_BAD_INPUT,
        "at t = %g the step is too long to be stable: the flow along a surface carries its "
        "shortest waves with a Courant number of %.5g, which must stay under 1. Use dt = %.12g",
        now->time, courant, problem->dt / round_divisor(courant / SAFE_SHARE));
}

static int list_state(const discretisation *discrete, time_level *now, state_array *arrays)
{
    size_t nodal = 3 * (size_t)discrete->space.node_count;
    time_level *old = now->previous;
    arrays[0] = (state_array){"old position", (double *)old->position, nodal, true};
    arrays[1] = (state_array){"mesh velocity", (double *)now->mesh_velocity, nodal, true};
    arrays[2] = (state_array){"old mesh velocity", (double *)old->mesh_velocity, nodal, true};
    return 3;
}

const model ALE = {.motion = &MOTION,
                   .read_material = require_uniform,
                   .wants_regions = true,
                   .terms = CONVECTION_TERMS,
                   .state_size = sizeof(mesh_mover),
                   .adjust = keep_density,
                   .adjust_element = weigh_old_velocities,
                   .create = mesh_mover_create,
                   .solved = mesh_mover_solve,
                   .close_ledger = add_mass_change,
                   .check_solution = check_surface_flow,
                   .state = list_state,
                   .release = mesh_mover_release};
