/* The mesh's velocity w is the least strained one that follows the surfaces. For all v and μ,
 *
 *     ∫ D(w) : D(v) / det DF + ∮ λ v·n = 0,        ∮ μ w·n = ∮ μ u·n.
 *
 * A cell is the stiffer the smaller it has become. The multipliers include the constants, so each
 * surface sweeps just the volume that the fluid brings. This is a small problem of its own, with
 * the scheme's spaces: its u is w, its walls' pressure is λ, and all else is fixed. */
#include "beyond/ale/ale.h"

/* A round drop could spin its mesh without any strain. This price on rotation keeps it from that.
 */
#define ROTATION_WEIGHT 0.01

static fields stiffness(const quadrature_point *at, const fields *trial)
{
    mat3 strain = mat3_symmetric(trial->grad_u);
    mat3 rotation = mat3_add_scaled(trial->grad_u, -1, strain);
    return (fields){
        .grad_u = mat3_scale(mat3_add_scaled(strain, ROTATION_WEIGHT, rotation), 1 / at->det)};
}

static fields follow(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_scale(at->normal, trial->wall_p),
                    .wall_p = vec3_dot(trial->u, at->normal)};
}

static fields normal_flow(const quadrature_point *at)
{
    return (fields){.wall_p = vec3_dot(at->old_u[0], at->normal)};
}

static const form_term TERMS[] = {
    {"stiffness", IN_U, .left = stiffness},
    {"follow", IN_U | IN_WALL_P, follow, normal_flow, .stands_on = is_moving_surface},
    {0}};

static const model MESH_VELOCITY = {
    .terms = TERMS, .prepare = mesh_add_multipliers, .constrain = mesh_constrain};

status mesh_mover_create(discretisation *fluid, time_level *first, failure *why)
{
    const mhd_problem *problem = fluid->problem;
    for (time_level *level = first; !level->mesh_velocity; level = level->previous)
        ALLOCATE(&fluid->memory, level->mesh_velocity, fluid->space.node_count, why);
    mesh_mover *mover = model_state(fluid, &ALE);
    discretisation *discrete = &mover->discrete;
    *discrete =
        (discretisation){.problem = problem, .scheme = PAPER_SCHEME, .model = {&MESH_VELOCITY}};
    TRY(discretisation_number(discrete, why));
    TRY(discretisation_constrain(discrete, why));
    if (discrete->unknowns.start[WALL_P] == discrete->unknowns.size)
        return MHDREF_OK;
    ALLOCATE(&fluid->memory, mover->solution, discrete->space.size, why);
    ALLOCATE(&fluid->memory, mover->flow, discrete->space.size, why);
    TRY(system_create(&mover->system, discrete, EVERY_KIND, why));
    /* In the cells, the rule that is exact for straight ones is enough. */
    TRY(element_create(&mover->system.weak.on, &mover->system.memory, discrete, 2 * problem->order,
                       problem_face_degree(problem), why));
    double places;
    TRY(sparse_count_places(&mover->system.linear.graph, &places, why));
    TRY(linear_solver_create(&mover->solver, &mover->system.linear, METHOD_AUTO, problem->reuse,
                             INFINITY, why));
    fluid->model_bytes += (places * 1.5 + 8.0 * discrete->space.size) * sizeof(double) +
                          linear_solver_report(mover->solver)->bytes;
    return MHDREF_OK;
}

void mesh_mover_release(discretisation *fluid)
{
    mesh_mover *mover = model_state(fluid, &ALE);
    if (!mover)
        return;
    linear_solver_release(mover->solver);
    pool_release(&mover->system.memory);
    pool_release(&mover->discrete.memory);
}

status mesh_mover_solve(const discretisation *fluid, time_level *now, failure *why)
{
    mesh_mover *mover = model_state(fluid, &ALE);
    if (!mover->solver)
        return MHDREF_OK;
    size_t nodal = (size_t)mover->discrete.space.node_count * sizeof(vec3);
    memcpy(mover->flow, now->solution, nodal);
    time_level flow = {.solution = mover->flow, .previous = &flow};
    time_level level = {now->step, now->time, now->position, mover->solution, .previous = &flow};
    TRY(system_assemble(&mover->system, &level, why));
    TRY(linear_solver_solve(mover->solver, mover->system.right, mover->system.y, 0, why));
    system_expand(&mover->system, mover->solution);
    memcpy(now->mesh_velocity, mover->solution, nodal);
    for (time_level *old = now->previous; now->step == 0 && old != now; old = old->previous)
        memcpy(old->mesh_velocity, now->mesh_velocity, nodal);
    return MHDREF_OK;
}
