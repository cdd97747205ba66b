#include "scheme/step.h"

#include "linalg/sparse.h"

#include <string.h>

/* The lift holds the walls' fixed values: see fem/constraints.h. */
status step_interpolate_start(const discretisation *discrete, time_level *first, failure *why)
{
    const spaces *space = &discrete->space;
    memcpy(first->position, discrete->start, (size_t)space->node_count * sizeof(vec3));
    TRY(field_evaluate(discrete->problem->initial_velocity, space->node_count, discrete->start,
                       discrete->start, 0, first->solution, why));
    SCRATCH pool memory = {0};
    double *lift;
    ALLOCATE(&memory, lift, 2 * (size_t)space->size, why);
    TRY(discretisation_lift(discrete, first, lift, why));
    memset(lift + space->start[SPACE_J], 0,
           (size_t)(space->size - space->start[SPACE_J]) * sizeof *lift);
    constraints_impose(&discrete->unknowns, lift, first->solution, lift + space->size);
    return MHDREF_OK;
}

/* (ρu⁰, v) = (ρu₀, v) */

fields trial_momentum(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_scale(trial->u, at->density)};
}

static fields initial_momentum(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(vec3_at(at->data), at->density)};
}

static status read_initial_velocity(const mesh_element *on, quadrature_point *points, failure *why)
{
    return element_read(on, points->problem->initial_velocity, points, 0, why);
}

status step_project_start(const discretisation *discrete, time_level *first, failure *why)
{
    static const form_term PROJECTION = {"projection", IN_U, trial_momentum, initial_momentum,
                                         .read = read_initial_velocity};
    SCRATCH_SYSTEM step_system system = {0};
    TRY(system_create(&system, discrete, IN_U, why));
    system.weak.term[0] = &PROJECTION;
    system.weak.term_count = 1;
    TRY(system_assemble(&system, first, why));
    bool solved;
    TRY(conjugate_gradients(&system.linear.matrix, system.right, system.y, &solved, why));
    if (!solved)
        return FAIL(why, MHDREF_STOPPED,
                    "the projection of the initial velocity does not converge: the quadrature is "
                    "too low for the mass matrix");
    system_expand(&system, system.right);
    memcpy(first->solution, system.right, (size_t)discrete->space.start[SPACE_J] * sizeof(double));
    return MHDREF_OK;
}

static vec3 node_velocity(const time_level *level, int node)
{
    return level->mesh_velocity ? level->mesh_velocity[node] : vec3_at(level->solution + 3 * node);
}

/* (3.20): Mⁿ⁺¹ = Mⁿ + dt (3uⁿ − uⁿ⁻¹)/2, node by node. */
void step_move_mesh(const discretisation *discrete, time_level *next)
{
    const mhd_problem *problem = discrete->problem;
    const time_level *last = next->previous, *before = last->previous;
    next->step = last->step + 1;
    next->time = next->step * problem->dt;
    const double *weight = variant_formula(&discrete->scheme, next->step)->mesh;
    double dt = problem_mesh_moves(problem) ? problem->dt : 0;
    for (int node = 0; node < discrete->space.node_count; node++) {
        vec3 velocity = vec3_add_scaled(vec3_scale(node_velocity(last, node), weight[0]), weight[1],
                                        node_velocity(before, node));
        next->position[node] = vec3_add_scaled(last->position[node], dt, velocity);
    }
}

/* (3.24), as the system (3.28) on the moved mesh. */
status step_solve(step_system *system, linear_solver *solver, time_level *next, failure *why)
{
    size_t size = (size_t)system->weak.on.discrete->space.size;
    memcpy(next->solution, next->previous->solution, size * sizeof(double));
    TRY(system_assemble(system, next, why));
    TRY(linear_solver_solve(solver, system->right, system->y, 0, why));
    system_expand(system, next->solution);
    return MHDREF_OK;
}
