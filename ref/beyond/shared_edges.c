/* A node on the edge of a `velocity` wall has one velocity, and each of its walls asks for another.
 *
 * With `corners = normal`, each wall keeps its own normal velocity there, and the last `velocity`
 * wall gives what is left. Walls in nearly one plane cannot both have theirs, and neither can a
 * wall beside a solid: the node then takes the slowest velocity. The flow that this takes from a
 * wall goes to the inner nodes of the same connected piece, in proportion to theirs. */
#include "base/disjoint_sets.h"
#include "fem/face_rule.h"
#include "fem/flat_walls.h"
#include "problem/case_reader.h"
#include "scheme/discretisation.h"

extern const model SHARED_EDGES;

/* A node on a face of a wall that fixes its normal velocity. */
typedef struct contact {
    site where;
    const wall_condition *wall;
    int local; /* the node among the cell's */
    struct contact *next;
} contact;

/* The sums over a connected piece of a wall. */
typedef struct {
    double lost, spread, speed;
} wall_piece;

typedef struct {
    int *parent;       /* of each face, in its piece */
    wall_piece *piece; /* at its root */
    contact **first;   /* of each node */
    bool *in_solid;    /* likewise */
    face_rule rule;
    vec3 *lost, *spread; /* of each node of the present face */
} edges;

static wall_piece *piece_of(const edges *state, int face)
{
    return &state->piece[root_of(state->parent, face)];
}

static status add_contacts(discretisation *discrete, edges *state, site where, failure *why)
{
    const spaces *space = &discrete->space;
    contact *added;
    ALLOCATE(&discrete->memory, added, space->side_size, why);
    state->parent[where.face] = where.face;
    for (int i = 0; i < space->side_size; i++) {
        int local = space->side_node[where.side][i],
            node = spaces_cell_node(space, where.cell, local);
        added[i] = (contact){where, wall_at(discrete->problem, where), local, state->first[node]};
        state->first[node] = &added[i];
        for (const contact *other = added[i].next; other; other = other->next)
            if (other->wall == added[i].wall && !state->in_solid[node]) {
                int root = root_of(state->parent, other->where.face);
                state->parent[root_of(state->parent, where.face)] = root;
            }
    }
    return MHDREF_OK;
}

static status find_contacts(discretisation *discrete, constraint_list *list, failure *why)
{
    (void)list;
    const mhd_problem *problem = discrete->problem;
    const spaces *space = &discrete->space;
    edges *state = model_state(discrete, &SHARED_EDGES);
    ALLOCATE(&discrete->memory, state->parent, problem->grid.face_count, why);
    ALLOCATE(&discrete->memory, state->piece, problem->grid.face_count, why);
    ALLOCATE(&discrete->memory, state->first, space->node_count, why);
    ALLOCATE(&discrete->memory, state->in_solid, space->node_count, why);
    ALLOCATE(&discrete->memory, state->lost, space->node_count, why);
    ALLOCATE(&discrete->memory, state->spread, space->node_count, why);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = 0; problem_is_solid(problem, cell) && i < lattice_size(space->order + 1); i++)
            state->in_solid[spaces_cell_node(space, cell, i)] = true;
    FOR_WALL_FACES (where, wall, problem)
        if (wall->flow < FLOW_OPEN && !problem_is_solid(problem, where.cell))
            TRY(add_contacts(discrete, state, where, why));
    return face_rule_create(&state->rule, &discrete->memory, space, problem_face_degree(problem),
                            why);
}

static vec3 normal_at(const spaces *space, const time_level *now, const contact *at)
{
    return spaces_node_normal(space, at->where.cell, at->where.side, at->local, now->position);
}

static status velocity_at(const discretisation *discrete, const time_level *now,
                          const wall_condition *wall, int node, vec3 *velocity, failure *why)
{
    *velocity = (vec3){{0}};
    return wall->velocity
               ? field_evaluate(wall->velocity, 1, &now->position[node], &discrete->start[node],
                                data_time(discrete, now), velocity->at, why)
               : MHDREF_OK;
}

/* What a smooth piece of one wall asks of a node. Its normal is the sum of its faces'. */
typedef struct {
    const wall_condition *wall;
    vec3 normal, velocity;
} demand;

enum { MAX_DEMANDS = 12 };

/* Those of the walls that hold the fluid come first. */
static status list_demands(const discretisation *discrete, const edges *state,
                           const time_level *now, int node, demand list[MAX_DEMANDS], int *count,
                           failure *why)
{
    for (int driven = 0; driven <= 1; driven++)
        for (const contact *at = state->first[node]; at; at = at->next) {
            const wall_condition *wall = at->wall;
            if ((wall->flow == FLOW_VELOCITY) != driven)
                continue;
            vec3 normal = normal_at(&discrete->space, now, at);
            demand *same = list;
            while (same < list + *count &&
                   (same->wall != wall ||
                    vec3_dot(same->normal, normal) < cos(LEAST_KINK) * vec3_norm(same->normal)))
                same++;
            if (same < list + *count) {
                same->normal = vec3_add(same->normal, normal);
            } else if (*count < MAX_DEMANDS) {
                list[(*count)++] = (demand){wall, normal, {{0}}};
                TRY(velocity_at(discrete, now, wall, node, &same->velocity, why));
            }
        }
    return MHDREF_OK;
}

/* Changes u no more than the demands need. Speeds that agree to SAME_DIRECTION are equal. */
static vec3 meet_demands(const demand *list, int count, corner_rule rule, vec3 u)
{
    node_frame settled = {0};
    vec3 slowest = u;
    double fastest = 0;
    for (const demand *one = list; one < list + count; one++) {
        fastest = fmax(fastest, vec3_norm(one->velocity));
        if (vec3_norm(one->velocity) < (1 - SAME_DIRECTION) * vec3_norm(slowest))
            slowest = one->velocity;
    }
    for (const demand *one = list; one < list + count; one++) {
        if (rule == CORNERS_REST && one->wall->flow == FLOW_NO_SLIP)
            return one->velocity;
        if (rule == CORNERS_REST && one->wall->flow == FLOW_VELOCITY)
            break;
        vec3 normal = vec3_scale(one->normal, 1 / vec3_norm(one->normal));
        vec3 free = frame_free_part(&settled, normal);
        double lack = vec3_dot(vec3_sub(one->velocity, u), normal);
        if (vec3_norm(free) > sin(LEAST_KINK)) {
            u = vec3_add_scaled(u, lack / vec3_dot(free, normal), free);
            frame_fix(&settled, normal, 0);
        } else if (fabs(lack) > SAME_DIRECTION * fastest) {
            return slowest;
        }
    }
    return u;
}

/* Whether all of a node's contacts are with this wall or, if `by_formula`, have its formula. */
static bool belongs_to(const edges *state, int node, const wall_condition *wall, bool by_formula)
{
    for (const contact *at = state->first[node]; at; at = at->next)
        if (by_formula ? at->wall->velocity != wall->velocity : at->wall != wall)
            return false;
    return !state->in_solid[node];
}

/* The nodes of one face of a wall: what each has lost of its velocity, or else its share in making
 * up for that. */
static status weigh_nodes(const discretisation *discrete, edges *state, const time_level *now,
                          site where, const vec3 *lift, failure *why)
{
    const wall_condition *wall = wall_at(discrete->problem, where);
    for (int i = 0; i < discrete->space.side_size; i++) {
        int n = side_node(&discrete->space, where, i);
        state->lost[n] = state->spread[n] = (vec3){{0}};
        if (belongs_to(state, n, wall, false)) {
            vec3 normal = normal_at(&discrete->space, now, state->first[n]);
            state->spread[n] = vec3_scale(normal, fabs(vec3_dot(lift[n], normal)));
        } else {
            TRY(velocity_at(discrete, now, wall, n, &state->lost[n], why));
            state->lost[n] = vec3_sub(state->lost[n], lift[n]);
        }
    }
    return MHDREF_OK;
}

static status restore_flows(const discretisation *discrete, edges *state, const time_level *now,
                            vec3 *lift, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    face_rule *on = &state->rule;
    memset(state->piece, 0, (size_t)problem->grid.face_count * sizeof(wall_piece));
    FOR_WALL_FACES (where, wall, problem) {
        if (wall->corners != CORNERS_NORMAL || problem_is_solid(problem, where.cell))
            continue;
        TRY(weigh_nodes(discrete, state, now, where, lift, why));
        face_rule_visit(on, &problem->grid.face[where.face], discrete->start, now->position);
        wall_piece *sum = piece_of(state, where.face);
        for (int q = 0; q < on->rule.count; q++) {
            sum->lost += vec3_dot(face_rule_interpolate(on, q, state->lost), on->area[q]);
            sum->spread += vec3_dot(face_rule_interpolate(on, q, state->spread), on->area[q]);
            sum->speed += vec3_norm(face_rule_interpolate(on, q, lift)) * vec3_norm(on->area[q]);
        }
    }
    for (const driven_node *at = discrete->driven; at < discrete->driven + discrete->driven_count;
         at++) {
        const wall_piece *sum = piece_of(state, state->first[at->node]->where.face);
        if (sum->spread >
            SAME_DIRECTION * sum->speed) /* a wall that only slides has no flow to scale */
            lift[at->node] =
                vec3_add_scaled(lift[at->node], sum->lost / sum->spread, state->spread[at->node]);
    }
    return MHDREF_OK;
}

static status amend_lift(const discretisation *discrete, const time_level *now,
                         double *coefficients, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    edges *state = model_state(discrete, &SHARED_EDGES);
    vec3 *lift = (vec3 *)coefficients;
    for (const driven_node *at = discrete->driven; at < discrete->driven + discrete->driven_count;
         at++) {
        const wall_condition *wall = &problem->conditions[at->condition];
        demand list[MAX_DEMANDS];
        int count = 0;
        if (state->in_solid[at->node]) {
            lift[at->node] = (vec3){{0}};
        } else if (wall->corners != CORNERS_MOVE && !belongs_to(state, at->node, wall, true)) {
            TRY(list_demands(discrete, state, now, at->node, list, &count, why));
            lift[at->node] = meet_demands(list, count, wall->corners, lift[at->node]);
        }
    }
    /* The walls of an exact solution agree on their edges. */
    return problem->exact ? MHDREF_OK : restore_flows(discrete, state, now, lift, why);
}

static const case_key KEYS[] = {
    {"boundary", "corners", .neutral = "normal", .needs = "flow = velocity"}, {0}};

static status read_corners(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                           failure *why)
{
    int corners = problem->is_of_format_2 ? CORNERS_MOVE : CORNERS_NORMAL;
    TRY(case_choice(entry_in(given, "corners"), CORNER_NAMES, LENGTH(CORNER_NAMES), &corners, why));
    if (wall->flow == FLOW_VELOCITY) {
        use_entry(given, "corners");
        wall->corners = (corner_rule)corners;
    }
    return MHDREF_OK;
}

static bool has_driven_edges(const mhd_problem *problem)
{
    const wall_condition *wall = problem->conditions;
    bool driven = false, differ = problem_has_solids(problem);
    for (int c = 0; c < problem->condition_count; c++) {
        driven |= wall[c].flow == FLOW_VELOCITY;
        differ |= wall[c].velocity != wall->velocity;
    }
    return driven && differ;
}

const model SHARED_EDGES = {.keys = KEYS,
                            .read_wall = read_corners,
                            .is_needed = has_driven_edges,
                            .only_lifts = true,
                            .state_size = sizeof(edges),
                            .constrain = find_contacts,
                            .lift = amend_lift};
