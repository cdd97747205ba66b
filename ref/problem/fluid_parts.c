/* The parts into which solids split the fluid, and the zones into which regions split those. */
#include "base/number.h"
#include "fem/flat_walls.h"
#include "fem/quadrature.h"
#include "formula/tape.h"
#include "problem/reading.h"

#include <string.h>

/* Mean densities that differ by less than this share are equal: it is the rounding of their sums.
 */
#define SAME_DENSITY 1e-12

enum { UNSEEN = -2 };

static void flood_part(mhd_problem *problem, int first, int *queue)
{
    const mesh *grid = &problem->grid;
    int part = problem->cell_part[first] = problem->part_count++, length = 1;
    queue[0] = first;
    problem->part_is_closed[part] = true;
    for (int i = 0; i < length; i++)
        for (int side = 0; side < 4; side++) {
            int face = grid->cell_face[queue[i]][side];
            const int *cell = grid->face[face].cell;
            int next = cell[cell[0] == queue[i]];
            if (next < 0)
                problem->part_is_closed[part] &= problem_face_flow(problem, face) < FLOW_OPEN;
            else if (problem->cell_part[next] == UNSEEN)
                problem->cell_part[queue[length++] = next] = part;
        }
}

static status number_parts(mhd_problem *problem, pool *scratch, failure *why)
{
    int cells = problem->grid.cell_count, *queue;
    ALLOCATE(scratch, queue, cells, why);
    ALLOCATE(&problem->memory, problem->cell_part, cells, why);
    ALLOCATE(&problem->memory, problem->part_is_closed, cells, why);
    for (int cell = 0; cell < cells; cell++)
        problem->cell_part[cell] = problem_is_solid(problem, cell) ? -1 : UNSEEN;
    for (int cell = 0; cell < cells; cell++)
        if (problem->cell_part[cell] == UNSEEN)
            flood_part(problem, cell, queue);
    return MHDREF_OK;
}

typedef struct {
    int count, *of_cell, *child;
} cell_classes;

/* Moves the cells of a group from their classes to new ones. */
static status split_classes(cell_classes *classes, const mesh_group *group, pool *scratch,
                            failure *why)
{
    int first_new = classes->count;
    GROW(scratch, classes->child, first_new, why);
    for (int m = 0; m < group->count; m++) {
        int *own = &classes->of_cell[group->member[m]];
        if (*own >= 0 && classes->child[*own] < first_new)
            classes->child[*own] = classes->count++;
        *own = *own < 0 ? -1 : classes->child[*own];
    }
    return MHDREF_OK;
}

/* The cells of a material in which a comparison holds; none if it cuts through any. */
static void find_branch(const mhd_problem *problem, int material_index, const field *comparison,
                        const quadrature *rule, mesh_group *branch)
{
    const mesh *grid = &problem->grid;
    branch->count = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double met = 0, here;
        for (int q = 0; problem->cell_material[cell] == material_index && q < rule->count; q++) {
            vec3 x = lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell), rule->point[q],
                                          NULL);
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
static status split_at_jumps(mhd_problem *problem, cell_classes *classes, pool *scratch,
                             failure *why)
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
            TRY(split_classes(classes, &branch, scratch, why));
        }
    }
    return MHDREF_OK;
}

static status number_zones(mhd_problem *problem, pool *scratch, failure *why)
{
    const mesh *grid = &problem->grid;
    int *number, *zone;
    ALLOCATE(&problem->memory, zone, grid->cell_count, why);
    memcpy(zone, problem->cell_part, (size_t)grid->cell_count * sizeof *zone);
    cell_classes classes = {problem->part_count, zone, NULL};
    for (int g = 0; g < grid->region_count; g++)
        TRY(split_classes(&classes, &grid->region[g], scratch, why));
    if (problem->motion == MOTION_LAGRANGIAN && problem_has_gravity(problem) &&
        problem->pressure_by_region && !problem->exact && !problem->is_of_format_2)
        TRY(split_at_jumps(problem, &classes, scratch, why));
    ALLOCATE(scratch, number, classes.count, why);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        if (zone[cell] >= 0 && !number[zone[cell]])
            number[zone[cell]] = ++problem->zone_count;
        zone[cell] = zone[cell] < 0 ? -1 : number[zone[cell]] - 1;
    }
    problem->cell_zone = zone;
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
    ALLOCATE(&problem->memory, problem->zone_density, problem->zone_count, why);
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int q = 0, zone = problem->cell_zone[cell]; zone >= 0 && q < rule.count; q++) {
            mat3 derivative;
            vec3 x = lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell), rule.point[q],
                                          &derivative);
            double density, weight = rule.weight[q] * fabs(mat3_det(derivative));
            TRY(field_evaluate(problem->materials[problem->cell_material[cell]].property[DENSITY],
                               1, &x, &x, 0, &density, why));
            volume[zone] += weight;
            if (weight > 0)
                problem->zone_density[zone] +=
                    (density - problem->zone_density[zone]) * (weight / volume[zone]);
        }
    return MHDREF_OK;
}

/* The unknown is p − ρᵣ g·x, which jumps where ρᵣ does. */
static status check_densities_agree(const mhd_problem *problem, failure *why)
{
    for (int face = 0; face < problem->grid.face_count; face++) {
        const int *cell = problem->grid.face[face].cell;
        if (cell[1] < 0 || problem_is_solid(problem, cell[0]) || problem_is_solid(problem, cell[1]))
            continue;
        double a = problem->zone_density[problem->cell_zone[cell[0]]],
               b = problem->zone_density[problem->cell_zone[cell[1]]];
        if (fabs(a - b) > SAME_DENSITY * fabs(a))
            return CASE_FAIL(&problem->source->text, problem_entry(problem, KEY_PRESSURE_SPACE),
                             why,
                             "under gravity, regions of unequal density need pressure = by-region, "
                             "and the densities %s and %s meet near %s",
                             number_rounded(a, 13).text, number_rounded(b, 13).text,
                             point_text(face_centre(&problem->grid, face)).text);
    }
    return MHDREF_OK;
}

static bool has_density_jump(const mhd_problem *problem, const int *cell)
{
    if (!problem->zone_density ||
        problem->cell_material[cell[0]] == problem->cell_material[cell[1]])
        return false;
    const field *density[2];
    for (int i = 0; i < 2; i++)
        density[i] = problem->materials[problem->cell_material[cell[i]]].property[DENSITY];
    return density[0]->root[0] != density[1]->root[0];
}

/* A region whose edge cuts through cells has teeth. A tension or a weight would pull them flat, in
 * a flow that belongs to no smooth surface. */
static status check_interfaces(const mhd_problem *problem, pool *scratch, failure *why)
{
    const mesh *grid = &problem->grid;
    vec3 *last_normal;
    ALLOCATE(scratch, last_normal, grid->vertex_count, why);
    for (int face = 0; face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (cell[1] < 0 || problem_face_is_fixed(problem, face))
            continue;
        const case_entry *cut = problem->source->cut_by[cell[!problem->source->cut_by[cell[0]]]];
        if (!cut || !((problem->face_tension && problem->face_tension[face] > 0) ||
                      has_density_jump(problem, cell)))
            continue;
        vec3 normal = face_normal(grid, face);
        int vertex[3];
        mesh_face_vertices(grid, face, vertex);
        for (int v = 0; v < 3; last_normal[vertex[v++]] = normal)
            if (vec3_norm(vec3_cross(normal, last_normal[vertex[v]])) > sin(LEAST_KINK))
                return CASE_FAIL(&problem->source->text, cut, why,
                                 "it cuts through cells, so the surface between the liquids is "
                                 "ragged near %s, and its weight or tension would drive a false "
                                 "flow. Put it on the cells' faces, with `warp` or in Gmsh",
                                 point_text(face_centre(grid, face)).text);
    }
    return MHDREF_OK;
}

static status divide(mhd_problem *problem, pool *scratch, failure *why)
{
    TRY(number_parts(problem, scratch, why));
    if (!problem_entry(problem, KEY_PRESSURE_SPACE))
        problem->pressure_by_region = problem_has_gravity(problem) || problem->face_tension;
    TRY(number_zones(problem, scratch, why));
    if (problem_has_gravity(problem))
        TRY(find_mean_densities(problem, scratch, why));
    if (!problem->is_of_format_2)
        TRY(check_interfaces(problem, scratch, why));
    return problem->zone_density && !problem->pressure_by_region
               ? check_densities_agree(problem, why)
               : MHDREF_OK;
}

status divide_fluid(mhd_problem *problem, failure *why)
{
    pool scratch = {0};
    status result = divide(problem, &scratch, why);
    pool_release(&scratch);
    return result;
}
