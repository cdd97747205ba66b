#include "fast/forms.h"

#include <string.h>

/* At one point. */
enum { VALUE_FLOPS = 85, DERIVATIVE_FLOPS = 175 };

fused_form fused_of_step(const discretisation *discrete, int step)
{
    const mhd_problem *problem = discrete->problem;
    const variant *scheme = &discrete->scheme;
    double lorentz = variant_factor(scheme, "lorentz", -1, -1) * problem->stuart;
    double induction = variant_factor(scheme, "induction", -1, -1);
    return (fused_form){.mass = variant_formula(scheme, step)->derivative[0] / problem->dt,
                        .viscous = variant_factor(scheme, "viscous", -1, -1) / problem->reynolds,
                        .grad_div = variant_factor(scheme, "grad-div", -1, -1) * problem->grad_div,
                        .lorentz = lorentz,
                        .induction = induction,
                        .current = lorentz * induction > 0 ? -lorentz / induction : -1};
}

/* The equations (3.24) are, with the test functions ψ, v, r and q,
 *
 *   (a)  (σ⁻¹J − u×B, ψ)       − (φ, div ψ)
 *   (b)  (ρ Du/Dt − α J×B, v)  + (2νD(u)/Re + (β div u − p) I, ∇v)
 *   (c)                        − (div J, r)
 *   (d)                        − (div u, q)
 *
 * At each point, the fields are replaced by what multiplies the test functions. With dx = det F dx̂,
 * the Piola map gives ψ dx = F ψ̂ dx̂ and div ψ dx = div ψ̂ dx̂. This is the left column. */
static void terms_of_values(const batch *cells, const point_state *restrict state, fused_form terms)
{
    vec3s *restrict velocity = cells->u, *restrict current = cells->j;
    for (int q = 0; q < cells->rule.count; q++) {
        const point_state *at = &state[q];
        lanes weight = lanes_of(cells->rule.weight[q]), dx = weight * at->det;
        vec3s u = velocity[q], j = physical_current(at->tangents, 1 / at->det, current[q]);
        velocity[q] = vec3s_add_scaled(vec3s_scale(u, dx * terms.mass * at->density),
                                       -dx * terms.lorentz, vec3s_cross(j, at->field));
        vec3s ohm = vec3s_add_scaled(vec3s_scale(j, at->resistivity), lanes_of(-terms.induction),
                                     vec3s_cross(u, at->field));
        current[q] = vec3s_scale(mat3s_apply(at->tangents, ohm), terms.current * weight);
    }
}

/* And this is the right column. */
static void terms_of_derivatives(const batch *cells, const point_state *restrict state,
                                 fused_form terms)
{
    mat3s *restrict slope = cells->slope;
    lanes *restrict p = cells->p, *restrict phi = cells->phi, *restrict current = cells->div_j;
    for (int q = 0; q < cells->rule.count; q++) {
        point_map map = map_of(state[q].tangents);
        lanes weight = lanes_of(cells->rule.weight[q]), div_j = current[q];
        mat3s grad_u = physical_slope(map, slope[q]);
        lanes div_u = mat3s_trace(grad_u);
        mat3s strain = mat3s_add_scaled(grad_u, lanes_of(1), mat3s_transpose(grad_u));
        mat3s stress = mat3s_scale(strain, weight * terms.viscous * state[q].viscosity);
        for (int c = 0; c < 3; c++)
            stress.row[c].at[c] += weight * (terms.grad_div * div_u - p[q]);
        slope[q] = mat3s_multiply(map.normals, stress);
        p[q] = -weight * map.det * div_u;
        current[q] = -terms.current * weight * phi[q];
        phi[q] = -terms.current * weight * div_j;
    }
}

void fused_apply_local(batch *cells, const point_state *state, const fused_form *terms, int from,
                       int to)
{
    batch_evaluate(cells, from);
    terms_of_values(cells, state, *terms);
    if (!(to & NO_DERIVATIVES))
        terms_of_derivatives(cells, state, *terms);
    batch_integrate(cells, to);
}

void fused_apply(cell_points *points, const fused_form *terms, int from, const double *x, int to,
                 double *y)
{
    memset(y, 0, (size_t)points->space->size * sizeof *y);
    for (int first = 0; first < points->space->cell_count; first += LANES) {
        points_prefetch(points, first);
        batch_gather(&points->cells, first, from, x);
        fused_apply_local(&points->cells, points->state + points_offset(points, first), terms, from,
                          to);
        batch_scatter(&points->cells, first, to, y);
    }
}

/* (ρf − ρ past, v) and (g, ψ) */
void fused_add_load(cell_points *points, const fused_form *terms, const double *past, double *load)
{
    batch *cells = &points->cells;
    for (int first = 0; first < points->space->cell_count; first += LANES) {
        const point_state *state = points->state + points_offset(points, first);
        const point_source *source = points->source + points_offset(points, first);
        batch_load(cells, first, IN_U | NO_DERIVATIVES, past);
        for (int q = 0; q < cells->rule.count; q++) {
            lanes weight = lanes_of(cells->rule.weight[q]);
            vec3s force = vec3s_add_scaled(source[q].force, -state[q].density, cells->u[q]);
            cells->u[q] = vec3s_scale(force, weight * state[q].det);
            cells->j[q] =
                vec3s_scale(mat3s_apply(state[q].tangents, source[q].ohm), terms->current * weight);
        }
        batch_integrate(cells, IN_U | IN_J | NO_DERIVATIVES);
        batch_scatter(cells, first, IN_U | IN_J, load);
    }
}

/* Takes the pivot of a column that has just been computed, and its share of the constraints'. */
static void add_pivot(const batch *cells, int column, int constraint, lanes *sizes)
{
    const int *local = cells->space->local_start;
    sizes[column] = cells->local[column];
    for (int i = local[constraint]; i < local[constraint + 1]; i++)
        sizes[i] += cells->local[i] * cells->local[i] / cells->local[column];
}

/* Without the coupling, a column of u and one of J come from one product. */
void fused_pivot_sizes(cell_points *points, const fused_form *terms, double *sizes)
{
    const spaces *space = points->space;
    batch *cells = &points->cells;
    fused_form uncoupled = *terms;
    uncoupled.lorentz = uncoupled.induction = 0;
    memset(sizes, 0, (size_t)space->size * sizeof *sizes);
    for (int first = 0; first < space->cell_count; first += LANES) {
        lanes local[MAX_LOCAL_SIZE] = {{0}};
        for (int i = 0; i < spaces_local_size(space, SPACE_U); i++) {
            int j = space->local_start[SPACE_J] + i;
            int from = i < space->bdm.size ? IN_U | IN_J : IN_U;
            memset(cells->local, 0, (size_t)space->local_size * sizeof(lanes));
            cells->local[i] = cells->local[from & IN_J ? j : i] = lanes_of(1);
            fused_apply_local(cells, points->state + points_offset(points, first), &uncoupled, from,
                              from & IN_J ? IN_ALL : IN_FLOW);
            add_pivot(cells, i, SPACE_P, local);
            if (from & IN_J)
                add_pivot(cells, j, SPACE_PHI, local);
        }
        for (int lane = 0; lane < batch_lanes(space, first); lane++)
            for (int i = 0; i < space->local_size; i++)
                sizes[spaces_cell_index(space, first + lane)[i]] += fabs(local[i][lane]);
    }
}

void fused_spread_cell(const cell_points *points, int cell, point_state *spread)
{
    const double *in_lane =
        (const double *)(points->state + points_offset(points, cell)) + cell % LANES;
    size_t count = (size_t)points->cells.rule.count * (sizeof *spread / sizeof(lanes));
    for (size_t i = 0; i < count; i++)
        ((lanes *)spread)[i] = lanes_of(in_lane[i * LANES]);
}

double fused_flops(const cell_points *points, int from, int to)
{
    const batch *cells = &points->cells;
    double products = batch_products(cells, from) + batch_products(cells, to);
    return points->space->cell_count *
           (2 * products +
            (VALUE_FLOPS + (to & NO_DERIVATIVES ? 0 : DERIVATIVE_FLOPS)) * cells->rule.count);
}
