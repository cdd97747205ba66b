#include "beyond/common/common.h"

#include "base/number.h"
#include "fem/flat_walls.h"

void let_pressure_jump(mhd_problem *problem)
{
    problem->pressure_by_region |= !problem_entry(problem, "scheme", "pressure");
}

status refuse_ragged_interfaces(const mhd_problem *problem,
                                bool (*is_loaded)(const mhd_problem *problem, int face),
                                failure *why)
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
