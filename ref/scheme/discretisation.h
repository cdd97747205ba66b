/* What a run fixes at t = 0: the spaces, the terms, and the unknowns that the walls leave. */
#ifndef SCHEME_DISCRETISATION_H
#define SCHEME_DISCRETISATION_H

#include "fem/constraints.h"
#include "problem/datum.h"
#include "scheme/level.h"
#include "scheme/term.h"

typedef struct discretisation discretisation;

/* A part of the physics. The paper is one model, and ref/beyond/ adds others. Any
 * member may be null. */
typedef struct model {
    /* Up to the first without a name. A term replaces an earlier model's of the same name. */
    const form_term *terms;
    /* Adds coefficients to the spaces. */
    status (*add_unknowns)(discretisation *discrete, failure *why);
    /* Fixes or ties coefficients, and sets their gauges. */
    status (*constrain)(discretisation *discrete, constraint_list *list, failure *why);
    /* Writes the values of the coefficients that it has fixed. */
    status (*lift)(const discretisation *discrete, const time_level *now, double *lift,
                   failure *why);
    /* Changes the materials or the data at a point. */
    status (*adjust)(quadrature_point *at, failure *why);
    /* Then changes what needs the whole element, once it has been visited. */
    void (*adjust_element)(struct mesh_element *on);
} model;

extern const model PAPER;

/* A node that a `velocity` wall drives. */
typedef struct {
    int node, condition;
} driven_node;

enum { MAX_MODELS = 16, MAX_TERMS = 40 };

struct discretisation {
    pool memory;
    const mhd_problem *problem;
    variant scheme;
    const datums *levels; /* that p and φ count from; null for none */
    listener host;
    int model_count, term_count;
    const model *model[MAX_MODELS];
    void *model_state[MAX_MODELS];
    const form_term *term[MAX_TERMS];

    spaces space;
    vec3 *start; /* of each node */
    int site_count;
    site *site; /* the cells in their order, and then the sides on which a term stands */

    constraints unknowns;
    int driven_count;
    driven_node *driven;
    /* Where only the gradient of p or φ is determined, its mean is zero. Coefficients with the same
     * gauge share one such constant; the others have -1. */
    int gauge_count, *gauge;
    bool free_pressure, free_potential;
};

/* The caller zeroes `discrete`, sets its problem, scheme, host and models, and releases its memory
 * at the end. The first call numbers the coefficients, and the second does all the rest. */
status discretisation_number(discretisation *discrete, failure *why);
status discretisation_constrain(discretisation *discrete, failure *why);

/* The lift: the fixed coefficients at a level's nodes and time, and zero elsewhere. */
status discretisation_lift(const discretisation *discrete, const time_level *now, double *lift,
                           failure *why);

/* The term of this name, or null. */
const form_term *discretisation_term(const discretisation *discrete, const char *name);

/* What a model keeps for its own use. */
void keep_model_state(discretisation *discrete, const model *owner, void *state);
void *model_state(const discretisation *discrete, const model *owner);

/* When a level reads B, f and the walls' data. */
static inline double data_time(const discretisation *discrete, const time_level *now)
{
    return fmax(0, now->time - discrete->scheme.data_lag * discrete->problem->dt);
}

/* Ohm's law and the charge equation enter the energy times α. */
static inline double energy_weight(const discretisation *discrete, int kind)
{
    return kind == SPACE_J || kind == SPACE_PHI || kind == WALL_PHI ? discrete->problem->stuart : 1;
}

static inline bool term_stands_on(const form_term *one, const mhd_problem *problem, site where)
{
    return one->stands_on ? one->stands_on(problem, where) : where.side == WHOLE_CELL;
}

#endif
