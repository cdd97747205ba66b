/* Each cell is cut at the midpoints of its edges, in its reference coordinates: four children at
 * its corners, and four around a diagonal of the octahedron that is left. A polynomial map
 * restricted to a child has the same degree, so the domain does not change. */
#include "mesh/faces.h"

enum { CHILDREN = 8, HALF_NODES = 10 };

/* The point halfway between two corners of the parent, which may be the same one. */
typedef int halfway[2];

/* Around the diagonal from the middle of edge 01 to the middle of edge 23. */
static const halfway CHILD[CHILDREN][4] = {
    {{0, 0}, {0, 1}, {0, 2}, {0, 3}}, {{0, 1}, {1, 1}, {1, 2}, {1, 3}},
    {{0, 2}, {1, 2}, {2, 2}, {2, 3}}, {{0, 3}, {1, 3}, {2, 3}, {3, 3}},
    {{0, 1}, {2, 3}, {0, 2}, {0, 3}}, {{0, 1}, {2, 3}, {0, 3}, {1, 3}},
    {{0, 1}, {2, 3}, {1, 3}, {1, 2}}, {{0, 1}, {2, 3}, {1, 2}, {0, 2}}};
static const halfway FACE_CHILD[4][3] = {{{0, 0}, {0, 1}, {0, 2}},
                                         {{0, 1}, {1, 1}, {1, 2}},
                                         {{0, 2}, {1, 2}, {2, 2}},
                                         {{0, 1}, {1, 2}, {0, 2}}};

static lattice_node node_between(const int *corner, const halfway ends)
{
    lattice_node node = {{0}};
    node.count[corner[ends[0]]]++;
    node.count[corner[ends[1]]]++;
    return node;
}

/* The order of corners that makes the shortest diagonal the one of CHILD, which keeps the shapes
 * from decaying. A slight bias in a skew direction settles ties, so that neither the numbering nor
 * the last digits of a file do. */
static const int *corners_for_shortest_diagonal(const mesh *grid, int cell)
{
    static const int corners[3][4] = {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}};
    static const vec3 bias = {{1e-2, 0.5772e-2, 0.2718e-2}};
    double length[3];
    int best = 0;
    for (int d = 0; d < 3; d++) {
        vec3 diagonal =
            vec3_sub(mesh_position(grid, cell, node_between(corners[d], (halfway){0, 1})),
                     mesh_position(grid, cell, node_between(corners[d], (halfway){2, 3})));
        length[d] = hypot(vec3_norm(diagonal), vec3_dot(diagonal, bias));
        best = length[d] < length[best] ? d : best;
    }
    return corners[best];
}

static void split_cell(const mesh *coarse, int cell, const int *number, int (*vertex)[4],
                       vec3 *node)
{
    const int *corner = corners_for_shortest_diagonal(coarse, cell);
    for (int child = 0; child < CHILDREN; child++) {
        for (int v = 0; v < 4; v++)
            vertex[child][v] = number[lattice_index(node_between(corner, CHILD[child][v]))];
        for (int i = 0; i < lattice_size(coarse->degree); i++) {
            lattice_node in_child = lattice_node_at(coarse->degree, i), in_parent = {{0}};
            for (int v = 0; v < 4; v++)
                for (int end = 0; end < 2; end++)
                    in_parent.count[corner[CHILD[child][v][end]]] += in_child.count[v];
            *node++ = mesh_position(coarse, cell, in_parent);
        }
    }
}

/* Member m becomes the members children·m, children·m + 1, … */
static status split_groups(pool *scratch, const mesh_group *group, int count, int children,
                           mesh_group **split, failure *why)
{
    ALLOCATE(scratch, *split, count, why);
    for (int g = 0; g < count; g++) {
        mesh_group *made = *split + g;
        *made = (mesh_group){group[g].name, group[g].number, children * group[g].count, NULL};
        ALLOCATE(scratch, made->member, made->count, why);
        for (int i = 0; i < made->count; i++)
            made->member[i] = children * group[g].member[i / children] + i % children;
    }
    return MHDREF_OK;
}

static status refine(mesh *fine, const mesh *coarse, failure *why)
{
    SCRATCH pool scratch = {0};
    size_t size = lattice_size(coarse->degree);
    mesh_parts parts = {.cell_count = CHILDREN * coarse->cell_count,
                        .degree = coarse->degree,
                        .region_count = coarse->region_count,
                        .triangle_count = 4 * coarse->face_count,
                        .source = coarse};
    int *number;
    TRY(mesh_number_nodes(&scratch, coarse, 2, &number, &parts.vertex_count, why));
    ALLOCATE(&scratch, parts.cell_vertex, parts.cell_count, why);
    ALLOCATE(&scratch, parts.node, parts.cell_count * size, why);
    ALLOCATE(&scratch, parts.triangle, parts.triangle_count, why);
    for (int c = 0; c < coarse->cell_count; c++)
        split_cell(coarse, c, number + HALF_NODES * c, parts.cell_vertex + CHILDREN * c,
                   parts.node + CHILDREN * size * c);
    for (int t = 0; t < parts.triangle_count; t++)
        for (int v = 0; v < 3; v++) {
            const mesh_face *face = coarse->face + t / 4;
            lattice_node node = node_between(OUTWARD_CORNERS[face->side[0]], FACE_CHILD[t % 4][v]);
            parts.triangle[t][v] = number[HALF_NODES * face->cell[0] + lattice_index(node)];
        }
    TRY(split_groups(&scratch, coarse->region, parts.region_count, CHILDREN, &parts.region, why));
    TRY(groups_of_faces(&scratch, coarse, &parts.surface, &parts.surface_count, why));
    TRY(split_groups(&scratch, parts.surface, parts.surface_count, 4, &parts.surface, why));
    return mesh_build(fine, &parts, why);
}

status mesh_refine(mesh *fine, const mesh *coarse, failure *why)
{
    if (coarse->cell_count > MAX_MESH_CELLS / CHILDREN)
        return REFUSE(why, "the refined mesh would have %d cells; the limit is %d",
                      CHILDREN * coarse->cell_count, MAX_MESH_CELLS);
    TRY(refine(fine, coarse, why));
    return mesh_sort(fine, why);
}
