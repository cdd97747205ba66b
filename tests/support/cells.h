/* Curved cells without any symmetry, and derivatives by differences, to check those that the
 * library takes by formula. */
#pragma once

#include "mesh/mesh.h"

/* A cell's nodes: a random affine image of the lattice, each moved by up to `bend`/degree². */
void random_curved_cell(int degree, double bend, vec3 *node);

/* Two curved cells with one common face, each with its vertices in one of the 24 orders. */
void two_cells(mesh *grid, int degree, int first_order, int second_order);

/* The reference point in cell[which] of the face's point with these barycentric weights, which
 * belong to the face's vertices in rising order. */
vec3 point_on_face(const mesh *grid, int face, int which, const double weight[3]);

/* n dS / ds dt, out of the cell. */
vec3 face_area(mat3 map, int side);

/* The stencil reaches this far from the point along each axis. */
#define STENCIL_REACH 0.12

/* ∂fᵢ/∂xⱼ by central differences that are exact up to degree 12. */
mat3 differentiate(vec3 (*f)(const void *context, vec3 point), const void *context, vec3 point);
