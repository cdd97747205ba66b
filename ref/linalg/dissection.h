/* Nested dissection: the elements are cut in two by a plane, again and again. An unknown belongs to
 * the smallest group that holds all of its elements, and each group becomes one dense block. */
#ifndef LINALG_DISSECTION_H
#define LINALG_DISSECTION_H

#include "linalg/sparse.h"

typedef struct {
    int child[2];                     /* -1 in a leaf */
    int first_element, element_count; /* a range of `element` */
    int inner_count, border_count;
    int *unknown; /* the inner ones, then the border, which larger groups eliminate */
} dissection_group;

typedef struct {
    int group_count;
    dissection_group *group; /* children before their parent */
    int *element;
    double entries, flops; /* of the triangular factor */
} dissection;

/* Once `entries` passes `limit` it stops, and only the two counts mean anything. */
status dissect(dissection *tree, pool *memory, const element_graph *graph, double limit,
               failure *why);

#endif
