/* The paper's forms as plain loops over cells, points and basis functions on the current mesh.
 * They were written from the paper, and share with the solver only the reference elements, the
 * numbering and the quadrature rule, each of which has tests of its own. */
#pragma once

#include "run/blocks.h"
#include "support/trial.h"

/* The four fields of one coefficient vector at a point. A basis function has only one of them. */
typedef struct {
    vec3 u, j;
    mat3 grad_u;
    double p, phi, div_j;
} plain_fields;

typedef struct {
    const simulation *run;
    int cell;
    int face;      /* of the mesh, for a point on the boundary */
    double weight; /* dx, or dS on the boundary */
    vec3 normal;   /* outward, of length one */
    vec3 start, position;
    double jacobian, density, conductivity, viscosity;
    vec3 field, force, ohm_source;
    plain_fields basis[MAX_LOCAL_SIZE]; /* the global basis functions that live in this cell */
} plain_point;

typedef void plain_visitor(const plain_point *at, void *context);

void plain_point_at(plain_point *at, const simulation *run, int cell, vec3 reference);
plain_fields plain_evaluate(const plain_point *at, const double *coefficients);

/* Visits the points of the run's quadrature rule in all cells, or on all boundary faces. */
void plain_over_cells(const simulation *run, plain_visitor *visit, void *context);
void plain_over_walls(const simulation *run, plain_visitor *visit, void *context);

/* 2ν D(u):D(v)/Re + β div u div v */
double plain_viscous(const plain_point *at, mat3 grad_u, mat3 grad_v);

/* A wall's datum of one component at the point. */
double plain_wall_value(const plain_point *at, const field *datum);

int space_size(const simulation *run, int space);

/* The spaces that a block's rows and columns belong to. */
extern const int BLOCK_ROWS[BLOCK_COUNT], BLOCK_COLUMNS[BLOCK_COUNT];

/* The product of one of the paper's matrices with x: by these loops, and by the library. */
double *plain_block_times(const simulation *run, int block, const double *x);
double *library_block_times(const simulation *run, int block, const double *x);

/* plain_step.c: one step of the paper's scheme, judged by these loops. For cases without [exact].
 */

/* What the test saw of the last steps; it does not trust the solver's own memory of them. */
typedef struct {
    double *level[3]; /* the coefficients now, and one and two steps ago */
    vec3 *was;        /* the nodes one step ago */
    double *residual; /* of each equation, with the walls' loads but without their reactions */
    double *terms;    /* the sum of the sizes of each equation's terms */
    double *measure;  /* ∫q and ∫r of each basis function of p and φ */
    ledger ledger;    /* all but the residuals and the Jacobian's bound */
    double energy_before;
} plain_step;

/* Takes the trial's next step and fills `seen`, which starts zeroed. False if none was left. */
bool plain_advance(trial *t, plain_step *seen);
