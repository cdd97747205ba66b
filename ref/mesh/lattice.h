/* The equispaced nodes of the reference tetrahedron, and the Lagrange basis on them.
 *
 * The vertices are 0, e₁, e₂, e₃, and face i is opposite vertex i. A node of degree d is four
 * counts that add up to d: d times its barycentric coordinates. Nodes are ordered with x running
 * fastest, then y, then z, so degree 1 lists the vertices in order. */
#pragma once

#include "base/vec3.h"

enum { MAX_LATTICE_DEGREE = 5, MAX_LATTICE_SIZE = 56 };

typedef struct {
    int count[4];
} lattice_node;

/* These four take any degree from 0. The one node of degree 0 is the centroid. */
int lattice_size(int degree);
lattice_node lattice_node_at(int degree, int index);
int lattice_index(lattice_node node);
vec3 lattice_point(int degree, int index);

/* The index of the node that lies `steps` along the edge from one vertex to another. */
static inline int lattice_on_edge(int degree, int from, int to, int steps)
{
    lattice_node node = {{0}};
    node.count[from] = degree - steps;
    node.count[to] += steps;
    return lattice_index(node);
}

static inline int lattice_vertex(int degree, int vertex)
{
    return lattice_on_edge(degree, vertex, vertex, 0);
}

/* The barycentric coordinate of a reference point that belongs to a vertex. */
double barycentric(vec3 point, int vertex);

/* Every basis function at one reference point. `gradient` may be null. */
void lagrange_evaluate(int degree, vec3 point, double *value, vec3 *gradient);

/* The interpolant of nodal vectors at a reference point and, unless `derivative` is null, its
 * derivative ∂(component i)/∂(coordinate j). For a cell's nodes these are x and DF. */
vec3 lagrange_interpolate(int degree, const vec3 *nodal, vec3 point, mat3 *derivative);

/* The point of a face with coordinates (s, t) in the unit triangle of its three vertices, taken in
 * rising order. */
vec3 reference_face_point(int face, double s, double t);

/* The outward normal times twice the face's area: n dS = cof(DF) normal ds dt. */
vec3 reference_face_normal(int face);

/* The corners of each face, anticlockwise as seen from outside. */
extern const int OUTWARD_CORNERS[4][3];

/* node_order.c: the order in which other programs list the nodes of a Lagrange cell: the vertices,
 * the edges, the faces, and the inside. The inside of a face or cell is a smaller one, listed in
 * the same way. */
typedef enum { ORDER_OF_GMSH, ORDER_OF_VTK } node_convention;

/* Fills lattice_size(degree) nodes, for any degree. */
void tetrahedron_node_order(node_convention convention, int degree, lattice_node *node);

/* The nodes of the face with these corners, which both programs list alike. Returns their count. */
int triangle_node_order(int degree, const int corner[3], lattice_node *node);
