/* The ledger's integrals over the cells. */
#include "fast/forms.h"

static inline lanes squared(vec3s a)
{
    return vec3s_dot(a, a);
}

static inline lanes root(lanes a)
{
    for (int lane = 0; lane < LANES; lane++)
        a[lane] = sqrt(a[lane]);
    return a;
}

static void integrate_old_levels(cell_points *points, double *const work[2], int first,
                                 lanes sum[SUM_COUNT])
{
    batch *cells = &points->cells;
    const point_state *state = points->state + points_offset(points, first);
    for (int which = SUM_SPEED_AHEAD; which <= SUM_JERK; which++) {
        batch_load(cells, first, IN_U | NO_DERIVATIVES, work[which - SUM_SPEED_AHEAD]);
        for (int q = 0; q < cells->rule.count; q++)
            sum[which] +=
                cells->rule.weight[q] * state[q].det * state[q].density * squared(cells->u[q]);
    }
}

/* 1/h² is the mean over the four faces of 1/height², read off F at each point. */
static inline lanes inverse_size_squared(point_map map)
{
    vec3s fourth = vec3s_add(map.normals.row[0], vec3s_add(map.normals.row[1], map.normals.row[2]));
    lanes areas = mat3s_contract(map.normals, map.normals) + squared(fourth);
    return areas / 4 * map.inverse_det * map.inverse_det;
}

static void integrate_fields(cell_points *points, const double *solution, int first,
                             lanes sum[SUM_COUNT])
{
    batch *cells = &points->cells;
    const point_state *state = points->state + points_offset(points, first);
    const mhd_problem *problem = points->discrete->problem;
    const point_source *source = points->source + points_offset(points, first);
    batch_load(cells, first, IN_ALL, solution);
    for (int q = 0; q < cells->rule.count; q++) {
        const point_state *at = &state[q];
        point_map map = map_of(at->tangents);
        lanes dx = cells->rule.weight[q] * map.det, per_h2 = inverse_size_squared(map);
        vec3s u = cells->u[q], j = physical_current(at->tangents, map.inverse_det, cells->j[q]);
        mat3s grad_u = physical_slope(map, cells->slope[q]);
        mat3s twice_d = mat3s_add_scaled(grad_u, lanes_of(1), mat3s_transpose(grad_u));
        lanes div_u = mat3s_trace(grad_u), div_j = cells->div_j[q] * map.inverse_det;
        sum[SUM_VOLUME] += dx;
        sum[SUM_MASS] += dx * at->density;
        sum[SUM_SPEED] += dx * at->density * squared(u);
        sum[SUM_STRAIN] += dx * at->viscosity * mat3s_contract(twice_d, twice_d) / 2;
        sum[SUM_DIV_U] += dx * div_u * div_u;
        sum[SUM_DIV_J] += dx * div_j * div_j;
        sum[SUM_JOULE] += dx * at->resistivity * squared(j);
        sum[SUM_POWER] += dx * vec3s_dot(source[q].force, u);
        sum[SUM_FORCE] += dx * squared(source[q].force) / at->density;
        sum[SUM_SOURCE] += dx * vec3s_dot(source[q].ohm, j);
        sum[SUM_SOURCE_SIZE] += dx * squared(source[q].ohm) / at->resistivity;
        sum[SUM_J_SCALE] += dx * squared(j) * per_h2;
        sum[SUM_EMF_SCALE] += dx * squared(u) * squared(at->field) * per_h2;
        sum[SUM_PHI_SCALE] += dx * cells->phi[q] * cells->phi[q] * per_h2 * per_h2;
        sum[SUM_STIFFNESS] += dx * (at->viscosity * (2 / problem->reynolds) + problem->grad_div) *
                              squared(u) * per_h2;
        sum[SUM_HEAD] +=
            dx * (root(cells->p[q] * cells->p[q] * squared(u) * per_h2) +
                  problem->stuart * root(cells->phi[q] * cells->phi[q] * squared(j) * per_h2));
        for (int c = 0; c < 3; c++)
            sum[SUM_PIOLA] += dx * at->resistivity * squared(at->tangents.row[c]) *
                              map.inverse_det * map.inverse_det * cells->j[q].at[c] *
                              cells->j[q].at[c];
    }
}

void fused_integrals(cell_points *points, const time_level *now, double *const work[2],
                     double integral[SUM_COUNT])
{
    const double *x = now->solution, *old = now->previous->solution,
                 *older = now->previous->previous->solution;
    for (int i = 0; i < points->space->start[SPACE_J]; i++) {
        work[0][i] = 2 * x[i] - old[i];
        work[1][i] = (x[i] - old[i]) - (old[i] - older[i]);
    }
    long double total[SUM_COUNT] = {0};
    for (int first = 0; first < points->space->cell_count; first += LANES) {
        lanes sum[SUM_COUNT] = {{0}};
        integrate_fields(points, x, first, sum);
        integrate_old_levels(points, work, first, sum);
        for (int i = 0; i < SUM_COUNT; i++)
            total[i] += batch_sum(points->space, first, sum[i]);
    }
    for (int i = 0; i < SUM_COUNT; i++)
        integral[i] = (double)total[i];
}
