#include "mesh/lattice.h"

static const struct {
    int edge[6][2], face[4][3];
} CONVENTIONS[] = {
    [ORDER_OF_GMSH] = {{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
                       {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
    [ORDER_OF_VTK] = {{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
                      {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}}},
};

/* Each of these appends nodes whose counts exceed those of `base` by `degree` in all, and returns
 * the end of the list. */

static lattice_node *add_corners(lattice_node *next, lattice_node base, int degree,
                                 const int *corner, int count)
{
    for (int v = 0; v < (degree ? count : 1); v++) {
        *next = base;
        next++->count[corner[v]] += degree;
    }
    return next;
}

static lattice_node *add_edge(lattice_node *next, lattice_node base, int degree, int from, int to)
{
    for (int step = 1; step < degree; step++, next++) {
        *next = base;
        next->count[from] += degree - step;
        next->count[to] += step;
    }
    return next;
}

static lattice_node inside_of(lattice_node base, const int *corner, int count)
{
    for (int v = 0; v < count; v++)
        base.count[corner[v]]++;
    return base;
}

static lattice_node *add_triangle(lattice_node *next, lattice_node base, int degree,
                                  const int corner[3])
{
    for (; degree >= 0; degree -= 3, base = inside_of(base, corner, 3)) {
        next = add_corners(next, base, degree, corner, 3);
        for (int e = 0; e < 3; e++)
            next = add_edge(next, base, degree, corner[e], corner[(e + 1) % 3]);
    }
    return next;
}

int triangle_node_order(int degree, const int corner[3], lattice_node *node)
{
    return (int)(add_triangle(node, (lattice_node){{0}}, degree, corner) - node);
}

void tetrahedron_node_order(node_convention convention, int degree, lattice_node *node)
{
    static const int all[4] = {0, 1, 2, 3};
    for (lattice_node base = {{0}}; degree >= 0; degree -= 4, base = inside_of(base, all, 4)) {
        node = add_corners(node, base, degree, all, 4);
        for (int e = 0; e < 6; e++) {
            const int *end = CONVENTIONS[convention].edge[e];
            node = add_edge(node, base, degree, end[0], end[1]);
        }
        for (int f = 0; f < 4; f++) {
            const int *corner = CONVENTIONS[convention].face[f];
            node = add_triangle(node, inside_of(base, corner, 3), degree - 3, corner);
        }
    }
}
