/* What a run fixes at t = 0: the spaces, the terms, and the unknowns that the walls leave. */
#pragma once

#include "fem/constraints.h"
#include "problem/datum.h"
#include "problem/model.h"
#include "scheme/level.h"
#include "scheme/term.h"

typedef struct discretisation discretisation;

extern const model PAPER;

/* A node that a `velocity` wall drives. */
typedef struct {
    int node, condition;
} driven_node;

enum { MAX_TERMS = 40 };

struct discretisation {
    pool memory;
    const mhd_problem *problem;
    variant scheme;
    const datum_set *datums; /* that p and φ count from; null for none */
    listener host;
    const vec3 *steady_guess; /* null, or u at each node, for Newton's method to try first */
    double deadline;          /* on machine_seconds, at which that method gives up; 0 for none */
    bool is_guarded;          /* false where a run must go on though its result would be wrong */
    int term_count;
    const model *model[MAX_MODELS]; /* it ends with a null */
    void *model_state[MAX_MODELS];
    double model_bytes; /* that those states will need */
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

/* What a model keeps through a run. */
void *model_state(const discretisation *discrete, const model *owner);

/* What the models have taken out of p at a point. */
double known_pressure(const discretisation *discrete, const time_level *now, int cell,
                      vec3 position);

/* The number of the i-th node on a site that is a side. There are `side_size` of them. */
static inline int side_node(const spaces *space, site where, int i)
{
    return spaces_cell_node(space, where.cell, space->side_node[where.side][i]);
}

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
