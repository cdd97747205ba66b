/* A node within one wall gives it all its reaction. At a joint, where walls meet, each face first
 * takes its own ∮τn·v in the directions that it fixes, and its given load in the others. The rest r
 * goes to those that fix it, by area: a face with the area a and the projection P on its fixed
 * directions gets a P (Σ a P)⁻¹ r. */
#include "fem/flat_walls.h"
#include "run/walls/reaction.h"

#include <string.h>

enum { NO_WALL = -1, JOINT = -2 };

typedef struct {
    int node;
    node_frame fixed;
    mat3 weight; /* Σ a P */
    vec3 rest;
} joint;

/* A face that has a joint. */
typedef struct {
    site where;
    int condition;
    mat3 fixes; /* P */
    bool is_loaded;
    double area;

    joint *joint[MAX_FACE_NODES]; /* at each node, or null */
    double *viscosity;            /* at its points, with which it rides along */
} rim_face;

struct wall_forces {
    form loads;
    wall_stress stress;
    int *owner;    /* of each node: its condition, NO_WALL or JOINT */
    int *joint_of; /* of each node that is one */
    int joint_count, rim_count;
    joint *joint;
    rim_face *rim;
};

int condition_at(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) ? problem->face_condition[where.face] : problem->condition_count;
}

/* a aᵀ */
static mat3 dyad(vec3 a)
{
    return (mat3){{vec3_scale(a, a.at[0]), vec3_scale(a, a.at[1]), vec3_scale(a, a.at[2])}};
}

static status find_owners(wall_forces *dealer, pool *memory, site where, failure *why)
{
    const discretisation *discrete = dealer->loads.on.discrete;
    int condition = condition_at(discrete->problem, where);
    for (int i = 0; i < discrete->space.side_size; i++) {
        int node = side_node(&discrete->space, where, i);
        int *owner = &dealer->owner[node];
        *owner = *owner == NO_WALL ? condition : *owner;
        if (*owner == condition || *owner == JOINT)
            continue;
        *owner = JOINT;
        GROW(memory, dealer->joint, dealer->joint_count + 1, why);
        dealer->joint_of[node] = dealer->joint_count;
        dealer->joint[dealer->joint_count++].node = node;
    }
    return MHDREF_OK;
}

static status add_rim(wall_forces *dealer, pool *memory, const time_level *now, site where,
                      failure *why)
{
    const mesh_element *on = &dealer->loads.on;
    const discretisation *discrete = on->discrete;
    const mhd_problem *problem = discrete->problem;
    rim_face found = {where, .condition = condition_at(problem, where)};
    int node[MAX_FACE_NODES], joints = 0;
    for (int i = spaces_side_nodes(&discrete->space, where.cell, where.side, node); i--;)
        if (dealer->owner[node[i]] == JOINT) {
            found.joint[i] = &dealer->joint[dealer->joint_of[node[i]]];
            joints++;
        }
    if (!joints)
        return MHDREF_OK;
    TRY(form_visit(&dealer->loads, where, now, why));
    found.is_loaded = dealer->loads.placed_count > 0;
    GROW(memory, dealer->rim, dealer->rim_count + 1, why);
    rim_face *face = &dealer->rim[dealer->rim_count++];
    *face = found;
    ALLOCATE(memory, face->viscosity, on->point_count, why);
    for (int q = 0; q < on->point_count; q++)
        face->viscosity[q] = on->point[q].viscosity;

    flow_kind flow = wall_at(problem, where) ? wall_at(problem, where)->flow : FLOW_NO_SLIP;
    face_plane plane = face_plane_of(&discrete->space, discrete->start, problem->grid.resolution,
                                     where.cell, where.side);
    node_frame fixed = flow == FLOW_SLIP   ? (node_frame){1, {plane.normal}}
                       : flow == FLOW_OPEN ? (node_frame){2, {plane.tangent[0], plane.tangent[1]}}
                                           : (node_frame){0};
    if (flow == FLOW_NO_SLIP || flow == FLOW_VELOCITY)
        frame_fix_all(&fixed);
    for (int d = 0; d < fixed.count; d++) {
        face->fixes = mat3_add_scaled(face->fixes, 1, dyad(fixed.direction[d]));
        for (int i = 0; i < discrete->space.side_size; i++)
            if (face->joint[i])
                frame_fix(&face->joint[i]->fixed, fixed.direction[d],
                          fixed.count < 3 ? plane.slack : 0.5);
    }
    return MHDREF_OK;
}

status wall_forces_create(wall_forces **made, pool *memory, const wall_rows *reaction,
                          const time_level *now, failure *why)
{
    const discretisation *discrete = reaction->weak.on.discrete;
    ALLOCATE(memory, *made, 1, why);
    wall_forces *dealer = *made;
    TRY(form_create(&dealer->loads, memory, discrete, why));
    keep_wall_loads(&dealer->loads, true);
    TRY(wall_stress_create(&dealer->stress, memory, &dealer->loads.on, why));
    ALLOCATE(memory, dealer->owner, discrete->space.node_count, why);
    ALLOCATE(memory, dealer->joint_of, discrete->space.node_count, why);
    for (int node = 0; node < discrete->space.node_count; node++)
        dealer->owner[node] = NO_WALL;
    for (int s = 0; s < reaction->side_count; s++)
        TRY(find_owners(dealer, memory, reaction->side[s], why));
    for (int s = 0; s < reaction->side_count; s++)
        TRY(add_rim(dealer, memory, now, reaction->side[s], why));
    return MHDREF_OK;
}

/* The wall acts on the fluid with `reaction`, and the fluid on the wall with its opposite. */
static void add_reaction(wrench *sum, vec3 position, vec3 reaction)
{
    sum->force = vec3_sub(sum->force, reaction);
    sum->torque = vec3_sub(sum->torque, vec3_cross(position, reaction));
}

/* Puts the face's load in the place of τn, in the directions that it does not fix. */
static status apply_load(wall_forces *dealer, const rim_face *face, const time_level *now,
                         failure *why)
{
    form *loads = &dealer->loads;
    if (face->is_loaded) {
        TRY(form_visit(loads, face->where, now, why));
        element_evaluate(&loads->on, IN_WALL_P, now->solution, loads->on.scratch[0]);
    }
    for (int q = 0; q < dealer->stress.point_count; q++) {
        vec3 load = {{0}}, *traction = &dealer->stress.traction[q];
        for (int t = 0; face->is_loaded && t < loads->placed_count; t++)
            load = vec3_add_scaled(load, -loads->placed[t].factor * loads->on.point[q].measure,
                                   term_flux(&loads->placed[t], q, &loads->on.scratch[0][q]).u);
        *traction = vec3_add(load, mat3_apply(face->fixes, vec3_sub(*traction, load)));
    }
    return MHDREF_OK;
}

static status take_traction(wall_forces *dealer, rim_face *face, const time_level *now, wrench *sum,
                            failure *why)
{
    const spaces *space = &dealer->stress.discrete->space;
    wall_stress_visit(&dealer->stress, face->where, now, face->viscosity);
    face->area = dealer->stress.area;
    TRY(apply_load(dealer, face, now, why));
    for (int i = 0, side = face->where.side; i < space->side_size; i++) {
        joint *at = face->joint[i];
        if (!at)
            continue;
        vec3 taken = wall_stress_test(&dealer->stress, side, space->side_node[side][i]);
        add_reaction(sum, now->position[at->node], taken);
        at->rest = vec3_sub(at->rest, taken);
        at->weight = mat3_add_scaled(at->weight, face->area, face->fixes);
    }
    return MHDREF_OK;
}

/* r becomes (Σ a P)⁻¹ r. The sum is singular in the free directions, where r is only round-off. */
static void divide_rest(joint *at)
{
    mat3 free = mat3_diagonal(1);
    for (int d = 0; d < at->fixed.count; d++)
        free = mat3_add_scaled(free, -1, dyad(at->fixed.direction[d]));
    mat3 weight = mat3_add_scaled(at->weight, at->fixed.count ? mat3_trace(at->weight) : 1, free);
    at->rest =
        vec3_scale(mat3_apply_transposed(mat3_cofactor(weight), at->rest), 1 / mat3_det(weight));
}

status wall_forces_deal(wall_forces *dealer, const time_level *now, const double *rows,
                        wrench *on_condition, failure *why)
{
    const discretisation *discrete = dealer->loads.on.discrete;
    memset(on_condition, 0, (size_t)(discrete->problem->condition_count + 1) * sizeof(wrench));
    for (int node = 0; node < discrete->space.node_count; node++)
        if (dealer->owner[node] >= 0)
            add_reaction(&on_condition[dealer->owner[node]], now->position[node],
                         vec3_at(rows + 3 * node));
    for (joint *at = dealer->joint; at < dealer->joint + dealer->joint_count; at++)
        *at = (joint){at->node, at->fixed, .rest = vec3_at(rows + 3 * at->node)};
    for (rim_face *face = dealer->rim; face < dealer->rim + dealer->rim_count; face++)
        TRY(take_traction(dealer, face, now, &on_condition[face->condition], why));
    for (int j = 0; j < dealer->joint_count; j++)
        divide_rest(&dealer->joint[j]);
    for (const rim_face *face = dealer->rim; face < dealer->rim + dealer->rim_count; face++) {
        joint *const *at = face->joint;
        for (int i = 0; i < discrete->space.side_size; i++)
            if (at[i])
                add_reaction(&on_condition[face->condition], now->position[at[i]->node],
                             vec3_scale(mat3_apply(face->fixes, at[i]->rest), face->area));
    }
    return MHDREF_OK;
}
