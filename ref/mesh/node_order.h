/* The order in which other programs list the nodes of a Lagrange cell: the vertices, the edges, the
 * faces, and the inside. The inside of a face or cell is a smaller one, listed in the same way. */
#ifndef MESH_NODE_ORDER_H
#define MESH_NODE_ORDER_H

#include "mesh/lattice.h"

typedef enum { ORDER_OF_GMSH, ORDER_OF_VTK } node_convention;

/* Fills lattice_size(degree) nodes, for any degree. */
void tetrahedron_node_order(node_convention convention, int degree, lattice_node *node);

/* The nodes of the face with these corners, which both programs list alike. Returns their count. */
int triangle_node_order(int degree, const int corner[3], lattice_node *node);

#endif
