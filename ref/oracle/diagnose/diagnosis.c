#include "oracle/diagnose/diagnosis.h"

#include "fem/quadrature.h"
#include "fem/quadrature_orbits.h"
#include "oracle/diagnose/mistakes.h"
#include "oracle/diagnose/tangent.h"

#include <string.h>

/* Two rules of one degree have errors of like size and any sign, so they can differ by this many
 * times what one of them differs from a converged rule. */
#define RULE_SPREAD 4
/* A cause that leaves a difference for quadrature to explain must remove all but this share. */
#define LEFT_UNEXPLAINED 0.1

typedef struct {
    const inquiry *asked;
    diagnosis *result;
    verdict paper;
    double allowed[QUANTITY_COUNT]; /* the tolerance, or what another rule could change */
    diagnosis nearly;               /* the causes that fit only with that */
    /* Where the case has a finer rule than the default, the plain engine first tries a mistake with
     * the default, and must come this near. */
    double roughly[QUANTITY_COUNT];
    const double *limit; /* one of the two */
} cause_search;

static double worst_excess(const verdict *seen)
{
    double worst = 0;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        worst = worst_of(worst, seen->excess[q]);
    return worst;
}

static bool still_fits(void *context, const gap_set *gaps, int first)
{
    const cause_search *work = context;
    for (int r = first; r < gaps->measured; r++)
        for (int q = 0; q < QUANTITY_COUNT; q++)
            if (!(gap_excess(&gaps->gap[r], q, work->asked->gaps) <= work->limit[q]))
                return false;
    return true;
}

/* A rerun that folds or cannot be solved just fails to explain the samples. */
static status rerun(cause_search *work, const mhd_problem *problem, const variant *scheme,
                    bool may_stop, gap_set *gaps, failure *why)
{
    const inquiry *asked = work->asked;
    gap_plan plan = asked->plan;
    plan.options.scheme = scheme;
    plan.options.host = (listener){0};
    plan.go_on = may_stop ? still_fits : NULL;
    plan.context = work;
    status result = gaps_measure(gaps, problem, asked->samples, &plan, why);
    memcpy(gaps->size, asked->gaps->size, sizeof gaps->size);
    memcpy(gaps->floor, asked->gaps->floor, sizeof gaps->floor);
    return excuse_rerun(result, why);
}

static void add_cause(diagnosis *list, cause found)
{
    if (list->count < MAX_CAUSES)
        list->found[list->count++] = found;
}

static status may_fit(cause_search *work, const variant *scheme, bool *near, failure *why)
{
    mhd_problem coarser = *work->asked->problem;
    coarser.quadrature_degree = problem_default_quadrature(&coarser);
    *near = !scheme->model || coarser.quadrature_degree >= work->asked->problem->quadrature_degree;
    if (*near)
        return MHDREF_OK;
    gap_set gaps = {0};
    work->limit = work->roughly;
    status result = rerun(work, &coarser, scheme, true, &gaps, why);
    *near = gaps.measured == work->asked->samples->row_count && still_fits(work, &gaps, 0);
    work->limit = work->allowed;
    pool_release(&gaps.memory);
    return result;
}

static status try_cause(cause_search *work, const mhd_problem *problem, const variant *scheme,
                        cause suspect, failure *why)
{
    const sample_set *samples = work->asked->samples;
    gap_set gaps = {0};
    status result = rerun(work, problem, scheme, true, &gaps, why);
    if (gaps.measured == samples->row_count && still_fits(work, &gaps, 0)) {
        verdict seen = verdict_of(samples, &gaps, work->asked->tolerance);
        if (seen.match)
            add_cause(work->result, suspect);
        else if (work->paper.outside ||
                 worst_excess(&seen) < LEFT_UNEXPLAINED * worst_excess(&work->paper))
            add_cause(&work->nearly, suspect);
    }
    pool_release(&gaps.memory);
    return result;
}

/* Widens an allowance to what the reference changes by under a rule of this degree. */
static status allow_rule(cause_search *work, int degree, double *allowed, failure *why)
{
    const gap_set *own = work->asked->gaps;
    mhd_problem problem = *work->asked->problem;
    problem.quadrature_degree = degree;
    gap_set gaps = {0};
    status result = rerun(work, &problem, NULL, false, &gaps, why);
    for (int r = 0; r < gaps.measured; r++) {
        double change[VALUE_COUNT];
        for (int v = 0; v < VALUE_COUNT; v++)
            change[v] = gaps.gap[r].delta[v] - own->gap[r].delta[v];
        for (int q = 0; q < QUANTITY_COUNT; q++)
            allowed[q] = fmax(allowed[q], RULE_SPREAD * quantity_length(change, q) / own->size[q]);
    }
    pool_release(&gaps.memory);
    return result;
}

static cause quadrature_cause(const mhd_problem *problem)
{
    cause found = {"quadrature", "the two codes integrate with different rules", false, ""};
    snprintf(found.remedy, sizeof found.remedy,
             "raise the degree in both until it no longer matters: --set scheme.quadrature=%d",
             problem->quadrature_degree < 15 ? 15 : MAX_QUADRATURE_DEGREE);
    return found;
}

/* A sign that differs in the samples alone needs no rerun. */
static void try_signs(cause_search *work)
{
    static const struct {
        int quantity;
        cause found;
    } SIGNS[] = {
        {QUANTITY_P, {"pressure-sign", "p has the opposite sign, and all else is right", true, ""}},
        {QUANTITY_PHI,
         {"potential-sign", "φ has the opposite sign, and all else is right", true, ""}}};
    const inquiry *asked = work->asked;
    for (int s = 0; s < LENGTH(SIGNS); s++) {
        int q = SIGNS[s].quantity, v = QUANTITY_START[q];
        bool fits = work->paper.excess[q] > work->allowed[q];
        double constant = 0;
        for (int r = 0, step = -1; fits && r < asked->gaps->measured; r++) {
            const sample_row *row = &asked->samples->row[r];
            sample_gap gap = asked->gaps->gap[r];
            if (sample_tells(asked->samples, row, v)) {
                gap.delta[v] = 2 * row->value[v] - gap.delta[v];
                constant = row->step != step && asked->gaps->is_free[q] ? gap.delta[v] : constant;
                gap.delta[v] -= constant;
                step = row->step;
            }
            for (int other = 0; other < QUANTITY_COUNT; other++)
                fits &= gap_excess(&gap, other, asked->gaps) <= 2 * work->allowed[other];
        }
        if (fits)
            add_cause(work->result, SIGNS[s].found);
    }
}

static status try_all(cause_search *work, failure *why)
{
    const mhd_problem *problem = work->asked->problem;
    for (const mistake *known = MISTAKES; known < MISTAKES + MISTAKE_COUNT; known++) {
        variant scheme = mistake_scheme(known);
        bool near;
        TRY(may_fit(work, &scheme, &near, why));
        if (near)
            TRY(try_cause(work, problem, &scheme, (cause){known->name, known->meaning, true, ""},
                          why));
        if (work->asked->on_trial)
            work->asked->on_trial(work->asked->context, (int)(known - MISTAKES) + 1, MISTAKE_COUNT);
    }
    static const cause STARTS[] = {{"projected-start", "u⁰ is the projection, not the interpolant",
                                    false, "--set initial.method=project"},
                                   {"interpolated-start",
                                    "u⁰ is the interpolant, not the projection", false,
                                    "--set initial.method=interpolate"}};
    mhd_problem other_start = *problem;
    other_start.project_start = !problem->project_start;
    TRY(try_cause(work, &other_start, NULL, STARTS[problem->project_start], why));
    try_signs(work);
    return MHDREF_OK;
}

/* Whether the file's rounding, if it were allowed in full, would explain every difference. */
static bool blame_digits(diagnosis *result, const verdict *seen)
{
    cause found = {"few-digits", "the file has too few digits to tell right from wrong", false,
                   "write all 17 digits (%.17g) of the coordinates and of"};
    int listed = 0;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        size_t used = strlen(found.remedy);
        if (seen->stands[q] == DIFFERS || seen->outside)
            return false;
        if (seen->stands[q] == TOO_FEW_DIGITS)
            snprintf(found.remedy + used, sizeof found.remedy - used, "%s %s", listed++ ? "," : "",
                     QUANTITY_NAMES[q]);
    }
    add_cause(result, found);
    return true;
}

status diagnose(diagnosis *result, const inquiry *asked, failure *why)
{
    const mhd_problem *problem = asked->problem;
    *result = (diagnosis){0};
    cause_search work = {asked, result, verdict_of(asked->samples, asked->gaps, asked->tolerance),
                         .limit = work.allowed};
    if (work.paper.not_finite || blame_digits(result, &work.paper))
        return MHDREF_OK;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        work.allowed[q] = asked->tolerance;
    int degree = problem->quadrature_degree, usual = problem_default_quadrature(problem);
    int finer = degree + 6 < MAX_SYMMETRIC_DEGREE ? degree + 6
                : degree < 15                     ? MAX_SYMMETRIC_DEGREE
                                                  : degree + 2;
    if (finer <= MAX_QUADRATURE_DEGREE)
        TRY(allow_rule(&work, finer, work.allowed, why));
    if (usual < degree)
        TRY(allow_rule(&work, usual, work.roughly, why));
    for (int q = 0; q < QUANTITY_COUNT; q++)
        work.roughly[q] += work.allowed[q] + LEFT_UNEXPLAINED * worst_excess(&work.paper);
    TRY(try_all(&work, why));
    if (result->count)
        return MHDREF_OK;
    for (int i = 0; i < work.nearly.count; i++)
        add_cause(result, work.nearly.found[i]);
    if (result->count || still_fits(&work, asked->gaps, 0)) {
        add_cause(result, quadrature_cause(problem));
        return MHDREF_OK;
    }
    /* The other code may also have kept the default rule where the case asks for a finer one. */
    if (usual < degree) {
        mhd_problem coarser = *problem;
        coarser.quadrature_degree = usual;
        cause found = quadrature_cause(problem);
        snprintf(found.remedy, sizeof found.remedy,
                 "the samples fit the default rule: use degree %d, or --set scheme.quadrature=%d",
                 degree, usual);
        TRY(try_cause(&work, &coarser, NULL, found, why));
    }
    if (!result->count && looks_like_solver_noise(asked, &work.paper))
        add_cause(
            result,
            (cause){"solver-tolerance",
                    "the differences are small and erratic, like those of a linear solver that "
                    "stops early",
                    false,
                    "solve to 1e-12 or directly. If they stay, they are a mistake after all"});
    return MHDREF_OK;
}
