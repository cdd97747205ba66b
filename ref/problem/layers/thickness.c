/* With the kinematic viscosity κ = ν/(ρ Re) and the braking rate ασB²/ρ, a layer is as thick as
 * viscosity spreads in some time τ: √(κτ). That time is
 *
 *     Hartmann's layer, across B:   ρ/(ασ Bn²)
 *     a side layer, along B:        L √(ρ/(ασ Bt² κ)), which gives L/√Ha for the half-width L
 *     a stream's layer:             L/U, but on an inlet
 *     the start's layer:            the first step */
#include "problem/layers/layers.h"

#include "base/text.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

/* B crosses a wall if this share of it does. Below that it is a curved face's own tilt. */
#define CROSSING 0.1
/* A cell with k + 1 intervals, each this many times as thick as a layer, does not resolve it. */
#define THICK 4

/* In the middle of a face, and near its corners. */
static vec3 sample_point(const mesh *grid, site where, int sample)
{
    lattice_node node = {{1, 1, 1, 1}};
    node.count[sample] = 30;
    node.count[where.side] = 0;
    return mesh_position(grid, where.cell, node);
}

/* At the first step and the last. */
static vec3 strongest(const mhd_problem *problem, const field *vector, site where)
{
    vec3 best = {{0}};
    for (int sample = 0; sample < 8; sample++) {
        vec3 x = sample_point(&problem->grid, where, sample / 2);
        double value[SOURCE_COUNT] = {0};
        field_evaluate_unchecked(vector, 1, &x, &x,
                                 problem->dt * (sample % 2 ? problem->step_count : 1), value);
        if (isfinite(vec3_norm(vec3_at(value))) && vec3_norm(vec3_at(value)) > vec3_norm(best))
            best = vec3_at(value);
    }
    return best;
}

static vec3 induction_at(const mhd_problem *problem, site where)
{
    return strongest(problem, material_of(problem, where.cell)->sources, where);
}

static bool holds_fluid(const mhd_problem *problem, site where)
{
    return !problem_is_solid(problem, where.cell) && problem_face_is_fixed(problem, where.face);
}

static double mean_speed_out(const mhd_problem *problem, int outlet)
{
    double area = 0;
    site first = {0};
    FOR_WALL_FACES (where, wall, problem)
        if (wall->outlet == outlet) {
            area += flat_face_area(&problem->grid, where.face);
            first = where;
        }
    return vec3_norm(strongest(problem, problem->outlets[outlet].outflow, first)) / area;
}

/* At a cell's centre. False in a solid, and for a value that the run will refuse. */
static bool fluid_of(const mhd_problem *problem, int cell, double value[PROPERTY_COUNT])
{
    vec3 x = cell_centre(&problem->grid, cell);
    return !problem_is_solid(problem, cell) &&
           materials_at(problem, cell, 1, &x, value, &(failure){""}) == MHDREF_OK;
}

static double spread_of(const mhd_problem *problem, const double value[PROPERTY_COUNT])
{
    return value[VISCOSITY] / (value[DENSITY] * problem->reynolds);
}

layer_scales find_layer_scales(const mhd_problem *problem, const bool invariant[3])
{
    const mesh *grid = &problem->grid;
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    layer_scales scales = {vec3_sub(high, low), .time = problem->exact ? 0 : problem->dt,
                           .least_spread = INFINITY};
    bool is_mirrored[3] = {false};
    FOR_WALL_FACES (where, wall, problem)
        for (int axis = 0; axis < 3 && wall->flow == FLOW_SLIP; axis++)
            is_mirrored[axis] |= fabs(face_normal(grid, where.face).at[axis]) > 1 - CROSSING;
    for (int axis = 0; axis < 3; axis++)
        scales.extent.at[axis] *= invariant[axis] ? 0 : 1 + is_mirrored[axis];
    for (int i = 0; i < 4 * grid->cell_count; i++) {
        site where = {i / 4, i % 4, grid->cell_face[i / 4][i % 4]};
        const wall_condition *wall = wall_at(problem, where);
        const field *given =
            wall && wall->flow == FLOW_VELOCITY ? wall->velocity : problem->initial_velocity;
        if (!problem->exact && !problem_is_frozen(problem)) {
            vec3 u = strongest(problem, given, where);
            for (int axis = 0; axis < 3; axis++) /* a parallel flow has no inertia */
                scales.speed = fmax(scales.speed, fabs(u.at[axis]) * !invariant[axis]);
        }
        double value[PROPERTY_COUNT];
        if (where.side == 0 && fluid_of(problem, where.cell, value))
            scales.least_spread = fmin(scales.least_spread, spread_of(problem, value));
        if (!scales.crosses_walls && holds_fluid(problem, where)) {
            vec3 b = induction_at(problem, where);
            scales.crosses_walls =
                fabs(vec3_dot(b, face_normal(grid, where.face))) > CROSSING * vec3_norm(b);
        }
    }
    for (int o = 0; o < problem->outlet_count && !problem->exact && !problem_is_frozen(problem);
         o++)
        if (scales.extent.at[0] * scales.extent.at[1] * scales.extent.at[2] > 0)
            scales.speed = fmax(scales.speed, mean_speed_out(problem, o));
    return scales;
}

/* Half the length of the longest line in that direction within the domain's box. */
static double half_width(const layer_scales *scales, vec3 direction)
{
    double width = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        if (scales->extent.at[axis] > 0)
            width = fmin(width,
                         scales->extent.at[axis] * vec3_norm(direction) / fabs(direction.at[axis]));
    return width / 2;
}

thin_layer layer_beside(const mhd_problem *problem, const layer_scales *scales, site where)
{
    vec3 x = cell_centre(&problem->grid, where.cell), b = induction_at(problem, where),
         normal = face_normal(&problem->grid, where.face), along = vec3_tangential(b, normal);
    double value[PROPERTY_COUNT];
    if (!fluid_of(problem, where.cell, value))
        return (thin_layer){INFINITY, false};
    double spread = spread_of(problem, value),
           braking = problem->stuart * value[CONDUCTIVITY] / value[DENSITY];
    double time = 1 / (braking * pow(vec3_dot(b, normal), 2));
    const wall_condition *wall = wall_at(problem, where);
    vec3 u = wall && wall->flow == FLOW_VELOCITY ? strongest(problem, wall->velocity, where)
                                                 : (vec3){{0}};
    if (scales->speed > 0 &&
        vec3_dot(u, normal) *
                vec3_dot(vec3_sub(x, face_centre(&problem->grid, where.face)), normal) <=
            0)
        time = fmin(time, 2 * half_width(scales, normal) / scales->speed);
    if (scales->time > 0)
        time = fmin(time, scales->time);
    double side = scales->crosses_walls && vec3_norm(along) > 0
                      ? half_width(scales, along) / (sqrt(braking * spread) * vec3_norm(along))
                      : INFINITY;
    return (thin_layer){sqrt(spread * fmin(time, side)), side < time};
}

double cell_height(const mesh *grid, site where)
{
    return fabs(vec3_dot(vec3_sub(mesh_corner(grid, where.cell, where.side),
                                  mesh_corner(grid, where.cell, (where.side + 1) % 4)),
                         face_normal(grid, where.face)));
}

void warn_of_thick_cells(const mhd_problem *problem, const listener *host)
{
    const mesh *grid = &problem->grid;
    if (problem->exact) /* its error is measured */
        return;
    layer_scales scales = find_layer_scales(problem, (bool[3]){false});
    scales.time = 0; /* the start's layer passes */
    double worst = 0, thickness = 0;
    const wall_condition *wall = NULL;
    for (int i = 0; i < 4 * grid->cell_count; i++) {
        site where = {i / 4, i % 4, grid->cell_face[i / 4][i % 4]};
        if (!holds_fluid(problem, where))
            continue;
        double layer = layer_beside(problem, &scales, where).thickness;
        if (cell_height(grid, where) / layer > worst) {
            worst = cell_height(grid, where) / (thickness = layer);
            wall = wall_at(problem, where);
        }
    }
    if (worst > THICK * (problem->order + 1))
        warn_host(host,
                  "the cells at %s are %.0f times as thick as the layer there, which is %.2g, so "
                  "the results may be far off. %s, and `mhdref reference` finds the error",
                  wall ? text_show(wall->name).text : "a solid", worst, thickness,
                  problem->mesh_path ? "Give the mesh thin cells there"
                                     : "`cells = auto` resolves the layers");
}
