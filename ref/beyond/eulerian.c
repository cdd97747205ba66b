/* `motion = eulerian`: convection on a fixed mesh. The materials stay where they are, so a flow
 * that crosses a change of material is not the flow of those liquids, and gets a warning. */
#include "beyond/common/common.h"
#include "problem/steps.h"

extern const model EULERIAN;

/* Of ∫|u||∇m|/m. A discrete flow along a change of material crosses it by its own error. */
#define CROSSING_SHARE 0.05
/* Of a cell's size: the step of a difference quotient, and the change that is only its rounding. */
#define NUDGE 1e-6
#define LEAST_CHANGE 1e-12

typedef struct {
    double across, total; /* ∫|u·∇m|/m and ∫|u||∇m|/m, jumps included */
} crossing;

static void add_change(crossing *sum, vec3 u, vec3 gradient, double measure)
{
    sum->across += measure * fabs(vec3_dot(u, gradient));
    sum->total += measure * vec3_norm(u) * vec3_norm(gradient);
}

static double relative_change(double from, double to)
{
    return fabs(log(to / from)) > LEAST_CHANGE ? log(to / from) : 0;
}

/* Within a cell, by difference quotients; on a face, the jump to the neighbour. */
static status add_point(const mesh_element *on, int q, crossing sum[PROPERTY_COUNT], failure *why)
{
    const quadrature_point *at = &on->point[q];
    double step = NUDGE * cbrt(at->det), value[4][PROPERTY_COUNT];
    for (int i = 0; i < (at->on_face ? 2 : 4); i++) {
        vec3 place = at->start;
        if (at->on_face)
            place = vec3_add_scaled(place, i ? step : -step, at->normal);
        else if (i)
            place.at[i - 1] += step;
        int cell = at->on_face ? at->problem->grid.face[on->where.face].cell[i] : at->cell;
        TRY(materials_at(at->problem, cell, 1, &place, value[i], why));
    }
    for (int m = 0; m < PROPERTY_COUNT; m++) {
        vec3 gradient = vec3_scale(at->normal, relative_change(value[0][m], value[1][m]));
        for (int d = 0; !at->on_face && d < 3; d++)
            gradient.at[d] = relative_change(value[0][m], value[d + 1][m]) / step;
        add_change(&sum[m], on->scratch[0][q].u, gradient, at->measure);
    }
    return MHDREF_OK;
}

static status add_sites(const discretisation *discrete, const time_level *now,
                        crossing sum[PROPERTY_COUNT], failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    SCRATCH pool memory = {0};
    mesh_element on;
    TRY(element_create(&on, &memory, discrete, 1, 1, why));
    for (int s = 0; s < grid->cell_count + grid->face_count; s++) {
        site where =
            s < grid->cell_count ? discrete->site[s] : site_of_face(grid, s - grid->cell_count);
        int other = where.face < 0 ? where.cell : grid->face[where.face].cell[1];
        if (other < 0 || problem_is_solid(discrete->problem, where.cell) ||
            problem_is_solid(discrete->problem, other))
            continue;
        element_place(&on, where, now);
        element_evaluate(&on, IN_U, now->solution, on.scratch[0]);
        for (int q = 0; q < on.point_count; q++)
            TRY(add_point(&on, q, sum, why));
    }
    return MHDREF_OK;
}

static status warn_of_crossing(const discretisation *discrete, const time_level *now,
                               const ledger *row, failure *why)
{
    bool *has_warned = model_state(discrete, &EULERIAN);
    if (*has_warned || !is_checked_step(discrete->problem, now->step) ||
        !(row->viscous > row->energy_floor))
        return MHDREF_OK;
    crossing sum[PROPERTY_COUNT] = {{0}};
    TRY(add_sites(discrete, now, sum, why));
    for (int m = 0; m < PROPERTY_COUNT && !*has_warned; m++)
        if (sum[m].across > CROSSING_SHARE * sum[m].total) {
            *has_warned = true;
            warn_host(
                &discrete->host,
                "at step %d the flow crosses a change of %s, with %.2g%% of its speed there. With "
                "motion = eulerian the materials stay in place; for liquids that carry them, use "
                "a mesh that moves",
                now->step, PROPERTY_NAMES[m], 100 * sum[m].across / sum[m].total);
        }
    return MHDREF_OK;
}

static const motion_kind MOTION = {"eulerian", 2, .convects = true};

const model EULERIAN = {.motion = &MOTION,
                        .terms = CONVECTION_TERMS,
                        .state_size = sizeof(bool),
                        .check_solution = warn_of_crossing};
