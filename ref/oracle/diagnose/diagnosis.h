/* Names the cause of a mismatch by rerunning the case in each known wrong or different way. */
#ifndef ORACLE_DIAGNOSE_DIAGNOSIS_H
#define ORACLE_DIAGNOSE_DIAGNOSIS_H

#include "oracle/match/verdict.h"

enum { MAX_CAUSES = 40 };

typedef struct {
    const char *name, *meaning;
    bool is_mistake;
    char remedy[160]; /* for what is no mistake: how to make the two codes comparable */
} cause;

typedef struct {
    int count; /* 0 for unknown */
    cause found[MAX_CAUSES];
} diagnosis;

typedef struct {
    const mhd_problem *problem;
    const sample_set *samples;
    const gap_set *gaps; /* of the paper's scheme */
    double tolerance;
    gap_plan plan; /* without callbacks */
    /* May be null. */
    void (*on_trial)(void *context, int done, int all);
    void *context;
} inquiry;

status diagnose(diagnosis *result, const inquiry *asked, failure *why);

/* solver_noise.c */

/* Whether the differences look like those of a linear solver that stopped early. */
bool looks_like_solver_noise(const inquiry *asked, const verdict *seen);

#endif
