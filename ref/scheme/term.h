/* A term of the weak form, written at one point:
 *
 *     Σ ∫ left(fields) · test = Σ ∫ right · test
 *
 * `left` and `right` return a flux: what multiplies each part of the test functions. */
#pragma once

#include "fem/basis.h"
#include "problem/problem.h"
#include "scheme/variant.h"

enum { POINT_DATA = 16 };

/* A quadrature point of the moved mesh, in a cell or on a face. */
typedef struct quadrature_point {
    const mhd_problem *problem;
    const variant *scheme;
    int cell, step;
    double time; /* at which data are read */

    vec3 start, position;
    mat3 map, inverse_map; /* DF, from the reference cell */
    double det, jacobian;  /* det DF, and det DM of (3.6) */
    double measure;        /* dx or dS, with the rule's weight */
    bool on_face;
    vec3 normal; /* there, out of the cell */

    double density, conductivity, viscosity;
    vec3 field, force, ohm_source; /* B; f per unit mass; g, which only [exact] has */
    vec3 old_u[2];                 /* (3.22): the last two velocities, carried here */
    double data[POINT_DATA];       /* what this term's `read` has found */
} quadrature_point;

/* Whether a site is a surface that a moving mesh follows, as the face's first cell sees it. */
static inline bool is_moving_surface(const mhd_problem *problem, site where)
{
    return where.side != WHOLE_CELL && problem->grid.face[where.face].cell[0] == where.cell &&
           problem_face_is_surface(problem, where.face);
}

/* The ledger's column that takes a term's power, unless ledger.c has its own formula for it. */
typedef enum { AS_NOTHING, AS_OHMIC, AS_POWER, AS_SUPPLIED, POWER_KINDS } power_kind;

struct mesh_element;

typedef struct form_term {
    const char *name;
    int trial; /* the kinds of coefficients that `left` depends on */
    fields (*left)(const quadrature_point *at, const fields *trial);
    fields (*right)(const quadrature_point *at);
    /* Any function may be null. Without this one, the term stands in every cell. */
    bool (*stands_on)(const mhd_problem *problem, site where);
    /* Fills the `data` of this term's own copy of the element's points. */
    status (*read)(const struct mesh_element *on, quadrature_point *points, failure *why);
    power_kind counts_as;
    /* For the energy's rounding floor: the term's power if nothing cancelled, with each derivative
     * worth the factor `derivative`. */
    double (*cancelling)(const quadrature_point *at, const fields *solution, double derivative);
    bool is_convection; /* it is skew, and a steady state's only term that is not linear */
    bool is_wall_load;  /* a wall's given force on the fluid, which is no part of its reaction */
    bool has_no_factor; /* one on it alone changes nothing, or is no mistake that a code makes */
    int test; /* IN_U in the momentum equation, IN_J in Ohm's law, or 0 if it does not say */
    const char *part_of; /* the term whose factor holds for this one too; may be null */
} form_term;
