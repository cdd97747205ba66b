/* The box mesh. Each brick is cut into the six tetrahedra around the diagonal from its corner with
 * even grid indices to its corner with odd ones: one for each order of the three axes. */
#include "mesh/mesh.h"

#include <string.h>

/* Walks from the even corner to the odd one along the axes in the given order. */
static void add_cell(mesh_parts *parts, const box_planes *shape, const int brick[3],
                     const int axes[3])
{
    int cell = parts->cell_count++, *vertex = parts->cell_vertex[cell], index[4][3];
    const int *n = shape->bricks;
    for (int v = 0; v < 4; v++) {
        for (int step = 0; step < 3; step++) {
            int axis = axes[step];
            index[v][axis] = brick[axis] + (brick[axis] + (step < v)) % 2;
            parts->node[4 * cell + v].at[axis] = shape->at[axis][index[v][axis]];
        }
        vertex[v] = index[v][0] + (n[0] + 1) * (index[v][1] + (n[1] + 1) * index[v][2]);
    }
    for (int w = 0; w < 6; w++) {
        int touching[4], count = 0;
        for (int v = 0; v < 4; v++)
            if (index[v][w / 2] == w % 2 * n[w / 2])
                touching[count++] = vertex[v];
        if (count != 3)
            continue;
        memcpy(parts->triangle[parts->triangle_count], touching, sizeof *parts->triangle);
        parts->surface[w].member[parts->surface[w].count++] = parts->triangle_count++;
    }
}

status mesh_box(mesh *grid, const box_planes *shape, failure *why)
{
    static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    SCRATCH pool scratch = {0};
    const int *n = shape->bricks, count = n[0] * n[1] * n[2];
    mesh_group wall[6] = {{.name = "xmin"}, {.name = "xmax"}, {.name = "ymin"},
                          {.name = "ymax"}, {.name = "zmin"}, {.name = "zmax"}};
    mesh_parts parts = {.vertex_count = (n[0] + 1) * (n[1] + 1) * (n[2] + 1),
                        .degree = 1,
                        .surface_count = 6,
                        .surface = wall};
    ALLOCATE(&scratch, parts.node, 24 * count, why);
    ALLOCATE(&scratch, parts.cell_vertex, 6 * count, why);
    ALLOCATE(&scratch, parts.triangle, 4 * (count / n[0] + count / n[1] + count / n[2]), why);
    for (int w = 0; w < 6; w++)
        ALLOCATE(&scratch, wall[w].member, 2 * count / n[w / 2], why);
    for (int b = 0; b < count; b++)
        for (int order = 0; order < 6; order++)
            add_cell(&parts, shape, (const int[]){b % n[0], b / n[0] % n[1], b / n[0] / n[1]},
                     orders[order]);
    TRY(mesh_build(grid, &parts, why));
    return mesh_sort(grid, why);
}
