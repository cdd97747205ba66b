/* What the test of each equation finds. */
#ifndef ORACLE_EQUATIONS_FAILED_CHECK_H
#define ORACLE_EQUATIONS_FAILED_CHECK_H

#include "oracle/match/gaps.h"

/* In the order of the tests. The first five ask whether a field lies in its space. */
typedef enum {
    CHECK_SPACE_X,
    CHECK_SPACE_U,
    CHECK_SPACE_P,
    CHECK_SPACE_J,
    CHECK_SPACE_PHI,
    CHECK_START,
    CHECK_MESH_MOTION,
    CHECK_DENSITY,
    CHECK_WALL_FLOW,
    CHECK_WALL_CURRENT,
    CHECK_MOMENTUM,
    CHECK_OHM,
    CHECK_CONTINUITY,
    CHECK_CHARGE,
    CHECK_COUNT
} check_kind;

/* The weights of an equation's terms that make it hold best. The other terms keep the weight 1.
 * "time-weights" is the part of BDF2 that backward Euler lacks; all other names are the scheme's,
 * so that `weight` can serve as the factors of a variant. */
typedef struct {
    int count;
    term_factor weight[MAX_TERM_FACTORS];
    double explained; /* the share of the residual's norm that they remove */
    bool exact;       /* the equation then holds */
} term_fit;

typedef struct {
    check_kind check;
    int step;
    double residual, allowed; /* as shares of the equation's terms */
    /* One that holds all the coefficients that fail, or null. */
    const mesh_group *region, *wall;
    vec3 worst, low, high; /* where the worst of them started, and the box around all */
    term_fit fit;
} failed_check;

typedef struct {
    int steps;      /* that were tested, from 1 on; the first that fails is the last */
    bool has_start; /* otherwise u⁰ is taken to be ours */
    int failure_count;
    failed_check failed[CHECK_COUNT];
    /* For the first failure: each coefficient's initial place, and its defect as a share of the
     * largest, or 0 where it holds. */
    int size;
    vec3 *place;
    double *defect;
} step_check;

#endif
