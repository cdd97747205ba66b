/* Sets of cells that the case has not named, but in which a term may still be wrong. Each is a
 * group whose number is UNNAMED_PLACE, and whose name says where it is. */
#ifndef ORACLE_DIAGNOSE_UNNAMED_PLACES_H
#define ORACLE_DIAGNOSE_UNNAMED_PLACES_H

#include "problem/problem.h"

enum { UNNAMED_PLACE = -1, MOST_LAYERS = 4, HALVES = 6 };

typedef struct {
    int layer_count;
    /* The parts into which jumps of the materials cut the mesh, unless a region is the same. */
    mesh_group layer[MOST_LAYERS];
    /* The cells on each side of the mesh's middle, likewise, or else empty. */
    mesh_group half[HALVES];
} unnamed_places;

/* Fills zeroed places. */
status find_unnamed_places(unnamed_places *places, pool *memory, const mhd_problem *problem,
                           failure *why);

#endif
