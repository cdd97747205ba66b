/* Coefficients that are fixed, or tied to others.
 *
 * The coefficients are x = lift + P y. The lift holds the fixed values, the columns of the
 * prolongation P span the test functions, and y are the unknowns. */
#pragma once

#include "fem/spaces.h"
#include "linalg/sparse.h"

/* The directions in which a node's velocity is fixed. They are orthonormal. */
typedef struct {
    int count;
    vec3 direction[3];
} node_frame;

/* Fixes a unit vector's direction too, unless it is within `slack` of those that are fixed. */
void frame_fix(node_frame *frame, vec3 direction, double slack);
void frame_fix_all(node_frame *frame);

/* v without its fixed components. */
vec3 frame_free_part(const node_frame *frame, vec3 v);

/* What P is built from. */
typedef struct constraint_list {
    pool *memory;
    node_frame *frame; /* of each node */
    bool *fixed;       /* of each coefficient after u's: it has no unknown */
    sparse_entry *tie; /* x[row] += value · x[column], for a fixed row and a free column */
    size_t tie_count;
} constraint_list;

status constraint_list_create(constraint_list *list, pool *memory, const spaces *space,
                              failure *why);
status constraint_list_tie(constraint_list *list, int tied, int to, double weight, failure *why);

/* For a pressure at a cell's vertex that no equation determines: ties it to the mean of the
 * extrapolations of degree k−1 along the three edges. */
status tie_corner_pressure(constraint_list *list, const spaces *space, int cell, int corner,
                           failure *why);

typedef struct {
    int start[KIND_COUNT + 1]; /* of each kind among the unknowns */
    int size;
    sparse_matrix prolongation;
    sparse_matrix restriction; /* P without the ties: its transpose picks y out of x */
    int *place;                /* room for constraints_on_element */
} constraints;

status constraints_create(constraints *unknowns, pool *memory, const spaces *space,
                          constraint_list *list, failure *why);

/* Makes x = lift + P y of any coefficients. `y` gets the unknowns. */
void constraints_impose(const constraints *unknowns, const double *lift, double *x, double *y);

enum { MAX_ELEMENT_SIZE = MAX_LOCAL_SIZE + 2 * MAX_LATTICE_SIZE };

/* The rows of P for one element's coefficients, and the unknowns that they touch. */
typedef struct {
    int count, entry_count;
    int unknown[MAX_ELEMENT_SIZE];
    sparse_entry entry[3 * MAX_ELEMENT_SIZE]; /* both indices count within the element */
} element_prolongation;

/* An index of -1 is passed over. */
void constraints_on_element(const constraints *unknowns, int size, const int *index,
                            element_prolongation *local);
