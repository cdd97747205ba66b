/* The verdict on a night's findings. */
#include "base/json.h"
#include "nightly/findings.h"

#include <string.h>

#define DEFAULT_DRIFT 0.01
#define RATE_DRIFT 0.1

static const char *const EARLIER_NAMES[EARLIER_COUNT] = {"the last night", "the baseline"};
static const char *const EARLIER_KEYS[EARLIER_COUNT] = {"last", "baseline"};

/* Against one earlier night, which may lack it. */
static void judge_drift(finding *found, int e, double drift)
{
    check *now = &found->tonight;
    double before = found->earlier[e], change = now->value - before;
    if (isnan(before) || found->kind == FINDING_INVARIANT || now->outcome == BROKEN)
        return;
    now->outcome = HOLDS;
    const char *verb = NULL;
    if (found->kind == FINDING_RATE && change < -RATE_DRIFT)
        verb = "fell";
    if (found->kind == FINDING_ERROR && change > drift * before + found->floor)
        verb = "grew";
    if (found->kind == FINDING_VALUE && fabs(change) > drift * fabs(before) + found->floor)
        verb = "moved";
    if (verb)
        check_break(now, "%s %s from %.4g in %s to %.4g", now->name, verb, before, EARLIER_NAMES[e],
                    now->value);
    if ((found->kind == FINDING_COVERAGE && change < 0) ||
        (found->kind == FINDING_UNCOVERED && change > 0))
        check_break(now, "the coverage fell: %s went from %.0f in %s to %.0f", now->name, before,
                    EARLIER_NAMES[e], now->value);
}

/* An error that has become round-off has no rate any more. In verdicts of release 0.1.0,
 * energy_residual has the limit that "broken steps" has now. */
static bool is_still_checked(const job_findings *done, const json_value *then)
{
    const char *name = member_text(then, "name");
    const finding *now = finding_named(done, name);
    if (now)
        return !isnan(now->tonight.limit) || !member(then, "limit") ||
               !strcmp(name, "energy_residual");
    const finding *error = strncmp(name, "rate of ", 8) ? NULL : finding_named(done, name + 8);
    return error && error->kind == FINDING_INVARIANT;
}

static bool is_loosened(const finding *now, const json_value *then)
{
    double before = member_number(then, "limit");
    return now &&
           (now->tonight.at_least ? now->tonight.limit < before : now->tonight.limit > before);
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
        job_findings *done = &all->jobs[work - tonight->plan.jobs];
        for (const json_value *found = member_first(then, "findings"); found && !done->fault;
             found = found->next) {
            const finding *now = finding_named(done, member_text(found, "name"));
            if (is_loosened(now, found))
                done->fault =
                    night_format(tonight, "the limit of %s was loosened from %.3g in %s to %.3g",
                                 now->tonight.name, member_number(found, "limit"), EARLIER_NAMES[e],
                                 now->tonight.limit);
            else if (!is_still_checked(done, found))
                done->fault =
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
    for (job_findings *done = all->jobs; done < all->jobs + plan->job_count; done++) {
        double drift =
            job_number(done->work, "drift", job_number(&plan->head, "drift", DEFAULT_DRIFT));
        all->fault_count += done->fault != NULL;
        for (finding *found = done->finding; found < done->finding + done->count; found++) {
            for (int e = 0; e < EARLIER_COUNT; e++) {
                const json_value *then = member_named(all->earlier[e], "jobs", done->work->name);
                found->earlier[e] =
                    member_number(member_named(then, "findings", found->tonight.name), "value");
                judge_drift(found, e, drift);
            }
            all->fault_count += found->tonight.outcome == BROKEN;
        }
    }
}

const char *findings_summary(const night_findings *all)
{
    int ran = 0, stored = 0, limited = 0, followed = 0, shown = 0;
    for (const job_findings *done = all->jobs; done < all->jobs + all->tonight->plan.job_count;
         done++) {
        stored += done->record && job_is_stored_table(done->work);
        ran += done->record && !job_is_stored_table(done->work);
        for (const finding *found = done->finding; found < done->finding + done->count; found++) {
            bool is_followed =
                found->kind != FINDING_INVARIANT &&
                !(isnan(found->earlier[EARLIER_LAST]) && isnan(found->earlier[EARLIER_BASELINE]));
            limited += !isnan(found->tonight.limit);
            followed += is_followed;
            shown += found->tonight.outcome == NOT_CHECKED;
        }
    }
    return night_format(
        all->tonight,
        "Jobs run at commit %s: %d. Stored tables, not measured tonight: %d. Numbers held against "
        "a limit: %d; against earlier nights: %d; only shown: %d.",
        all->tonight->commit, ran, stored, limited, followed, shown);
}

void job_each_fault(const job_findings *done,
                    void (*tell)(FILE *, const char *job, const char *fault), FILE *stream)
{
    if (done->fault)
        tell(stream, done->work->name, done->fault);
    for (const finding *found = done->finding; found < done->finding + done->count; found++)
        if (found->tonight.outcome == BROKEN)
            tell(stream, done->work->name, check_words(&found->tonight).message);
}

const char *job_state(const job_findings *done)
{
    return !done->record ? "missing" : job_has_passed(done) ? "passed" : "failed";
}

static void write_bars(json_writer *json, const bar_score *bars)
{
    if (bars->known)
        json_numbers(json, "error_bars",
                     (const char *[]){"known", "covered", "median_ratio", "median_ratio_of_all"},
                     (double[]){bars->known, bars->covered, bars->ratio, bars->ratio_of_all}, 4);
}

static void write_job(json_writer *json, const job_findings *done)
{
    static const char *const ORIGIN[] = {"commit", "compiler", "blas"};
    json_object(json, NULL);
    json_text(json, "name", done->work->name);
    json_text(json, "kind", JOB_KIND_NAMES[done->work->kind]);
    json_text(json, "status", job_state(done));
    json_text(json, "fault", done->fault);
    json_number(json, "seconds", member_number(done->record, "seconds"));
    for (int i = 0; i < LENGTH(ORIGIN); i++)
        json_text(json, ORIGIN[i], member_text(done->record, ORIGIN[i]));
    write_bars(json, &done->bars);
    json_array(json, "findings");
    for (const finding *found = done->finding; found < done->finding + done->count; found++) {
        json_object(json, NULL);
        check_write_json(json, &found->tonight);
        if (found->floor > 0)
            json_number(json, "floor", found->floor);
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
    write_bars(&json, &all->bars);
    json_array(&json, "jobs");
    for (int j = 0; j < all->tonight->plan.job_count; j++)
        write_job(&json, &all->jobs[j]);
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
