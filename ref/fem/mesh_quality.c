#include "fem/mesh_quality.h"

#include "fem/quadrature.h"

/* A cell is curved if a node is further than this share of its longest edge from its place in the
 * straight cell. */
static const double STRAIGHT = 1e-9;

/* Takes in a straight cell's edges and angles, and returns its shape. */
static double measure_straight(const vec3 corner[4], mesh_quality *quality)
{
    vec3 edge[3];
    for (int v = 0; v < 3; v++)
        edge[v] = vec3_sub(corner[v + 1], corner[0]);
    /* The inward normal of each face, as long as twice its area. */
    vec3 normal[4] = {{{0}}}, centre = {{0}};
    for (int v = 0; v < 3; v++) {
        normal[v + 1] = vec3_cross(edge[(v + 1) % 3], edge[(v + 2) % 3]);
        normal[0] = vec3_sub(normal[0], normal[v + 1]);
        centre = vec3_add_scaled(centre, vec3_dot(edge[v], edge[v]), normal[v + 1]);
    }
    double areas = 0;
    for (int v = 0; v < 4; v++) {
        areas += vec3_norm(normal[v]);
        for (int w = 0; w < v; w++) {
            double length = vec3_norm(vec3_sub(corner[v], corner[w]));
            double angle =
                180 / M_PI *
                atan2(vec3_norm(vec3_cross(normal[v], normal[w])), -vec3_dot(normal[v], normal[w]));
            quality->shortest_edge = fmin(quality->shortest_edge, length);
            quality->longest_edge = fmax(quality->longest_edge, length);
            quality->least_angle = fmin(quality->least_angle, angle);
            quality->greatest_angle = fmax(quality->greatest_angle, angle);
        }
    }
    /* With d six times the volume, the inradius is d / areas and the circumradius |centre| / 2d. */
    double det = fabs(vec3_dot(edge[0], normal[1]));
    return 6 * (det / areas) * (det / vec3_norm(centre));
}

static bool is_curved(int degree, const vec3 *node, const vec3 corner[4])
{
    double size = 0, bend = 0;
    for (int v = 1; v < 4; v++)
        size = fmax(size, vec3_norm(vec3_sub(corner[v], corner[0])));
    for (int i = 0; i < lattice_size(degree); i++) {
        vec3 straight = lagrange_interpolate(1, corner, lattice_point(degree, i), NULL);
        bend = fmax(bend, vec3_norm(vec3_sub(node[i], straight)));
    }
    return bend > STRAIGHT * size;
}

static void measure_curved(int degree, const vec3 *node, const quadrature *rule,
                           mesh_quality *quality)
{
    double least = INFINITY, greatest = 0;
    for (int q = 0; q < rule->count + lattice_size(degree); q++) {
        bool in_rule = q < rule->count;
        mat3 map;
        lagrange_interpolate(
            degree, node, in_rule ? rule->point[q] : lattice_point(degree, q - rule->count), &map);
        double det = mat3_det(map);
        quality->volume += in_rule ? rule->weight[q] * det : 0;
        least = fmin(least, det);
        greatest = fmax(greatest, fabs(det));
    }
    quality->jacobian_ratio = fmin(quality->jacobian_ratio, least / greatest);
}

static void measure_cell(const mesh *grid, int cell, const quadrature *rule, mesh_quality *quality)
{
    const vec3 *node = mesh_cell_nodes(grid, cell);
    vec3 corner[4];
    for (int v = 0; v < 4; v++)
        corner[v] = mesh_corner(grid, cell, v);
    double shape = measure_straight(corner, quality);
    quality->mean_shape += shape / grid->cell_count;
    if (shape < quality->worst_shape) {
        quality->worst_shape = shape;
        quality->worst_place = lagrange_interpolate(1, corner, lattice_point(0, 0), NULL);
    }
    quality->curved_count += is_curved(grid->degree, node, corner);
    measure_curved(grid->degree, node, rule, quality);
}

status mesh_measure(const mesh *grid, mesh_quality *quality, failure *why)
{
    *quality = (mesh_quality){.shortest_edge = INFINITY,
                              .least_angle = INFINITY,
                              .worst_shape = INFINITY,
                              .jacobian_ratio = 1};
    mesh_bounds(grid, &quality->low, &quality->high);
    SCRATCH pool scratch = {0};
    quadrature rule;
    TRY(quadrature_tetrahedron(&scratch, 3 * (grid->degree - 1), &rule, why));
    for (int c = 0; c < grid->cell_count; c++)
        measure_cell(grid, c, &rule, quality);
    return MHDREF_OK;
}
