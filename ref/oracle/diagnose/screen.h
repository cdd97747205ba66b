/* Cheap reruns, for trying many changes. They take a part of the rows, of the first steps that
 * differ, and the default quadrature rule at most. What that rule changes is measured once, at an
 * anchor, and added back: so its error is only in the difference between a rerun and the anchor. */
#ifndef ORACLE_DIAGNOSE_SCREEN_H
#define ORACLE_DIAGNOSE_SCREEN_H

#include "oracle/diagnose/change.h"
#include "oracle/diagnose/diagnosis.h"

/* A misfit is the root mean square of the differences from the samples. Each counts in units of
 * 1e-6 of its field's size, plus its rounding floor and what the file's digits leave open. */
typedef struct {
    pool memory;
    const inquiry *asked;
    mhd_problem problem;
    sample_set samples;
    int value_count; /* that the rows give */
    double (*weight)[VALUE_COUNT], (*offset)[VALUE_COUNT];
    double start;       /* the anchor's misfit */
    double rounding;    /* the most that rounding can leave of a misfit */
    double exact;       /* a misfit that is as good as none */
    double reruns;      /* so far */
    double most_reruns; /* once there are so many, no further fit or round should start */
} screen;

/* The differences r of a rerun, and its derivatives dᵢ by the amounts of some changes: with sᵢ more
 * of each, r − Σ sᵢdᵢ is left. For a change of the problem, dᵢ is the effect of the whole of it. */
typedef struct {
    pool memory;
    bool failed; /* the mesh folded, or the system was singular */
    int count, capacity;
    scheme_change *by;
    double *vectors;  /* r, then each dᵢ */
    double *products; /* the means of their products, capacity + 1 in a row */
} linear_model;

/* `gaps` are those of the anchor at the case's own rule. The caller releases `memory`. */
status screen_create(screen *cheap, const inquiry *asked, const change_set *anchor,
                     const gap_set *gaps, failure *why);

/* Reruns with `changes`, and differentiates by `count` others. The zeroed model gets room for
 * `capacity`, and the caller releases its memory. */
status screen_linearise(screen *cheap, const change_set *changes, const scheme_change *by,
                        int count, int capacity, linear_model *linear, failure *why);

/* Adds a derivative that takes a rerun of its own. */
status screen_extend(screen *cheap, const change_set *changes, const scheme_change *by,
                     linear_model *linear, failure *why);

/* Index -1 stands for r. */
static inline double linear_product(const linear_model *linear, int i, int j)
{
    return linear->products[(i + 1) * (linear->capacity + 1) + j + 1];
}

/* What one step of the plain engine costs: its basis functions times their quadrature points. */
double step_work(const mhd_problem *problem);

#endif
