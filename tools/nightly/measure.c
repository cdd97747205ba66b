/* From a job's files to its findings. */
#include "base/text.h"
#include "nightly/findings.h"

#include <string.h>

finding *finding_add(job_findings *own, const char *name, finding_kind kind, double value,
                     double limit)
{
    own->finding = night_memory(
        pool_grow(&own->tonight->memory, own->finding, (size_t)own->count + 1, sizeof(finding)));
    own->finding[own->count] = (finding){name, kind, value, limit, .earlier = {NAN, NAN}};
    return &own->finding[own->count++];
}

double job_floor(const job_findings *own, const char *name)
{
    return fmax(member_number(member(own->result, "floors"), name), 0);
}

const finding *finding_named(const job_findings *own, const char *name)
{
    for (int f = 0; f < own->count; f++)
        if (!strcmp(own->finding[f].name, name))
            return &own->finding[f];
    return NULL;
}

int measure_named(const char *name)
{
    int measure = 0;
    while (measure < MEASURE_COUNT && strcmp(name, ladder_measure_name(measure)) != 0)
        measure++;
    return measure;
}

void measure_rate(job_findings *own, const char *name, double rate, ladder_kind kind)
{
    const char *expect = job_text(own->work, "expect", "");
    double order = member_number(own->result, "order"), least = named_number(expect, name);
    if (text_same(expect, "theory") && order >= 1)
        least = ladder_theory(kind, (int)order, measure_named(name));
    if (!isnan(rate) || !isnan(least))
        finding_add(own, night_format(own->tonight, "rate of %s", name), FINDING_RATE, rate,
                    least - job_number(own->work, "margin", DEFAULT_RATE_SLACK));
}

status check_expectations(const job_findings *own, const char *key, const json_value *measured,
                          failure *why)
{
    char name[MAX_NAME_LENGTH + 1];
    double value;
    for (const char *rest = job_value(own->work, key, 0);
         (rest = take_number(take_word(rest, name), &value));)
        if (!member(measured, name))
            return FAIL(why, MHDREF_CHECK_FAILED, "`%s` names %s, which was not measured", key,
                        name);
    return MHDREF_OK;
}

void expectation_options(night *tonight, const job *work, const char *word[2])
{
    const char *expect = job_value(work, "expect", 0), *list = "";
    char name[MAX_NAME_LENGTH + 1];
    double value;
    for (const char *rest = expect; (rest = take_number(take_word(rest, name), &value));)
        list = night_format(tonight, "%s%s=%.17g,", list, name, value);
    word[0] =
        night_format(tonight, "--slack=%.17g", job_number(work, "margin", DEFAULT_RATE_SLACK));
    word[1] = expect ? night_format(tonight, "--expect=%s", *list ? list : expect) : NULL;
}

double series_rate(const job_findings *coarse, const job_findings *fine, int measure)
{
    double error[2][ERROR_COUNT];
    for (int i = 0; i < 2; i++)
        for (int e = 0; e < ERROR_COUNT; e++)
            error[i][e] =
                member_number(member((i ? fine : coarse)->result, "errors"), ERROR_NAMES[e]);
    return ladder_rate(series_size(coarse), ladder_rated(error[0], measure), series_size(fine),
                       ladder_rated(error[1], measure));
}

const job_findings *series_previous(const night_findings *all, const job_findings *own)
{
    const job *before = series_before(&all->tonight->plan, own->work);
    return before ? &all->jobs[before - all->tonight->plan.jobs] : NULL;
}

double series_size(const job_findings *own)
{
    return cbrt(6 / member_number(own->result, "cells"));
}

static status measure_ladder(night *tonight, job_findings *own, failure *why)
{
    TRY(json_read(&own->result, &tonight->memory,
                  night_path(tonight, own->work, "verdict/ladder.json"), 1, why));
    const json_value *finest = NULL;
    int count = 0;
    for (const json_value *level = member_first(own->result, "levels"); level;
         level = level->next) {
        finest = member(level, "errors") ? level : finest;
        count++;
        if (member(level, "rows"))
            finding_add(own, night_format(tonight, "rows of level %d", count), FINDING_COVERAGE,
                        member_number(level, "rows"), NAN);
    }
    finding_add(own, "levels", FINDING_COVERAGE, count, NAN);
    ladder_kind kind =
        strcmp(member_text(own->result, "kind"), "steps") ? LADDER_CELLS : LADDER_STEPS;
    for (const json_value *error = member_first(finest, "errors"); error; error = error->next) {
        if (member_number(member(own->result, "round_off"), error->key) == 1) {
            finding_add(own, error->key, FINDING_INVARIANT, error->number, NAN);
            continue;
        }
        finding_add(own, error->key, FINDING_ERROR, error->number, NAN)->floor =
            job_floor(own, error->key);
        measure_rate(own, error->key, member_number(member(finest, "rates"), error->key), kind);
    }
    return check_expectations(own, "expect", member(finest, "errors"), why);
}

static int count_items(const json_value *object, const char *key)
{
    int count = 0;
    for (const json_value *item = member_first(object, key); item; item = item->next)
        count++;
    return count;
}

static void measure_coverage(job_findings *own)
{
    const json_value *uncovered = member(own->result, "uncovered");
    finding_add(own, "rows compared", FINDING_COVERAGE,
                member_number(own->result, "rows") - member_number(own->result, "outside"), NAN);
    finding_add(own, "cells with a row", FINDING_COVERAGE, member_number(own->result, "cells"),
                NAN);
    finding_add(own, "steps without a row", FINDING_UNCOVERED, member_number(uncovered, "steps"),
                NAN);
    finding_add(own, "cells without a row", FINDING_UNCOVERED, member_number(uncovered, "cells"),
                NAN);
    finding_add(own, "columns not given", FINDING_UNCOVERED, count_items(uncovered, "columns"),
                NAN);
    finding_add(own, "regions without a row", FINDING_UNCOVERED, count_items(uncovered, "regions"),
                NAN);
}

static status measure_comparison(night *tonight, job_findings *own, failure *why)
{
    TRY(json_read(&own->result, &tonight->memory,
                  night_path(tonight, own->work, "verdict/comparison.json"), 1, why));
    for (const json_value *gap = member_first(own->result, "fields"); gap; gap = gap->next)
        finding_add(own, night_format(tonight, "difference in %s", gap->key), FINDING_INVARIANT,
                    gap->number, NAN);
    /* `compare` has judged by it, and as a limit it may not be loosened. */
    double tolerance = member_number(own->result, "tolerance");
    finding_add(own, "tolerance", FINDING_INVARIANT, tolerance, tolerance);
    measure_coverage(own);
    const json_value *cause = member_first(own->result, "diagnosis");
    if (cause && cause->text)
        own->fault = night_format(tonight, "a mismatch from step %g on; the diagnosis is %s",
                                  member_number(own->result, "first_step"), cause->text);
    return MHDREF_OK;
}

const char *table_job_path(night *tonight, const job *work)
{
    const char *name = job_value(work, "table", 0);
    if (*name == '/')
        return name;
    return job_value(work, "command", 0) ? night_path(tonight, work, name)
                                         : night_format(tonight, "%s/%s", work->folder, name);
}

static status measure_table(night *tonight, job_findings *own, table *sheet, failure *why)
{
    TRY(table_read(sheet, table_job_path(tonight, own->work), NULL, why));
    if (!sheet->row_count)
        return FAIL(why, MHDREF_CHECK_FAILED, "its table is empty");
    finding_add(own, own->work->kind == JOB_MUTANTS ? "planted mistakes" : "rows", FINDING_COVERAGE,
                sheet->row_count, NAN);
    if (own->work->kind != JOB_MUTANTS)
        return MHDREF_OK;
    int survivors = 0;
    for (int r = 0; r < sheet->row_count; r++) {
        bool caught = false;
        for (int c = 0; c < sheet->column_count; c++)
            caught |= !strcmp(table_text(sheet, r, c), "caught");
        survivors += !caught;
    }
    finding_add(own, "not caught", FINDING_INVARIANT, survivors, 0);
    return MHDREF_OK;
}

static status measure(night_findings *all, job_findings *own, table sheet[3], failure *why)
{
    switch (own->work->kind) {
    case JOB_RUN:
        return measure_run(all, own, sheet, why);
    case JOB_CONVERGE:
    case JOB_GRADE:
        return measure_ladder(all->tonight, own, why);
    case JOB_COMPARE:
        return measure_comparison(all->tonight, own, why);
    case JOB_COMMAND:
        return MHDREF_OK;
    default:
        return measure_table(all->tonight, own, sheet, why);
    }
}

/* A night that has closed is drawn again as it was made. So is one whose commit this call was not
 * told. */
static void adopt_origin(night *tonight, const json_value *record)
{
    if (tonight->closed)
        tonight->program = member_text(record, "program");
    if (tonight->closed || !strcmp(tonight->commit, UNKNOWN_COMMIT))
        tonight->commit = member_text(record, "commit");
}

status findings_collect(night_findings *all, failure *why)
{
    night *tonight = all->tonight;
    ALLOCATE(&tonight->memory, all->jobs, tonight->plan.job_count, why);
    for (int j = 0, records = 0; j < tonight->plan.job_count; j++) {
        job_findings *own = &all->jobs[j];
        own->tonight = tonight;
        own->work = &tonight->plan.jobs[j];
        own->record = job_record(tonight, own->work);
        if (!own->record) {
            own->fault = "it has no result from this night";
            continue;
        }
        if (records++ == 0)
            adopt_origin(tonight, own->record);
        if (!is_tonights_origin(tonight, own->record)) {
            own->fault = night_format(tonight, "its result comes from another commit or build (%s)",
                                      member_text(own->record, "commit"));
            own->record = NULL;
            continue;
        }
        if (member_number(own->record, "exit") != 0)
            own->fault = member_text(own->record, "message");
        table sheet[3] = {0};
        failure cause;
        if (measure(all, own, sheet, &cause) != MHDREF_OK && !own->fault)
            own->fault = night_format(tonight, "%s", cause.message);
        for (int i = 0; i < LENGTH(sheet); i++)
            table_release(&sheet[i]);
        measure_results(tonight, own);
    }
    return MHDREF_OK;
}
