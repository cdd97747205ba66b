/* The scheme (3.24), term by term. With the test functions ψ, v, r and q:
 *
 *   (a)  (σ⁻¹J, ψ) − (φ, div ψ) − (u×B, ψ) = 0
 *   (b)  (ρ δu/δt, v) + (2νD(u), D(v))/Re + β(div u, div v) − (p, div v) − α(J×B, v) = (ρf, v)
 *   (c)  −(div J, r) = 0
 *   (d)  −(div u, q) = 0
 *
 * Each function returns what multiplies the test functions: .j multiplies ψ, .div_j div ψ, .u v,
 * .grad_u ∇v, .phi r, and .p q. */
#include "scheme/element.h"
#include "scheme/walls.h"

/* (3.24a) */

static fields resistance(const quadrature_point *at, const fields *trial)
{
    return (fields){.j = vec3_scale(trial->j, 1 / at->conductivity)};
}

static fields potential(const quadrature_point *at, const fields *trial)
{
    (void)at;
    return (fields){.div_j = -trial->phi};
}

static fields induction(const quadrature_point *at, const fields *trial)
{
    return (fields){.j = vec3_scale(vec3_cross(trial->u, at->field), -1)};
}

/* (3.24b). In δu/δt = (3uⁿ⁺¹ − 4ũⁿ + ũⁿ⁻¹)/(2dt) of (3.23), the old levels go to the right. */

static fields mass(const quadrature_point *at, const fields *trial)
{
    const double *weight = variant_formula(at->scheme, at->step)->derivative;
    return (fields){.u = vec3_scale(trial->u, at->density * weight[0] / at->problem->dt)};
}

static fields old_momentum(const quadrature_point *at)
{
    const double *weight = variant_formula(at->scheme, at->step)->derivative;
    vec3 old = vec3_add_scaled(vec3_scale(at->old_u[0], weight[1]), weight[2], at->old_u[1]);
    return (fields){.u = vec3_scale(old, -at->density / at->problem->dt)};
}

/* D(u) is symmetric, so D(u) : D(v) = D(u) : ∇v. */
static fields viscous(const quadrature_point *at, const fields *trial)
{
    return (fields){.grad_u = mat3_scale(mat3_symmetric(trial->grad_u),
                                         2 * at->viscosity / at->problem->reynolds)};
}

/* div v = I : ∇v */
static fields grad_div(const quadrature_point *at, const fields *trial)
{
    return (fields){.grad_u = mat3_diagonal(at->problem->grad_div * mat3_trace(trial->grad_u))};
}

static fields pressure(const quadrature_point *at, const fields *trial)
{
    (void)at;
    return (fields){.grad_u = mat3_diagonal(-trial->p)};
}

static fields lorentz(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_scale(vec3_cross(trial->j, at->field), -at->problem->stuart)};
}

static fields force(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(at->force, at->density)};
}

/* (3.24c) */

static fields charge(const quadrature_point *at, const fields *trial)
{
    (void)at;
    return (fields){.phi = -trial->div_j};
}

/* (3.24d) */

static fields continuity(const quadrature_point *at, const fields *trial)
{
    (void)at;
    return (fields){.p = -mat3_trace(trial->grad_u)};
}

/* The paper's walls have u = 0 and φ = 0. Other data, and a manufactured solution, add three terms
 * on the right: (g, ψ) and −∮φ ψ·n in (a), and ∮τn·v in (b). */

static fields ohm_source(const quadrature_point *at)
{
    return (fields){.j = at->ohm_source};
}

/* The oracle calls this term "electrode": it belongs to walls of `electric = potential`. */
static bool has_potential(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && wall_at(problem, where)->electric == ELECTRIC_POTENTIAL;
}

static status read_potential(const mesh_element *on, quadrature_point *points, failure *why)
{
    const mhd_problem *problem = points->problem;
    const field *given =
        potential_above_datum(problem, on->discrete->datums, wall_at(problem, on->where));
    return element_read(on, given, points, 0, why);
}

static fields given_potential(const quadrature_point *at)
{
    return (fields){.j = vec3_scale(at->normal, -at->data[0])};
}

static bool has_traction(const mhd_problem *problem, site where)
{
    const wall_condition *wall = wall_at(problem, where);
    return wall && !problem_face_is_fixed(problem, where.face) &&
           (wall->flow != FLOW_SLIP || problem->exact);
}

/* The exact stress, or the outer pressure. */
static status read_stress(const mesh_element *on, quadrature_point *points, failure *why)
{
    const field *given =
        stress_above_datum(points->problem, on->discrete->datums, on->where.cell, on->where.face);
    return element_read(on, given, points, 0, why);
}

static fields traction(const quadrature_point *at)
{
    mat3 stress = at->problem->exact ? mat3_at(at->data) : mat3_diagonal(-at->data[0]);
    return (fields){.u = mat3_apply(stress, at->normal)};
}

static const form_term TERMS[] = {
    {"resistance", IN_J, .left = resistance, .test = IN_J},
    {"potential", IN_PHI, .left = potential, .test = IN_J},
    {"induction", IN_U, .left = induction, .test = IN_J},
    {"mass", IN_U, .left = mass, .right = old_momentum, .test = IN_U},
    {"viscous", IN_U, .left = viscous, .test = IN_U},
    {"grad-div", IN_U, .left = grad_div, .test = IN_U},
    {"pressure", IN_P, .left = pressure, .test = IN_U},
    {"lorentz", IN_J, .left = lorentz, .test = IN_U},
    {"force", .right = force, .test = IN_U},
    {"charge", IN_J, .left = charge, .has_no_factor = true},
    {"continuity", IN_U, .left = continuity, .has_no_factor = true},
    {"source", .right = ohm_source, .test = IN_J},
    {"electrode", .right = given_potential, .stands_on = has_potential, .read = read_potential,
     .counts_as = AS_SUPPLIED, .test = IN_J},
    {"traction", .right = traction, .stands_on = has_traction, .read = read_stress,
     .counts_as = AS_SUPPLIED, .is_wall_load = true, .test = IN_U},
    {0}};

const model PAPER = {.terms = TERMS, .constrain = walls_constrain, .lift = walls_lift};
