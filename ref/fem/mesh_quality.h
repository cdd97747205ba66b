/* How large and how well shaped the cells of a mesh are. */
#pragma once

#include "mesh/mesh.h"

/* Lengths, angles and shapes are those of the straight cells with the same vertices. */
typedef struct {
    vec3 low, high; /* the box around the nodes */
    double volume;  /* of the curved cells, exactly */
    double shortest_edge, longest_edge;
    double least_angle, greatest_angle; /* between two faces of a cell, in degrees */
    /* 3 × inradius / circumradius, Gmsh's gamma: 1 for a regular cell, 0 for a flat one. */
    double worst_shape, mean_shape;
    vec3 worst_place; /* the centre of the cell with the worst shape */
    int curved_count;
    /* The least ratio of a cell's least to its greatest det F, sampled at its nodes and quadrature
     * points: 1 for straight cells, negative for a folded one. */
    double jacobian_ratio;
} mesh_quality;

status mesh_measure(const mesh *grid, mesh_quality *quality, failure *why);
