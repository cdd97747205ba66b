/* The box mesh. Each brick is cut into the six tetrahedra around the diagonal from its corner with
 * even grid indices to its corner with odd ones: one for each order of the three axes. */
#include "mesh/mesh.h"

#include <string.h>

typedef struct {
    vec3 low, high;
    const int *bricks;
} box;

static double grid_line(const box *shape, int axis, int index)
{
    double low = shape->low.at[axis], high = shape->high.at[axis];
    return index == shape->bricks[axis] ? high : low + (high - low) * index / shape->bricks[axis];
}

/* Walks from the even corner to the odd one along the axes in the given order. */
static void add_cell(mesh_parts *parts, const box *shape, const int brick[3], const int axes[3])
{
    int cell = parts->cell_count++, *vertex = parts->cell_vertex[cell], index[4][3];
    const int *n = shape->bricks;
    for (int v = 0; v < 4; v++) {
        for (int step = 0; step < 3; step++) {
            int axis = axes[step];
            index[v][axis] = brick[axis] + (brick[axis] + (step < v)) % 2;
            parts->node[4 * cell + v].at[axis] = grid_line(shape, axis, index[v][axis]);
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

static status build_box(mesh *grid, const box *shape, failure *why)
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
    return mesh_build(grid, &parts, why);
}

status mesh_box(mesh *grid, vec3 low, vec3 high, const int bricks[3], failure *why)
{
    double cells = 6;
    for (int axis = 0; axis < 3; axis++) {
        double width = high.at[axis] - low.at[axis];
        if (!(width > 0 && isfinite(width)))
            return REFUSE(why, "the box needs finite bounds with %cmin < %cmax", "xyz"[axis],
                          "xyz"[axis]);
        if (bricks[axis] < 1)
            return REFUSE(why, "the box needs at least one brick along %c", "xyz"[axis]);
        cells *= bricks[axis];
    }
    if (cells > MAX_MESH_CELLS)
        return REFUSE(why, "the box would have %.0f cells; the limit is %d", cells, MAX_MESH_CELLS);
    TRY(build_box(grid, &(box){low, high, bricks}, why));
    return mesh_sort(grid, why);
}
