/* Runs the search within a limit of work, and confirms what it finds on the case itself. */
#include "oracle/diagnose/diagnose.h"

/* The work of a search, in the units of step_work, and the reruns that this is held between. */
#define SEARCH_WORK 5e7
enum { LEAST_RERUNS = 40, MOST_RERUNS = 150 };

/* What one more change must divide the difference by. A second search is for what little the first
 * has left, and takes less if that makes the samples match. */
#define PRICE 2.5
#define PRICE_OF_A_MATCH 1.1

/* Of dozens of candidates, one fits a part of anything: over half of what a loose solver left in
 * trials. So under each size of difference, a suspect must explain this share of it. */
static const struct {
    double difference, explained;
} NOISE[] = {{1e-3, 0.8}, {0.05, 0.5}, {INFINITY, 0.1}};

/* Two fits that both leave more are not rivals, but both wrong. */
#define HAS_RIVALS 0.9

typedef struct {
    const mismatch *asked;
    pool *memory;
    diagnosis *found;
    const mhd_problem *cheap;
    objective goal;
    search tries;
    gap_set gaps; /* of the suspects, at the case's own rule */
} investigation;

/* What one step of the plain engine costs: its basis functions times their quadrature points. */
static double step_work(const mhd_problem *problem)
{
    int k = problem->order;
    double functions = 3 * lattice_size(k + 1) + 4 * lattice_size(k) + lattice_size(k - 1);
    return problem->grid.cell_count * functions * pow(problem->quadrature_degree + 1, 3) / 14;
}

/* The root of the sum of squares, and the largest, of what rounding cannot explain. A point that
 * has left the mesh counts as wholly wrong. */
static double total_excess(const mismatch *asked, const gap_set *gaps, int rows, double *largest)
{
    double sum = 0;
    *largest = 0;
    for (int r = 0; r < rows; r++)
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            double excess = gap_excess(&gaps->gap[r], q, asked->gaps);
            if (!isfinite(gap_excess(&asked->gaps->gap[r], q, asked->gaps)))
                continue;
            sum += isfinite(excess) ? excess * excess : 1;
            *largest = fmax(*largest, isfinite(excess) ? excess : 1);
        }
    return sqrt(sum);
}

static bool may_be_noise(const change_set *changes, double explained, double difference)
{
    bool noise = !changes_are_mistake(changes);
    for (int i = 0; i < LENGTH(NOISE); i++)
        noise |= difference < NOISE[i].difference && explained < NOISE[i].explained;
    return noise;
}

static int steps_searched(const investigation *work)
{
    return work->goal.samples.row[work->goal.samples.row_count - 1].step;
}

/* Reruns the case itself with the changes, through all the samples if that is affordable. They
 * become the suspects if they do better than the present ones. */
static status confirm(investigation *work, const change_set *changes, bool *accepted, failure *why)
{
    mismatch asked = *work->asked;
    sample_set samples = *asked.samples;
    double affordable = fmin(SEARCH_WORK / step_work(asked.problem), asked.problem->step_count);
    samples.row_count = end_of_step(&samples, 0, (int)fmax(affordable, steps_searched(work)));
    asked.samples = &samples;
    gap_set *gaps = &work->gaps;
    TRY(rerun(gaps, work->memory, &asked, changes, why));
    double before, left, all = total_excess(&asked, asked.gaps, gaps->measured, &before);
    double explained = 1 - total_excess(&asked, gaps, gaps->measured, &left) / all;
    suspect_list *found = &work->found->suspects;
    bool match = left <= asked.tolerance, is_larger = changes->count > found->changes.count;
    *accepted = explained > found->explained && (match || !found->changes.count || !is_larger ||
                                                 PRICE * (1 - explained) < 1 - found->explained);
    if (*accepted)
        *found = (suspect_list){*changes,
                                explained,
                                left,
                                match,
                                samples.row[gaps->measured - 1].step,
                                .is_weak = may_be_noise(changes, explained, before)};
    return MHDREF_OK;
}

static status list_rivals(investigation *work, const hypothesis *best, failure *why)
{
    suspect_list *found = &work->found->suspects;
    for (int i = 0; i < work->tries.count && found->rival_count < MAX_RIVALS; i++)
        if (search_is_rival(&work->tries, best, &work->tries.tried[i])) {
            rival *other = &found->rivals[found->rival_count++];
            other->changes = work->tries.tried[i].changes;
            TRY(separate_rival(other, &best->changes, work->goal.cheap, steps_searched(work), why));
        }
    return MHDREF_OK;
}

/* A search around the present suspects, which are none at first. It sees neither the later steps
 * nor the case's own rule. So if it is satisfied and the case is not, `again` asks for a second. */
static status look_around(investigation *work, bool *again, failure *why)
{
    suspect_list *found = &work->found->suspects;
    const change_set anchor = found->changes;
    objective *goal = &work->goal;
    search *tries = &work->tries;
    double spent = goal->reruns;
    TRY(objective_create(goal, work->memory, work->asked, work->cheap, &anchor, &work->gaps, why));
    if (!goal->samples.row_count)
        return MHDREF_OK;
    double affordable = SEARCH_WORK / (step_work(work->cheap) * (steps_searched(work) + 1));
    goal->reruns = spent;
    goal->most_reruns = fmin(fmax(affordable, LEAST_RERUNS), MOST_RERUNS);
    tries->count = 0;
    tries->enough = goal->exact + (anchor.count ? 0 : goal->rounding);
    tries->price = anchor.count ? PRICE_OF_A_MATCH : PRICE;
    if (anchor.count)
        TRY(search_try(tries, anchor, why));
    for (int c = 0; c < work->found->cause_count && !anchor.count; c++)
        if (changes_are_mistake(&work->found->causes[c].changes))
            TRY(search_try(tries, work->found->causes[c].changes, why));
    TRY(search_from(tries, &anchor, why));
    hypothesis best = search_best(tries);
    bool accepted = false;
    if (best.changes.count)
        TRY(confirm(work, &best.changes, &accepted, why));
    found->cut_short = !found->match && goal->reruns >= goal->most_reruns;
    *again = accepted && !found->match && !found->cut_short && best.misfit <= 10 * tries->enough;
    return accepted && found->explained > HAS_RIVALS ? list_rivals(work, &best, why) : MHDREF_OK;
}

status find_suspects(diagnosis *found, const mismatch *asked, const change_list *candidates,
                     failure *why)
{
    double largest; /* rows that are NaN or outside the mesh may be all that is wrong */
    total_excess(asked, asked->gaps, asked->gaps->measured, &largest);
    if (largest <= asked->tolerance)
        return MHDREF_OK;
    SCRATCH pool memory = {0};
    mhd_problem coarser = *asked->problem;
    coarser.quadrature_degree = problem_default_quadrature(&coarser);
    bool is_cheaper = coarser.quadrature_degree < asked->problem->quadrature_degree, again = false;
    investigation work = {asked,
                          &memory,
                          found,
                          is_cheaper ? &coarser : asked->problem,
                          .tries = {.goal = &work.goal, .candidates = candidates},
                          .gaps = *asked->gaps};
    ALLOCATE(&memory, work.tries.tried, MAX_HYPOTHESES, why);
    TRY(look_around(&work, &again, why));
    return again ? look_around(&work, &again, why) : MHDREF_OK;
}
