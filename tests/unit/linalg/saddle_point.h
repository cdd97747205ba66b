/* Random saddle point systems on n³ bricks, with a known solution. The kinds are a field on the
 * vertices, a flux through the faces, a potential in each brick that holds the flux's divergence,
 * and one unknown that holds the total flux through the lower half of the wall x = 0. Nothing is
 * symmetric, and each kind of unknown and of equation has a random unit between 1e-12 and 1e12. */
#pragma once

#include "linalg/linear_solver.h"

enum { VERTEX_KIND, FLUX_KIND, POTENTIAL_KIND, WALL_KIND, SADDLE_KINDS };

typedef struct {
    int n;
    bool closed;     /* no flux passes the other walls, so the potentials have a free constant */
    bool zero_mean;  /* and this fixes it */
    double coupling; /* the size of the skew terms, against the diagonal's */
    double contrast; /* the flux's diagonal is 1 + this in the middle layer of bricks */
} saddle_plan;

typedef struct {
    linear_system system;
    int kind_start[SADDLE_KINDS + 1];
    double unit[SADDLE_KINDS]; /* of the unknowns */
    zero_mean mean;
    double *exact, *b, *x; /* x is 0 */
} saddle_point;

saddle_point *saddle_point_create(saddle_plan plan);

/* A solver that lasts until the test ends. */
linear_solver *saddle_point_solver(const saddle_point *problem, method_kind method);

/* The largest difference of x from the exact solution, in the kinds' units. */
double saddle_point_error(const saddle_point *problem);
