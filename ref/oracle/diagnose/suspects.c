#include "oracle/diagnose/suspects.h"

#include "oracle/diagnose/mistakes.h"
#include "oracle/diagnose/search.h"
#include "oracle/diagnose/tangent.h"

#include <string.h>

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
} NOISE[] = {{1e-3, 0.8}, {0.05, 0.5}};

/* Two fits that both leave more are not rivals, but both wrong. */
#define HAS_RIVALS 0.9

typedef struct {
    const inquiry *asked;
    suspect_list *found;
    change_list *candidates;
    screen cheap;
    search tries;
    gap_set gaps; /* of the suspects, at the case's own rule */
} investigation;

/* The root of the sum of squares, and the largest, of what rounding cannot explain. A point that
 * has left the mesh counts as wholly wrong. */
static double total_excess(const inquiry *asked, const gap_set *gaps, int rows, double *largest)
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

static int screened_steps(const investigation *work)
{
    return work->cheap.samples.row[work->cheap.samples.row_count - 1].step;
}

/* Reruns the case itself with the changes, through all the samples if that is affordable. They
 * become the suspects if they do better than the present ones. */
static status confirm(investigation *work, const hypothesis *best, bool *accepted, failure *why)
{
    const inquiry *asked = work->asked;
    double affordable = fmax(SEARCH_WORK / step_work(asked->problem), screened_steps(work));
    sample_set samples = *asked->samples;
    while (samples.row[samples.row_count - 1].step > affordable)
        samples.row_count--;
    gap_set *gaps = &work->gaps;
    pool_release(&gaps->memory);
    *gaps = (gap_set){0};
    TRY(excuse_rerun(
        changed_gaps(gaps, asked->problem, &best->changes, &samples, asked->plan, NULL, 0, why),
        why));
    memcpy(gaps->size, asked->gaps->size, sizeof gaps->size);
    memcpy(gaps->floor, asked->gaps->floor, sizeof gaps->floor);
    double before, left, all = total_excess(asked, asked->gaps, gaps->measured, &before);
    double explained = 1 - total_excess(asked, gaps, gaps->measured, &left) / all;
    suspect_list *found = work->found;
    bool match = left <= asked->tolerance, is_larger = best->changes.count > found->changes.count;
    *accepted = explained > found->explained && (match || !found->changes.count || !is_larger ||
                                                 PRICE * (1 - explained) < 1 - found->explained);
    if (*accepted)
        *found = (suspect_list){best->changes,
                                explained,
                                left,
                                match,
                                samples.row[gaps->measured - 1].step,
                                .is_weak = may_be_noise(&best->changes, explained, before)};
    return MHDREF_OK;
}

static hypothesis strongest_first(hypothesis one)
{
    for (int i = 1; i < one.changes.count; i++)
        for (int j = i; j > 0 && one.effect[j] > one.effect[j - 1]; j--) {
            hypothesis old = one;
            for (int k = 0; k < 2; k++) {
                one.effect[j - k] = old.effect[j - 1 + k];
                one.changes.item[j - k] = old.changes.item[j - 1 + k];
            }
        }
    return one;
}

static status list_rivals(investigation *work, const hypothesis *best, failure *why)
{
    suspect_list *found = work->found;
    for (int i = 0; i < work->tries.count && found->rival_count < MAX_RIVALS; i++)
        if (search_is_rival(&work->tries, best, &work->tries.tried[i])) {
            rival *other = &found->rivals[found->rival_count++];
            other->changes = strongest_first(work->tries.tried[i]).changes;
            TRY(separate_rival(other, &best->changes, work->asked, &work->cheap.problem,
                               screened_steps(work), why));
        }
    return MHDREF_OK;
}

/* A search around the present suspects, which are none at first. */
static status look_around(investigation *work, const diagnosis *causes, const gap_set *gaps,
                          bool *accepted, failure *why)
{
    const change_set anchor = work->found->changes;
    double spent = work->cheap.reruns;
    *accepted = false;
    pool_release(&work->cheap.memory);
    TRY(screen_create(&work->cheap, work->asked, &anchor, gaps, why));
    if (!work->cheap.value_count)
        return MHDREF_OK;
    work->cheap.reruns = spent;
    double reruns = SEARCH_WORK / (step_work(&work->cheap.problem) * (screened_steps(work) + 1));
    work->cheap.most_reruns = fmin(fmax(reruns, LEAST_RERUNS), MOST_RERUNS);
    work->tries = (search){&work->cheap, work->candidates,
                           work->cheap.exact + (anchor.count ? 0 : work->cheap.rounding),
                           .price = anchor.count ? PRICE_OF_A_MATCH : PRICE};
    if (anchor.count)
        TRY(search_try(&work->tries, &anchor, why));
    for (int c = 0; c < causes->count && !anchor.count; c++)
        for (const mistake *known = MISTAKES; known < MISTAKES + MISTAKE_COUNT; known++)
            if (!strcmp(known->name, causes->found[c].name))
                TRY(search_try(&work->tries, &known->changes, why));
    TRY(search_from(&work->tries, &anchor, why));
    hypothesis best = strongest_first(search_best(&work->tries));
    if (best.changes.count)
        TRY(confirm(work, &best, accepted, why));
    work->found->cut_short = !work->found->match && work->cheap.reruns >= work->cheap.most_reruns;
    return *accepted && work->found->explained > HAS_RIVALS ? list_rivals(work, &best, why)
                                                            : MHDREF_OK;
}

/* The screen sees neither the later steps nor the case's own rule. If it was satisfied and the case
 * is not, a second screen starts from what the first has found. */
static status investigate(investigation *work, pool *memory, const diagnosis *causes, failure *why)
{
    bool accepted;
    ALLOCATE(memory, work->candidates, 1, why);
    TRY(list_changes(work->candidates, memory, work->asked->problem, why));
    TRY(look_around(work, causes, work->asked->gaps, &accepted, why));
    hypothesis best = search_best(&work->tries);
    if (accepted && !work->found->match && !work->found->cut_short &&
        best.misfit <= 10 * work->tries.enough)
        TRY(look_around(work, causes, &work->gaps, &accepted, why));
    return MHDREF_OK;
}

status find_suspects(suspect_list *found, pool *memory, const inquiry *asked,
                     const diagnosis *causes, failure *why)
{
    *found = (suspect_list){0};
    bool may_be_mistake = !causes->count;
    for (int c = 0; c < causes->count; c++)
        may_be_mistake |= causes->found[c].is_mistake;
    double largest; /* rows that are NaN or outside the mesh may be all that is wrong */
    total_excess(asked, asked->gaps, asked->gaps->measured, &largest);
    if (!may_be_mistake || largest <= asked->tolerance)
        return MHDREF_OK;
    investigation *work;
    ALLOCATE(memory, work, 1, why);
    work->asked = asked;
    work->found = found;
    status result = investigate(work, memory, causes, why);
    pool_release(&work->cheap.memory);
    pool_release(&work->gaps.memory);
    pool_free(memory, work);
    return result;
}
