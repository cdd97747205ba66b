#include "mesh/faces.h"

#include "base/disjoint_sets.h"

#include <string.h>

/* Two cells' nodes on a shared face may differ by this share of the face's size. */
static const double FACE_GAP = 1e-9;

status faces_connect(mesh *grid, const mesh_parts *parts, int *face_of, failure *why)
{
    SCRATCH pool scratch = {0};
    int sides = 4 * grid->cell_count, total = sides + parts->triangle_count, *number, different;
    index_set *set;
    ALLOCATE(&scratch, set, total, why);
    ALLOCATE(&scratch, number, total, why);
    for (int s = 0; s < total; s++) {
        for (int v = 0; v < 3; v++)
            set[s][v] = s < sides ? grid->cell_vertex[s / 4][OUTWARD_CORNERS[s % 4][v]]
                                  : parts->triangle[s - sides][v];
        set[s][3] = -1;
    }
    TRY(index_sets_number(set, total, number, &different, why));
    memcpy(face_of, number + sides, parts->triangle_count * sizeof *number);

    ALLOCATE(&grid->memory, grid->cell_face, grid->cell_count, why);
    ALLOCATE(&grid->memory, grid->face, different, why);
    for (int s = 0; s < sides; s++) {
        mesh_face *face = &grid->face[grid->cell_face[s / 4][s % 4] = number[s]];
        if (number[s] == grid->face_count)
            grid->face[grid->face_count++] = (mesh_face){{s / 4, -1}, {s % 4, -1}};
        else if (face->cell[1] < 0)
            *face = (mesh_face){{face->cell[0], s / 4}, {face->side[0], s % 4}};
        else
            return REFUSE(why, "three cells share a face: %s, %s and %s",
                          name_cell(grid, face->cell[0], parts->cell_label).text,
                          name_cell(grid, face->cell[1], parts->cell_label).text,
                          name_cell(grid, s / 4, parts->cell_label).text);
    }
    return MHDREF_OK;
}

int face_corners(const int vertex[4], int side, int corner[4])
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

void mesh_face_vertices(const mesh *grid, int face, int vertex[3])
{
    const int *of_cell = grid->cell_vertex[grid->face[face].cell[0]];
    int corner[4] = {0};
    face_corners(of_cell, grid->face[face].side[0], corner);
    for (int v = 0; v < 3; v++)
        vertex[v] = of_cell[corner[v]];
}

static status check_neighbours(const mesh *grid, const mesh_face *face, const long long *label,
                               failure *why)
{
    vec3 node[2][MAX_LATTICE_SIZE];
    int parity[2], degree = grid->degree;
    for (int i = 0; i < 2; i++) {
        int corner[4] = {0};
        parity[i] = face_corners(grid->cell_vertex[face->cell[i]], face->side[i], corner);
        if (degree > 1) /* vertices with one number are one point */
            permute_nodes(degree, mesh_cell_nodes(grid, face->cell[i]), corner, node[i]);
    }
    const char *fault = NULL;
    if (parity[0] == parity[1])
        fault = "lie on the same side of their common face: the mesh is folded there";
    /* The face's nodes now come first in both cells. */
    for (int i = 0; degree > 1 && i < (degree + 1) * (degree + 2) / 2; i++) {
        vec3 edge = vec3_sub(node[0][degree], node[0][0]), gap = vec3_sub(node[0][i], node[1][i]);
        if (vec3_dot(gap, gap) > FACE_GAP * FACE_GAP * vec3_dot(edge, edge))
            fault = "do not conform: their nodes differ on their common face";
    }
    if (fault)
        return REFUSE(why, "%s and %s %s", name_cell(grid, face->cell[0], label).text,
                      name_cell(grid, face->cell[1], label).text, fault);
    return MHDREF_OK;
}

status faces_check(const mesh *grid, const long long *label, failure *why)
{
    SCRATCH pool scratch = {0};
    int *parent, pieces = grid->cell_count;
    ALLOCATE(&scratch, parent, grid->cell_count, why);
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
    return REFUSE(
        why,
        "the mesh is in %d pieces that share no face, such as those of %s and %s. Each "
        "would have free constants of its own: run them one by one or, if they touch, join "
        "them in Gmsh with BooleanFragments or Coherence",
        pieces, name_cell(grid, 0, label).text, name_cell(grid, apart, label).text);
}
