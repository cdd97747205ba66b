/* Since (∇H, v) + (H, div v) = ∮H v·n in each zone, the weight becomes a load on the zones'
 * boundaries. On a level surface that load is a constant pressure, which the unknown one balances
 * exactly. Only what ρ₀ differs from ρᵣ + ρ′ stays in the volume. */
#include "beyond/gravity.h"

#include "beyond/models.h"
#include "beyond/stratification.h"

#include <string.h>

typedef struct {
    stratification *layers; /* may be null */
    vec3 origin;
    double constant; /* H + H̄ = ρᵣ g·(x − origin) + ∫ρ′ g·dx + constant */
    bool is_joined;
} zone_head;

static zone_head *head_of(const discretisation *discrete, int cell)
{
    return (zone_head *)model_state(discrete, &GRAVITY) + discrete->problem->cell_zone[cell];
}

static double head_in_zone(const discretisation *discrete, int cell, vec3 position)
{
    const mhd_problem *problem = discrete->problem;
    const zone_head *own = head_of(discrete, cell);
    return problem->zone_density[problem->cell_zone[cell]] *
               vec3_dot(problem->gravity, vec3_sub(position, own->origin)) +
           (own->layers ? stratification_head(own->layers, position) : 0) + own->constant;
}

double gravity_head(const discretisation *discrete, const time_level *now, int cell, vec3 position)
{
    const mhd_problem *problem = discrete->problem;
    if (!now->mean_head || problem_is_solid(problem, cell))
        return 0;
    return head_in_zone(discrete, cell, position) - now->mean_head[problem->cell_part[cell]];
}

static void join_head(const discretisation *discrete, int cell, vec3 point, double head)
{
    zone_head *own = head_of(discrete, cell);
    own->constant += head - head_in_zone(discrete, cell, point);
    own->is_joined = true;
}

/* From one cell's zone to all others of its part, at a point of a face between each two. */
static void join_heads(const discretisation *discrete, int first, vec3 origin)
{
    const mesh *grid = &discrete->problem->grid;
    join_head(discrete, first, origin, 0);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (const mesh_face *face = grid->face; face < grid->face + grid->face_count; face++) {
            const int *cell = face->cell;
            if (cell[1] < 0 || problem_is_solid(discrete->problem, cell[0]) ||
                problem_is_solid(discrete->problem, cell[1]) ||
                head_of(discrete, cell[0])->is_joined == head_of(discrete, cell[1])->is_joined)
                continue;
            int known = head_of(discrete, cell[1])->is_joined;
            vec3 point =
                lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell[0]),
                                     reference_face_point(face->side[0], 1. / 3, 1. / 3), NULL);
            join_head(discrete, cell[!known], point, head_in_zone(discrete, cell[known], point));
            has_grown = true;
        }
    }
}

/* A continuous pressure has no room for heads that differ between zones. */
static status find_heads(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    zone_head *heads;
    mesh_element on;
    ALLOCATE(&discrete->memory, heads, problem->zone_count, why);
    keep_model_state(discrete, &GRAVITY, heads);
    for (int zone = 0; zone < problem->zone_count; zone++)
        heads[zone].origin = problem->levels ? problem->levels->point : discrete->start[0];
    if (!problem->levels ||
        (!problem->pressure_by_region && problem->zone_count > problem->part_count))
        return MHDREF_OK;
    TRY(element_create(&on, &discrete->memory, discrete, problem->quadrature_degree, 1, why));
    for (int zone = 0; zone < problem->zone_count; zone++)
        TRY(stratification_find(&heads[zone].layers, &discrete->memory, &on, zone, why));
    for (int pass = 0; pass < 2; pass++)
        for (int cell = 0; cell < problem->grid.cell_count; cell++)
            if (!problem_is_solid(problem, cell) && !head_of(discrete, cell)->is_joined &&
                (pass || problem->cell_zone[cell] == problem->levels->zone))
                join_heads(discrete, cell, heads->origin);
    return MHDREF_OK;
}

static status average_head(const discretisation *discrete, time_level *now, pool *memory,
                           failure *why)
{
    const mhd_problem *problem = discrete->problem;
    mesh_element on;
    double *head, *volume;
    ALLOCATE(memory, head, problem->part_count, why);
    ALLOCATE(memory, volume, problem->part_count, why);
    TRY(element_create(&on, memory, discrete, problem->quadrature_degree, 1, why));
    memset(now->mean_head, 0, (size_t)problem->part_count * sizeof(double));
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        int part = problem->cell_part[cell];
        if (part < 0 || !problem->part_is_closed[part])
            continue;
        element_place(&on, discrete->site[cell], now);
        for (int q = 0; q < on.point_count; q++) {
            head[part] += on.point[q].measure * gravity_head(discrete, now, cell, on.position[q]);
            volume[part] += on.point[q].measure;
        }
    }
    for (int part = 0; part < problem->part_count; part++)
        now->mean_head[part] = problem->part_is_closed[part] ? head[part] / volume[part] : 0;
    return MHDREF_OK;
}

status gravity_find_mean_head(const discretisation *discrete, time_level *now, failure *why)
{
    pool memory = {0};
    status result = now->mean_head ? average_head(discrete, now, &memory, why) : MHDREF_OK;
    pool_release(&memory);
    return result;
}

static bool bounds_a_zone(const mhd_problem *problem, site where)
{
    if (where.side == WHOLE_CELL || problem_is_solid(problem, where.cell))
        return false;
    const int *cell = problem->grid.face[where.face].cell;
    return cell[1] < 0 || problem->cell_zone[cell[0]] != problem->cell_zone[cell[1]];
}

status gravity_read_head(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    for (int q = 0; q < on->point_count; q++)
        points[q].data[0] = gravity_head(on->discrete, on->now, on->where.cell, on->position[q]);
    return MHDREF_OK;
}

static fields head(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(at->normal, at->data[0])};
}

static bool has_varying_density(const mhd_problem *problem, site where)
{
    return where.side == WHOLE_CELL && !problem_is_solid(problem, where.cell) &&
           !field_is_constant(
               problem->materials[problem->cell_material[where.cell]].property[DENSITY]);
}

static status read_surroundings(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const mhd_problem *problem = points->problem;
    const stratification *layers = head_of(on->discrete, on->where.cell)->layers;
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        at->data[0] = problem->zone_density[problem->cell_zone[at->cell]] +
                      (layers ? stratification_around(layers, at) : 0);
    return MHDREF_OK;
}

/* It takes ρ₀, and not ρ₀ / det DM: a cell's error in volume would act as a buoyancy. */
static fields buoyancy(const quadrature_point *at)
{
    return (fields){.u =
                        vec3_scale(at->problem->gravity, at->density * at->jacobian - at->data[0])};
}

bool gravity_is_stratified(const discretisation *discrete)
{
    for (int zone = 0;
         problem_has_gravity(discrete->problem) && zone < discrete->problem->zone_count; zone++)
        if (((const zone_head *)model_state(discrete, &GRAVITY))[zone].layers)
            return true;
    return false;
}

double gravity_stiffness(const discretisation *discrete, const quadrature_point *at)
{
    const stratification *layers = head_of(discrete, at->cell)->layers;
    return layers ? stratification_slope(layers, at) : 0;
}

static const form_term TERMS[] = {{"head", .right = head, .stands_on = bounds_a_zone,
                                   .read = gravity_read_head, .booked = BOOKED_AS_POWER},
                                  {"buoyancy", .right = buoyancy, .stands_on = has_varying_density,
                                   .read = read_surroundings, .booked = BOOKED_AS_POWER},
                                  {0}};

const model GRAVITY = {TERMS, .add_unknowns = find_heads};
