#include "oracle/compare/comparison.h"

/* Samples that differ by no more than is allowed are a match only if that says something. */
static status check_evidence(const comparison *found, failure *why)
{
    const coverage *covered = &found->covered;
    bool has_field = false;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (found->seen.stands[q] == NOT_JUDGED)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s cannot be judged: it differs by %.1e of its size, and rounding alone "
                        "could move it by %.1e. Take any large constant out of p and phi, and any "
                        "force that the pressure only holds, or say by --tolerance what you accept",
                        QUANTITY_NAMES[q], found->seen.difference[q],
                        found->gaps.floor[q] / found->gaps.size[q]);
        has_field |= found->seen.compared[q] && q != QUANTITY_X && q != QUANTITY_RHO;
    }
    if (covered->tests_scheme)
        return MHDREF_OK;
    const char *reason = "the mesh moves less at these points than the tolerance and the file's "
                         "digits allow, so x and rho are as at the start";
    if (!covered->steps && found->problem->step_count)
        reason = "all rows are of step 0, which holds only the start";
    else if (covered->constant_hides)
        reason = "p or phi is fixed only up to a constant, which takes two points in a step and in "
                 "one part of the fluid, where it differs";
    else if (has_field)
        reason = "at these points our values of the given columns are zero or constant, to within "
                 "the tolerance and their rounding floor";
    else if (!problem_mesh_moves(found->problem))
        reason = "this mesh is frozen, so x and rho are as at the start";
    return FAIL(why, MHDREF_BAD_INPUT,
                "no field was compared: %s. Give those of ux, uy, uz, p, jx, jy, jz and phi that "
                "the case drives, after a step; a column of another name needs --column",
                reason);
}

status compare_samples(comparison *found, const mhd_problem *problem, const sample_set *samples,
                       const comparison_request *request, failure *why)
{
    double tolerance = request->tolerance == 0 ? DEFAULT_TOLERANCE : request->tolerance;
    if (!(tolerance > 0 && isfinite(tolerance)))
        return FAIL(why, MHDREF_BAD_INPUT, "the tolerance must be positive");
    *found = (comparison){.problem = problem, .samples = samples, .tolerance = tolerance};
    gap_plan plan = {.options = request->options,
                     .slack = fmin(tolerance, 1e-3),
                     .tries_rounding = true,
                     .after_step = request->after_step,
                     .context = request->context};
    TRY(gaps_measure(&found->gaps, problem, samples, &plan, why));
    found->seen = verdict_of(samples, &found->gaps, tolerance);
    TRY(coverage_of(&found->covered, &found->memory, problem, samples, &found->gaps, tolerance,
                    why));
    if (found->seen.match)
        return check_evidence(found, why);
    TRY(check_steps(&found->steps, &found->memory, problem, samples, &found->gaps, tolerance, why));
    if (request->skip_diagnosis)
        return MHDREF_OK;
    found->diagnosed = true;
    plan.after_step = NULL;
    plan.tries_rounding = false;
    inquiry asked = {problem,         samples, &found->gaps, tolerance, plan, request->after_rerun,
                     request->context};
    TRY(diagnose(&found->causes, &asked, why));
    return find_suspects(&found->suspects, &found->memory, &asked, &found->causes, why);
}

void comparison_release(comparison *found)
{
    pool_release(&found->gaps.memory);
    pool_release(&found->memory);
    *found = (comparison){0};
}
