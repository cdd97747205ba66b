#include "mesh/gmsh/types.h"

#include "mesh/mesh.h"

enum { HIGHEST_ORDER = 10 };

/* The types of order 1, 2, …, with 0 where there is none. An incomplete element has nodes on its
 * edges only. */
static const struct {
    const char *plural;
    int complete[HIGHEST_ORDER], incomplete[HIGHEST_ORDER];
} SHAPES[] = {
    [SHAPE_POINT] = {"points", {15}, {0}},
    [SHAPE_LINE] = {"lines", {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {0}},
    [SHAPE_TRIANGLE] = {"triangles",
                        {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
                        {0, 0, 20, 22, 24, 52, 53, 54, 55, 56}},
    [SHAPE_QUADRANGLE] = {"quadrangles",
                          {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
                          {0, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    [SHAPE_TETRAHEDRON] = {"tetrahedra",
                           {4, 11, 29, 30, 31, 71, 72, 73, 74, 75},
                           {0, 0, 137, 32, 33, 79, 80, 81, 82, 83}},
    [SHAPE_HEXAHEDRON] = {"hexahedra", {5, 12, 92, 93, 94, 95, 96, 97, 98}, {0, 17, 99, 100, 101}},
    [SHAPE_PRISM] = {"prisms", {6, 13, 90, 91, 106, 107, 108, 109, 110}, {0, 18, 111, 112, 113}},
    [SHAPE_PYRAMID] = {"pyramids",
                       {7, 14, 118, 119, 120, 121, 122, 123, 124},
                       {0, 19, 125, 126, 127}},
    [SHAPE_UNKNOWN] = {"elements of an unknown kind", {0}, {0}},
};

static int node_count(element_shape shape, int order, bool complete)
{
    switch (shape) {
    case SHAPE_POINT:
        return 1;
    case SHAPE_LINE:
        return order + 1;
    case SHAPE_TRIANGLE:
        return complete ? (order + 1) * (order + 2) / 2 : 3 * order;
    case SHAPE_QUADRANGLE:
        return complete ? (order + 1) * (order + 1) : 4 * order;
    case SHAPE_TETRAHEDRON:
        return complete && order <= MAX_LATTICE_DEGREE ? lattice_size(order) : 0;
    default:
        return 0;
    }
}

element_kind gmsh_kind(int type)
{
    for (int order = 1; type && order <= HIGHEST_ORDER; order++)
        for (element_shape shape = SHAPE_POINT; shape < SHAPE_UNKNOWN; shape++) {
            bool complete = SHAPES[shape].complete[order - 1] == type;
            if (complete || SHAPES[shape].incomplete[order - 1] == type)
                return (element_kind){type, shape, order, node_count(shape, order, complete)};
        }
    return (element_kind){.type = type, .shape = SHAPE_UNKNOWN};
}

int gmsh_type(element_shape shape, int order)
{
    return SHAPES[shape].complete[order - 1];
}

const char *shape_plural(element_shape shape)
{
    return SHAPES[shape].plural;
}
