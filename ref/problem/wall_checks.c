/* Sheets, electrodes and openings that cannot be. */
#include "base/number.h"
#include "base/text.h"
#include "fem/quadrature.h"
#include "problem/reading.h"

static status check_conductances(const mhd_problem *problem, pool *scratch, failure *why)
{
    const mesh *grid = &problem->grid;
    quadrature rule;
    TRY(quadrature_triangle(scratch, problem->quadrature_degree, &rule, why));
    for (int face = 0; face < grid->face_count; face++) {
        int c = problem->face_condition[face];
        const field *conductance = c < 0 ? NULL : problem->conditions[c].conductance;
        for (int q = 0; conductance && q < rule.count; q++) {
            vec3 x =
                lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, grid->face[face].cell[0]),
                                     reference_face_point(grid->face[face].side[0],
                                                          rule.point[q].at[0], rule.point[q].at[1]),
                                     NULL);
            double value;
            TRY(field_evaluate(conductance, 1, &x, &x, 0, &value, why));
            if (!(value > 0))
                return FAIL(why, MHDREF_BAD_INPUT,
                            "%s must be positive, but is %s at %s; a wall that does not conduct is "
                            "electric = insulating",
                            field_origin(conductance), number_rounded(value, 6).text,
                            point_text(x).text);
        }
    }
    return MHDREF_OK;
}

static status refuse_contact(const mhd_problem *problem, const wall_condition *one,
                             const wall_condition *other, int face, failure *why)
{
    const wall_condition *electrode = one->electrode >= 0 ? one : other;
    other = electrode == one ? other : one;
    return FAIL(
        why, MHDREF_BAD_INPUT,
        "%s: the electrode %s touches the %s %s near %s, which shorts it. %s",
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
    for (int face = 0; face < problem->grid.face_count; face++) {
        if (problem->face_condition[face] < 0)
            continue;
        const wall_condition *wall = &problem->conditions[problem->face_condition[face]];
        if (wall->electric != ELECTRIC_ELECTRODE && wall->electric != ELECTRIC_POTENTIAL)
            continue;
        int vertex[3];
        mesh_face_vertices(&problem->grid, face, vertex);
        for (int v = 0; v < 3; v++) {
            if (holder[vertex[v]] && holder[vertex[v]]->electrode != wall->electrode)
                return refuse_contact(problem, wall, holder[vertex[v]], face, why);
            holder[vertex[v]] = wall;
        }
    }
    return MHDREF_OK;
}

/* Without a given pressure the flow rates of a part must balance, and its pressure has no level. */
static status check_outlets(const mhd_problem *problem, pool *scratch, failure *why)
{
    bool *has_pressure;
    ALLOCATE(scratch, has_pressure, problem->part_count, why);
    for (int pass = 0; pass < 2; pass++)
        for (int face = 0; face < problem->grid.face_count; face++) {
            if (problem->face_condition[face] < 0 || problem_face_flow(problem, face) < FLOW_OPEN)
                continue;
            int outlet = problem->conditions[problem->face_condition[face]].outlet;
            int part = problem->cell_part[problem->grid.face[face].cell[0]];
            has_pressure[part] |= outlet < 0;
            if (pass && !has_pressure[part])
                return FAIL(why, MHDREF_BAD_INPUT,
                            "%s: the flow rate through %s cannot be set: the fluid near %s needs "
                            "another open or traction wall, with a given pressure, to balance it",
                            problem->outlets[outlet].origin,
                            text_show(problem->outlets[outlet].name).text,
                            point_text(face_centre(&problem->grid, face)).text);
        }
    return MHDREF_OK;
}

/* Fluid at rest has a pressure that grows with depth, so a uniform one on an upright wall drives
 * it. A wall is level up to this slope. */
#define LEAST_SLOPE 1e-3

static status check_upright_openings(const mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    for (int face = 0; face < grid->face_count; face++) {
        if (problem->face_condition[face] < 0 || problem_face_flow(problem, face) != FLOW_OPEN)
            continue;
        const wall_condition *wall = &problem->conditions[problem->face_condition[face]];
        if (!wall->bears_head && !field_varies_in_space(wall->pressure) &&
            vec3_norm(vec3_cross(face_normal(grid, face), problem->gravity)) >
                LEAST_SLOPE * vec3_norm(problem->gravity))
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s: the open wall %s is not level, but its pressure is uniform, so "
                        "gravity would pour the fluid through it. For a duct that goes on, add the "
                        "head ρ g·x to `pressure`; for a spout into air, use flow = traction",
                        problem->path, text_show(wall->name).text);
    }
    return MHDREF_OK;
}

static status check_all(mhd_problem *problem, pool *scratch, failure *why)
{
    if (problem_has_electric(problem, ELECTRIC_THIN_WALL))
        TRY(check_conductances(problem, scratch, why));
    if (vec3_norm(problem->gravity) > 0 && !problem->exact && !problem->is_of_format_2)
        TRY(check_upright_openings(problem, why));
    if (problem->electrode_count)
        TRY(check_electrodes(problem, scratch, why));
    return problem->outlet_count ? check_outlets(problem, scratch, why) : MHDREF_OK;
}

status check_walls(mhd_problem *problem, failure *why)
{
    pool scratch = {0};
    status result = check_all(problem, &scratch, why);
    pool_release(&scratch);
    return result;
}
