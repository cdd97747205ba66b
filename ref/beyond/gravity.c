/* Since (∇H, v) + (H, div v) = ∮H v·n in each zone, the weight becomes a load on the zones'
 * boundaries. On a level surface that load is a constant pressure, which the unknown one balances
 * exactly. Only what ρ₀ differs from ρᵣ + ρ′ stays in the volume. */
#include "beyond/gravity.h"

#include "beyond/models.h"
#include "beyond/stratification.h"

#include <string.h>

typedef struct {
    stratification *layers; /* may be null */
    /* At this node the head is that in a neighbouring zone's cell. The first zone has none. */
    int node, neighbour;
    bool is_joined;
} zone_head;

static zone_head *head_of(const discretisation *discrete, int cell)
{
    return (zone_head *)model_state(discrete, &GRAVITY) + discrete->problem->cell_zone[cell];
}

/* H + H̄: the weight of a column down to the point, from the origin and from zone to zone. */
static double column_head(const discretisation *discrete, const time_level *now, int cell,
                          vec3 position)
{
    const mhd_problem *problem = discrete->problem;
    vec3 origin = problem->levels ? problem->levels->point : discrete->start[0];
    double head = 0;
    for (;; cell = head_of(discrete, cell)->neighbour) {
        const zone_head *own = head_of(discrete, cell);
        vec3 top = own->neighbour < 0 ? origin : now->position[own->node];
        head += problem->zone_density[problem->cell_zone[cell]] *
                vec3_dot(problem->gravity, vec3_sub(position, top));
        if (own->layers)
            head +=
                stratification_head(own->layers, position) - stratification_head(own->layers, top);
        if (own->neighbour < 0)
            return head;
        position = top;
    }
}

double gravity_head(const discretisation *discrete, const time_level *now, int cell, vec3 position)
{
    const mhd_problem *problem = discrete->problem;
    if (!now->mean_head || problem_is_solid(problem, cell))
        return 0;
    return column_head(discrete, now, cell, position) - now->mean_head[problem->cell_part[cell]];
}

/* Joins each zone that borders on a joined one, at a node of theirs that is `allowed`, or at any.
 * False if there was none. */
static bool join_neighbours(const discretisation *discrete, const bool *allowed)
{
    const mesh *grid = &discrete->problem->grid;
    bool has_grown = false;
    for (const mesh_face *face = grid->face; face < grid->face + grid->face_count; face++) {
        const int *cell = face->cell;
        if (cell[1] < 0 || problem_is_solid(discrete->problem, cell[0]) ||
            problem_is_solid(discrete->problem, cell[1]))
            continue;
        int node[MAX_FACE_NODES], known = head_of(discrete, cell[1])->is_joined;
        zone_head *own = head_of(discrete, cell[!known]);
        for (int i = spaces_side_nodes(&discrete->space, cell[0], face->side[0], node); i--;)
            if (head_of(discrete, cell[known])->is_joined && !own->is_joined &&
                (!allowed || allowed[node[i]])) {
                *own = (zone_head){own->layers, node[i], cell[known], true};
                has_grown = true;
            }
    }
    return has_grown;
}

/* An outlet may bear the head, which must then be continuous on it. */
static status join_heads(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    bool *on_outlet;
    ALLOCATE(&discrete->memory, on_outlet, discrete->space.node_count, why);
    for (int face = 0; face < problem->grid.face_count; face++) {
        site where = site_of_face(&problem->grid, face);
        int node[MAX_FACE_NODES],
            count = spaces_side_nodes(&discrete->space, where.cell, where.side, node);
        for (int i = 0; i < count && wall_at(problem, where) && wall_at(problem, where)->bears_head;
             i++)
            on_outlet[node[i]] = true;
    }
    for (int pass = 0; pass < 2; pass++)
        for (int cell = 0; cell < problem->grid.cell_count; cell++)
            if (!problem_is_solid(problem, cell) && !head_of(discrete, cell)->is_joined &&
                (pass || problem->cell_zone[cell] == problem->levels->zone)) {
                head_of(discrete, cell)->is_joined = true;
                while (join_neighbours(discrete, on_outlet) || join_neighbours(discrete, NULL))
                    continue;
            }
    pool_free(&discrete->memory, on_outlet);
    return MHDREF_OK;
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
        heads[zone].neighbour = -1;
    if (!problem->levels ||
        (!problem->pressure_by_region && problem->zone_count > problem->part_count))
        return MHDREF_OK;
    TRY(element_create(&on, &discrete->memory, discrete, problem->quadrature_degree, 1, why));
    for (int zone = 0; zone < problem->zone_count; zone++)
        TRY(stratification_find(&heads[zone].layers, &discrete->memory, &on, zone, why));
    return join_heads(discrete, why);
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
    return layers ? stratification_slope(layers, at->position) : 0;
}

static const form_term TERMS[] = {{"head", .right = head, .stands_on = bounds_a_zone,
                                   .read = gravity_read_head, .booked = BOOKED_AS_POWER},
                                  {"buoyancy", .right = buoyancy, .stands_on = has_varying_density,
                                   .read = read_surroundings, .booked = BOOKED_AS_POWER},
                                  {0}};

const model GRAVITY = {TERMS, .add_unknowns = find_heads};
