/* A run of the scheme on a problem:
 *
 *     simulation_create, simulation_start, simulation_step …, simulation_release
 *
 * The caller passes a zeroed simulation, does not move it, and releases it whatever fails. The
 * problem must outlive it. */
#pragma once

#include "engine/engine.h"
#include "run/monitor/monitor.h"

typedef struct {
    const variant *scheme; /* null for the paper's */
    listener host;
    double memory_limit;  /* in bytes: a case predicted to need more is refused. 0 for none */
    bool plan_in_full;    /* predict the memory to the end, and leave a refusal to the caller */
    double tolerance;     /* of the fast engine's iteration. 0 for round-off */
    bool without_datums;  /* the coefficients are the whole p and φ, as they are in any `scheme` */
    bool without_guards;  /* go on where the result would be wrong, as any `scheme` does */
    bool measures_unseen; /* see the monitor */
    bool verify;          /* put each step into the plain engine's equations */
} simulation_options;

/* A step reads two old levels and writes a new one, and the last ledger was made from three. */
enum { LEVELS = 4 };

typedef struct {
    pool memory;
    const mhd_problem *problem;
    simulation_options options;
    discretisation discrete;
    time_level ring[LEVELS], *now;
    ledger ledger; /* of `now` */
    monitor checks;
    struct verifier *verifier;
    double verified; /* with `verify`: the largest relative residual of any step */

    const engine *engine;
    void *engine_state;

    forecast predicted; /* for the whole process */
    profile cost;
} simulation;

/* engines.c: fills the discretisation's list of models. */
void choose_models(discretisation *discrete);

/* By solver.engine and solver.method. A fast engine that cannot serve is bad input if it was asked
 * for by name. */
status choose_engine(const discretisation *discrete, const engine **chosen, failure *why);

/* Checks the problem, numbers the unknowns and predicts the memory, without any long work.
 * `options` may be null. */
status simulation_create(simulation *run, const mhd_problem *problem,
                         const simulation_options *options, failure *why);

/* Bad input if the prediction passes the limit. simulation_create asks, unless `plan_in_full`. */
status simulation_check_memory(const simulation *run, failure *why);

/* Makes the first factors, which shows a spurious pressure, and sets up step 0 with its ledger. */
status simulation_start(simulation *run, failure *why);

/* Takes a step and fills its ledger. After a failure the fields are still those of the last step.
 * MHDREF_CHECK_FAILED comes from `verify`, or from a step that is too long: for the
 * invariants, see simulation_check. */
status simulation_step(simulation *run, failure *why);

/* MHDREF_CHECK_FAILED, with the cause, if the last step broke an invariant or inverted a cell. */
status simulation_check(const simulation *run, failure *why);

/* What a point's p lacks, if it is taken from the coefficients: the datum, and the models' known
 * part. */
double simulation_known_pressure(const simulation *run, int cell, vec3 position);

/* Likewise for φ: the datum. */
double simulation_known_potential(const simulation *run);

/* Writes the coefficients of p and then of φ, with their datums, and returns `scalars`. */
const double *simulation_with_datums(const simulation *run, double *scalars);

/* Frees the engine. The fields can still be read, but no step can follow. */
void simulation_finish(simulation *run);

void simulation_release(simulation *run);

enum { MAX_STATE_ARRAYS = 16 + MAX_ENGINE_ARRAYS };

/* All that a checkpoint must hold but the ledger. */
int simulation_state(simulation *run, state_array arrays[MAX_STATE_ARRAYS]);

/* In place of simulation_start, once those arrays and the ledger have been filled with the ones
 * saved after `step`. `with_engine_state` says whether all the inessential ones were. */
status simulation_resume(simulation *run, int step, bool with_engine_state, failure *why);
