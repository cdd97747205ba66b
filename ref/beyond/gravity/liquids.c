/* The liquids that gravity tells apart, and the cases in which it cannot leave them at rest. */
#include "base/number.h"
#include "base/text.h"

#include "beyond/gravity/gravity.h"
#include "formula/tape.h"

/* Mean densities that differ by less than this share are equal: it is the rounding of their sums.
 */
#define SAME_DENSITY 1e-12

/* The cells of a material in which a comparison holds; none if it cuts through any. */
static void find_branch(const mhd_problem *problem, int material_index, const field *comparison,
                        const quadrature *rule, mesh_group *branch)
{
    const mesh *grid = &problem->grid;
    branch->count = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double met = 0, here;
        for (int q = 0; problem->cell_material[cell] == material_index && q < rule->count; q++) {
            vec3 x = cell_point(grid, cell, rule->point[q]);
            field_evaluate_unchecked(comparison, 1, &x, &x, 0, &here);
            met += here;
        }
        if (met == rule->count) {
            branch->member[branch->count++] = cell;
        } else if (met != 0) {
            branch->count = 0;
            break;
        }
    }
}

/* A density such as if(z < 0, 2, 1) makes two liquids, if the cells follow its jump. */
static status split_at_jumps(mhd_problem *problem, pool *scratch, failure *why)
{
    formula_graph *graph = &problem->source->graph;
    quadrature rule;
    mesh_group branch = {0};
    formula *part = NULL;
    TRY(quadrature_tetrahedron(scratch, problem->quadrature_degree, &rule, why));
    ALLOCATE(scratch, branch.member, problem->grid.cell_count, why);
    for (int m = 0; m < problem->material_count; m++) {
        const field *density = problem->materials[m].property[DENSITY], *comparison;
        int count = graph_collect(graph, density->root, 1);
        GROW(scratch, part, count, why);
        memcpy(part, graph->list, (size_t)count * sizeof *part);
        for (int i = 0; i < count; i++) {
            if (graph->node[part[i]].op != OP_LESS && graph->node[part[i]].op != OP_LESS_EQUAL)
                continue;
            TRY(field_compile(graph, &part[i], 1, density->origin, &comparison, why));
            find_branch(problem, m, comparison, &rule, &branch);
            TRY(split_classes(problem->cell_zone, problem->grid.cell_count, &problem->zone_count,
                              &branch, 1, AS_MET, why));
        }
    }
    return MHDREF_OK;
}

/* A running mean, which a uniform density leaves exact. */
static status find_mean_densities(mhd_problem *problem, pool *scratch, failure *why)
{
    const mesh *grid = &problem->grid;
    quadrature rule;
    double *volume;
    TRY(quadrature_tetrahedron(scratch, problem->quadrature_degree, &rule, why));
    ALLOCATE(scratch, volume, problem->zone_count, why);
    gravity_data *gravity = model_data(problem, &GRAVITY);
    ALLOCATE(&problem->memory, gravity->zone_density, problem->zone_count, why);
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int q = 0, zone = problem->cell_zone[cell]; zone >= 0 && q < rule.count; q++) {
            mat3 derivative;
            vec3 x = lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell), rule.point[q],
                                          &derivative);
            double density, weight = rule.weight[q] * fabs(mat3_det(derivative));
            TRY(field_evaluate(material_of(problem, cell)->property[DENSITY], 1, &x, &x, 0,
                               &density, why));
            volume[zone] += weight;
            if (weight > 0)
                gravity->zone_density[zone] +=
                    (density - gravity->zone_density[zone]) * (weight / volume[zone]);
        }
    return MHDREF_OK;
}

/* The unknown is p − ρᵣ g·x, which jumps where ρᵣ does. */
static status check_densities_agree(const mhd_problem *problem, failure *why)
{
    for (int face = 0; face < problem->grid.face_count; face++) {
        const int *cell = problem->grid.face[face].cell;
        if (!problem_face_is_in_fluid(problem, face))
            continue;
        double a = mean_density(problem, cell[0]), b = mean_density(problem, cell[1]);
        if (fabs(a - b) > SAME_DENSITY * fabs(a))
            return REFUSE_ENTRY(
                problem_entry(problem, "scheme", "pressure"), why,
                "under gravity, regions of unequal density need pressure = by-region, "
                "and the densities %.13g and %.13g meet near %s",
                a, b, point_text(face_centre(&problem->grid, face)).text);
    }
    return MHDREF_OK;
}

bool gravity_loads_face(const mhd_problem *problem, int face)
{
    const int *cell = problem->grid.face[face].cell;
    return has_gravity(problem) && *material_of(problem, cell[0])->property[DENSITY]->root !=
                                       *material_of(problem, cell[1])->property[DENSITY]->root;
}

/* Fluid at rest has a pressure that grows with depth, so a uniform one on an upright wall drives
 * it. A wall is level up to this slope. */
#define LEAST_SLOPE 1e-3

static status check_upright_openings(const mhd_problem *problem, failure *why)
{
    vec3 g = gravity_of(problem)->g;
    FOR_WALL_FACES (where, wall, problem)
        if (problem_face_flow(problem, where.face) == FLOW_OPEN && !wall->bears_head &&
            !field_varies_in_space(wall->pressure) &&
            vec3_norm(vec3_cross(face_normal(&problem->grid, where.face), g)) >
                LEAST_SLOPE * vec3_norm(g))
            return REFUSE(
                why,
                "%s: the open wall %s is not level, but its pressure is uniform, so "
                "gravity would pour the fluid through it. For a duct that goes on, add the "
                "head ρ g·x to `pressure`; for a spout into air, use flow = traction",
                problem->path, text_show(wall->name).text);
    return MHDREF_OK;
}

status gravity_find_liquids(mhd_problem *problem, failure *why)
{
    if (!has_gravity(problem))
        return MHDREF_OK;
    SCRATCH pool scratch = {0};
    bool is_guarded = !problem->exact && !problem->is_of_format_2;
    let_pressure_jump(problem);
    if (is_guarded && problem_is_lagrangian(problem) && problem->pressure_by_region)
        TRY(split_at_jumps(problem, &scratch, why));
    TRY(find_mean_densities(problem, &scratch, why));
    if (!problem->pressure_by_region)
        TRY(check_densities_agree(problem, why));
    return is_guarded ? check_upright_openings(problem, why) : MHDREF_OK;
}
