/* A model is a part of the physics, with all that belongs to it: its keys, terms, state and checks.
 * The paper is one, and ref/beyond/ has the others. Nothing else names them, so each can be
 * deleted.
 *
 * Any member may be null. The hooks stand in the order in which they are called. */
#pragma once

#include "problem/problem.h"

struct case_key;
struct constraint_list;
struct discretisation;
struct entry_set;
struct form_term;
struct ledger;
struct mesh_element;
struct quadrature_point;
struct time_level;

/* What a checkpoint holds: named arrays of doubles. With those that are not essential a resumed run
 * repeats the unbroken one to the last bit; without, to round-off. */
typedef struct {
    const char *name;
    double *values;
    size_t count;
    bool essential;
} state_array;

typedef struct model {
    /* The case file. Every model reads every case, and does nothing if its keys are absent. */

    const struct case_key *keys; /* up to the first without a section */
    const motion_kind *motion;   /* a word that it adds to `motion` */
    size_t data_size;            /* of what model_data gives it, at first zeroed */
    status (*read_settings)(mhd_problem *problem, failure *why); /* before there is a mesh */
    status (*read_material)(mhd_problem *problem, const struct entry_set *given, material *made,
                            failure *why);
    /* The wall has only its `flow` so far. */
    status (*read_wall)(mhd_problem *problem, const struct entry_set *given, wall_condition *wall,
                        failure *why);
    status (*complete)(mhd_problem *problem, failure *why); /* once all else is read */
    /* Whether it puts a force on a face between two cells of the fluid. */
    bool (*loads_face)(const mhd_problem *problem, int face);
    /* Checkpoints hold the hash, so a case without the model must leave it as it is. */
    uint64_t (*hash)(const mhd_problem *problem, uint64_t hash);
    bool (*is_needed)(const mhd_problem *problem); /* it is anyway, if its motion is the case's */

    /* All that follows is only for the cases that need it. */

    void (*describe)(const mhd_problem *problem, FILE *stream); /* its lines in a run's heading */
    bool only_lifts;    /* it only changes the walls' values, which the fast engine takes too */
    bool wants_regions; /* regions.csv is of interest even for one region */

    /* The discretisation. */

    /* Up to the first without a name. A term replaces an earlier model's of the same name. */
    const struct form_term *terms;
    size_t state_size; /* of what model_state gives it, at first zeroed */
                       /* Adds coefficients to the spaces, and fills that state. */
    status (*prepare)(struct discretisation *discrete, failure *why);
    /* Fixes or ties coefficients, and sets their gauges. */
    status (*constrain)(struct discretisation *discrete, struct constraint_list *list,
                        failure *why);
    /* Writes the values of the coefficients that it has fixed. */
    status (*lift)(const struct discretisation *discrete, const struct time_level *now,
                   double *lift, failure *why);
    /* Changes the materials or the data at a point. */
    status (*adjust)(struct quadrature_point *at, failure *why);
    /* Then changes what needs the whole element, once it has been visited. */
    void (*adjust_element)(struct mesh_element *on);
    /* A part of p that it has taken out of the unknown. */
    double (*known_pressure)(const struct discretisation *discrete, const struct time_level *now,
                             int cell, vec3 position);
    /* Terms for how it pushes a displaced mesh back, which limits dt; null for none. */
    const struct form_term *(*stiffness)(const struct discretisation *discrete);

    /* A run. The checks are not made with [exact], nor for a variant of the scheme. */

    /* Makes what it needs through time. The levels form a ring. */
    status (*create)(struct discretisation *discrete, struct time_level *first, failure *why);
    status (*mesh_moved)(const struct discretisation *discrete, const struct time_level *now,
                         failure *why);
    status (*check_data)(const struct discretisation *discrete, const struct time_level *now,
                         failure *why);
    const struct solution_method *method; /* in place of the paper's one linear solve */
    status (*solved)(const struct discretisation *discrete, struct time_level *now, failure *why);
    /* Fills its columns of history.csv. `before` is null at step 0. */
    status (*close_ledger)(const struct discretisation *discrete, const struct time_level *now,
                           const struct ledger *before, struct ledger *row, failure *why);
    /* At step 0 the row is still empty. */
    status (*check_solution)(const struct discretisation *discrete, const struct time_level *now,
                             const struct ledger *row, failure *why);
    /* Lists what a checkpoint must hold for it, and returns how many arrays that is. */
    int (*state)(const struct discretisation *discrete, struct time_level *now,
                 state_array *arrays);
    void (*release)(struct discretisation *discrete);
} model;

/* The one list, in beyond/models.c. It ends with a null. */
extern const model *const MODELS_BEYOND[];

/* What a model has read of the case. */
static inline void *model_data(const mhd_problem *problem, const model *owner)
{
    int m = 0;
    while (MODELS_BEYOND[m] != owner)
        m++;
    return problem->model_data[m];
}

/* Declares a uniform force per unit mass that a model applies. Several add up. */
static inline void add_model_force(mhd_problem *problem, vec3 force, const char *name)
{
    problem->model_force = vec3_add(problem->model_force, force);
    problem->model_force_name = problem->model_force_name ? "the sum of the uniform forces" : name;
}

/* Goes through those of a list that have a hook. */
#define FOR_MODELS(each, list, hook)                                                               \
    for (const model *const *(each) = (list); *(each); (each)++)                                   \
        if ((*(each))->hook)

/* Calls that hook of each, and hands a failure on. */
#define TRY_MODELS(list, hook, ...)                                                                \
    do {                                                                                           \
        FOR_MODELS (called_, list, hook)                                                           \
            TRY((*called_)->hook(__VA_ARGS__));                                                    \
    } while (0)
