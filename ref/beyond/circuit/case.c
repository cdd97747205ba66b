/* The circuit's keys, and the thin walls and electrodes that cannot be. */
#include "base/number.h"
#include "base/text.h"
#include "beyond/circuit/circuit.h"

/* Of |u||B|: the field along a wall that its motion may induce. */
#define INDUCTION_LIMIT 1e-6

const case_key CIRCUIT_KEYS[] = {
    {"boundary", "conductance", .needs = "electric = thin-wall", .is_electric = true,
     .formulas = 1},
    {"boundary", "current", .needs = "electric = electrode, in a case without [exact]",
     .is_electric = true, .formulas = 1},
    {"boundary", "current_density", .needs = "electric = current-density", .is_electric = true,
     .formulas = 1},
    {0}};

status circuit_read_wall(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                         failure *why)
{
    int kind = ELECTRIC_POTENTIAL;
    TRY(case_choice(use_entry(given, "electric"), ELECTRIC_NAMES, LENGTH(ELECTRIC_NAMES), &kind,
                    why));
    wall->electric = (electric_kind)kind;
    if (kind == ELECTRIC_THIN_WALL) {
        TRY(require_entry(given, "electric", "conductance", "0.01", why));
        return case_field(entry_in(given, "conductance"), 1, &wall->conductance, why);
    }
    if (kind == ELECTRIC_ELECTRODE) {
        if (!problem->exact)
            TRY(require_entry(given, "electric", "current", "0 for one that floats", why));
        return join_terminal(problem, given, wall, "current", "electric", &problem->electrodes,
                             &problem->electrode_count, &wall->electrode, why);
    }
    if (kind != ELECTRIC_CURRENT_DENSITY || (problem->exact && !entry_in(given, "current_density")))
        return MHDREF_OK;
    TRY(require_entry(given, "electric", "current_density", "-1e4", why));
    return case_field(entry_in(given, "current_density"), 1, &wall->current_density, why);
}

static status check_conductances(const mhd_problem *problem, pool *scratch, failure *why)
{
    quadrature rule;
    TRY(quadrature_triangle(scratch, problem->quadrature_degree, &rule, why));
    FOR_WALL_FACES (where, wall, problem)
        for (int q = 0; wall->conductance && q < rule.count; q++) {
            vec3 x =
                face_point(&problem->grid, where.face, rule.point[q].at[0], rule.point[q].at[1]);
            double value;
            TRY(field_evaluate(wall->conductance, 1, &x, &x, 0, &value, why));
            if (!(value > 0))
                return REFUSE(
                    why,
                    "%s must be positive, but is %g at %s; a wall that does not conduct is "
                    "electric = insulating",
                    field_origin(wall->conductance), value, point_text(x).text);
        }
    return MHDREF_OK;
}

static status refuse_contact(const mhd_problem *problem, const wall_condition *one,
                             const wall_condition *other, int face, failure *why)
{
    const wall_condition *electrode = one->electrode >= 0 ? one : other;
    other = electrode == one ? other : one;
    return REFUSE(
        why, "%s: the electrode %s touches the %s %s near %s, which shorts it. %s",
        problem->electrodes[electrode->electrode].origin, text_show(electrode->name).text,
        other->electrode >= 0 ? "electrode" : "potential wall", text_show(other->name).text,
        point_text(face_centre(&problem->grid, face)).text,
        other->electrode >= 0
            ? "Part them, or make them one electrode by naming both in one section"
            : "A wall is potential unless it is given another kind, such as electric = insulating");
}

/* Perfect conductors that share a vertex have one potential. */
static status check_electrodes(const mhd_problem *problem, pool *scratch, failure *why)
{
    const wall_condition **holder;
    ALLOCATE(scratch, holder, problem->grid.vertex_count, why);
    FOR_WALL_FACES (where, wall, problem) {
        if (wall->electric != ELECTRIC_ELECTRODE && wall->electric != ELECTRIC_POTENTIAL)
            continue;
        int vertex[3];
        mesh_face_vertices(&problem->grid, where.face, vertex);
        for (int v = 0; v < 3; v++) {
            if (holder[vertex[v]] && holder[vertex[v]]->electrode != wall->electrode)
                return refuse_contact(problem, wall, holder[vertex[v]], where.face, why);
            holder[vertex[v]] = wall;
        }
    }
    return MHDREF_OK;
}

status circuit_check_walls(mhd_problem *problem, failure *why)
{
    SCRATCH pool scratch = {0};
    TRY(check_conductances(problem, &scratch, why));
    return problem->electrode_count ? check_electrodes(problem, &scratch, why) : MHDREF_OK;
}

/* Thin walls and electrodes have Ohm's law of a conductor at rest. A `velocity` wall slides, or
 * with `lagrangian` moves altogether. A free surface may carry its thin wall in any way. */
static status check_conductor(mesh_element *on, const wall_condition *wall, failure *why)
{
    const mhd_problem *problem = on->discrete->problem;
    for (const quadrature_point *at = on->point; at < on->point + on->point_count; at++) {
        double sources[SOURCE_COUNT];
        TRY(field_evaluate(problem->materials->sources, 1, &at->position, &at->start, at->time,
                           sources, why));
        vec3 b = vec3_at(sources + SOURCE_FIELD), u = {{0}};
        if (wall->velocity)
            TRY(field_evaluate(wall->velocity, 1, &at->position, &at->start, at->time, u.at, why));
        vec3 moves = problem_is_lagrangian(problem) ? u : vec3_tangential(u, at->normal);
        if (wall->velocity ? vec3_norm(vec3_tangential(vec3_cross(moves, b), at->normal)) >
                                 INDUCTION_LIMIT * vec3_norm(u) * vec3_norm(b)
                           : vec3_norm(b) > 0)
            return REFUSE(
                why,
                "%s: the %s %s moves through the magnetic field near %s, and the u×B that "
                "this induces in it is not modelled. Pose the case in the frame of that "
                "wall, or make it insulating or give it a `potential`",
                problem->path, ELECTRIC_NAMES[wall->electric], text_show(wall->name).text,
                point_text(at->position).text);
    }
    return MHDREF_OK;
}

status circuit_check_motion(const discretisation *discrete, const time_level *now, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    FOR_WALL_FACES (where, wall, problem) {
        flow_kind flow = problem_face_flow(problem, where.face);
        if ((flow == FLOW_VELOCITY && (wall->conductance || wall->electrode >= 0)) ||
            (flow == FLOW_TRACTION && wall->conductance && problem_mesh_moves(problem))) {
            element_place(&circuit_of(discrete)->on, where, now);
            TRY(check_conductor(&circuit_of(discrete)->on, wall, why));
        }
    }
    return MHDREF_OK;
}
