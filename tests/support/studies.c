#include "support/studies.h"

static status shuffle(void *context, mhd_problem *problem, failure *why)
{
    (void)context, (void)why;
    shuffle_problem(problem);
    return MHDREF_OK;
}

const case_study *run_study_plan(study_plan plan, int order, const char *const *settings)
{
    const char **all = test_allocate(32, sizeof *all);
    plan.settings = all;
    plan.prepare = shuffle;
    all[plan.setting_count++] = text_of("scheme.order=%d", order);
    while (settings && *settings)
        all[plan.setting_count++] = *settings++;
    failure why;
    case_study *result = test_allocate(1, sizeof *result);
    assert_ok(case_study_run(result, &plan, &why));
    for (int level = 0; level < result->judged.level_count && !plan.options.scheme; level++) {
        claim("energy_residual, at every step of every run", result->run[level].energy_residual,
              ROUND_OFF);
        claim("charge_residual, at every step of every run", result->run[level].charge_residual,
              ROUND_OFF);
    }
    return result;
}

const case_study *run_study(const char *path, int order, study_kind kind, const int *levels,
                            const char *const *settings)
{
    study_plan plan = {.path = path, .kind = kind};
    while (*levels)
        plan.level[plan.level_count++] = *levels++;
    return run_study_plan(plan, order, settings);
}

double finest_rate(const case_study *result, int measure)
{
    return study_rate(&result->judged, &result->judged.column[measure]);
}

/* Theory stands here once more, so that the library's cannot drift. */
void claim_rates(const char *what, const case_study *result, double slack)
{
    static const int ABOVE_ORDER[MEASURE_COUNT] = {1, 2, 1, 1, 0, 2};
    const study *judged = &result->judged;
    for (int m = 0; m < judged->column_count; m++) {
        double theory = judged->kind == STUDY_STEPS ? 2 : judged->order + ABOVE_ORDER[m];
        note("%s: %.2f of %g", judged->column[m].name, finest_rate(result, m), theory);
        ck_assert(judged->column[m].theory == theory);
        claim_at_least(text_of("rate less theory: %s", what), finest_rate(result, m) - theory,
                       -slack);
    }
}
