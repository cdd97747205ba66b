/* The geometry of the cells, and a mesh built from its parts. */
#include "base/number.h"
#include "mesh/faces.h"

#include <stdio.h>
#include <string.h>

/* A cell is flat if its determinant is below this share of its longest edge cubed. */
static const double FLAT = 1e-14;

cell_name name_cell(const mesh *grid, int cell, const long long *label)
{
    cell_name name;
    snprintf(name.text, sizeof name.text, "%s %lld near %s", label ? "element" : "cell",
             label ? label[cell] : cell,
             point_text(mesh_position(grid, cell, (lattice_node){{1, 1, 1, 1}})).text);
    return name;
}

void permute_nodes(int degree, const vec3 *node, const int corner[4], vec3 *permuted)
{
    lattice_node old = {{0}};
    for (int z = 0; z <= degree; z++)
        for (int y = 0; y <= degree - z; y++)
            for (int x = 0; x <= degree - z - y; x++) {
                old.count[corner[0]] = degree - x - y - z;
                old.count[corner[1]] = x;
                old.count[corner[2]] = y;
                old.count[corner[3]] = z;
                *permuted++ = node[lattice_index(old)];
            }
}

/* The sum runs in the order of the global vertex numbers, from a vertex of the point's own edge or
 * face, and the weights of nodes off that edge or face are exactly zero. */
vec3 mesh_position(const mesh *grid, int cell, lattice_node where)
{
    const int *vertex = grid->cell_vertex[cell], degree = grid->degree;
    int corner[4] = {0}, total = 0;
    for (int v = 0; v < 4; v++) {
        int rank = 0;
        for (int w = 0; w < 4; w++)
            rank += vertex[w] < vertex[v] || (vertex[w] == vertex[v] && w < v);
        corner[rank] = v;
        total += where.count[v];
    }
    double factor[4][MAX_LATTICE_DEGREE + 1] = {{1}, {1}, {1}, {1}};
    int anchor = 0;
    for (int v = 3; v >= 0; v--) {
        int count = where.count[corner[v]];
        anchor = count ? corner[v] : anchor;
        for (int n = 0; n < degree; n++)
            factor[v][n + 1] = factor[v][n] * (degree * count - n * total) / (total * (n + 1));
    }
    const vec3 *node = mesh_cell_nodes(grid, cell);
    vec3 origin = mesh_corner(grid, cell, anchor), sum = {{0}};
    lattice_node at = {{0}};
    for (int z = 0; z <= degree; z++)
        for (int y = 0; y <= degree - z; y++)
            for (int x = 0; x <= degree - z - y; x++) {
                int rest = degree - x - y - z;
                double weight = factor[0][rest] * factor[1][x] * factor[2][y] * factor[3][z];
                if (weight == 0)
                    continue;
                at.count[corner[0]] = rest;
                at.count[corner[1]] = x;
                at.count[corner[2]] = y;
                at.count[corner[3]] = z;
                if (rest * total == degree * where.count[corner[0]] &&
                    x * total == degree * where.count[corner[1]] &&
                    y * total == degree * where.count[corner[2]])
                    return node[lattice_index(at)];
                sum = vec3_add_scaled(sum, weight, vec3_sub(node[lattice_index(at)], origin));
            }
    return vec3_add(origin, sum);
}

status mesh_set_degree(mesh *grid, int degree, failure *why)
{
    if (degree < 1 || degree > MAX_LATTICE_DEGREE)
        return REFUSE(why, "the geometry's degree must be 1 to %d, not %d", MAX_LATTICE_DEGREE,
                      degree);
    if (degree == grid->degree)
        return MHDREF_OK;
    size_t size = lattice_size(degree);
    vec3 *node;
    ALLOCATE(&grid->memory, node, grid->cell_count * size, why);
    for (int c = 0; c < grid->cell_count; c++)
        for (size_t i = 0; i < size; i++)
            node[c * size + i] = mesh_position(grid, c, lattice_node_at(degree, (int)i));
    pool_free(&grid->memory, grid->node);
    grid->node = node;
    grid->degree = degree;
    return MHDREF_OK;
}

/* The orientation is that of the Jacobian at the centroid, where the basis has these gradients. */
static status orient_cell(mesh *grid, const mesh_parts *parts, int cell, const vec3 *gradient,
                          failure *why)
{
    size_t size = lattice_size(grid->degree);
    const vec3 *given = parts->node + cell * size;
    int *vertex = grid->cell_vertex[cell];
    double longest = 0;
    bool repeats = false;
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < v; w++) {
            vec3 edge = vec3_sub(mesh_corner(grid, cell, v), mesh_corner(grid, cell, w));
            longest = worst_of(longest, vec3_norm(edge));
            repeats = repeats || vertex[v] == vertex[w];
        }
    mat3 slope = {0};
    for (size_t i = 1; i < size; i++)
        for (int c = 0; c < 3; c++)
            slope.row[c] =
                vec3_add_scaled(slope.row[c], given[i].at[c] - given[0].at[c], gradient[i]);
    double det = mat3_det(slope);
    if (repeats || !isfinite(det) || !(fabs(det) > FLAT * longest * longest * longest))
        return REFUSE(why, "%s is degenerate: %s", name_cell(grid, cell, parts->cell_label).text,
                      repeats         ? "it has one vertex twice"
                      : isfinite(det) ? "it has no volume"
                                      : "its volume is not a finite number");
    if (det < 0) {
        permute_nodes(grid->degree, given, (const int[]){0, 1, 3, 2}, grid->node + cell * size);
        vertex[2] = parts->cell_vertex[cell][3];
        vertex[3] = parts->cell_vertex[cell][2];
    }
    return MHDREF_OK;
}

status mesh_build(mesh *grid, const mesh_parts *parts, failure *why)
{
    if (parts->cell_count < 1 || parts->cell_count > MAX_MESH_CELLS)
        return REFUSE(why, "a mesh has 1 to %d cells, not %d", MAX_MESH_CELLS, parts->cell_count);
    if (parts->source) {
        grid->resolution = parts->source->resolution;
        grid->periodic = parts->source->periodic;
        grid->lost_groups = parts->source->lost_groups;
    }
    grid->vertex_count = parts->vertex_count;
    grid->cell_count = parts->cell_count;
    grid->degree = parts->degree;
    size_t nodes = (size_t)parts->cell_count * lattice_size(parts->degree);
    ALLOCATE(&grid->memory, grid->cell_vertex, grid->cell_count, why);
    ALLOCATE(&grid->memory, grid->node, nodes, why);
    memcpy(grid->cell_vertex, parts->cell_vertex, grid->cell_count * sizeof *grid->cell_vertex);
    memcpy(grid->node, parts->node, nodes * sizeof *grid->node);

    double value[MAX_LATTICE_SIZE];
    vec3 gradient[MAX_LATTICE_SIZE];
    lagrange_evaluate(grid->degree, lattice_point(0, 0), value, gradient);
    for (int c = 0; c < grid->cell_count; c++)
        TRY(orient_cell(grid, parts, c, gradient, why));

    SCRATCH pool scratch = {0};
    int *face_of;
    ALLOCATE(&scratch, face_of, parts->triangle_count, why);
    TRY(faces_connect(grid, parts, face_of, why));
    TRY(faces_check(grid, parts->cell_label, why));
    return groups_build(grid, parts, face_of, why);
}

void mesh_release(mesh *grid)
{
    pool_release(&grid->memory);
    *grid = (mesh){0};
}

void mesh_bounds(const mesh *grid, vec3 *low, vec3 *high)
{
    box_around(grid->node, grid->cell_count * lattice_size(grid->degree), low, high);
}
