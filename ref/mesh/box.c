/* The box mesh. Each brick is cut into the six tetrahedra around the diagonal from its corner with
 * even grid indices to its corner with odd ones: one for each order of the three axes. */
#include "mesh/mesh.h"

typedef struct {
    vec3 low, high;
    const int *bricks;
    mesh_parts parts;
    vec3 *node;
    mesh_surface wall[6];
} box;

static double grid_line(const box *shape, int axis, int index)
{
    double low = shape->low.at[axis], high = shape->high.at[axis];
    return index == shape->bricks[axis] ? high : low + (high - low) * index / shape->bricks[axis];
}

/* Walks from the even corner to the odd one along the axes in the given order. */
static void add_cell(box *shape, const int brick[3], const int axes[3])
{
    int cell = shape->parts.cell_count++, *vertex = shape->parts.cell_vertex[cell], index[4][3];
    const int *n = shape->bricks;
    for (int v = 0; v < 4; v++) {
        for (int step = 0; step < 3; step++) {
            int axis = axes[step];
            index[v][axis] = brick[axis] + (brick[axis] + (step < v)) % 2;
            shape->node[4 * cell + v].at[axis] = grid_line(shape, axis, index[v][axis]);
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
        int *triangle = shape->wall[w].triangle[shape->wall[w].count++];
        for (int v = 0; v < 3; v++)
            triangle[v] = touching[v];
    }
}

static status build_box(pool *scratch, mesh *grid, box *shape, failure *why)
{
    static const char *const names[6] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                     {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    const int *n = shape->bricks, count = n[0] * n[1] * n[2];
    ALLOCATE(scratch, shape->node, 24 * count, why);
    shape->parts = (mesh_parts){.vertex_count = (n[0] + 1) * (n[1] + 1) * (n[2] + 1),
                                .degree = 1,
                                .node = shape->node,
                                .surface_count = 6,
                                .surface = shape->wall};
    ALLOCATE(scratch, shape->parts.cell_vertex, 6 * count, why);
    for (int w = 0; w < 6; w++) {
        shape->wall[w].name = names[w];
        ALLOCATE(scratch, shape->wall[w].triangle, 2 * count / n[w / 2], why);
    }
    for (int b = 0; b < count; b++)
        for (int order = 0; order < 6; order++)
            add_cell(shape, (const int[]){b % n[0], b / n[0] % n[1], b / n[0] / n[1]},
                     orders[order]);
    return mesh_build(grid, &shape->parts, why);
}

status mesh_box(mesh *grid, vec3 low, vec3 high, const int bricks[3], failure *why)
{
    double cells = 6;
    for (int axis = 0; axis < 3; axis++) {
        double width = high.at[axis] - low.at[axis];
        if (!(width > 0 && isfinite(width)))
            return FAIL(why, MHDREF_BAD_INPUT, "the box needs finite bounds with %cmin < %cmax",
                        "xyz"[axis], "xyz"[axis]);
        if (bricks[axis] < 1)
            return FAIL(why, MHDREF_BAD_INPUT, "the box needs at least one brick along %c",
                        "xyz"[axis]);
        cells *= bricks[axis];
    }
    if (cells > MAX_MESH_CELLS)
        return FAIL(why, MHDREF_BAD_INPUT, "the box would have %.0f cells; the limit is %d", cells,
                    MAX_MESH_CELLS);
    pool scratch = {0};
    box shape = {.low = low, .high = high, .bricks = bricks};
    status result = build_box(&scratch, grid, &shape, why);
    pool_release(&scratch);
    TRY(result);
    return mesh_sort(grid, why);
}
