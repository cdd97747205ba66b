#include "run/monitor/monitor.h"

#include "base/number.h"
#include "base/text.h"
#include "fem/flat_walls.h"

/* Of ∮|u|: what a closed domain tolerates as the net flux of its walls' formulas. */
#define NET_FLUX_LIMIT 1e-3
/* Of the walls' flow: what their nodes may add to it, or lose of it. */
#define LEAK_LIMIT 0.01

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
    return FAIL(
        why, MHDREF_BAD_INPUT,
        "%s: the walls' velocities have a net flux of %.3g out of a closed domain at t = %g, which "
        "no incompressible flow can have. Balance them, or make a wall open or traction",
        field_origin(discrete->problem->conditions[discrete->driven->condition].velocity), net,
        data_time(discrete, now));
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
    return FAIL(why, MHDREF_BAD_INPUT,
                "%s: on this mesh the `velocity` walls have a net flux of %.2g out of a closed "
                "domain, though their formulas balance, so fluid would be %s throughout it. Use "
                "`corners = normal`, or smaller faces, or make one wall open or traction",
                problem->path, sum.net, sum.net > 0 ? "made" : "lost");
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
                "%s: the edges that the wall %s shares with others change its flow by %.2g, from "
                "%.3g. Use smaller faces there, or a velocity that vanishes at the edges",
                problem->path, text_show(wall->name).text, leak, own.net);
        checks->warned_of_edges = true;
        warn_host(&checks->discrete->host,
                  "with this rule for `corners`, shared edges change the flow through the wall %s "
                  "by %.2g, from %.3g. With corners = normal each wall keeps its own",
                  text_show(wall->name).text, leak, own.net);
    }
    return MHDREF_OK;
}

/* With [exact], sources make up for a wall's motion, and what the nodes miss is a part of the error
 * that is measured. */
status monitor_walls(monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    bool guards = checks->discrete->is_guarded && !problem->exact;
    if (guards)
        TRY_MODELS(discrete->model, check_data, discrete, now, why);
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
                    "%s: at t = %g a `velocity` wall has carried the edge of the slip wall %s out "
                    "of its plane, by %.2g near %s, so fluid would cross it. Let that wall move "
                    "along the slip wall only, or leave its `corners` at the default",
                    problem->path, now->time, wall->name, off,
                    point_text(discrete->start[node[i]]).text);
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
