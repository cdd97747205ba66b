/* The smallest set of changes that reproduces some samples. It takes four layers, none of which
 * asks what method made the samples: reruns with their sensitivities, linear least squares, a
 * misfit that is cheap to evaluate, and the search itself. */
#pragma once

#include "oracle/diagnose/change.h"
#include "oracle/match/match.h"

/* Samples that differ from our run. */
typedef struct {
    const mhd_problem *problem;
    const sample_set *samples;
    const gap_set *gaps;      /* of the unchanged scheme; their scales hold for every rerun */
    const match_result *seen; /* their verdict */
    double tolerance;
    gap_plan plan; /* of the reruns */
} mismatch;

/* rerun.c */

/* Measures the samples against a run with some changes. If that run folds or cannot be solved, it
 * just has not measured all rows. */
status rerun(gap_set *gaps, pool *memory, const mismatch *asked, const change_set *changes,
             failure *why);

/* A run whose changes differ from those of a rerun by little, and are not OF_PROBLEM. */
typedef struct {
    change_set changes;
    double (*delta)[VALUE_COUNT]; /* as in a gap, for each row; the caller allocates it */
    bool solved;                  /* through all steps. If not, it takes a rerun of its own */
} nearby_run;

/* A rerun, and beside it the nearby runs, at about a fifth of its cost each. */
status rerun_with_nearby(gap_set *gaps, pool *memory, const mismatch *asked,
                         const change_set *changes, nearby_run *nearby, int count, failure *why);

/* linear_model.c */

/* A vector r, and its derivatives −dᵢ by the amounts of some changes: with sᵢ more of each,
 * r − Σ sᵢdᵢ is left. For a change of the problem, dᵢ is the effect of the whole of it. */
typedef struct {
    int length, count;
    double norm; /* of r; the caller sets both */
    scheme_change *by;
    double *vectors, *products;
} linear_model;

status linear_create(linear_model *linear, pool *memory, int length, int capacity, failure *why);

/* dᵢ, or r for -1. */
double *linear_vector(const linear_model *linear, int i);

/* Of dᵢ with such a vector. */
double linear_product(const linear_model *linear, int i, int j);

/* The vector after the last holds r with `nudge` more of a change. Turns it into the next dᵢ, which
 * is zero where it was NaN. */
void linear_add(linear_model *linear, const scheme_change *by, double nudge);

/* Least squares in the directions `which`, of which there are at most MAX_TERM_FACTORS. One that
 * has no effect, or that the earlier ones span, gets no step. Returns the norm that is left. */
double linear_fit(const linear_model *linear, const int *which, int count, double *step);

/* objective.c */

/* A misfit is the root mean square of a cheap rerun's differences from some of the samples. Each
 * counts in units of 1e-6 of its field's size, plus what rounding and the file's digits allow. */
typedef struct {
    mismatch cheap;
    sample_set samples;
    double (*weight)[VALUE_COUNT];
    /* What the cheap problem changes of the differences. It is measured once, at an anchor, and
     * added back: so its error is only in the difference between a rerun and the anchor. */
    double (*offset)[VALUE_COUNT];
    double start;       /* the anchor's misfit */
    double rounding;    /* the most that rounding can leave of a misfit */
    double exact;       /* a misfit that is as good as none */
    double reruns;      /* so far */
    double most_reruns; /* once there are so many, no further fit or round should start */
} objective;

/* `gaps` are those of the problem itself with the anchor's changes. `cheap` is that problem, or one
 * with a coarser rule or mesh. If no row is of use, `samples` stays empty. */
status objective_create(objective *goal, pool *memory, const mismatch *asked,
                        const mhd_problem *cheap, const change_set *anchor, const gap_set *gaps,
                        failure *why);

/* Reruns with `changes`, and differentiates the weighted differences by `count` others. The model
 * gets room for `capacity`. Its norm is NaN if the mesh folded, or the system was singular. */
status objective_linearise(objective *goal, const change_set *changes, const scheme_change *by,
                           int count, int capacity, linear_model *linear, pool *memory,
                           failure *why);

/* Adds a derivative that takes a rerun of its own. */
status objective_extend(objective *goal, const change_set *changes, const scheme_change *by,
                        linear_model *linear, failure *why);

/* fit.c */

typedef struct {
    change_set changes;
    double misfit; /* infinite if no rerun got through */
} hypothesis;

/* Adds a step of least squares to a change's amount, bent where the response is far from linear. */
void take_step(change_set *changes, const scheme_change *by, double step);

/* Improves the amounts by Gauss–Newton. It gives up once they are plainly worse than `to_beat`. */
status fit_amounts(objective *goal, hypothesis *fitted, double to_beat, failure *why);

/* search.c */

enum { MAX_HYPOTHESES = 64 };

typedef struct {
    objective *goal;
    const change_list *candidates;
    double enough; /* a misfit that ends the search */
    double price;  /* to be named, one more change must divide the misfit by this */
    int count;
    hypothesis *tried; /* with room for MAX_HYPOTHESES */
} search;

/* Fits a guess, and adds it to those that were tried. */
status search_try(search *work, change_set guess, failure *why);

/* Adds to a set, one or two changes at a time, for as long as that pays. */
status search_from(search *work, const change_set *start, failure *why);

/* Of those that were tried, with its strongest change first. It has none if none is worth naming.
 */
hypothesis search_best(const search *work);

/* Whether `other` is another explanation, no larger than `best`, that fits as well. */
bool search_is_rival(const search *work, const hypothesis *best, const hypothesis *other);
