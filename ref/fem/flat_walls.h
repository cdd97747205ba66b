/* Tells walls that are made of flat pieces from curved ones. */
#pragma once

#include "fem/spaces.h"

/* Normals closer than SAME_DIRECTION are one, and facets that meet at less than LEAST_KINK
 * approximate a curve. */
#define SAME_DIRECTION 1e-4
#define LEAST_KINK 0.5

typedef struct {
    vec3 normal, tangent[2]; /* orthonormal; the normal points out of the cell */
    double slack;            /* directions closer than this angle are one */
    bool is_flat;
    vec3 near; /* a point of the face: where it is not flat, if so */
} face_plane;

/* `resolution` is the uncertainty of a coordinate. */
face_plane face_plane_of(const spaces *space, const vec3 *nodes, double resolution, int cell,
                         int side);

typedef struct {
    const spaces *space;
    const vec3 *nodes;
    double resolution;
    struct last_face *last; /* for each node */
} flat_walls;

status flat_walls_create(flat_walls *walls, pool *memory, const spaces *space, const vec3 *nodes,
                         double resolution, failure *why);

/* Adds a face of the wall with this number. False if the face is curved, or meets an earlier one of
 * that wall at so small a kink that the two stand for a curve. */
bool flat_walls_add(flat_walls *walls, int cell, int side, int wall, face_plane *plane);
