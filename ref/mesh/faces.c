#include "mesh/faces.h"

#include "base/disjoint_sets.h"

#include <stdlib.h>

/* Two cells' nodes on a shared face may differ by this share of the face's size. */
const int OUTWARD_CORNERS[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};

static const double FACE_GAP = 1e-9;

static cell_side sorted_side(int a, int b, int c, int side)
{
    order_pair(&a, &b);
    order_pair(&b, &c);
    order_pair(&a, &b);
    return (cell_side){{a, b, c}, side};
}

static cell_side side_of(const mesh *grid, int side)
{
    const int *vertex = grid->cell_vertex[side / 4];
    return sorted_side(vertex[(side + 1) % 4], vertex[(side + 2) % 4], vertex[(side + 3) % 4],
                       side);
}

void mesh_face_vertices(const mesh *grid, int face, int vertex[3])
{
    cell_side side = side_of(grid, 4 * grid->face[face].cell[0] + grid->face[face].side[0]);
    for (int v = 0; v < 3; v++)
        vertex[v] = side.vertex[v];
}

static int compare_sides(const void *left, const void *right)
{
    const cell_side *a = left, *b = right;
    for (int v = 0; v < 3; v++)
        if (a->vertex[v] != b->vertex[v])
            return a->vertex[v] < b->vertex[v] ? -1 : 1;
    return 0;
}

status side_table_fill(pool *memory, const mesh *grid, side_table *table, failure *why)
{
    int count = 4 * grid->cell_count;
    ALLOCATE(memory, table->first, grid->vertex_count + 2, why);
    ALLOCATE(memory, table->side, count, why);
    int *first = table->first;
    for (int s = 0; s < count; s++)
        first[side_of(grid, s).vertex[0] + 2]++;
    for (int v = 0; v < grid->vertex_count; v++)
        first[v + 2] += first[v + 1];
    for (int s = 0; s < count; s++) {
        cell_side side = side_of(grid, s);
        table->side[first[side.vertex[0] + 1]++] = side;
    }
    for (int v = 0; v < grid->vertex_count; v++)
        qsort(table->side + first[v], first[v + 1] - first[v], sizeof(cell_side), compare_sides);
    return MHDREF_OK;
}

int side_table_find(const side_table *table, const mesh *grid, const int vertex[3])
{
    cell_side key = sorted_side(vertex[0], vertex[1], vertex[2], 0);
    if (key.vertex[0] < 0 || key.vertex[2] >= grid->vertex_count)
        return -1;
    const int *first = table->first + key.vertex[0];
    const cell_side *found =
        bsearch(&key, table->side + first[0], first[1] - first[0], sizeof key, compare_sides);
    return found ? grid->cell_face[found->side / 4][found->side % 4] : -1;
}

status faces_connect(mesh *grid, const side_table *table, const long long *label, failure *why)
{
    int count = 4 * grid->cell_count, faces = 0;
    ALLOCATE(&grid->memory, grid->cell_face, grid->cell_count, why);
    /* Until a side has its face, it holds its partner, or itself on the boundary. */
    for (int s = 0; s < count; s++, faces++) {
        const cell_side *side = table->side + s;
        if (s + 2 < count && compare_sides(side, side + 2) == 0)
            return FAIL(why, MHDREF_BAD_INPUT, "three cells share a face: %s, %s and %s",
                        name_cell(grid, side[0].side / 4, label).text,
                        name_cell(grid, side[1].side / 4, label).text,
                        name_cell(grid, side[2].side / 4, label).text);
        s += s + 1 < count && compare_sides(side, side + 1) == 0;
        int one = side->side, other = table->side[s].side;
        grid->cell_face[one / 4][one % 4] = other;
        grid->cell_face[other / 4][other % 4] = one;
    }
    ALLOCATE(&grid->memory, grid->face, faces, why);
    for (int s = 0; s < count; s++) {
        int *face = &grid->cell_face[s / 4][s % 4], other = *face;
        if (other < s) {
            *face = grid->cell_face[other / 4][other % 4];
            continue;
        }
        *face = grid->face_count++;
        grid->face[*face] = other == s ? (mesh_face){{s / 4, -1}, {s % 4, -1}}
                                       : (mesh_face){{s / 4, other / 4}, {s % 4, other % 4}};
    }
    return MHDREF_OK;
}

/* Lists a cell's corners as the face's vertices in rising order and then the opposite one, and
 * returns the parity of that permutation. */
static int face_corners(const int vertex[4], int side, int corner[4])
{
    corner[3] = side;
    for (int v = 0; v < 4; v++) {
        int rank = 0;
        for (int w = 0; w < 4; w++)
            rank += w != side && vertex[w] < vertex[v];
        if (v != side)
            corner[rank] = v;
    }
    int inversions = 0;
    for (int v = 0; v < 4; v++)
        for (int w = 0; w < v; w++)
            inversions += corner[w] > corner[v];
    return inversions % 2;
}

static status check_neighbours(const mesh *grid, const mesh_face *face, const long long *label,
                               failure *why)
{
    vec3 node[2][MAX_LATTICE_SIZE];
    int parity[2], degree = grid->degree;
    for (int i = 0; i < 2; i++) {
        int corner[4] = {0};
        parity[i] = face_corners(grid->cell_vertex[face->cell[i]], face->side[i], corner);
        permute_nodes(degree, mesh_cell_nodes(grid, face->cell[i]), corner, node[i]);
    }
    const char *fault = NULL;
    if (parity[0] == parity[1])
        fault = "lie on the same side of their common face: the mesh is folded there";
    /* The face's nodes now come first in both cells. */
    vec3 edge = vec3_sub(node[0][degree], node[0][0]);
    double allowed = FACE_GAP * FACE_GAP * vec3_dot(edge, edge);
    for (int i = 0; i < (degree + 1) * (degree + 2) / 2; i++) {
        vec3 gap = vec3_sub(node[0][i], node[1][i]);
        if (vec3_dot(gap, gap) > allowed)
            fault = "do not conform: their nodes differ on their common face";
    }
    if (fault)
        return FAIL(why, MHDREF_BAD_INPUT, "%s and %s %s",
                    name_cell(grid, face->cell[0], label).text,
                    name_cell(grid, face->cell[1], label).text, fault);
    return MHDREF_OK;
}

status faces_check(pool *scratch, const mesh *grid, const long long *label, failure *why)
{
    int *parent, pieces = grid->cell_count;
    ALLOCATE(scratch, parent, grid->cell_count, why);
    for (int c = 0; c < grid->cell_count; c++)
        parent[c] = c;
    for (const mesh_face *face = grid->face; face < grid->face + grid->face_count; face++) {
        if (face->cell[1] < 0)
            continue;
        TRY(check_neighbours(grid, face, label, why));
        int a = root_of(parent, face->cell[0]), b = root_of(parent, face->cell[1]);
        order_pair(&a, &b);
        parent[b] = a;
        pieces -= a != b;
    }
    if (pieces == 1)
        return MHDREF_OK;
    int apart = 1;
    while (parent[apart] != apart)
        apart++;
    return FAIL(why, MHDREF_BAD_INPUT,
                "the mesh is in %d pieces that share no face, such as those of %s and %s. Each "
                "would have free constants of its own: run them one by one or, if they touch, join "
                "them in Gmsh with BooleanFragments or Coherence",
                pieces, name_cell(grid, 0, label).text, name_cell(grid, apart, label).text);
}
