/* Which of the known causes reproduce the samples. */
#include "oracle/diagnose/diagnose.h"

#include "fem/quadrature_orbits.h"

/* Two rules of one degree have errors of like size and any sign, so they can differ by this many
 * times what one of them differs from a converged rule. */
#define RULE_SPREAD 4
/* A cause that leaves a difference for quadrature to explain must remove all but this share. */
#define LEFT_UNEXPLAINED 0.1

typedef struct {
    const mismatch *asked;
    double allowed[QUANTITY_COUNT]; /* the tolerance, or what another rule could change */
    /* Where the case has a finer rule than the default, a cause is first tried with the default,
     * and must come this near. */
    double roughly[QUANTITY_COUNT];
    diagnosis exact, nearly; /* the causes that fit within the tolerance, and within `allowed` */
} cause_search;

static double worst_excess(const match_result *seen)
{
    double worst = 0;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        worst = worst_of(worst, seen->excess[q]);
    return worst;
}

static change_set with_rule(change_set changes, int degree)
{
    return changes_plus(changes, &(scheme_change){OTHER_RULE, .option = degree}, 1);
}

static void add_cause(diagnosis *list, const cause *found)
{
    list->causes[list->cause_count++] = *found;
}

/* Each rerun stops at the first step that is too far from the samples. */
static status try_cause(cause_search *work, const cause *known, failure *why)
{
    SCRATCH pool memory = {0};
    mismatch limited = *work->asked;
    int usual = problem_default_quadrature(limited.problem), rows = limited.samples->row_count;
    gap_set gaps = {.measured = rows};
    change_set coarser = with_rule(known->changes, usual);
    limited.plan.limit = work->roughly;
    if (usual < limited.problem->quadrature_degree && changes_are_mistake(&coarser))
        TRY(rerun(&gaps, &memory, &limited, &coarser, why));
    limited.plan.limit = work->allowed;
    if (gaps.measured == rows)
        TRY(rerun(&gaps, &memory, &limited, &known->changes, why));
    if (gaps.measured < rows)
        return MHDREF_OK;
    match_result seen = verdict_of(limited.samples, &gaps, limited.tolerance);
    if (seen.match || work->asked->seen->outside ||
        worst_excess(&seen) < LEFT_UNEXPLAINED * worst_excess(work->asked->seen))
        add_cause(seen.match ? &work->exact : &work->nearly, known);
    return MHDREF_OK;
}

/* A cause keeps only the changes that can act on this case. */
static status try_known_causes(cause_search *work, const change_list *candidates, failure *why)
{
    const gap_plan *plan = &work->asked->plan;
    int count = 0;
    while (KNOWN_CAUSES[count].name)
        count++;
    for (int k = 0; k < count; k++) {
        const change_set *all = &KNOWN_CAUSES[k].changes;
        cause known = KNOWN_CAUSES[k];
        known.changes.count = 0;
        for (const scheme_change *one = all->item; one < all->item + all->count; one++) {
            int i = change_index(candidates->item, candidates->count, one);
            if (i >= 0 || one->kind == OPPOSITE_SIGN)
                known.changes =
                    changes_plus(known.changes, i < 0 ? one : &candidates->item[i], one->amount);
        }
        if (known.changes.count)
            TRY(try_cause(work, &known, why));
        if (plan->after_rerun)
            plan->after_rerun(plan->context, k + 1, count);
    }
    return MHDREF_OK;
}

/* Widens an allowance to what the reference changes by under a rule of this degree. */
static status allow_rule(const mismatch *asked, int degree, double *allowed, failure *why)
{
    SCRATCH pool memory = {0};
    gap_set gaps;
    change_set rule = with_rule((change_set){0}, degree);
    TRY(rerun(&gaps, &memory, asked, &rule, why));
    for (int r = 0; r < gaps.measured; r++)
        for (int q = 0; q < QUANTITY_COUNT; q++)
            allowed[q] =
                fmax(allowed[q], RULE_SPREAD * gap_distance(&gaps.gap[r], &asked->gaps->gap[r], q) /
                                     gaps.size[q]);
    return MHDREF_OK;
}

static status find_allowances(cause_search *work, failure *why)
{
    const mismatch *asked = work->asked;
    int degree = asked->problem->quadrature_degree;
    int usual = problem_default_quadrature(asked->problem);
    int finer = degree + 6 < MAX_SYMMETRIC_DEGREE ? degree + 6
                : degree < 15                     ? MAX_SYMMETRIC_DEGREE
                                                  : degree + 2;
    if (finer <= MAX_QUADRATURE_DEGREE)
        TRY(allow_rule(asked, finer, work->allowed, why));
    if (usual < degree)
        TRY(allow_rule(asked, usual, work->roughly, why));
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        work->allowed[q] = fmax(work->allowed[q], asked->tolerance);
        work->roughly[q] += work->allowed[q] + LEFT_UNEXPLAINED * worst_excess(work->asked->seen);
    }
    return MHDREF_OK;
}

/* Another rule is to blame if it covers what the paper's scheme or a known cause leaves. The other
 * code may also have kept the default rule where the case asks for a finer one. */
static status blame_rule(cause_search *work, failure *why)
{
    int degree = work->asked->problem->quadrature_degree;
    int usual = problem_default_quadrature(work->asked->problem);
    cause rule = {.name = "quadrature", .meaning = "the two codes integrate with different rules"};
    bool covers_paper = !work->asked->seen->outside;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        covers_paper &= work->asked->seen->excess[q] <= work->allowed[q];
    if (covers_paper || work->nearly.cause_count) {
        snprintf(rule.remedy, sizeof rule.remedy,
                 "raise the degree in both until it no longer matters: --set scheme.quadrature=%d",
                 degree < 15 ? 15 : MAX_QUADRATURE_DEGREE);
        work->exact = work->nearly;
        add_cause(&work->exact, &rule);
        return MHDREF_OK;
    }
    rule.changes = with_rule(rule.changes, usual);
    snprintf(rule.remedy, sizeof rule.remedy,
             "the samples fit the default rule: use degree %d, or --set scheme.quadrature=%d",
             degree, usual);
    return usual < degree ? try_cause(work, &rule, why) : MHDREF_OK;
}

/* The file's rounding is to blame if, allowed in full, it would explain every difference. */
static bool blame_digits(diagnosis *found, const match_result *seen)
{
    bool too_few[QUANTITY_COUNT];
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (seen->stands[q] == DIFFERS || seen->outside)
            return false;
        too_few[q] = seen->stands[q] == TOO_FEW_DIGITS;
    }
    cause digits = {"few-digits",
                    .meaning = "the file has too few digits to tell right from wrong"};
    snprintf(digits.remedy, sizeof digits.remedy,
             "write all 17 digits (%%.17g) of the coordinates and of %.60s",
             field_names(too_few).text);
    add_cause(found, &digits);
    return true;
}

static status find_causes(cause_search *work, const change_list *candidates, failure *why)
{
    static const cause LOOSE_SOLVER = {
        "solver-tolerance",
        "the differences are small and erratic, like those of a linear solver that stops early",
        .remedy = "solve to 1e-12 or directly. If they stay, they are a mistake after all"};
    if (work->asked->seen->not_finite || blame_digits(&work->exact, work->asked->seen))
        return MHDREF_OK;
    TRY(find_allowances(work, why));
    TRY(try_known_causes(work, candidates, why));
    if (!work->exact.cause_count)
        TRY(blame_rule(work, why));
    if (!work->exact.cause_count && looks_like_solver_noise(work->asked))
        add_cause(&work->exact, &LOOSE_SOLVER);
    return MHDREF_OK;
}

status diagnose(diagnosis *found, pool *memory, const mismatch *asked, failure *why)
{
    change_list candidates;
    TRY(list_changes(&candidates, memory, asked->problem, why));
    cause_search work = {.asked = asked};
    TRY(find_causes(&work, &candidates, why));
    *found = work.exact;
    bool may_be_mistake = !found->cause_count;
    for (int c = 0; c < found->cause_count; c++)
        may_be_mistake |= !*found->causes[c].remedy;
    return may_be_mistake ? find_suspects(found, asked, &candidates, why) : MHDREF_OK;
}
