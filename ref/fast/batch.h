/* A batch is LANES cells, worked on together. Every integral over the cells takes the same steps:
 *
 *     gather the coefficients → evaluate at the points → (a formula) → integrate → scatter
 *
 * All is on the reference cell: the formula brings in the geometry and the weights. A batch is
 * named by its first cell, and the last one repeats the mesh's last cell in its spare lanes. */
#pragma once

#include "fast/basis_table.h"
#include "fem/quadrature.h"
#include "fem/spaces.h"

/* Added to a set of spaces, this leaves out the slope of u and the divergence of J. */
enum { NO_DERIVATIVES = 64 };

/* Ĵ is taken to the nodes of degree k first, where it is three scalar fields. */
enum { TABLE_U, TABLE_J, TABLE_P, TABLE_PHI, TABLE_DIV_J, TABLE_COUNT };

typedef struct {
    const spaces *space;
    quadrature rule;
    basis_table at_points[TABLE_COUNT], from_points[TABLE_COUNT];
    lanes *local;   /* the cells' coefficients */
    vec3s *nodal_j; /* Ĵ at its nodes */
    /* For each point. Before batch_integrate, what multiplies that part of the test function. */
    vec3s *u, *j;
    mat3s *slope; /* row d is u's derivative by reference coordinate d. It follows `u` in memory */
    lanes *div_j, *p, *phi;
} batch;

status batch_create(batch *cells, pool *memory, const spaces *space, int degree, failure *why);

/* The lanes that hold different cells. */
static inline int batch_lanes(const spaces *space, int first)
{
    return space->cell_count - first < LANES ? space->cell_count - first : LANES;
}

static inline int batch_cell(const spaces *space, int first, int lane)
{
    return first + lane < space->cell_count ? first + lane : space->cell_count - 1;
}

/* The sum over those lanes. */
double batch_sum(const spaces *space, int first, lanes values);

/* `which` is a set of spaces. batch_evaluate makes the others zero, and batch_scatter adds. */
void batch_gather(batch *cells, int first, int which, const double *coefficients);
void batch_evaluate(batch *cells, int which);
void batch_integrate(batch *cells, int which);
void batch_scatter(const batch *cells, int first, int which, double *coefficients);

/* Gathers and evaluates. */
void batch_load(batch *cells, int first, int which, const double *coefficients);

/* Fills `u` with x, and `slope` with Fᵀ. */
void batch_load_map(batch *cells, int first, const vec3 *nodes);

/* Multiply-adds for one cell, in batch_evaluate or in batch_integrate. */
double batch_products(const batch *cells, int which);
