/* Tests each equation of each step on the other code's values, so that an error in one step does
 * not show in the next. It needs samples that determine the solution. */
#pragma once

#include "base/check.h"
#include "oracle/diagnose/diagnose.h"
#include "output/folder.h"

/* In the order of the tests. The first ones ask of each field but ρ whether it lies in its space.
 */
/* clang-format off */
typedef enum {
    CHECK_SPACE, CHECK_START = CHECK_SPACE + QUANTITY_RHO,
    CHECK_MESH_MOTION, CHECK_DENSITY, CHECK_WALL_FLOW, CHECK_WALL_CURRENT,
    CHECK_MOMENTUM, CHECK_OHM, CHECK_CONTINUITY, CHECK_CHARGE,
    EQUATION_COUNT
} equation_kind;
/* clang-format on */

/* The weights of an equation's terms that make it hold best. The other terms keep the weight 1.
 * "time-weights" is the part of BDF2 that backward Euler lacks. */
typedef struct {
    int count;
    term_factor weight[MAX_TERM_FACTORS];
    double explained; /* the share of the residual's norm that they remove */
    bool exact;       /* the equation then holds */
} term_fit;

typedef struct {
    equation_kind kind;
    check residual;                  /* as a share of the equation's terms */
    point_box where;                 /* the coefficients that fail started */
    const mesh_group *region, *wall; /* one that holds them all, or null */
    term_fit fit;
} failed_equation;

typedef struct {
    int steps;          /* that were tested, from 1 on; the first that fails is the last */
    bool has_start;     /* otherwise u⁰ is taken to be ours */
    bool lacks_samples; /* nothing was tested, but complete samples would allow it */
    int failure_count;
    failed_equation *failed;
    /* For the first failure: each coefficient's initial place, and its defect as a share of the
     * largest, or 0 where it holds. */
    int size;
    vec3 *place;
    double *defect;
} step_check;

/* Fills a zeroed result, whose arrays `memory` owns. Nothing is tested in a case whose models have
 * unknowns that samples do not hold. */
status check_steps(step_check *result, pool *memory, const mismatch *asked, failure *why);

void step_check_print(FILE *stream, const step_check *result);

/* The member "equations". */
void step_check_write_json(json_writer *json, const step_check *result);

/* The coefficients at which the first failure lies, seen along each axis. */
status step_check_draw(const step_check *result, results_folder *folder, const listener *host,
                       failure *why);
