/* Each round differentiates a rerun by every candidate, and ranks them and their pairs by linear
 * least squares. Only the first few are fitted. The next round starts from the best fit, so a large
 * change, which is far from linear, does not hide a small one. */
#include "oracle/diagnose/search.h"

#include <string.h>

enum { ROUNDS = 3, SHORTLIST = 4 };

/* Misfits within this ratio are equal. */
#define TIE 1.02
/* The walls take a rerun each. They are spared if the other changes leave less than this share. */
#define SPARES_WALLS 0.02
/* If the first round leaves more than this share, the second tries the unlikely changes too. */
#define POOR_FIT 0.03

/* A hypothesis whose misfit is only the linear model's promise. */
typedef struct {
    int count;
    hypothesis item[SHORTLIST];
} shortlist;

static double misfit_of(const search *work, const hypothesis *one)
{
    return fmax(one->misfit, work->goal->exact);
}

/* A change that is too weak to be named may still be worth building on. */
static double price_to_explore(const search *work)
{
    return fmin(work->price, 1.3);
}

static bool is_settled(const search *work, const hypothesis *one)
{
    return one->changes.count && one->misfit <= work->enough;
}

static bool may_go_on(const search *work)
{
    return work->goal->reruns < work->goal->most_reruns;
}

static int sum_of_kinds(const change_set *changes)
{
    int sum = 0;
    for (int i = 0; i < changes->count; i++)
        sum += 2 * (int)changes->item[i].kind + (changes->item[i].region || changes->item[i].wall);
    return sum;
}

static bool is_better(const search *work, const hypothesis *a, const hypothesis *b, double price)
{
    double ratio =
        misfit_of(work, a) / misfit_of(work, b) * pow(price, a->changes.count - b->changes.count);
    return ratio < 1 / TIE ||
           (ratio < TIE && sum_of_kinds(&a->changes) < sum_of_kinds(&b->changes));
}

/* Another start or rule does not displace a term unless it halves the misfit. */
static hypothesis best_at(const search *work, double price)
{
    hypothesis best = {.misfit = INFINITY};
    for (const hypothesis *one = work->tried; one < work->tried + work->count; one++)
        if (one->changes.count &&
            (changes_are_mistake(&one->changes) || 2 * one->misfit < work->goal->start) &&
            is_better(work, one, &best, price))
            best = *one;
    return best;
}

hypothesis search_best(const search *work)
{
    return best_at(work, work->price);
}

static bool holds(const change_set *set, const scheme_change *one)
{
    return changes_amount(set, one) != 0;
}

static bool same_changes(const change_set *a, const change_set *b)
{
    bool same = a->count == b->count;
    for (int i = 0; same && i < a->count; i++)
        same = holds(b, &a->item[i]);
    return same;
}

bool search_is_rival(const search *work, const hypothesis *best, const hypothesis *other)
{
    return other->changes.count == best->changes.count &&
           !same_changes(&other->changes, &best->changes) &&
           misfit_of(work, other) <= TIE * TIE * misfit_of(work, best);
}

static void sort_strongest_first(change_set *set)
{
    for (int i = 1; i < set->count; i++)
        for (int j = i; j > 0 && set->item[j].effect > set->item[j - 1].effect; j--) {
            scheme_change stronger = set->item[j];
            set->item[j] = set->item[j - 1];
            set->item[j - 1] = stronger;
        }
}

status search_try(search *work, change_set guess, failure *why)
{
    hypothesis fitted = {.changes = guess}, best = search_best(work);
    TRY(fit_amounts(work->goal, &fitted, misfit_of(work, &best), why));
    sort_strongest_first(&fitted.changes);
    int place = 0;
    while (place < work->count && !same_changes(&work->tried[place].changes, &fitted.changes))
        place++;
    if (place < work->count ? fitted.misfit < work->tried[place].misfit : place < MAX_HYPOTHESES) {
        work->tried[place] = fitted;
        work->count += place == work->count;
    }
    return MHDREF_OK;
}

/* Least squares in the base's directions and the new ones, which `which` lists in that order.
 * A whole change is then rounded to made or not; a new one that rounds to nothing is no proposal.
 */
static void propose(const search *work, const linear_model *linear, const change_set *base,
                    const int *which, int count, shortlist *list)
{
    double step[MAX_CHANGES];
    hypothesis one = {*base, linear_fit(linear, which, count, step)};
    for (int i = 0; i < count; i++) {
        const scheme_change *by = &linear->by[which[i]];
        bool is_new = !holds(base, by), is_whole = form_of(by) >= WHOLE;
        if (is_new && (is_whole ? step[i] < 0.1 || step[i] > 30 : step[i] == 0))
            return;
        if (!is_whole)
            take_step(&one.changes, by, step[i]);
        else if (is_new || step[i] < -0.5)
            one.changes = changes_plus(one.changes, by, is_new ? 1 : -1);
    }
    int place = list->count;
    while (place > 0 && is_better(work, &one, &list->item[place - 1], 1))
        place--;
    if (place == SHORTLIST)
        return;
    list->count += list->count < SHORTLIST;
    memmove(list->item + place + 1, list->item + place,
            (size_t)(list->count - 1 - place) * sizeof one);
    list->item[place] = one;
}

/* The best additions of one change, and of two. */
static void rank(const search *work, const linear_model *linear, const change_set *base,
                 shortlist list[2])
{
    int which[MAX_CHANGES], held = 0;
    for (int i = 0; i < linear->count; i++)
        if (holds(base, &linear->by[i]))
            which[held++] = i;
    list[0].count = list[1].count = 0;
    for (int i = 0; i < linear->count && base->count < MAX_CHANGES; i++) {
        if (holds(base, &linear->by[i]))
            continue;
        which[held] = i;
        propose(work, linear, base, which, held + 1, &list[0]);
        for (int j = 0; j < i && base->count + 1 < MAX_CHANGES; j++)
            if (!holds(base, &linear->by[j])) {
                which[held + 1] = j;
                propose(work, linear, base, which, held + 2, &list[1]);
            }
    }
}

static double promise_of(const shortlist *list)
{
    return list->count ? list->item[0].misfit : INFINITY;
}

static status make_shortlists(search *work, const change_set *base, int offered, shortlist list[2],
                              failure *why)
{
    SCRATCH pool memory = {0};
    const scheme_change *candidate = work->candidates->item;
    scheme_change *smooth;
    int count = 0, all = work->candidates->count;
    ALLOCATE(&memory, smooth, all, why);
    for (int i = 0; i < all; i++)
        if (form_of(&candidate[i]) != OF_PROBLEM && (i < offered || holds(base, &candidate[i])))
            smooth[count++] = candidate[i];
    linear_model linear;
    TRY(objective_linearise(work->goal, base, smooth, count, all, &linear, &memory, why));
    if (isnan(linear.norm)) { /* as when the plain engine does not fit in memory */
        work->goal->reruns = work->goal->most_reruns;
        return MHDREF_OK;
    }
    rank(work, &linear, base, list);
    double enough = SPARES_WALLS * linear.norm;
    if (promise_of(&list[0]) <= enough || promise_of(&list[1]) <= SPARES_WALLS * enough)
        return MHDREF_OK;
    for (int i = 0; i < offered && may_go_on(work); i++)
        if (form_of(&candidate[i]) == OF_PROBLEM)
            TRY(objective_extend(work->goal, base, &candidate[i], &linear, why));
    rank(work, &linear, base, list);
    return MHDREF_OK;
}

/* Singles and pairs take turns. Once the samples are reproduced, only rivals are of interest: they
 * promise about as much as the first of their list. */
static status fit_shortlists(search *work, const hypothesis *base, const shortlist list[2],
                             failure *why)
{
    for (int turn = 0; turn < 2 * SHORTLIST; turn++) {
        const shortlist *ranked = &list[turn % 2];
        if (turn / 2 >= ranked->count || (!may_go_on(work) && work->count && turn))
            continue;
        const hypothesis *one = &ranked->item[turn / 2], best = search_best(work);
        bool worthy = (!turn && !base->changes.count) ||
                      (one->misfit * price_to_explore(work) < base->misfit &&
                       one->misfit < 10 * misfit_of(work, &best) &&
                       (ranked == list || one->misfit * price_to_explore(work) < promise_of(list)));
        if (is_settled(work, &best))
            worthy = one->changes.count <= best.changes.count &&
                     one->misfit <= 2 * misfit_of(work, ranked->item) &&
                     one->misfit * work->price < base->misfit &&
                     !same_changes(&one->changes, &best.changes);
        if (worthy)
            TRY(search_try(work, one->changes, why));
    }
    return MHDREF_OK;
}

/* Tries the best set without each of its changes, the weakest first. */
static status prune(search *work, failure *why)
{
    const change_set best = best_at(work, price_to_explore(work)).changes;
    for (int i = best.count - 1; i >= 0 && best.count > 1; i--) {
        const scheme_change *one = &best.item[i];
        if (isfinite(one->effect))
            TRY(search_try(work, changes_plus(best, one, -one->amount), why));
        if (best_at(work, price_to_explore(work)).changes.count < best.count)
            return prune(work, why);
    }
    return MHDREF_OK;
}

/* Equal factors on the two terms that hold B are one on B. If that is a sign, no linear model leads
 * to it: the drag of a field is even in B. */
static status join_factors(search *work, failure *why)
{
    const change_set best = search_best(work).changes;
    for (const scheme_change *one = best.item; one < best.item + best.count; one++) {
        scheme_change induction = {TERM_FACTOR, .term = "induction", .region = one->region},
                      both = {FIELD_FACTOR, .region = one->region, .equations = IN_U | IN_J};
        if (one->kind != TERM_FACTOR || strcmp(one->term, "lorentz") != 0 ||
            !holds(&best, &induction))
            continue;
        change_set rest = changes_plus(changes_plus(best, one, -one->amount), &induction,
                                       -changes_amount(&best, &induction));
        return search_try(work, changes_plus(rest, &both, one->amount), why);
    }
    return MHDREF_OK;
}

status search_from(search *work, const change_set *start, failure *why)
{
    hypothesis base = {*start, work->goal->start};
    for (int round = 0; round < ROUNDS; round++) {
        shortlist list[2] = {0};
        bool is_poor = round == 1 && base.misfit > POOR_FIT * work->goal->start;
        int offered = is_poor ? work->candidates->count : work->candidates->likely;
        TRY(make_shortlists(work, &base.changes, offered, list, why));
        TRY(fit_shortlists(work, &base, list, why));
        TRY(prune(work, why));
        hypothesis best = best_at(work, price_to_explore(work));
        if (is_settled(work, &best) || !may_go_on(work) ||
            !(best.misfit * (round ? price_to_explore(work) : TIE) < base.misfit))
            break;
        base = best;
    }
    return join_factors(work, why);
}
