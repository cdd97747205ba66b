#include "scheme/form.h"

#include <string.h>

status form_create(form *weak, pool *memory, const discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    TRY(element_create(&weak->on, memory, discrete, problem->quadrature_degree,
                       problem_face_degree(problem), why));
    weak->term_count = discrete->term_count;
    memcpy(weak->term, discrete->term, sizeof weak->term);
    for (int t = 0; t < MAX_TERMS; t++)
        weak->share[t] = 1;
    int most = discrete->space.local_size + 2 * lattice_size(problem->order + 1);
    ALLOCATE(memory, weak->copies, discrete->term_count * weak->on.most_points, why);
    ALLOCATE(memory, weak->flux, MOST_PARTS * weak->on.most_points, why);
    ALLOCATE(memory, weak->matrix, most * most, why);
    return MHDREF_OK;
}

status form_visit(form *weak, site where, const time_level *now, failure *why)
{
    mesh_element *on = &weak->on;
    TRY(element_visit(on, where, now, why));
    weak->placed_count = 0;
    for (int t = 0; t < weak->term_count; t++) {
        const form_term *one = weak->term[t];
        if (weak->share[t] == 0 || !term_stands_on(one, on->discrete->problem, where))
            continue;
        quadrature_point *points = on->point;
        if (one->read) {
            points = weak->copies + t * on->most_points;
            memcpy(points, on->point, (size_t)on->point_count * sizeof *points);
            TRY(one->read(on, points, why));
        }
        const char *name = one->part_of ? one->part_of : one->name;
        weak->placed[weak->placed_count++] = (placed_term){
            one,
            weak->share[t] * variant_factor(&on->discrete->scheme, name, where.cell, where.face),
            points};
    }
    return MHDREF_OK;
}

/* Adds Σ left(trial) at point q, times its measure. */
static void add_left(const form *weak, int q, int kinds, const fields *trial, fields *sum)
{
    for (const placed_term *t = weak->placed; t < weak->placed + weak->placed_count; t++)
        if (t->term->trial & kinds) {
            fields flux = t->term->left(&t->point[q], trial);
            fields_add(sum, t->factor * t->point[q].measure, &flux);
        }
}

/* Likewise `sign` times Σ right. */
static void add_right(const form *weak, int q, double sign, fields *sum)
{
    for (const placed_term *t = weak->placed; t < weak->placed + weak->placed_count; t++)
        if (t->term->right) {
            fields flux = t->term->right(&t->point[q]);
            fields_add(sum, sign * t->factor * t->point[q].measure, &flux);
        }
}

/* Tests the flux with every basis function. */
static void test_flux(const form *weak, double *rows)
{
    const mesh_element *on = &weak->on;
    for (int q = 0; q < on->point_count; q++)
        pull_back(&on->point[q], &weak->flux[q]);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (on->first[kind] < on->first[kind + 1])
            basis_integrate(on->basis, kind, weak->flux, rows + on->first[kind]);
}

/* Column j is the left side with basis function j as the trial function. That side is linear, so
 * its fluxes for a kind's unit parts give those of all the kind's functions. */
static void integrate_columns(const form *weak, int kind)
{
    const mesh_element *on = &weak->on;
    fields *flux = weak->flux;
    for (int part = 0; part < basis_part_count(kind); part++) {
        fields unit = basis_unit(kind, part);
        for (int q = 0; q < on->point_count; q++, flux++) {
            fields trial = unit;
            push_forward(&on->point[q], &trial);
            *flux = (fields){0};
            add_left(weak, q, 1 << kind, &trial, flux);
            pull_back(&on->point[q], flux);
        }
    }
    for (int test = 0; test < KIND_COUNT; test++)
        if (on->first[test] < on->first[test + 1])
            basis_integrate_pairs(on->basis, kind, test, weak->flux,
                                  weak->matrix + on->first[kind] * on->size + on->first[test],
                                  on->size);
}

void form_integrate(form *weak)
{
    const mesh_element *on = &weak->on;
    int trial_kinds = 0;
    for (int t = 0; t < weak->placed_count; t++)
        trial_kinds |= weak->placed[t].term->trial;
    memset(weak->matrix, 0, (size_t)(on->size * on->size) * sizeof(double));
    for (int kind = 0; kind < KIND_COUNT; kind++)
        if (trial_kinds >> kind & 1 && on->first[kind] < on->first[kind + 1])
            integrate_columns(weak, kind);
    memset(weak->flux, 0, (size_t)on->point_count * sizeof(fields));
    for (int q = 0; q < on->point_count; q++)
        add_right(weak, q, 1, &weak->flux[q]);
    test_flux(weak, weak->load);
    for (int j = 0; j < on->size; j++) {
        weak->load[j] *= on->sign[j];
        for (int i = 0; i < on->size; i++)
            weak->matrix[j * on->size + i] *= on->sign[i] * on->sign[j];
    }
}

status form_add_residual(form *weak, site where, const time_level *now, double *rows, failure *why)
{
    const mesh_element *on = &weak->on;
    TRY(form_visit(weak, where, now, why));
    fields *values = on->scratch[0];
    element_evaluate(on, EVERY_KIND, now->solution, values);
    for (int q = 0; q < on->point_count; q++) {
        weak->flux[q] = (fields){0};
        add_left(weak, q, EVERY_KIND, &values[q], &weak->flux[q]);
        add_right(weak, q, -1, &weak->flux[q]);
    }
    double local[MAX_ELEMENT_SIZE];
    test_flux(weak, local);
    for (int i = 0; i < on->size; i++)
        if (on->index[i] >= 0)
            rows[on->index[i]] += on->sign[i] * local[i];
    return MHDREF_OK;
}

status form_residual(form *weak, const time_level *now, double *rows, failure *why)
{
    const discretisation *discrete = weak->on.discrete;
    memset(rows, 0, (size_t)discrete->space.size * sizeof *rows);
    for (int s = 0; s < discrete->site_count; s++)
        TRY(form_add_residual(weak, discrete->site[s], now, rows, why));
    return MHDREF_OK;
}

fields term_flux(const placed_term *placed, int q, const fields *values)
{
    const form_term *one = placed->term;
    fields flux = one->left ? one->left(&placed->point[q], values) : (fields){0};
    if (one->right) {
        fields right = one->right(&placed->point[q]);
        fields_add(&flux, -1, &right);
    }
    return flux;
}
