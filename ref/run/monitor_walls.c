#include "run/monitor.h"

#include "base/number.h"
#include "fem/flat_walls.h"

/* Of ∮|u|: what a closed domain tolerates as the net flux of its walls' formulas. */
#define NET_FLUX_LIMIT 1e-3
/* Of ∮|u| over the driven walls. The normals of flat walls are known no better. */
#define LEAK_LIMIT 1e-6

enum { ANY = -1 };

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

/* The lift's flow out through the faces of one condition or one part of the fluid: ∮u·n, and
 * ∮|u·n|. */
typedef struct {
    double net, both_ways;
} wall_flow;

static wall_flow lift_through(monitor *checks, const time_level *now, int condition, int part)
{
    const mhd_problem *problem = checks->discrete->problem;
    face_rule *on = &checks->rule;
    wall_flow sum = {0};
    for (int face = 0; face < problem->grid.face_count; face++) {
        if (problem->face_condition[face] < 0 ||
            (condition != ANY && problem->face_condition[face] != condition) ||
            (part != ANY && problem->cell_part[problem->grid.face[face].cell[0]] != part))
            continue;
        face_rule_visit(on, &problem->grid.face[face], checks->discrete->start, now->position);
        for (int q = 0; q < on->rule.count; q++) {
            double flow =
                vec3_dot(face_rule_interpolate(on, q, (const vec3 *)checks->lift), on->area[q]);
            sum.net += flow;
            sum.both_ways += fabs(flow);
        }
    }
    return sum;
}

/* The formulas balance, but what the nodes hold of them may not. With [exact], that is a part of
 * the error that is measured. */
static status warn_of_source(monitor *checks, const time_level *now, int part, double speed,
                             failure *why)
{
    const discretisation *discrete = checks->discrete;
    if (checks->warned_of_source || discrete->problem->exact ||
        !monitor_looks_at(discrete->problem, now->step))
        return MHDREF_OK;
    TRY(discretisation_lift(discrete, now, checks->lift, why));
    double net = lift_through(checks, now, ANY, part).net;
    checks->warned_of_source = fabs(net) > NET_FLUX_LIMIT * speed;
    if (checks->warned_of_source)
        warn_host(&discrete->host,
                  "on this mesh the `velocity` walls have a net flux of %s out of a closed domain, "
                  "though their formulas balance, so fluid is %s throughout it. Edges that are "
                  "held at rest and coarse faces do that: make one wall open or traction, or give "
                  "profiles that vanish at the edges",
                  number_rounded(net, 2).text, net > 0 ? "made" : "lost");
    return MHDREF_OK;
}

/* A `velocity` wall is meant to hold the fluid if its formula is zero. */
static status is_tight(const mhd_problem *problem, const wall_condition *wall, bool *tight,
                       failure *why)
{
    vec3 anywhere = {{0}}, velocity;
    *tight = wall->flow == FLOW_NO_SLIP || wall->flow == FLOW_SLIP;
    if (wall->flow != FLOW_VELOCITY || problem->exact || !field_is_constant(wall->velocity))
        return MHDREF_OK;
    TRY(field_evaluate(wall->velocity, 1, &anywhere, &anywhere, 0, velocity.at, why));
    *tight = vec3_norm(velocity) == 0;
    return MHDREF_OK;
}

/* Only a driven wall's edge can leave a flow in a tight wall: a net one, or as much in as out. */
static status warn_of_leaks(monitor *checks, const time_level *now, double speed, failure *why)
{
    const discretisation *discrete = checks->discrete;
    bool has_lift = false, tight;
    for (int c = 0; c < discrete->problem->condition_count; c++) {
        const wall_condition *wall = &discrete->problem->conditions[c];
        TRY(is_tight(discrete->problem, wall, &tight, why));
        if (!tight)
            continue;
        if (!has_lift)
            TRY(discretisation_lift(discrete, now, checks->lift, why));
        has_lift = true;
        wall_flow flow = lift_through(checks, now, c, ANY);
        double leak = fmax(fabs(flow.net), flow.both_ways / 2);
        if (!(leak > LEAK_LIMIT * speed))
            continue;
        checks->warned_of_leak = true;
        bool is_driven = wall->flow == FLOW_VELOCITY;
        warn_host(&discrete->host,
                  "a flow of %s %s the %s wall %s, since a `velocity` wall wins on their shared "
                  "edge. To stop it, %sgive the wall that moves corners = rest",
                  number_rounded(leak, 2).text,
                  discrete->problem->motion == MOTION_LAGRANGIAN ? "moves" : "passes through",
                  is_driven ? "resting" : FLOW_NAMES[wall->flow], wall->name,
                  is_driven ? "make this one no-slip, and " : "");
    }
    return MHDREF_OK;
}

status monitor_walls(monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    if (!discrete->driven_count)
        return MHDREF_OK;
    double speeds = 0;
    for (int part = 0; part < discrete->problem->part_count; part++) {
        double net, speed;
        TRY(sum_formulas(discrete, &checks->rule, now, part, &net, &speed, why));
        if (discrete->problem->part_is_closed[part] && !(fabs(net) <= NET_FLUX_LIMIT * speed))
            TRY(confirm_net_flux(checks, now, part, why));
        if (discrete->problem->part_is_closed[part])
            TRY(warn_of_source(checks, now, part, speed, why));
        speeds += speed;
    }
    return checks->warned_of_leak ? MHDREF_OK : warn_of_leaks(checks, now, speeds, why);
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
                return FAIL(why, MHDREF_STOPPED,
                            "%s: at t = %s a `velocity` wall has carried the edge of the slip wall "
                            "%s out of its plane, by %s near %s, so fluid would cross it. Let that "
                            "wall move along the slip wall only, or give it corners = rest",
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
