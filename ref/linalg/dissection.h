/* Nested dissection: the elements are cut in two by a plane, again and again. An unknown belongs to
 * the smallest group that holds all of its elements, and each group becomes one dense block. */
#pragma once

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

/* cut_smoother.c: a plane cuts an unstructured mesh along a jagged surface. Fiduccia and
 * Mattheyses's method smooths it: elements change sides one by one, the best first, and the best
 * cut on the way is kept. */

typedef struct cut_smoother cut_smoother;

/* The unknowns for which `placed` is not 0, at the time of a cut, do not count. */
status cut_smoother_create(cut_smoother **made, pool *memory, const element_graph *graph,
                           const int *placed, failure *why);

/* What a cut costs: few unknowns should cross it, and its sides should be alike. */
static inline double cut_cost(int crossing, int before, int count)
{
    if (3 * before < count || 3 * before > 2 * count)
        return INFINITY;
    return (crossing + 1) / ((double)before * (count - before));
}

/* Reorders the elements, of which the first `cut` lie on one side, and returns the new cut. They
 * must include all the elements of each of their unknowns that count. */
int smooth_cut(cut_smoother *smoother, int *element, int count, int cut);
