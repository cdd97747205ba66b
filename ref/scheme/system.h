/* The linear system (3.28) of a step, for the unknowns y that the walls leave. With x = lift + P y
 * it is Pᵀ A P y = Pᵀ (b − A lift). */
#pragma once

#include "linalg/linear_solver.h"
#include "scheme/form.h"

typedef struct step_system {
    pool memory;
    form weak;
    int kinds; /* of the unknowns that it holds: all, or u alone */
    linear_system linear;
    double *right, *y;       /* among the unknowns */
    double *lift, *measures; /* among the coefficients; the integral of each basis function */
    double *block;
    element_prolongation local;
} step_system;

/* A model's own way to a level's solution. */
typedef struct solution_method {
    status (*assemble_first)(step_system *system, const time_level *now, failure *why);
    /* Goes on from that system. */
    status (*solve)(step_system *system, linear_solver *solver, time_level *next, failure *why);
    /* What it needs besides a matrix with so many places. */
    double (*bytes)(const discretisation *discrete, double places);
    const char *if_singular; /* what a singular first system means */
} solution_method;

static inline void system_release(step_system *system)
{
    pool_release(&system->memory);
}

#define SCRATCH_SYSTEM __attribute__((cleanup(system_release)))

/* Finds which unknowns meet. The matrix itself is allocated by the first assembly. The caller
 * zeroes the system, and releases its memory at the end. */
status system_create(step_system *system, const discretisation *discrete, int kinds, failure *why);

/* On a level's mesh and at its time. `y` becomes the unknowns of its present solution. */
status system_assemble(step_system *system, const time_level *now, failure *why);

/* The same, on top of the matrix and the right side that it holds. */
status system_add(step_system *system, const time_level *now, failure *why);

/* x = lift + P y */
void system_expand(const step_system *system, double *x);
