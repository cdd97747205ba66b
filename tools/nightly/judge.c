/* The verdict on a night's findings. */
#include "base/json.h"
#include "nightly/findings.h"

#include <string.h>

#define DEFAULT_DRIFT 0.01
#define RATE_DRIFT 0.1

static const char *const EARLIER_NAMES[EARLIER_COUNT] = {"the last night", "the baseline"};
static const char *const EARLIER_KEYS[EARLIER_COUNT] = {"last", "baseline"};

static const char *fault_of(night *tonight, const finding *own, double drift)
{
    if (!isfinite(own->value))
        return night_format(tonight, "%s is not a finite number", own->name);
    if (own->kind == FINDING_RATE ? own->value < own->limit : own->value > own->limit)
        return night_format(tonight, "%s is %.3g, and must be at %s %.3g", own->name, own->value,
                            own->kind == FINDING_RATE ? "least" : "most", own->limit);
    for (int e = 0; e < EARLIER_COUNT; e++) {
        double before = own->earlier[e], change = own->value - before;
        const char *verb = NULL;
        if (own->kind == FINDING_RATE && change < -RATE_DRIFT)
            verb = "fell";
        if (own->kind == FINDING_ERROR && change > drift * before + own->floor)
            verb = "grew";
        if (own->kind == FINDING_VALUE && fabs(change) > drift * fabs(before) + own->floor)
            verb = "moved";
        if ((own->kind == FINDING_COVERAGE && change < 0) ||
            (own->kind == FINDING_UNCOVERED && change > 0))
            return night_format(tonight, "the coverage fell: %s went from %.0f in %s to %.0f",
                                own->name, before, EARLIER_NAMES[e], own->value);
        if (verb)
            return night_format(tonight, "%s %s from %.4g in %s to %.4g", own->name, verb, before,
                                EARLIER_NAMES[e], own->value);
    }
    return NULL;
}

/* An error that has become round-off has no rate any more. In verdicts of release 0.1.0,
 * energy_residual has the limit that "broken steps" has now. */
static bool is_still_checked(const job_findings *own, const json_value *then)
{
    const char *name = member_text(then, "name");
    const finding *now = finding_named(own, name);
    if (now)
        return !isnan(now->limit) || !member(then, "limit") || !strcmp(name, "energy_residual");
    const finding *error = strncmp(name, "rate of ", 8) ? NULL : finding_named(own, name + 8);
    return error && error->kind == FINDING_INVARIANT;
}

static bool is_loosened(const finding *now, const json_value *then)
{
    double before = member_number(then, "limit");
    return now && (now->kind == FINDING_RATE ? now->limit < before : now->limit > before);
}

/* Whatever an earlier night checked must be checked tonight, and as strictly. */
static void find_losses(night_findings *all, int e)
{
    night *tonight = all->tonight;
    for (const json_value *then = member_first(all->earlier[e], "jobs"); then; then = then->next) {
        const job *work = suite_job(&tonight->plan, member_text(then, "name"));
        if (!work) {
            all->fault = night_format(tonight, "the coverage fell: the job %s of %s is gone",
                                      member_text(then, "name"), EARLIER_NAMES[e]);
            continue;
        }
        job_findings *own = &all->jobs[work - tonight->plan.jobs];
        for (const json_value *found = member_first(then, "findings"); found && !own->fault;
             found = found->next) {
            const finding *now = finding_named(own, member_text(found, "name"));
            if (is_loosened(now, found))
                own->fault = night_format(
                    tonight, "the limit of %s was loosened from %.3g in %s to %.3g", now->name,
                    member_number(found, "limit"), EARLIER_NAMES[e], now->limit);
            else if (!is_still_checked(own, found))
                own->fault =
                    night_format(tonight, "the coverage fell: %s checked %s, and tonight does not",
                                 EARLIER_NAMES[e], member_text(found, "name"));
        }
    }
}

void findings_judge(night_findings *all)
{
    const suite *plan = &all->tonight->plan;
    for (int e = 0; e < EARLIER_COUNT; e++)
        find_losses(all, e);
    all->fault_count = all->fault != NULL;
    for (job_findings *own = all->jobs; own < all->jobs + plan->job_count; own++) {
        double drift =
            job_number(own->work, "drift", job_number(&plan->head, "drift", DEFAULT_DRIFT));
        all->fault_count += own->fault != NULL;
        for (finding *found = own->finding; found < own->finding + own->count; found++) {
            for (int e = 0; e < EARLIER_COUNT; e++) {
                const json_value *then = member_named(all->earlier[e], "jobs", own->work->name);
                found->earlier[e] =
                    member_number(member_named(then, "findings", found->name), "value");
            }
            found->fault = fault_of(all->tonight, found, drift);
            all->fault_count += found->fault != NULL;
        }
    }
}

const char *findings_summary(const night_findings *all)
{
    int ran = 0, stored = 0, limited = 0, followed = 0, shown = 0;
    for (const job_findings *own = all->jobs; own < all->jobs + all->tonight->plan.job_count;
         own++) {
        stored += own->record && job_is_stored_table(own->work);
        ran += own->record && !job_is_stored_table(own->work);
        for (const finding *found = own->finding; found < own->finding + own->count; found++) {
            bool is_followed =
                found->kind != FINDING_INVARIANT &&
                !(isnan(found->earlier[EARLIER_LAST]) && isnan(found->earlier[EARLIER_BASELINE]));
            limited += !isnan(found->limit);
            followed += is_followed;
            shown += isnan(found->limit) && !is_followed;
        }
    }
    return night_format(
        all->tonight,
        "Jobs run at commit %s: %d. Stored tables, not measured tonight: %d. Numbers held against "
        "a limit: %d; against earlier nights: %d; only shown: %d.",
        all->tonight->commit, ran, stored, limited, followed, shown);
}

const char *job_state(const job_findings *own)
{
    return !own->record ? "missing" : job_has_passed(own) ? "passed" : "failed";
}

static void write_job(json_writer *json, const job_findings *own)
{
    static const char *const ORIGIN[] = {"commit", "compiler", "blas"};
    json_object(json, NULL);
    json_text(json, "name", own->work->name);
    json_text(json, "kind", JOB_KIND_NAMES[own->work->kind]);
    json_text(json, "status", job_state(own));
    json_text(json, "fault", own->fault);
    json_number(json, "seconds", member_number(own->record, "seconds"));
    for (int i = 0; i < LENGTH(ORIGIN); i++)
        json_text(json, ORIGIN[i], member_text(own->record, ORIGIN[i]));
    json_array(json, "findings");
    for (const finding *found = own->finding; found < own->finding + own->count; found++) {
        json_object(json, NULL);
        json_text(json, "name", found->name);
        json_number(json, "value", found->value);
        if (!isnan(found->limit))
            json_number(json, "limit", found->limit);
        if (found->floor > 0)
            json_number(json, "floor", found->floor);
        if (found->fault)
            json_text(json, "fault", found->fault);
        json_close(json);
    }
    json_close(json);
    json_close(json);
}

status findings_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const night_findings *all = context;
    json_writer json = json_document(stream, VERDICT_FORMAT);
    json_text(&json, "verdict", all->fault_count ? "fail" : "pass");
    json_text(&json, "suite", all->tonight->plan.name);
    json_text(&json, "night", all->tonight->name);
    for (int e = 0; e < EARLIER_COUNT; e++)
        json_text(&json, EARLIER_KEYS[e],
                  all->earlier[e] ? member_text(all->earlier[e], "night") : NULL);
    json_integer(&json, "faults", all->fault_count);
    json_text(&json, "fault", all->fault);
    json_text(&json, "checked", findings_summary(all));
    json_array(&json, "jobs");
    for (int j = 0; j < all->tonight->plan.job_count; j++)
        write_job(&json, &all->jobs[j]);
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
