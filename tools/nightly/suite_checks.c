/* Refuses a suite that asks for something which no night would check. */
#include "base/text.h"
#include "nightly/run_value.h"
#include "nightly/suite.h"

#include <string.h>

static int has(const job *work, const char *name)
{
    return job_value(work, name, 0) != NULL;
}

/* Each key, and those of which it needs one. */
static const struct {
    job_kind kind;
    const char *key, *needs[3];
} DEPENDENT[] = {
    {JOB_RUN, "tolerance", {"published", "reference", "duct"}},
    {JOB_RUN, "history_scale", {"history"}},
    {JOB_RUN, "margin", {"expect"}},
    {JOB_CONVERGE, "margin", {"expect"}},
    {JOB_GRADE, "margin", {"expect"}},
    {SUITE_RESULT, "tolerance", {"published"}},
    {SUITE_RESULT, "within", {"published"}},
    {SUITE_RESULT, "published", {"source"}},
};

status suite_check_job(const job *work, failure *why)
{
    TRY(suite_check_needs(work, why));
    for (int d = 0; d < LENGTH(DEPENDENT); d++) {
        bool alone = work->kind == DEPENDENT[d].kind && has(work, DEPENDENT[d].key);
        for (int n = 0; n < 3 && DEPENDENT[d].needs[n]; n++)
            alone &= !has(work, DEPENDENT[d].needs[n]);
        if (alone)
            return REFUSE(why, "%s has %s, which needs a key such as %s", work->name,
                          DEPENDENT[d].key, DEPENDENT[d].needs[0]);
    }
    if (work->kind == JOB_CONVERGE &&
        has(work, "cells") + has(work, "refine") + has(work, "steps") != 1)
        return REFUSE(why, "%s needs just one of cells, refine and steps", work->name);
    if (has(work, "history") != has(work, "columns"))
        return REFUSE(why, "%s needs history and columns together", work->name);
    if (has(work, "times") != (has(work, "slice") || has(work, "surface") || has(work, "edges")))
        return REFUSE(why, "%s needs times together with slice, surface or edges", work->name);
    if (work->kind == JOB_RUN && has(work, "expect") && !has(work, "series"))
        return REFUSE(why, "%s has no rate to expect: it is in no series", work->name);
    if (work->kind == SUITE_RESULT && has(work, "tolerance") &&
        (has(work, "within") || job_number(work, "published", NAN) == 0))
        return REFUSE(
            why, "%s needs either tolerance, a share of a published value that is not 0, or within",
            work->name);
    return MHDREF_OK;
}

const job *series_before(const suite *plan, const job *work)
{
    const char *series = job_value(work, "series", 0);
    for (const job *other = work; series && other-- > plan->jobs;)
        if (!strcmp(job_text(other, "series", ""), series))
            return other;
    return NULL;
}

static int count_lines(const job *work, const char *wanted)
{
    char name[MAX_NAME_LENGTH + 1];
    int count = 0;
    for (int i = 0; take_word(job_value(work, "line", i), name); i++)
        count += !strcmp(name, wanted);
    return count;
}

static status check_result(const suite *plan, const job *result, failure *why)
{
    const job *work = suite_job(plan, job_value(result, "job", 0));
    if (!work || (work->kind != JOB_RUN && work->kind != JOB_REFERENCE))
        return REFUSE(why, "%s:%d: there is no [run %s], and no [reference] of that name",
                      result->file, result->line, job_value(result, "job", 0));
    for (int i = 0; i < LENGTH(RESULT_TERMS); i++) {
        run_value wanted;
        TRY(run_value_parse(&wanted, job_text(result, RESULT_TERMS[i], "time"), why));
        if (wanted.source == FROM_LINE && count_lines(work, wanted.name) != 1)
            return REFUSE(why, "%s:%d: [%s %s] needs just one line named \"%s\"", result->file,
                          result->line, JOB_KIND_NAMES[work->kind], work->name,
                          text_show(wanted.name).text);
    }
    return MHDREF_OK;
}

status suite_check_links(const suite *plan, failure *why)
{
    for (const job *work = plan->jobs; work < plan->jobs + plan->job_count; work++)
        if (work->kind == JOB_RUN && has(work, "expect") && !series_before(plan, work))
            return REFUSE(
                why, "%s:%d: %s has no rate to expect: no run of the series %s stands before it",
                work->file, work->line, work->name, job_value(work, "series", 0));
    for (int r = 0; r < plan->result_count; r++)
        TRY(check_result(plan, &plan->results[r], why));
    return MHDREF_OK;
}
