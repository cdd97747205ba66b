/* Gmsh's numbers for the kinds of element. */
#pragma once

typedef enum {
    SHAPE_POINT,
    SHAPE_LINE,
    SHAPE_TRIANGLE,
    SHAPE_QUADRANGLE,
    SHAPE_TETRAHEDRON,
    SHAPE_HEXAHEDRON,
    SHAPE_PRISM,
    SHAPE_PYRAMID,
    SHAPE_UNKNOWN
} element_shape;

typedef struct {
    int type;
    element_shape shape;
    int order;
    int node_count; /* 0 for the solids that we do not read */
} element_kind;

element_kind gmsh_kind(int type);

/* The type of a complete element. */
int gmsh_type(element_shape shape, int order);

/* "hexahedra" */
const char *shape_plural(element_shape shape);
