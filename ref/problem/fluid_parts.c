/* The parts into which solids split the fluid, and the zones into which regions split those. */
#include "base/disjoint_sets.h"
#include "base/number.h"
#include "fem/flat_walls.h"
#include "problem/case_reader.h"

status split_classes(int *label, int items, int *count, const mesh_group *groups, int group_count,
                     class_order order, failure *why)
{
    SCRATCH pool memory = {0};
    int *child = NULL, *number, made = *count;
    for (int g = 0; g < group_count; g++) {
        int first_new = made; /* the group's members move from their classes to new ones */
        GROW(&memory, child, first_new, why);
        for (int m = 0; m < groups[g].count; m++) {
            int *class = &label[groups[g].member[m]];
            if (*class >= 0 && child[*class] < first_new)
                child[*class] = made++;
            *class = *class < 0 ? -1 : child[*class];
        }
    }
    ALLOCATE(&memory, number, made, why); /* from 1, for those that are not empty */
    *count = 0;
    for (int i = 0; i < items; i++)
        if (label[i] >= 0 && !number[label[i]])
            number[label[i]] = ++*count;
    for (int class = 0, kept = 0; order == AS_MADE && class < made; class ++)
        number[class] = number[class] ? ++kept : 0;
    for (int i = 0; i < items; i++)
        label[i] = label[i] < 0 ? -1 : number[label[i]] - 1;
    return MHDREF_OK;
}

status divide_fluid(mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    int cells = problem->part_count = grid->cell_count, *parent;
    ALLOCATE(&problem->memory, problem->cell_part, cells, why);
    ALLOCATE(&problem->memory, problem->cell_zone, cells, why);
    parent = problem->cell_zone;
    for (int cell = 0; cell < cells; cell++)
        parent[cell] = cell;
    for (int face = 0; face < grid->face_count; face++)
        if (problem_face_is_in_fluid(problem, face)) {
            int root = root_of(parent, grid->face[face].cell[0]);
            parent[root_of(parent, grid->face[face].cell[1])] = root;
        }
    for (int cell = 0; cell < cells; cell++)
        problem->cell_part[cell] = problem_is_solid(problem, cell) ? -1 : root_of(parent, cell);
    TRY(split_classes(problem->cell_part, cells, &problem->part_count, NULL, 0, AS_MET, why));
    ALLOCATE(&problem->memory, problem->part_is_closed, problem->part_count, why);
    memset(problem->part_is_closed, true, (size_t)problem->part_count * sizeof(bool));
    FOR_WALL_FACES (where, wall, problem)
        if (problem_face_flow(problem, where.face) >= FLOW_OPEN)
            problem->part_is_closed[problem->cell_part[where.cell]] = false;
    memcpy(problem->cell_zone, problem->cell_part, (size_t)cells * sizeof(int));
    problem->zone_count = problem->part_count;
    return split_classes(problem->cell_zone, cells, &problem->zone_count, grid->region,
                         grid->region_count, AS_MET, why);
}

static bool is_loaded(const mhd_problem *problem, int face)
{
    FOR_MODELS (each, MODELS_BEYOND, loads_face)
        if ((*each)->loads_face(problem, face))
            return true;
    return false;
}

status refuse_ragged_interfaces(const mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    SCRATCH pool memory = {0};
    vec3 *last_normal;
    ALLOCATE(&memory, last_normal, grid->vertex_count, why);
    for (int face = 0; face < grid->face_count && !problem->is_of_format_2; face++) {
        const int *cell = grid->face[face].cell;
        if (!problem_face_is_in_fluid(problem, face))
            continue;
        case_entry *cut = problem->source->cut_by[cell[!problem->source->cut_by[cell[0]]]];
        if (!cut || !is_loaded(problem, face))
            continue;
        vec3 normal = face_normal(grid, face);
        int vertex[3];
        mesh_face_vertices(grid, face, vertex);
        for (int v = 0; v < 3; last_normal[vertex[v++]] = normal)
            if (vec3_norm(vec3_cross(normal, last_normal[vertex[v]])) > sin(LEAST_KINK))
                return REFUSE_ENTRY(cut, why,
                                    "it cuts through cells, so the surface between the liquids is "
                                    "ragged near %s, and its weight or tension would drive a false "
                                    "flow. Put it on the cells' faces, with `warp` or in Gmsh",
                                    point_text(face_centre(grid, face)).text);
    }
    return MHDREF_OK;
}
