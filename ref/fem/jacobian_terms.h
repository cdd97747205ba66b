/* det F and det F₀ of curved cells, as polynomials of degree 3k.
 *
 * A polynomial is kept as its coefficients of the monomials λᵅ in the barycentric coordinates, so a
 * product adds the α. Its Bernstein coefficients are those over the multinomial coefficients. */
#pragma once

#include "fem/spaces.h"

enum { MAX_DET_DEGREE = 12, MAX_DET_TERMS = 455 };

/* Cells are expanded this many at a time, with the cell as the last index. */
enum { CELL_BLOCK = 16 };
typedef double for_each_cell[CELL_BLOCK];

typedef struct {
    const spaces *space;
    int terms[4];                     /* of the degrees 0, k, 2k and 3k */
    double *to_slopes;                /* from the nodes to the three derivatives */
    short *product[2];                /* the term that two terms give: k times k, and 2k times k */
    lattice_node *power;              /* of each term of degree 3k */
    double *multinomial;              /* likewise */
    int vertex_term[4];               /* the terms of degree 3k that are values */
    for_each_cell *moved, *reference; /* the two determinants of a block */
} jacobian_terms;

status jacobian_terms_create(jacobian_terms *det, pool *memory, const spaces *space, failure *why);

/* Fills `moved` and `reference` for the cells from `first` on. With a null `start`, F₀ is that of
 * the straight cell with the same vertices. */
void jacobian_terms_expand(jacobian_terms *det, int first, const vec3 *start, const vec3 *position);
