#include "mesh/lattice.h"

#include <stddef.h>

const int OUTWARD_CORNERS[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};

int lattice_size(int degree)
{
    return (degree + 1) * (degree + 2) * (degree + 3) / 6;
}

static int triangle_size(int degree)
{
    return (degree + 1) * (degree + 2) / 2;
}

lattice_node lattice_node_at(int degree, int index)
{
    int z = 0, y = 0;
    while (index >= triangle_size(degree - z))
        index -= triangle_size(degree - z++);
    while (index > degree - z - y)
        index -= degree - z - y++ + 1;
    return (lattice_node){{degree - index - y - z, index, y, z}};
}

int lattice_index(lattice_node node)
{
    int row = node.count[0] + node.count[1];
    int layer = row + node.count[2];
    int degree = layer + node.count[3];
    return lattice_size(degree) - lattice_size(layer) + triangle_size(layer) - triangle_size(row) +
           node.count[1];
}

vec3 lattice_point(int degree, int index)
{
    if (degree == 0)
        return (vec3){{0.25, 0.25, 0.25}};
    lattice_node node = lattice_node_at(degree, index);
    double d = degree;
    return (vec3){{node.count[1] / d, node.count[2] / d, node.count[3] / d}};
}

double barycentric(vec3 point, int vertex)
{
    return vertex ? point.at[vertex - 1] : 1 - point.at[0] - point.at[1] - point.at[2];
}

/* Silvester's form: the function of the node (n₀, n₁, n₂, n₃) is the product over the vertices of
 * the binomial coefficients C(d λᵥ, nᵥ). */
void lagrange_evaluate(int degree, vec3 point, double *value, vec3 *gradient)
{
    double factor[4][MAX_LATTICE_DEGREE + 1], slope[4][MAX_LATTICE_DEGREE + 1];
    for (int v = 0; v < 4; v++) {
        double scaled = degree * barycentric(point, v);
        factor[v][0] = 1;
        slope[v][0] = 0;
        for (int n = 0; n < degree; n++) {
            factor[v][n + 1] = factor[v][n] * (scaled - n) / (n + 1);
            slope[v][n + 1] = (slope[v][n] * (scaled - n) + factor[v][n] * degree) / (n + 1);
        }
    }
    int i = 0;
    for (int z = 0; z <= degree; z++)
        for (int y = 0; y <= degree - z; y++)
            for (int x = 0; x <= degree - z - y; x++, i++) {
                int rest = degree - x - y - z;
                double a = factor[0][rest], b = factor[1][x], c = factor[2][y], d = factor[3][z];
                value[i] = a * b * c * d;
                double first = slope[0][rest] * b * c * d;
                if (gradient)
                    gradient[i] =
                        (vec3){{a * slope[1][x] * c * d - first, a * b * slope[2][y] * d - first,
                                a * b * c * slope[3][z] - first}};
            }
}

vec3 lagrange_interpolate(int degree, const vec3 *nodal, vec3 point, mat3 *derivative)
{
    double value[MAX_LATTICE_SIZE] = {0};
    vec3 gradient[MAX_LATTICE_SIZE];
    lagrange_evaluate(degree, point, value, derivative ? gradient : NULL);
    /* Differences from the first node keep the digits of a small cell far from the origin. */
    vec3 sum = {{0}};
    mat3 slope = {0};
    for (int i = 1; i < lattice_size(degree); i++) {
        vec3 offset = vec3_sub(nodal[i], nodal[0]);
        sum = vec3_add_scaled(sum, value[i], offset);
        for (int c = 0; derivative && c < 3; c++)
            slope.row[c] = vec3_add_scaled(slope.row[c], offset.at[c], gradient[i]);
    }
    if (derivative)
        *derivative = slope;
    return vec3_add(nodal[0], sum);
}

vec3 reference_face_point(int face, double s, double t)
{
    const vec3 points[4] = {{{1 - s - t, s, t}}, {{0, s, t}}, {{s, 0, t}}, {{s, t, 0}}};
    return points[face];
}

vec3 reference_face_normal(int face)
{
    static const vec3 normals[4] = {{{1, 1, 1}}, {{-1, 0, 0}}, {{0, -1, 0}}, {{0, 0, -1}}};
    return normals[face];
}
