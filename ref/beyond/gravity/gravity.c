/* Since (∇H, v) + (H, div v) = ∮H v·n in each zone, the weight becomes a load on the zones'
 * boundaries. On a level surface that load is a constant pressure, which the unknown one balances
 * exactly. Only what ρ₀ differs from ρᵣ + ρ′ stays in the volume. */
#include "beyond/gravity/gravity.h"

#include "base/number.h"

typedef struct {
    stratification *layers; /* may be null */
    /* At this node the head is that in a neighbouring zone's cell. The first zone has none. */
    int node, neighbour;
    bool is_joined;
} zone_head;

typedef struct {
    zone_head *zone;
    bool is_stratified; /* some zone has a ρ′ */
    /* H̄ of each part, for even and for odd steps: a step that fails leaves the last one whole. */
    double (*mean_head)[2];
} heads;

static heads *heads_of(const discretisation *discrete)
{
    return model_state(discrete, &GRAVITY);
}

static zone_head *head_of(const discretisation *discrete, int cell)
{
    return heads_of(discrete)->zone + discrete->problem->cell_zone[cell];
}

/* H + H̄: the weight of a column down to the point, from the origin and from zone to zone. */
static double column_head(const discretisation *discrete, const time_level *now, int cell,
                          vec3 position)
{
    const mhd_problem *problem = discrete->problem;
    vec3 origin = problem->datums ? problem->datums->point : discrete->start[0];
    double head = 0;
    for (;; cell = head_of(discrete, cell)->neighbour) {
        const zone_head *zone = head_of(discrete, cell);
        vec3 top = zone->neighbour < 0 ? origin : now->position[zone->node];
        head +=
            mean_density(problem, cell) * vec3_dot(gravity_of(problem)->g, vec3_sub(position, top));
        if (zone->layers)
            head += stratification_head(zone->layers, position) -
                    stratification_head(zone->layers, top);
        if (zone->neighbour < 0)
            return head;
        position = top;
    }
}

static double whole_head(const discretisation *discrete, const time_level *now, int cell,
                         vec3 position)
{
    int part = discrete->problem->cell_part[cell];
    return part < 0 ? 0
                    : column_head(discrete, now, cell, position) -
                          heads_of(discrete)->mean_head[part][now->step % 2];
}

/* Joins each zone that borders on a joined one, at a node of theirs that is `allowed`, or at any.
 * False if there was none. */
static bool join_neighbours(const discretisation *discrete, const bool *allowed)
{
    const mesh *grid = &discrete->problem->grid;
    bool has_grown = false;
    for (int face = 0; face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (!problem_face_is_in_fluid(discrete->problem, face))
            continue;
        int known = head_of(discrete, cell[1])->is_joined;
        zone_head *zone = head_of(discrete, cell[!known]);
        if (zone->is_joined || !head_of(discrete, cell[known])->is_joined)
            continue;
        /* From the last, as stored runs have it: their unknown p counts from this node. */
        for (int i = discrete->space.side_size - 1; i >= 0 && !zone->is_joined; i--) {
            int node = side_node(&discrete->space, site_of_face(grid, face), i);
            if (!allowed || allowed[node]) {
                *zone = (zone_head){zone->layers, node, cell[known], true};
                has_grown = true;
            }
        }
    }
    return has_grown;
}

/* An outlet may bear the head, which must then be continuous on it. */
static status join_heads(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    SCRATCH pool memory = {0};
    bool *on_outlet;
    ALLOCATE(&memory, on_outlet, discrete->space.node_count, why);
    FOR_WALL_FACES (where, wall, problem)
        for (int i = 0; i < discrete->space.side_size; i++)
            on_outlet[side_node(&discrete->space, where, i)] |= wall->bears_head;
    for (int pass = 0; pass < 2; pass++)
        for (int cell = 0; cell < problem->grid.cell_count; cell++)
            if (!problem_is_solid(problem, cell) && !head_of(discrete, cell)->is_joined &&
                (pass || problem->cell_zone[cell] == problem->datums->zone)) {
                head_of(discrete, cell)->is_joined = true;
                while (join_neighbours(discrete, on_outlet) || join_neighbours(discrete, NULL))
                    continue;
            }
    return MHDREF_OK;
}

/* A continuous pressure has no room for heads that differ between zones. */
static status find_heads(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    heads *found = heads_of(discrete);
    ALLOCATE(&discrete->memory, found->zone, problem->zone_count, why);
    ALLOCATE(&discrete->memory, found->mean_head, problem->part_count, why);

    for (int zone = 0; zone < problem->zone_count; zone++)
        found->zone[zone].neighbour = -1;
    if (!problem->datums ||
        (!problem->pressure_by_region && problem->zone_count > problem->part_count))
        return MHDREF_OK;
    mesh_element on;
    TRY(element_create(&on, &discrete->memory, discrete, problem->quadrature_degree, 1, why));
    for (int zone = 0; zone < problem->zone_count; zone++) {
        TRY(stratification_find(&found->zone[zone].layers, &discrete->memory, &on, zone,
                                gravity_of(problem)->zone_density[zone], gravity_of(problem)->g,
                                why));
        found->is_stratified |= found->zone[zone].layers != NULL;
    }
    return join_heads(discrete, why);
}

/* Step 0 stands for the odd steps too: a steady state's first system is assembled from it. */
static status find_mean_heads(const discretisation *discrete, const time_level *now, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    if (now->step > 0 && !problem_mesh_moves(problem))
        return MHDREF_OK;
    SCRATCH pool memory = {0};
    mesh_element on;
    double *head, *volume;
    ALLOCATE(&memory, head, problem->part_count, why);
    ALLOCATE(&memory, volume, problem->part_count, why);
    TRY(element_create(&on, &memory, discrete, problem->quadrature_degree, 1, why));
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        int part = problem->cell_part[cell];
        if (part < 0 || !problem->part_is_closed[part])
            continue;
        element_place(&on, discrete->site[cell], now);
        for (int q = 0; q < on.point_count; q++)
            head[part] += on.point[q].measure * column_head(discrete, now, cell, on.position[q]);
        volume[part] += element_measure(&on);
    }
    for (int part = 0; part < problem->part_count; part++) {
        double *mean = heads_of(discrete)->mean_head[part];
        mean[now->step % 2] = problem->part_is_closed[part] ? head[part] / volume[part] : 0;
        mean[1] = now->step ? mean[1] : mean[0];
    }
    return MHDREF_OK;
}

static bool bounds_a_zone(const mhd_problem *problem, site where)
{
    if (where.side == WHOLE_CELL || problem_is_solid(problem, where.cell))
        return false;
    const int *cell = problem->grid.face[where.face].cell;
    return cell[1] < 0 || problem->cell_zone[cell[0]] != problem->cell_zone[cell[1]];
}

static status read_head(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    for (int q = 0; q < on->point_count; q++)
        points[q].data[0] = whole_head(on->discrete, on->now, on->where.cell, on->position[q]);
    return MHDREF_OK;
}

static fields head(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(at->normal, at->data[0])};
}

/* An outlet without a `pressure` has the fluid's own head outside it too. */
static bool bears_head(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && wall_at(problem, where)->bears_head &&
           !problem_is_solid(problem, where.cell);
}

static fields outer_head(const quadrature_point *at)
{
    return (fields){.u = vec3_scale(at->normal, -at->data[0])};
}

static bool has_varying_density(const mhd_problem *problem, site where)
{
    return where.side == WHOLE_CELL && !problem_is_solid(problem, where.cell) &&
           !field_is_constant(material_of(problem, where.cell)->property[DENSITY]);
}

static status read_surroundings(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const mhd_problem *problem = points->problem;
    const stratification *layers = head_of(on->discrete, on->where.cell)->layers;
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        at->data[0] =
            mean_density(problem, at->cell) + (layers ? stratification_around(layers, at) : 0);
    return MHDREF_OK;
}

/* It takes ρ₀, and not ρ₀ / det DM: a cell's error in volume would act as a buoyancy. */
static fields buoyancy(const quadrature_point *at)
{
    return (fields){
        .u = vec3_scale(gravity_of(at->problem)->g, at->density * at->jacobian - at->data[0])};
}

static const form_term TERMS[] = {{"outlet-head", .right = outer_head, .stands_on = bears_head,
                                   .read = read_head, .counts_as = AS_SUPPLIED,
                                   .is_wall_load = true},
                                  {"head", .right = head, .stands_on = bounds_a_zone,
                                   .read = read_head, .counts_as = AS_POWER, .has_no_factor = true},
                                  {"buoyancy", .right = buoyancy, .stands_on = has_varying_density,
                                   .read = read_surroundings, .counts_as = AS_POWER},
                                  {0}};

/* A surface is pushed back by Δρ g (u·n)(v·n). A heavy liquid on top is unstable by nature, and
 * adds no stiffness. */
static fields surface_weight(const quadrature_point *at, const fields *trial)
{
    return (fields){.u = vec3_scale(at->normal, at->data[0] * vec3_dot(trial->u, at->normal))};
}

static status read_surface(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const mhd_problem *problem = points->problem;
    const int *cell = problem->grid.face[on->where.face].cell;
    double excess =
        mean_density(problem, cell[0]) - (cell[1] < 0 ? 0 : mean_density(problem, cell[1]));
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        at->data[0] = fmax(0, -excess * vec3_dot(gravity_of(problem)->g, at->normal));
    return MHDREF_OK;
}

/* Layers are pushed back by dρ′/d(g·x) (g·u)(g·v). */
static fields layer_weight(const quadrature_point *at, const fields *trial)
{
    vec3 g = gravity_of(at->problem)->g;
    return (fields){.u = vec3_scale(g, at->data[0] * vec3_dot(g, trial->u))};
}

static status read_layers(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const stratification *layers = head_of(on->discrete, on->where.cell)->layers;
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        at->data[0] = layers ? fmax(0, stratification_slope(layers, at->position)) : 0;
    return MHDREF_OK;
}

static const form_term *stiffness(const discretisation *discrete)
{
    static const form_term LAYERS_AND_SURFACES[] = {
        {"layers", IN_U, layer_weight, .read = read_layers},
        {"surfaces", IN_U, surface_weight, .stands_on = is_moving_surface, .read = read_surface},
        {0}};
    return LAYERS_AND_SURFACES + !heads_of(discrete)->is_stratified;
}

static status read_gravity(mhd_problem *problem, failure *why)
{
    gravity_data *gravity = model_data(problem, &GRAVITY);
    TRY(case_numbers(problem_entry(problem, "physics", "gravity"), 3, gravity->g.at, why));
    if (has_gravity(problem))
        add_model_force(problem, gravity->g, "gravity");
    return MHDREF_OK;
}

static uint64_t hash_gravity(const mhd_problem *problem, uint64_t hash)
{
    for (int c = 0; c < 3; c++)
        hash = hash_unless_zero(hash, "gravity", c, gravity_of(problem)->g.at[c]);
    return hash;
}

static void describe(const mhd_problem *problem, FILE *stream)
{
    fprintf(stream, "gravity   %s\n", point_text(gravity_of(problem)->g).text);
}

const model GRAVITY = {.keys = (const case_key[]){{"physics", "gravity", .formulas = 3}, {0}},
                       .data_size = sizeof(gravity_data),
                       .read_settings = read_gravity,
                       .complete = gravity_find_liquids,
                       .loads_face = gravity_loads_face,
                       .hash = hash_gravity,
                       .is_needed = has_gravity,
                       .describe = describe,
                       .wants_regions = true,
                       .terms = TERMS,
                       .state_size = sizeof(heads),
                       .prepare = find_heads,
                       .known_pressure = whole_head,
                       .stiffness = stiffness,
                       .mesh_moved = find_mean_heads};
