/* The scheme's coefficients. The paper is one set of them; the oracle's mistakes and suspects are
 * others, so that no test for a fault stands in the terms. */
#pragma once

#include "mesh/mesh.h"

/* One kind of step: Mⁿ⁺¹ = Mⁿ + dt (mesh[0] uⁿ + mesh[1] uⁿ⁻¹), and the material derivative is
 * (derivative[0] uⁿ⁺¹ + derivative[1] uⁿ + derivative[2] uⁿ⁻¹)/dt. Before step 1, u⁻¹ is u⁰. */
typedef struct {
    double mesh[2];
    double derivative[3];
} time_formula;

/* A factor on the term of this name: everywhere, or only in a region or on a wall. */
typedef struct {
    const char *term;
    double factor;
    const mesh_group *region, *wall;
} term_factor;

enum { MAX_TERM_FACTORS = 8 };

typedef struct {
    time_formula first, later;
    double data_lag; /* B, f and the walls' data are read this many steps early */
    term_factor factor[MAX_TERM_FACTORS]; /* up to the first without a name */
    const struct model *model;            /* any other change; may be null */
    const void *context;                  /* for that model's own use */
} variant;

/* For a variant, copy this and change a member. */
extern const variant PAPER_SCHEME;

/* The formula of the step that ends at level `step`. */
static inline const time_formula *variant_formula(const variant *scheme, int step)
{
    return step <= 1 ? &scheme->first : &scheme->later;
}

/* The product of a term's factors in a cell, or on its face. Either may be -1, for none. */
double variant_factor(const variant *scheme, const char *term, int cell, int face);
