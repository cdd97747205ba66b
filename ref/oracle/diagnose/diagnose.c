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
    pool *memory;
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

static status add_cause(diagnosis *list, pool *memory, cause found, failure *why)
{
    GROW(memory, list->causes, list->cause_count + 1, why);
    list->causes[list->cause_count++] = found;
    return MHDREF_OK;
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
        TRY(add_cause(seen.match ? &work->exact : &work->nearly, work->memory, *known, why));
    return MHDREF_OK;
}

/* A cause keeps only the changes that can act on this case. */
static status try_known_causes(cause_search *work, const change_list *candidates, failure *why)
{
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
        if (work->asked->after_rerun)
            work->asked->after_rerun(work->asked->context, k + 1, count);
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
        rule.remedy = pool_format(
            work->memory,
            "raise the degree in both until it no longer matters: --set scheme.quadrature=%d",
            degree < 15 ? 15 : MAX_QUADRATURE_DEGREE);
        REQUIRE_MEMORY(rule.remedy, why);
        work->exact = work->nearly;
        return add_cause(&work->exact, work->memory, rule, why);
    }
    rule.changes = with_rule(rule.changes, usual);
    rule.remedy = pool_format(
        work->memory,
        "the samples fit the default rule: use degree %d, or --set scheme.quadrature=%d", degree,
        usual);
    REQUIRE_MEMORY(rule.remedy, why);
    return usual < degree ? try_cause(work, &rule, why) : MHDREF_OK;
}

/* The file's rounding is to blame if, allowed in full, it would explain every difference. */
static status blame_digits(diagnosis *found, pool *memory, const match_result *seen, failure *why)
{
    cause digits = {"few-digits", "the file has too few digits to tell right from wrong",
                    .remedy = "write all 17 digits (%.17g) of the coordinates and of"};
    for (int q = 0, listed = 0; q < QUANTITY_COUNT; q++) {
        if (seen->stands[q] == DIFFERS || seen->outside)
            return MHDREF_OK;
        if (seen->stands[q] == TOO_FEW_DIGITS)
            digits.remedy = pool_format(memory, "%s%s %s", digits.remedy, listed++ ? "," : "",
                                        QUANTITY_NAMES[q]);
        REQUIRE_MEMORY(digits.remedy, why);
    }
    return add_cause(found, memory, digits, why);
}

static status find_causes(cause_search *work, const change_list *candidates, failure *why)
{
    static const cause LOOSE_SOLVER = {
        "solver-tolerance",
        "the differences are small and erratic, like those of a linear solver that stops early",
        .remedy = "solve to 1e-12 or directly. If they stay, they are a mistake after all"};
    TRY(blame_digits(&work->exact, work->memory, work->asked->seen, why));
    if (work->exact.cause_count)
        return MHDREF_OK;
    TRY(find_allowances(work, why));
    TRY(try_known_causes(work, candidates, why));
    if (!work->exact.cause_count)
        TRY(blame_rule(work, why));
    if (!work->exact.cause_count && looks_like_solver_noise(work->asked))
        TRY(add_cause(&work->exact, work->memory, LOOSE_SOLVER, why));
    return MHDREF_OK;
}

status diagnose(diagnosis *found, pool *memory, const mismatch *asked, failure *why)
{
    change_list candidates;
    TRY(list_changes(&candidates, memory, asked->problem, why));
    cause_search work = {.asked = asked, .memory = memory};
    if (!asked->seen->not_finite)
        TRY(find_causes(&work, &candidates, why));
    *found = work.exact;
    bool may_be_mistake = !found->cause_count;
    for (int c = 0; c < found->cause_count; c++)
        may_be_mistake |= !found->causes[c].remedy;
    return may_be_mistake ? find_suspects(found, asked, &candidates, why) : MHDREF_OK;
}
