/* A cell of the moved mesh, or a side of one, with its quadrature points and its spaces. */
#pragma once

#include "scheme/discretisation.h"

typedef struct mesh_element {
    const discretisation *discrete;
    basis_tables bases[5]; /* on the cell, and on each side */

    /* The site that was visited last. */
    site where;
    const time_level *now;
    const basis_tables *basis;
    int point_count;
    quadrature_point *point;
    vec3 *start, *position; /* of those points, as formulas take them */
    /* Its basis functions, kind by kind: function i is sign[i] times that of coefficient index[i],
     * which is -1 where a wall has none. */
    int size, first[KIND_COUNT + 1];
    int index[MAX_ELEMENT_SIZE];
    double sign[MAX_ELEMENT_SIZE];

    int most_points;
    fields *scratch[2];
    double *values;
} mesh_element;

/* With rules of these degrees, in cells and on faces. */
status element_create(mesh_element *on, pool *memory, const discretisation *discrete, int degree,
                      int face_degree, failure *why);

/* Finds a site's coefficients alone. */
void element_select(mesh_element *on, site where);

/* That, and the geometry of its points. */
void element_place(mesh_element *on, site where, const time_level *now);

/* That, and the materials, the data and the old velocities. A Jacobian that is not positive
 * stops the run. */
status element_visit(mesh_element *on, site where, const time_level *now, failure *why);

/* The fields of these kinds at each point, and zero for the others. */
void element_evaluate(const mesh_element *on, int kinds, const double *coefficients,
                      fields *values);

/* Reads formulas at each point into its data, from data[first] on. */
status element_read(const mesh_element *on, const field *formulas, quadrature_point *points,
                    int first, failure *why);

/* In a cell, adds the integral of each basis function of p and φ. */
void element_add_measures(const mesh_element *on, double *measures);

/* Its volume, or its area. */
double element_measure(const mesh_element *on);

/* From the reference cell to the moved one, and the transpose of that for a flux. */
void push_forward(const quadrature_point *at, fields *values);
void pull_back(const quadrature_point *at, fields *flux);

/* On a face, the materials are read this far towards the cell's centre, so on its side of a jump.
 */
#define INWARDS 1e-11

/* Reads ρ, σ and ν where a point started, and lets the models adjust the point. */
status carry_materials(const discretisation *discrete, quadrature_point *at, vec3 start,
                       failure *why);

status fail_folded(double time, double jacobian, vec3 position, failure *why);
