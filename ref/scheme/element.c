#include "scheme/element.h"

#include "base/number.h"

#include <string.h>

status element_create(mesh_element *on, pool *memory, const discretisation *discrete, int degree,
                      int face_degree, failure *why)
{
    *on = (mesh_element){.discrete = discrete};
    for (int side = WHOLE_CELL; side < 4; side++) {
        basis_tables *basis = &on->bases[side + 1];
        TRY(basis_create(basis, memory, &discrete->space, side,
                         side == WHOLE_CELL ? degree : face_degree, why));
        on->most_points = basis->rule.count > on->most_points ? basis->rule.count : on->most_points;
    }
    ALLOCATE(memory, on->point, on->most_points, why);
    ALLOCATE(memory, on->start, on->most_points, why);
    ALLOCATE(memory, on->position, on->most_points, why);
    ALLOCATE(memory, on->scratch[0], on->most_points, why);
    ALLOCATE(memory, on->scratch[1], on->most_points, why);
    ALLOCATE(memory, on->values, POINT_DATA * on->most_points, why);
    return MHDREF_OK;
}

void element_select(mesh_element *on, site where)
{
    const spaces *space = &on->discrete->space;
    on->where = where;
    on->basis = &on->bases[where.side + 1];
    on->point_count = on->basis->rule.count;
    on->size = spaces_on_side(space, where.cell, where.side, on->first, on->index, on->sign);
}

/* (3.15) to (3.18): u, p and φ keep their values, and J takes the Piola map DF Ĵ / det DF.
 * The paper maps from the initial mesh with DM. That is the same, since F = M∘F₀ and Piola maps
 * compose: see the proof of Lemma 3.1. */
void push_forward(const quadrature_point *at, fields *values)
{
    values->grad_u = mat3_multiply(values->grad_u, at->inverse_map);
    values->j = piola_push(at->map, at->det, values->j);
    values->div_j *= 1 / at->det;
    if (at->on_face)
        values->grad_wall_phi = vec3_tangential(
            mat3_apply_transposed(at->inverse_map, values->grad_wall_phi), at->normal);
}

void pull_back(const quadrature_point *at, fields *flux)
{
    flux->grad_u = mat3_multiply(flux->grad_u, mat3_transpose(at->inverse_map));
    flux->j = vec3_scale(mat3_apply_transposed(at->map, flux->j), 1 / at->det);
    flux->div_j *= 1 / at->det;
    if (at->on_face)
        flux->grad_wall_phi =
            mat3_apply(at->inverse_map, vec3_tangential(flux->grad_wall_phi, at->normal));
}

void element_evaluate(const mesh_element *on, int kinds, const double *coefficients, fields *values)
{
    double local[MAX_ELEMENT_SIZE];
    for (int i = 0; i < on->size; i++)
        local[i] = on->index[i] < 0 ? 0 : on->sign[i] * coefficients[on->index[i]];
    memset(values, 0, (size_t)on->point_count * sizeof *values);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (kinds >> kind & 1 && on->first[kind] < on->first[kind + 1])
            basis_evaluate(on->basis, kind, local + on->first[kind], values);
    for (int q = 0; q < on->point_count; q++)
        push_forward(&on->point[q], &values[q]);
}

void element_add_measures(const mesh_element *on, double *measures)
{
    if (on->where.side != WHOLE_CELL)
        return;
    double local[MAX_LATTICE_SIZE];
    for (int q = 0; q < on->point_count; q++)
        on->scratch[0][q] = (fields){.p = on->point[q].measure, .phi = on->point[q].measure};
    for (int kind = SPACE_P; kind <= SPACE_PHI; kind++) {
        basis_integrate(on->basis, kind, on->scratch[0], local);
        for (int i = on->first[kind]; i < on->first[kind + 1]; i++)
            measures[on->index[i]] += local[i - on->first[kind]];
    }
}

double element_measure(const mesh_element *on)
{
    double measure = 0;
    for (int q = 0; q < on->point_count; q++)
        measure += on->point[q].measure;
    return measure;
}

status fail_folded(double time, double jacobian, vec3 position, failure *why)
{
    return FAIL(why, MHDREF_STOPPED, "the mesh folds at t = %g: the Jacobian is %.3g at %s", time,
                jacobian, point_text(position).text);
}

/* (3.5) and (3.6): the geometry is a function of the velocity's space. */
void element_place(mesh_element *on, site where, const time_level *now)
{
    const discretisation *discrete = on->discrete;
    element_select(on, where);
    on->now = now;
    fields *initial = on->scratch[0], *moved = on->scratch[1];
    basis_evaluate_map(on->basis, &discrete->space, where.cell, discrete->start, initial);
    basis_evaluate_map(on->basis, &discrete->space, where.cell, now->position, moved);
    for (int q = 0; q < on->point_count; q++) {
        quadrature_point *at = &on->point[q];
        *at =
            (quadrature_point){discrete->problem, &discrete->scheme,        where.cell,
                               now->step,         data_time(discrete, now), .map = moved[q].grad_u};
        at->start = on->start[q] = initial[q].u;
        at->position = on->position[q] = moved[q].u;
        at->det = mat3_det(at->map);
        at->jacobian = at->det / mat3_det(initial[q].grad_u);
        mat3 cofactor = mat3_cofactor(at->map);
        at->inverse_map = mat3_scale(mat3_transpose(cofactor), 1 / at->det);
        at->measure = on->basis->rule.weight[q] * fabs(at->det);
        at->on_face = where.side != WHOLE_CELL;
        if (at->on_face) { /* Nanson's formula */
            vec3 area = mat3_apply(cofactor, reference_face_normal(where.side));
            at->normal = vec3_scale(area, 1 / vec3_norm(area));
            at->measure = on->basis->rule.weight[q] * vec3_norm(area);
        }
    }
}

status element_read(const mesh_element *on, const field *formulas, quadrature_point *points,
                    int first, failure *why)
{
    int count = field_components(formulas);
    TRY(field_evaluate(formulas, on->point_count, on->position, on->start, on->point->time,
                       on->values, why));
    for (int q = 0; q < on->point_count; q++)
        memcpy(points[q].data + first, on->values + q * count, (size_t)count * sizeof(double));
    return MHDREF_OK;
}

/* (3.19): ρ = ρ₀ / det DM, while σ and ν ride along unchanged. */
status carry_materials(const discretisation *discrete, quadrature_point *at, vec3 start,
                       failure *why)
{
    double initial[PROPERTY_COUNT];
    TRY(materials_at(at->problem, at->cell, 1, &start, initial, why));
    at->density = initial[DENSITY] / at->jacobian;
    at->conductivity = initial[CONDUCTIVITY];
    at->viscosity = initial[VISCOSITY];
    TRY_MODELS(discrete->model, adjust, at, why);
    return MHDREF_OK;
}

status element_visit(mesh_element *on, site where, const time_level *now, failure *why)
{
    const discretisation *discrete = on->discrete;
    const mhd_problem *problem = discrete->problem;
    element_place(on, where, now);
    for (int q = 0; q < on->point_count && where.side == WHOLE_CELL; q++)
        if (!(on->point[q].jacobian > 0))
            return fail_folded(now->time, on->point[q].jacobian, on->position[q], why);
    /* (3.22) and (3.25): the old coefficients in the moved basis. */
    element_evaluate(on, IN_U, now->previous->solution, on->scratch[0]);
    element_evaluate(on, IN_U, now->previous->previous->solution, on->scratch[1]);
    if (where.side == WHOLE_CELL)
        TRY(element_read(on, material_of(problem, where.cell)->sources, on->point, 0, why));
    vec3 centre = spaces_cell_centre(&discrete->space, where.cell, discrete->start);
    double inwards = where.side == WHOLE_CELL ? 0 : INWARDS;
    for (int q = 0; q < on->point_count; q++) {
        quadrature_point *at = &on->point[q];
        at->field = vec3_at(at->data + SOURCE_FIELD);
        at->force = vec3_at(at->data + SOURCE_FORCE);
        at->ohm_source = vec3_at(at->data + SOURCE_OHM);
        at->old_u[0] = on->scratch[0][q].u;
        at->old_u[1] = on->scratch[1][q].u;
        vec3 inside = vec3_add_scaled(at->start, inwards, vec3_sub(centre, at->start));
        TRY(carry_materials(discrete, at, inside, why));
    }
    FOR_MODELS (each, discrete->model, adjust_element)
        (*each)->adjust_element(on);
    return MHDREF_OK;
}
