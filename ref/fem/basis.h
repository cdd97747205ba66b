/* The bases of all spaces at the points of a rule, on the reference cell or on one of its sides. */
#pragma once

#include "fem/quadrature.h"
#include "fem/spaces.h"

/* The fields at a point. The same shape holds a flux: what multiplies each part of the test
 * functions (v, ∇v, ψ, div ψ, q, r) in an integral. */
typedef struct {
    vec3 u;
    mat3 grad_u; /* row i is the gradient of uᵢ */
    vec3 j;
    double div_j, p, phi;
    double wall_p, wall_phi; /* of a wall that has such unknowns */
    vec3 grad_wall_phi;      /* along the wall */
} fields;

enum { FIELD_NUMBERS = sizeof(fields) / sizeof(double) };

/* sum += factor · term */
static inline void fields_add(fields *sum, double factor, const fields *term)
{
    for (int i = 0; i < FIELD_NUMBERS; i++)
        ((double *)sum)[i] += factor * ((const double *)term)[i];
}

static inline double fields_dot(const fields *a, const fields *b)
{
    double sum = 0;
    for (int i = 0; i < FIELD_NUMBERS; i++)
        sum += ((const double *)a)[i] * ((const double *)b)[i];
    return sum;
}

typedef struct {
    quadrature rule;
    int size[KIND_COUNT];      /* of each kind's basis */
    double *table[KIND_COUNT]; /* function by function, point by point */
    double *work;
} basis_tables;

status basis_create(basis_tables *on, pool *memory, const spaces *space, int side, int degree,
                    failure *why);

/* Writes one function at one point into fields that are zero. */
void basis_function(const basis_tables *on, int kind, int function, int point, fields *value);

/* Sets that kind's part of the fields at every point. */
void basis_evaluate(const basis_tables *on, int kind, const double *coefficients,
                    fields *at_points);

/* Sets u to the position of a cell's points, and grad_u to the derivative DF of its map. */
void basis_evaluate_map(const basis_tables *on, const spaces *space, int cell, const vec3 *nodes,
                        fields *at_points);

/* rows[i] = Σ flux[point] · (function i at the point) */
void basis_integrate(const basis_tables *on, int kind, const fields *flux, double *rows);

/* A kind's parts are its numbers among the fields: u has 12, with its gradient. This gives the
 * fields in which one part is 1, and all else 0. */
enum { MOST_PARTS = 12 };
int basis_part_count(int kind);
fields basis_unit(int kind, int part);

/* For a flux that is linear in the trial fields, and is response[part · points + point] for each
 * unit: matrix[j · stride + i] = Σ flux(trial function j) · (test function i). It may skip zeros.
 */
void basis_integrate_pairs(const basis_tables *on, int trial, int test, const fields *response,
                           double *matrix, int stride);
