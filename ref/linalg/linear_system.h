/* A sparse system of saddle point type, in any units. It need not be symmetric. */
#pragma once

#include "linalg/sparse.h"

/* Σ weight·x = 0 over some unknowns, with a multiplier λ: their rows read (A x)ᵢ + λ weightᵢ = bᵢ.
 * A is singular, or nearly so, in the constant on these unknowns. */
typedef struct {
    int count;
    int *unknown;
    double *weight;
} zero_mean;

typedef struct {
    element_graph graph;
    sparse_matrix matrix; /* with the graph's places; its values change between solves */
    /* Unknowns and equations come in kinds with different units; kind k is kind_start[k] …
     * kind_start[k+1] − 1. A kind may be empty, and its diagonal block may be zero (a constraint)
     * or only semidefinite. The definite kinds come first. */
    int kind_count;
    const int *kind_start;
    /* Parts that hardly feel each other may have solutions of any sizes. `part` has one for each
     * unknown, and is null if there is only one. */
    int part_count;
    int *part;
    int mean_count;
    zero_mean *mean; /* the weights change between solves */
} linear_system;
