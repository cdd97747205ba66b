#include "run/monitor/monitor.h"

#include "base/number.h"
#include "base/text.h"
#include "fem/flat_walls.h"

/* Of ∮|u|: what a closed domain tolerates as the net flux of its walls' formulas. */
#define NET_FLUX_LIMIT 1e-3
/* Of the walls' flow: what their nodes may add to it, or lose of it. */
#define LEAK_LIMIT 0.01
/* Of |u||B|: the field along a wall that its motion may induce. */
#define INDUCTION_LIMIT 1e-6

static const wall_condition *wall_of_face(const mhd_problem *problem, int face)
{
    return wall_at(problem, (site){.face = face});
}

/* ∮u·n and ∮|u| of the driven walls' formulas, around one part of the fluid. */
static status sum_formulas(const discretisation *discrete, face_rule *on, const time_level *now,
                           int part, double *net, double *speed, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    *net = *speed = 0;
    for (int face = 0; face < problem->grid.face_count; face++) {
        const wall_condition *wall = wall_of_face(problem, face);
        if (!wall || wall->flow != FLOW_VELOCITY ||
            problem->cell_part[problem->grid.face[face].cell[0]] != part)
            continue;
        face_rule_visit(on, &problem->grid.face[face], discrete->start, now->position);
        TRY(field_evaluate(wall->velocity, on->rule.count, on->position, on->start,
                           data_time(discrete, now), on->values, why));
        for (int q = 0; q < on->rule.count; q++) {
            vec3 velocity = vec3_at(on->values + 3 * q);
            *net += vec3_dot(velocity, on->area[q]);
            *speed += vec3_norm(velocity) * vec3_norm(on->area[q]);
        }
    }
    return MHDREF_OK;
}

/* On a coarse mesh the run's own rule can show a flux that is none, so the finest rule decides. */
static status confirm_net_flux(monitor *checks, const time_level *now, int part, failure *why)
{
    const discretisation *discrete = checks->discrete;
    double net, speed;
    TRY(sum_formulas(discrete, &checks->fine_rule, now, part, &net, &speed, why));
    if (fabs(net) <= NET_FLUX_LIMIT * speed)
        return MHDREF_OK;
    return FAIL(why, MHDREF_BAD_INPUT,
                "%s: the walls' velocities have a net flux of %s out of a closed domain at t = %s, "
                "which no incompressible flow can have. Balance them, or make a wall open or "
                "traction",
                field_origin(discrete->problem->conditions[discrete->driven->condition].velocity),
                number_rounded(net, 3).text, number_rounded(data_time(discrete, now), 6).text);
}

static void add_flow(const face_rule *on, const vec3 *nodal, wall_flow *sum)
{
    for (int q = 0; q < on->rule.count; q++) {
        vec3 u = face_rule_interpolate(on, q, nodal);
        sum->net += vec3_dot(u, on->area[q]);
        sum->both_ways += fabs(vec3_dot(u, on->area[q]));
        sum->speed += vec3_norm(u) * vec3_norm(on->area[q]);
    }
}

/* The formulas balance, but what the nodes hold of them may not. */
static status check_nodal_balance(monitor *checks, const time_level *now, int part, failure *why)
{
    const mhd_problem *problem = checks->discrete->problem;
    wall_flow sum = {0};
    for (int face = 0; face < problem->grid.face_count; face++)
        if (wall_of_face(problem, face) &&
            problem->cell_part[problem->grid.face[face].cell[0]] == part) {
            face_rule_visit(&checks->rule, &problem->grid.face[face], checks->discrete->start,
                            now->position);
            add_flow(&checks->rule, (const vec3 *)checks->lift, &sum);
        }
    if (fabs(sum.net) <= LEAK_LIMIT * flow_scale(sum.both_ways, sum.speed))
        return MHDREF_OK;
    return FAIL(
        why, MHDREF_BAD_INPUT,
        "%s: on this mesh the `velocity` walls have a net flux of %s out of a closed domain, "
        "though their formulas balance, so fluid would be %s throughout it. Use "
        "`corners = normal`, or smaller faces, or make one wall open or traction",
        problem->path, number_rounded(sum.net, 2).text, sum.net > 0 ? "made" : "lost");
}

status monitor_nodal_flow(monitor *checks, const time_level *now, int condition, bool of_lift,
                          wall_flow *sum, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    const field *velocity = problem->conditions[condition].velocity;
    face_rule *on = &checks->rule;
    *sum = (wall_flow){0};
    for (int face = 0; (of_lift || velocity) && face < problem->grid.face_count; face++) {
        if (problem->face_condition[face] != condition ||
            problem_is_solid(problem, problem->grid.face[face].cell[0]))
            continue;
        face_rule_visit(on, &problem->grid.face[face], discrete->start, now->position);
        for (const int *node = on->node; !of_lift && node < on->node + on->node_count; node++)
            TRY(field_evaluate(velocity, 1, &now->position[*node], &discrete->start[*node],
                               data_time(discrete, now), checks->nodal[*node].at, why));
        add_flow(on, of_lift ? (const vec3 *)checks->lift : checks->nodal, sum);
    }
    return MHDREF_OK;
}

/* Only shared edges can change a wall's flow. The default rule mends that, if the wall has a node
 * of its own. The others are the user's choice. */
static status check_edges(monitor *checks, const time_level *now, double speed, failure *why)
{
    const mhd_problem *problem = checks->discrete->problem;
    bool is_chosen = false;
    for (int c = 0; c < problem->condition_count; c++)
        is_chosen |=
            problem->conditions[c].velocity && problem->conditions[c].corners != CORNERS_NORMAL;
    for (int c = 0; c < problem->condition_count && !checks->warned_of_edges; c++) {
        const wall_condition *wall = &problem->conditions[c];
        wall_flow lifted, own;
        if (wall->flow >= FLOW_OPEN || (!is_chosen && !wall->velocity))
            continue;
        TRY(monitor_nodal_flow(checks, now, c, true, &lifted, why));
        TRY(monitor_nodal_flow(checks, now, c, false, &own, why));
        double leak = own.speed > 0 || !is_chosen ? fabs(lifted.net - own.net)
                                                  : fmax(fabs(lifted.net), lifted.both_ways / 2);
        if (!(leak > LEAK_LIMIT * flow_scale(own.both_ways, speed)))
            continue;
        if (!is_chosen)
            return FAIL(
                why, MHDREF_BAD_INPUT,
                "%s: the edges that the wall %s shares with others change its flow by %s, "
                "from %s. Use smaller faces there, or a velocity that vanishes at the edges",
                problem->path, text_show(wall->name).text, number_rounded(leak, 2).text,
                number_rounded(own.net, 3).text);
        checks->warned_of_edges = true;
        warn_host(&checks->discrete->host,
                  "with this rule for `corners`, shared edges change the flow through the wall %s "
                  "by %s, from %s. With corners = normal each wall keeps its own",
                  text_show(wall->name).text, number_rounded(leak, 2).text,
                  number_rounded(own.net, 3).text);
    }
    return MHDREF_OK;
}

/* Sheets and electrodes have Ohm's law of a conductor at rest. A `velocity` wall slides, or with
 * `lagrangian` moves altogether. A free surface may carry its sheet in any way. */
static status check_conductor(monitor *checks, const time_level *now, int face, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    const wall_condition *wall = wall_of_face(problem, face);
    flow_kind flow = problem_face_flow(problem, face);
    if (flow != FLOW_VELOCITY &&
        !(flow == FLOW_TRACTION && wall->conductance && problem_mesh_moves(problem)))
        return MHDREF_OK;
    face_rule *on = &checks->rule;
    face_rule_visit(on, &problem->grid.face[face], discrete->start, now->position);
    for (int q = 0; q < on->rule.count; q++) {
        double drive[DRIVE_COUNT];
        TRY(field_evaluate(problem->materials->drive, 1, &on->position[q], &on->start[q], now->time,
                           drive, why));
        vec3 b = vec3_at(drive + DRIVE_FIELD), u = {{0}};
        vec3 normal = vec3_scale(on->area[q], 1 / vec3_norm(on->area[q]));
        if (wall->velocity)
            TRY(field_evaluate(wall->velocity, 1, &on->position[q], &on->start[q], now->time, u.at,
                               why));
        vec3 moves = problem->motion == MOTION_LAGRANGIAN ? u : vec3_tangential(u, normal);
        if (wall->velocity ? vec3_norm(vec3_tangential(vec3_cross(moves, b), normal)) >
                                 INDUCTION_LIMIT * vec3_norm(u) * vec3_norm(b)
                           : vec3_norm(b) > 0)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s: the %s %s moves through the magnetic field near %s, and the u×B that "
                        "this induces in it is not modelled. Pose the case in the frame of that "
                        "wall, or make it insulating or give it a `potential`",
                        problem->path, ELECTRIC_NAMES[wall->electric], text_show(wall->name).text,
                        point_text(on->position[q]).text);
    }
    return MHDREF_OK;
}

/* With [exact], sources make up for a wall's motion, and what the nodes miss is a part of the error
 * that is measured. */
status monitor_walls(monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    bool guards = checks->guards && !problem->exact;
    for (int face = 0; guards && face < problem->grid.face_count; face++) {
        int c = problem->face_condition[face];
        if (c >= 0 && (problem->conditions[c].conductance || problem->conditions[c].electrode >= 0))
            TRY(check_conductor(checks, now, face, why));
    }
    if (!discrete->driven_count)
        return MHDREF_OK;
    if (guards)
        TRY(discretisation_lift(discrete, now, checks->lift, why));
    double speeds = 0;
    for (int part = 0; part < problem->part_count; part++) {
        double net, speed;
        TRY(sum_formulas(discrete, &checks->rule, now, part, &net, &speed, why));
        if (problem->part_is_closed[part] && !(fabs(net) <= NET_FLUX_LIMIT * speed))
            TRY(confirm_net_flux(checks, now, part, why));
        if (problem->part_is_closed[part] && guards)
            TRY(check_nodal_balance(checks, now, part, why));
        speeds += speed;
    }
    return guards ? check_edges(checks, now, speeds, why) : MHDREF_OK;
}

status monitor_slip_planes(const monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    if (!discrete->driven_count || !problem_mesh_moves(problem))
        return MHDREF_OK;
    for (int face = 0; face < problem->grid.face_count; face++) {
        const wall_condition *wall = wall_of_face(problem, face);
        if (!wall || wall->flow != FLOW_SLIP)
            continue;
        int cell = problem->grid.face[face].cell[0], side = problem->grid.face[face].side[0];
        int node[MAX_FACE_NODES], count = spaces_side_nodes(&discrete->space, cell, side, node);
        face_plane plane =
            face_plane_of(&discrete->space, discrete->start, problem->grid.resolution, cell, side);
        double size =
            vec3_norm(vec3_sub(discrete->start[node[count - 1]], discrete->start[node[0]]));
        for (int i = 0; i < count; i++) {
            vec3 moved = vec3_sub(now->position[node[i]], discrete->start[node[i]]);
            double off = fabs(vec3_dot(moved, plane.normal));
            if (off > plane.slack * (vec3_norm(moved) + size))
                return FAIL(
                    why, MHDREF_STOPPED,
                    "%s: at t = %s a `velocity` wall has carried the edge of the slip wall "
                    "%s out of its plane, by %s near %s, so fluid would cross it. Let that "
                    "wall move along the slip wall only, or leave its `corners` at the default",
                    problem->path, number_rounded(now->time, 6).text, wall->name,
                    number_rounded(off, 2).text, point_text(discrete->start[node[i]]).text);
        }
    }
    return MHDREF_OK;
}

void monitor_wall_flux(const monitor *checks, const time_level *now, int wall, double *flow,
                       double *current)
{
    const discretisation *discrete = checks->discrete;
    const mesh *grid = &discrete->problem->grid;
    face_rule on = checks->rule;
    *flow = *current = 0;
    for (int m = 0; m < grid->wall[wall].count; m++) {
        face_rule_visit(&on, &grid->face[grid->wall[wall].member[m]], discrete->start,
                        now->position);
        face_rule_add_fluxes(&on, now->solution, flow, current);
    }
}
