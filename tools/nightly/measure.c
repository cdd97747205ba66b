/* From a job's files to its findings. */
#include "nightly/findings.h"

#include <string.h>

finding *finding_add(job_findings *done, const char *name, finding_kind kind, double value,
                     double limit)
{
    done->finding = night_memory(
        pool_grow(&done->tonight->memory, done->finding, (size_t)done->count + 1, sizeof(finding)));
    check now = isnan(limit)           ? check_shown(name, value)
                : kind == FINDING_RATE ? check_at_least(name, value, limit)
                                       : check_at_most(name, value, limit);
    done->finding[done->count] = (finding){now, kind, .earlier = {NAN, NAN}};
    return &done->finding[done->count++];
}

double job_floor(const job_findings *done, const char *name)
{
    return fmax(member_number(member(done->result, "floors"), name), 0);
}

const finding *finding_named(const job_findings *done, const char *name)
{
    for (int f = 0; f < done->count; f++)
        if (!strcmp(done->finding[f].tonight.name, name))
            return &done->finding[f];
    return NULL;
}

/* A job's `expect` as --expect takes it, or null. */
static const char *expectations(night *tonight, const job *work)
{
    const char *expect = job_value(work, "expect", 0), *list = "";
    char name[MAX_NAME_LENGTH + 1];
    double value;
    for (const char *rest = expect; (rest = take_number(take_word(rest, name), &value));)
        list = night_format(tonight, "%s%s=%.17g,", list, name, value);
    return *list ? list : expect;
}

void expectation_options(night *tonight, const job *work, const char *word[2])
{
    const char *expect = expectations(tonight, work);
    word[0] =
        night_format(tonight, "--slack=%.17g", job_number(work, "margin", DEFAULT_RATE_SLACK));
    word[1] = expect ? night_format(tonight, "--expect=%s", expect) : NULL;
}

const job_findings *series_previous(const night_findings *all, const job_findings *done)
{
    const job *before = series_before(&all->tonight->plan, done->work);
    return before ? &all->jobs[before - all->tonight->plan.jobs] : NULL;
}

/* Adds up to `most` runs of a series. Their h is the side of a cube of six cells, for a domain of
 * volume 1. */
static void add_runs(const night_findings *all, const job_findings *done, int most, study *errors)
{
    if (most > 1 && series_previous(all, done))
        add_runs(all, series_previous(all, done), most - 1, errors);
    int level = errors->level_count++;
    snprintf(errors->level[level].label, sizeof errors->level->label, "%s", done->work->name);
    errors->level[level].size = cbrt(6 / member_number(done->result, "cells"));
    for (study_column *column = errors->column; column < errors->column + errors->column_count;
         column++) {
        column->value[level] = member_number(member(done->result, "errors"), column->name);
        column->floor[level] = job_floor(done, column->name);
    }
}

void job_study(const night_findings *all, const job_findings *done, study *errors)
{
    if (done->work->kind != JOB_RUN) {
        study_from_json(errors, done->result);
        return;
    }
    *errors = (study){STUDY_CELLS, .order = (int)fmax(member_number(done->result, "order"), 0)};
    for (int e = 0; e < ERROR_COUNT; e++)
        study_add_column(errors, ERROR_NAMES[e]);
    add_runs(all, done, MAX_LEVELS, errors);
    study_take_rates(errors);
}

/* The suite's expectations count, and not those of the time when the job was done. */
status measure_study(job_findings *done, study *errors, failure *why)
{
    const char *expect = expectations(done->tonight, done->work);
    int finest = study_finest(errors);
    errors->slack = job_number(done->work, "margin", DEFAULT_RATE_SLACK);
    for (int c = 0; c < errors->column_count; c++)
        errors->column[c].expected = NAN;
    status known = expect ? study_expect(errors, expect, why) : MHDREF_OK;
    for (const study_column *column = errors->column;
         finest >= 0 && column < errors->column + errors->column_count; column++) {
        double rate = study_rate(errors, column), least = column->expected - errors->slack;
        finding_add(done, column->name, column->is_round_off ? FINDING_INVARIANT : FINDING_ERROR,
                    column->value[finest], NAN)
            ->floor = column->floor[finest];
        if (!column->is_round_off && !(isnan(rate) && isnan(least)))
            finding_add(done, night_format(done->tonight, "rate of %s", column->name), FINDING_RATE,
                        rate, least);
    }
    return known;
}

static status measure_levels(night_findings *all, job_findings *done, failure *why)
{
    night *tonight = all->tonight;
    TRY(json_read(&done->result, &tonight->memory,
                  night_path(tonight, done->work, "verdict/ladder.json"), STUDY_FORMAT, why));
    int count = 0;
    for (const json_value *level = member_first(done->result, "levels"); level;
         level = level->next) {
        count++;
        if (member(level, "rows"))
            finding_add(done, night_format(tonight, "rows of level %d", count), FINDING_COVERAGE,
                        member_number(level, "rows"), NAN);
    }
    finding_add(done, "levels", FINDING_COVERAGE, count, NAN);
    study errors;
    job_study(all, done, &errors);
    return measure_study(done, &errors, why);
}

static int count_items(const json_value *object, const char *key)
{
    int count = 0;
    for (const json_value *item = member_first(object, key); item; item = item->next)
        count++;
    return count;
}

static void measure_coverage(job_findings *done)
{
    const json_value *uncovered = member(done->result, "uncovered");
    finding_add(done, "rows compared", FINDING_COVERAGE,
                member_number(done->result, "rows") - member_number(done->result, "outside"), NAN);
    finding_add(done, "cells with a row", FINDING_COVERAGE, member_number(done->result, "cells"),
                NAN);
    finding_add(done, "steps without a row", FINDING_UNCOVERED, member_number(uncovered, "steps"),
                NAN);
    finding_add(done, "cells without a row", FINDING_UNCOVERED, member_number(uncovered, "cells"),
                NAN);
    finding_add(done, "columns not given", FINDING_UNCOVERED, count_items(uncovered, "columns"),
                NAN);
    finding_add(done, "regions without a row", FINDING_UNCOVERED, count_items(uncovered, "regions"),
                NAN);
}

static status measure_comparison(night *tonight, job_findings *done, failure *why)
{
    TRY(json_read(&done->result, &tonight->memory,
                  night_path(tonight, done->work, "verdict/comparison.json"), 1, why));
    for (const json_value *gap = member_first(done->result, "fields"); gap; gap = gap->next)
        finding_add(done, night_format(tonight, "difference in %s", gap->key), FINDING_INVARIANT,
                    gap->number, NAN);
    /* `compare` has judged by it, and as a limit it may not be loosened. */
    double tolerance = member_number(done->result, "tolerance");
    finding_add(done, "tolerance", FINDING_INVARIANT, tolerance, tolerance);
    measure_coverage(done);
    const json_value *cause = member_first(done->result, "diagnosis");
    if (cause && cause->text)
        done->fault = night_format(tonight, "a mismatch from step %g on; the diagnosis is %s",
                                   member_number(done->result, "first_step"), cause->text);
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

static status measure_table(night *tonight, job_findings *done, failure *why)
{
    SCRATCH_TABLE data = {0};
    TRY(table_read(&data, table_job_path(tonight, done->work), NULL, why));
    if (!data.row_count)
        return FAIL(why, MHDREF_CHECK_FAILED, "its table is empty");
    finding_add(done, done->work->kind == JOB_MUTANTS ? "planted mistakes" : "rows",
                FINDING_COVERAGE, data.row_count, NAN);
    if (done->work->kind != JOB_MUTANTS)
        return MHDREF_OK;
    int survivors = 0;
    for (int r = 0; r < data.row_count; r++) {
        bool caught = false;
        for (int c = 0; c < data.column_count; c++)
            caught |= !strcmp(table_text(&data, r, c), "caught");
        survivors += !caught;
    }
    finding_add(done, "not caught", FINDING_INVARIANT, survivors, 0);
    return MHDREF_OK;
}

static status measure(night_findings *all, job_findings *done, failure *why)
{
    switch (done->work->kind) {
    case JOB_RUN:
        return measure_run(all, done, why);
    case JOB_CONVERGE:
    case JOB_GRADE:
        return measure_levels(all, done, why);
    case JOB_COMPARE:
        return measure_comparison(all->tonight, done, why);
    case JOB_REFERENCE:
        return measure_reference(done, why);
    case JOB_COMMAND:
        return MHDREF_OK;
    default:
        return measure_table(all->tonight, done, why);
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
        job_findings *done = &all->jobs[j];
        done->tonight = tonight;
        done->work = &tonight->plan.jobs[j];
        done->record = job_record(tonight, done->work);
        if (!done->record) {
            done->fault = "it has no result from this night";
            continue;
        }
        if (records++ == 0)
            adopt_origin(tonight, done->record);
        if (!is_tonights_origin(tonight, done->record)) {
            done->fault =
                night_format(tonight, "its result comes from another commit or build (%s)",
                             member_text(done->record, "commit"));
            done->record = NULL;
            continue;
        }
        if (member_number(done->record, "exit") != 0)
            done->fault = member_text(done->record, "message");
        failure cause;
        if (measure(all, done, &cause) != MHDREF_OK && !done->fault)
            done->fault = night_format(tonight, "%s", cause.message);
        measure_results(tonight, done);
    }
    return measure_all_bars(all, why);
}
