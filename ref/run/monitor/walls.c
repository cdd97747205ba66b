#include "run/monitor/monitor.h"

#include "base/number.h"
#include "base/text.h"
#include "fem/flat_walls.h"

/* Of ∮|u|: what a closed domain tolerates as the net flux of its walls' formulas. */
#define NET_FLUX_LIMIT 1e-3
/* Of the walls' flow: what their nodes may add to it, or lose of it. */
#define LEAK_LIMIT 0.01

status monitor_flow(monitor *checks, const time_level *now, wall_velocity of,
                    const wall_condition *only, int part, wall_flow *sum, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    face_rule *on = of == OF_FORMULA_FINELY ? &checks->fine_rule : &checks->rule;
    double time = data_time(discrete, now);
    *sum = (wall_flow){0};
    FOR_WALL_FACES (where, wall, problem) {
        int beside = problem->cell_part[where.cell];
        const field *given = wall->velocity;
        if (beside < 0 || (only && wall != only) || (part != ANY && beside != part) ||
            (!given && of != OF_LIFT))
            continue;
        face_rule_visit(on, &problem->grid.face[where.face], discrete->start, now->position);
        if (of < OF_NODES)
            TRY(field_evaluate(given, on->rule.count, on->position, on->start, time, on->values,
                               why));
        for (const int *node = on->node; of == OF_NODES && node < on->node + on->node_count; node++)
            TRY(field_evaluate(given, 1, &now->position[*node], &discrete->start[*node], time,
                               checks->nodal[*node].at, why));
        const vec3 *nodal = of == OF_NODES ? checks->nodal : (const vec3 *)checks->lift;
        for (int q = 0; q < on->rule.count; q++) {
            vec3 u =
                of < OF_NODES ? vec3_at(on->values + 3 * q) : face_rule_interpolate(on, q, nodal);
            sum->net += vec3_dot(u, on->area[q]);
            sum->both_ways += fabs(vec3_dot(u, on->area[q]));
            sum->speed += vec3_norm(u) * vec3_norm(on->area[q]);
        }
    }
    return MHDREF_OK;
}

/* On a coarse mesh the run's own rule can show a flux that is none, so the finest rule decides. The
 * formulas may then balance, and what the nodes hold of them still not. */
static status check_balance(monitor *checks, const time_level *now, int part, wall_flow sum,
                            bool of_lift_too, failure *why)
{
    const discretisation *discrete = checks->discrete;
    if (!(fabs(sum.net) <= NET_FLUX_LIMIT * sum.speed))
        TRY(monitor_flow(checks, now, OF_FORMULA_FINELY, NULL, part, &sum, why));
    if (!(fabs(sum.net) <= NET_FLUX_LIMIT * sum.speed))
        return REFUSE(
            why,
            "%s: the walls' velocities have a net flux of %.3g out of a closed domain at t = %g, "
            "which no incompressible flow can have. Balance them, or make a wall open or "
            "traction",
            field_origin(discrete->problem->conditions[discrete->driven->condition].velocity),
            sum.net, data_time(discrete, now));
    if (!of_lift_too)
        return MHDREF_OK;
    TRY(monitor_flow(checks, now, OF_LIFT, NULL, part, &sum, why));
    if (fabs(sum.net) <= LEAK_LIMIT * flow_scale(sum.both_ways, sum.speed))
        return MHDREF_OK;
    return REFUSE(
        why,
        "%s: on this mesh the `velocity` walls have a net flux of %.2g out of a closed domain, "
        "though their formulas balance, so fluid would be %s throughout it. Use "
        "`corners = normal`, or smaller faces, or make one wall open or traction",
        discrete->problem->path, sum.net, sum.net > 0 ? "made" : "lost");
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
        wall_flow lifted, given;
        if (wall->flow >= FLOW_OPEN || (!is_chosen && !wall->velocity))
            continue;
        TRY(monitor_flow(checks, now, OF_LIFT, wall, ANY, &lifted, why));
        TRY(monitor_flow(checks, now, OF_NODES, wall, ANY, &given, why));
        double leak = given.speed > 0 || !is_chosen ? fabs(lifted.net - given.net)
                                                    : fmax(fabs(lifted.net), lifted.both_ways / 2);
        if (!(leak > LEAK_LIMIT * flow_scale(given.both_ways, speed)))
            continue;
        if (!is_chosen)
            return REFUSE(
                why,
                "%s: the edges that the wall %s shares with others change its flow by %.2g, from "
                "%.3g. Use smaller faces there, or a velocity that vanishes at the edges",
                problem->path, text_show(wall->name).text, leak, given.net);
        checks->warned_of_edges = true;
        warn_host(&checks->discrete->host,
                  "with this rule for `corners`, shared edges change the flow through the wall %s "
                  "by %.2g, from %.3g. With corners = normal each wall keeps its own",
                  text_show(wall->name).text, leak, given.net);
    }
    return MHDREF_OK;
}

/* With [exact], sources make up for a wall's motion, and what the nodes miss is a part of the error
 * that is measured. */
status monitor_walls(monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    bool guards = discrete->is_guarded && !problem->exact;
    if (guards)
        TRY_MODELS(discrete->model, check_data, discrete, now, why);
    if (!discrete->driven_count)
        return MHDREF_OK;
    if (guards)
        TRY(discretisation_lift(discrete, now, checks->lift, why));
    double speeds = 0;
    for (int part = 0; part < problem->part_count; part++) {
        wall_flow sum;
        TRY(monitor_flow(checks, now, OF_FORMULA, NULL, part, &sum, why));
        if (problem->part_is_closed[part])
            TRY(check_balance(checks, now, part, sum, guards, why));
        speeds += sum.speed;
    }
    return guards ? check_edges(checks, now, speeds, why) : MHDREF_OK;
}

status monitor_slip_planes(const monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    if (!discrete->driven_count || !problem_mesh_moves(problem))
        return MHDREF_OK;
    FOR_WALL_FACES (where, wall, problem) {
        if (wall->flow != FLOW_SLIP)
            continue;
        int node[MAX_FACE_NODES],
            count = spaces_side_nodes(&discrete->space, where.cell, where.side, node);
        face_plane plane = face_plane_of(&discrete->space, discrete->start,
                                         problem->grid.resolution, where.cell, where.side);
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
