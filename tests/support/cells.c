#include "support/cells.h"

#include "support/harness.h"
#include "support/random.h"

#include <gsl/gsl_permutation.h>

void random_curved_cell(int degree, double bend, vec3 *node)
{
    mat3 shape = {{{{1.3, 0, 0}}, {{0, 0.8, 0}}, {{0, 0, 1.1}}}};
    for (int i = 0; i < 3; i++)
        shape.row[i] = vec3_add_scaled(shape.row[i], 0.2, random_vec3());
    vec3 shift = random_vec3();
    for (int i = 0; i < lattice_size(degree); i++)
        node[i] = vec3_add_scaled(vec3_add(shift, mat3_apply(shape, lattice_point(degree, i))),
                                  bend / (degree * degree), random_vec3());
}

static vec3 bent(vec3 point)
{
    double x = point.at[0], y = point.at[1], z = point.at[2];
    return (vec3){{x + 0.09 * sin(2 * y + 3 * z), y + 0.07 * cos(3 * x - z),
                   z + 0.08 * sin(1 + 2 * x + 3 * y)}};
}

static void order_vertices(const int vertex[4], int order, int ordered[4])
{
    size_t place[4] = {0, 1, 2, 3};
    gsl_permutation permutation = {4, place};
    for (int i = 0; i < order; i++)
        gsl_permutation_next(&permutation);
    for (int i = 0; i < 4; i++)
        ordered[i] = vertex[place[i]];
}

void two_cells(mesh *grid, int degree, int first_order, int second_order)
{
    static const vec3 VERTEX[5] = {
        {{1.1, 0.1, 0}}, {{0, 0.1, -0.1}}, {{0.1, 0.9, 0.2}}, {{0.9, 1, 0.8}}, {{-0.1, 0.2, 1.2}}};
    int vertex[2][4], size = lattice_size(degree);
    order_vertices((int[]){0, 1, 2, 4}, first_order, vertex[0]);
    order_vertices((int[]){0, 2, 3, 4}, second_order, vertex[1]);
    vec3 node[2 * MAX_LATTICE_SIZE];
    for (int cell = 0; cell < 2; cell++)
        for (int i = 0; i < size; i++) {
            vec3 straight = {{0}};
            for (int v = 0; v < 4; v++)
                straight = vec3_add_scaled(straight, barycentric(lattice_point(degree, i), v),
                                           VERTEX[vertex[cell][v]]);
            node[cell * size + i] = bent(straight);
        }
    failure why;
    mesh_parts parts = {
        .vertex_count = 5, .cell_count = 2, .cell_vertex = vertex, .degree = degree, .node = node};
    assert_ok(mesh_build(grid, &parts, &why));
}

vec3 point_on_face(const mesh *grid, int face, int which, const double weight[3])
{
    int vertex[3], cell = grid->face[face].cell[which];
    mesh_face_vertices(grid, face, vertex);
    vec3 point = {{0}};
    for (int corner = 1; corner < 4; corner++)
        for (int v = 0; v < 3; v++)
            if (grid->cell_vertex[cell][corner] == vertex[v])
                point.at[corner - 1] = weight[v];
    return point;
}

vec3 face_area(mat3 map, int side)
{
    return mat3_apply(mat3_cofactor(map), reference_face_normal(side));
}

enum { HALF_WIDTH = 6 };

mat3 differentiate(vec3 (*f)(const void *context, vec3 point), const void *context, vec3 point)
{
    const double spacing = STENCIL_REACH / HALF_WIDTH;
    mat3 columns = {{{{0}}}};
    for (int axis = 0; axis < 3; axis++) {
        double ratio = -1; /* (−1)ᵐ⁺¹ n!² / ((n − m)! (n + m)!) for the half-width n */
        for (int m = 1; m <= HALF_WIDTH; m++) {
            ratio *= -(double)(HALF_WIDTH - m + 1) / (HALF_WIDTH + m);
            vec3 ahead = point, behind = point;
            ahead.at[axis] += m * spacing;
            behind.at[axis] -= m * spacing;
            columns.row[axis] = vec3_add_scaled(columns.row[axis], ratio / (m * spacing),
                                                vec3_sub(f(context, ahead), f(context, behind)));
        }
    }
    return mat3_transpose(columns);
}
