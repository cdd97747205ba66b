#include "fast/points.h"

#include "scheme/element.h"

static void unpack_points(const cell_points *points, int first)
{
    const point_origin *origin = points->origin + points_offset(points, first);
    int count = points->cells.rule.count;
    for (int lane = 0; lane < LANES; lane++)
        for (int q = 0; q < count; q++) {
            points->start[lane * count + q] = vec3s_lane(&origin[q].start, lane);
            points->position[lane * count + q] = vec3s_lane(&points->cells.u[q], lane);
        }
}

static const material *material_in(const cell_points *points, int first, int lane)
{
    const mhd_problem *problem = points->discrete->problem;
    return &problem->materials[problem->cell_material[batch_cell(points->space, first, lane)]];
}

static status read_materials(cell_points *points, int first, failure *why)
{
    point_origin *origin = points->origin + points_offset(points, first);
    int count = points->cells.rule.count;
    for (int lane = 0; lane < LANES; lane++) {
        TRY(materials_at(points->discrete->problem, batch_cell(points->space, first, lane), count,
                         points->start + lane * count, points->values, why));
        for (int q = 0; q < count; q++) {
            for (int which = 0; which < PROPERTY_COUNT; which++)
                origin[q].property[which][lane] = points->values[which * count + q];
            points->least_conductivity =
                fmin(points->least_conductivity, origin[q].property[CONDUCTIVITY][lane]);
        }
    }
    return MHDREF_OK;
}

status points_create(cell_points *points, pool *memory, failure *why)
{
    batch *cells = &points->cells;
    size_t total = points_offset(points, points->space->cell_count + LANES - 1);
    ALLOCATE(memory, points->origin, total, why);
    ALLOCATE(memory, points->state, total, why);
    ALLOCATE(memory, points->source, total, why);
    ALLOCATE(memory, points->measure, points->space->size, why);
    ALLOCATE(memory, points->start, LANES * cells->rule.count, why);
    ALLOCATE(memory, points->position, LANES * cells->rule.count, why);
    ALLOCATE(memory, points->values, SOURCE_COUNT * LANES * cells->rule.count, why);
    points->least_conductivity = INFINITY;
    for (int first = 0; first < points->space->cell_count; first += LANES) {
        point_origin *origin = points->origin + points_offset(points, first);
        batch_load_map(cells, first, points->discrete->start);
        for (int q = 0; q < cells->rule.count; q++) {
            origin[q].start = cells->u[q];
            origin[q].det = map_of(cells->slope[q]).det;
        }
        unpack_points(points, first);
        TRY(read_materials(points, first, why));
    }
    return MHDREF_OK;
}

/* (3.19): ρ = ρ₀ / det DM, while σ and ν ride along unchanged. */
static status move_materials(cell_points *points, int first, double time, failure *why)
{
    batch *cells = &points->cells;
    const point_origin *origin = points->origin + points_offset(points, first);
    point_state *state = points->state + points_offset(points, first);
    for (int q = 0; q < cells->rule.count; q++) {
        const lanes *initial = origin[q].property;
        lanes det = map_of(cells->slope[q]).det, jacobian = det / origin[q].det;
        for (int lane = 0; lane < LANES; lane++)
            if (!(jacobian[lane] > 0))
                return fail_folded(time, jacobian[lane], vec3s_lane(&cells->u[q], lane), why);
        state[q].tangents = cells->slope[q];
        state[q].det = det;
        state[q].density = initial[DENSITY] / jacobian;
        state[q].resistivity = 1 / initial[CONDUCTIVITY];
        state[q].viscosity = initial[VISCOSITY];
        cells->p[q] = cells->phi[q] = cells->rule.weight[q] * det;
    }
    batch_integrate(cells, IN_P | IN_PHI);
    batch_scatter(cells, first, IN_P | IN_PHI, points->measure);
    return MHDREF_OK;
}

/* B, f and g, for each run of lanes with one material. */
static status read_sources(const cell_points *points, int first, double time, failure *why)
{
    size_t offset = points_offset(points, first);
    int count = points->cells.rule.count;
    for (int lane = 0, end = 0; lane < LANES; lane = end) {
        const material *common = material_in(points, first, lane);
        while (end < LANES && material_in(points, first, end) == common)
            end++;
        TRY(field_evaluate(common->sources, (end - lane) * count, points->position + lane * count,
                           points->start + lane * count, time,
                           points->values + lane * count * SOURCE_COUNT, why));
    }
    for (int q = 0; q < count; q++) {
        point_state *state = &points->state[offset + q];
        point_source *source = &points->source[offset + q];
        for (int lane = 0; lane < LANES; lane++) {
            const double *data = points->values + (lane * count + q) * SOURCE_COUNT;
            vec3s_set_lane(&state->field, lane, data + SOURCE_FIELD);
            vec3s_set_lane(&source->force, lane, data + SOURCE_FORCE);
            vec3s_set_lane(&source->ohm, lane, data + SOURCE_OHM);
        }
        source->force = vec3s_scale(source->force, state->density);
    }
    return MHDREF_OK;
}

status points_move(cell_points *points, const time_level *now, failure *why)
{
    for (int i = points->space->start[SPACE_P]; i < points->space->size; i++)
        points->measure[i] = 0;
    for (int first = 0; first < points->space->cell_count; first += LANES) {
        batch_load_map(&points->cells, first, now->position);
        unpack_points(points, first);
        TRY(move_materials(points, first, now->time, why));
        TRY(read_sources(points, first, data_time(points->discrete, now), why));
    }
    return MHDREF_OK;
}
