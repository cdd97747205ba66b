#include "oracle/compare/compare.h"

status compare_samples(comparison *found, const mhd_problem *problem, const sample_set *samples,
                       const comparison_request *request, failure *why)
{
    double tolerance = request->tolerance == 0 ? DEFAULT_TOLERANCE : request->tolerance;
    if (!(tolerance > 0 && isfinite(tolerance)))
        return REFUSE(why, "the tolerance must be positive");
    *found = (comparison){.problem = problem, .samples = samples, .tolerance = tolerance};
    gap_plan plan = {.options = request->options,
                     .slack = fmin(tolerance, 1e-3),
                     .after_step = request->after_step,
                     .after_rerun = request->after_rerun,
                     .context = request->context};
    TRY(gaps_measure(&found->gaps, &found->memory, problem, samples, &plan, why));
    found->seen = verdict_of(samples, &found->gaps, tolerance);
    TRY(find_coverage(found, why));
    if (found->seen.match)
        return check_evidence(found, why);
    plan.after_step = NULL;
    mismatch asked = {problem, samples, &found->gaps, &found->seen, tolerance, plan};
    TRY(check_steps(&found->steps, &found->memory, &asked, why));
    found->diagnosed = !request->skip_diagnosis;
    return found->diagnosed ? diagnose(&found->diagnosis, &found->memory, &asked, why) : MHDREF_OK;
}

void comparison_release(comparison *found)
{
    pool_release(&found->memory);
    *found = (comparison){0};
}
