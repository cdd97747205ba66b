/* Finds the curved cells that hold a point, in a time that grows like the logarithm of their
 * number. */
#pragma once

#include "fem/spaces.h"

/* More cells than meet at a vertex of any reasonable mesh. */
enum { MAX_LOCATIONS = 128 };

typedef struct {
    int cell;
    /* Where the cell's map gives the point. If `distance` is not 0, this lies just outside the
     * reference tetrahedron, where the cell's polynomials still make sense. */
    vec3 reference;
    double distance; /* from the point to the cell */
} location;

typedef struct locator locator;

/* `nodes` is a simulation's `start` or `position`. It and `space` must outlive the locator. */
status locator_create(locator **finder, pool *memory, const spaces *space, const vec3 *nodes,
                      failure *why);

/* Call this whenever the nodes have moved. It is much cheaper than a new locator. */
void locator_move(locator *finder, const vec3 *nodes);

/* The cells within `slack` of a point, nearest first, and their number: at most `capacity`, and 0
 * for a point outside the mesh or not finite. Round-off is always allowed for, so a point on a face
 * is in both cells even with no slack. */
int locator_find(const locator *finder, vec3 point, double slack, location *found, int capacity);

/* The diagonal of a box around the mesh. */
double locator_extent(const locator *finder);

/* How far a cell's nodes leave its tangent map at the centre: 0 for a straight cell. */
double locator_bulge(const locator *finder, int cell);
