#include "base/json.h"
#include "base/machine.h"
#include "linalg/blas.h"
#include "nightly/findings.h"
#include "run/simulation.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNKNOWN_BYTES 1e9

#if defined(__clang__)
#define COMPILER __VERSION__
#else
#define COMPILER "GCC " __VERSION__
#endif

static const char *const LEVEL_KEYS[] = {"cells", "refine", "steps"};

/* A study needs what its last level does. */
static char *finest_level(night *tonight, const job *work)
{
    const char *cells = job_value(work, "cells", 0),
               *list = cells ? cells : job_value(work, "refine", 0);
    if (!list)
        return NULL;
    const char *last = list + strlen(list);
    while (last > list && !strchr(", ", last[-1]))
        last--;
    if (cells && !strchr(last, 'x'))
        return night_format(tonight, "mesh.cells=%s %s %s", last, last, last);
    return night_format(tonight, "mesh.%s=%s", cells ? "cells" : "refine", last);
}

status job_bytes(night *tonight, const job *work, double limit, double *bytes, failure *why)
{
    *bytes = 1e9 * job_number(work, "gigabytes", UNKNOWN_BYTES / 1e9);
    if (job_value(work, "gigabytes", 0) || !job_value(work, "case", 0) ||
        work->kind == JOB_REFERENCE)
        return MHDREF_OK;
    suite_entry entry[MAX_JOB_ENTRIES + 1];
    job finest = *work;
    finest.entry = memcpy(entry, work->entry, (size_t)work->entry_count * sizeof *entry);
    entry[work->entry_count] = (suite_entry){"set", finest_level(tonight, work), 0, true};
    finest.entry_count += entry[work->entry_count].value != NULL;
    mhd_problem problem = {.memory_limit = limit};
    simulation run = {0};
    failure cause;
    simulation_options options = {.memory_limit = limit, .plan_in_full = true};
    status result = job_read_case(&finest, &problem, &cause);
    if (result == MHDREF_OK)
        result = simulation_create(&run, &problem, &options, &cause);
    /* A bad case fails as soon as its job begins. Another code's command keeps its share. */
    if (result == MHDREF_OK)
        *bytes = fmax(1.25 * run.predicted.bytes, job_value(work, "command", 0) ? *bytes : 0);
    simulation_release(&run);
    problem_release(&problem);
    if (public_status(result) == MHDREF_STOPPED && limit == 0)
        return FAIL(
            why, result,
            "the memory of %s cannot be predicted here (%.200s); the key gigabytes can state it",
            work->name, cause.message);
    return MHDREF_OK;
}

typedef struct {
    const char *stamp, *program, *commit;
    status result;
    const char *message;
    double seconds;
} job_outcome;

static status write_outcome(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const job_outcome *outcome = context;
    json_writer json = json_document(stream, JOB_FORMAT);
    json_text(&json, "stamp", outcome->stamp);
    json_text(&json, "program", outcome->program);
    json_integer(&json, "exit", public_status(outcome->result));
    json_text(&json, "message", outcome->message);
    json_number(&json, "seconds", outcome->seconds);
    json_text(&json, "commit", outcome->commit);
    json_text(&json, "compiler", COMPILER);
    json_text(&json, "blas", blas_description());
    json_close(&json);
    return MHDREF_OK;
}

static bool is_same_work(const night *tonight, const json_value *record, const job_outcome *outcome)
{
    return !strcmp(member_text(record, "stamp"), outcome->stamp) &&
           is_tonights_origin(tonight, record);
}

/* Only a run can go on from what an earlier attempt left. */
static status prepare_folder(night *tonight, const job *work, const job_outcome *outcome,
                             failure *why)
{
    const char *folder = night_path(tonight, work, ""),
               *begun = night_path(tonight, work, "begun.json");
    const json_value *earlier;
    failure ignored;
    json_read(&earlier, &tonight->memory, begun, JOB_FORMAT, &ignored);
    bool resumes = work->kind == JOB_RUN && is_same_work(tonight, earlier, outcome) &&
                   access(night_path(tonight, work, "job.json"), F_OK);
    if (!resumes)
        TRY(job_clear_folder(tonight, work, why));
    TRY(make_folders(folder, why));
    return file_write(begun, write_outcome, outcome, why);
}

typedef struct {
    int count;
    const char **word;
} word_list;

static status add_word(night *tonight, word_list *list, const char *word, failure *why)
{
    GROW(&tonight->memory, list->word, list->count + 2, why);
    list->word[list->count++] = word;
    return MHDREF_OK;
}

/* A pattern is relative to the job's folder, whose own name must not be read as one. */
static status add_files(night *tonight, const job *work, const before_command *before,
                        word_list *list, const char *pattern, failure *why)
{
    glob_t found = {0};
    if (chdir(night_path(tonight, work, "")))
        return file_failure("enter", night_path(tonight, work, ""), why);
    status result =
        glob(pattern, 0, NULL, &found)
            ? FAIL(why, MHDREF_CHECK_FAILED, "the command left no file like %s", pattern)
            : MHDREF_OK;
    for (size_t i = 0; result == MHDREF_OK && i < found.gl_pathc; i++)
        result = add_word(
            tonight, list,
            night_format(tonight, "%s%s", *pattern == '/' ? "" : "./", found.gl_pathv[i]), why);
    for (size_t i = 0; result == MHDREF_OK && i < found.gl_pathc; i++)
        result = evidence_check(tonight, work, before, found.gl_pathv[i], why);
    globfree(&found);
    return result;
}

static status judge_samples(night *tonight, const job *work, const before_command *before,
                            failure *why)
{
    word_list more = {0};
    TRY(add_word(tonight, &more, "--out=verdict", why));
    const char *expected[2];
    expectation_options(tonight, work, expected);
    for (int i = 0; i < 2 && work->kind == JOB_GRADE && expected[i]; i++)
        TRY(add_word(tonight, &more, expected[i], why));
    if (job_value(work, "tolerance", 0))
        TRY(add_word(tonight, &more,
                     night_format(tonight, "--tolerance=%s", job_value(work, "tolerance", 0)),
                     why));
    for (int i = 0; job_value(work, "samples", i); i++)
        TRY(add_files(tonight, work, before, &more, job_value(work, "samples", i), why));
    for (int i = 0; job_value(work, "level", i); i++) {
        double size;
        const char *files = take_number(job_value(work, "level", i), &size);
        TRY(add_word(tonight, &more, night_format(tonight, "--level=%.17g", size), why));
        TRY(add_files(tonight, work, before, &more, files + strspn(files, " \t"), why));
    }
    return job_spawn_mhdref(tonight, work, JOB_KIND_NAMES[work->kind], more.word, why);
}

static status perform(night *tonight, const job *work, failure *why)
{
    if (work->kind == JOB_RUN || work->kind == JOB_REFERENCE)
        return job_perform_run(tonight, work, why);
    for (int i = 0; i < LENGTH(LEVEL_KEYS); i++)
        if (job_value(work, LEVEL_KEYS[i], 0)) {
            const char *levels =
                night_format(tonight, "--%s=%s", LEVEL_KEYS[i], job_value(work, LEVEL_KEYS[i], 0));
            const char *words[5] = {levels, "--out=verdict"};
            expectation_options(tonight, work, words + 2);
            return job_spawn_mhdref(tonight, work, "converge", words, why);
        }
    if (job_flag(work, "export"))
        TRY(job_spawn_mhdref(tonight, work, "export", (const char *[]){"--out=export", NULL}, why));
    before_command before;
    TRY(evidence_begin(tonight, work, &before, why));
    if (job_value(work, "command", 0))
        TRY(job_spawn(tonight, work,
                      (const char *[]){"/bin/bash", "-e", "-o", "pipefail", "-c",
                                       job_value(work, "command", 0), NULL},
                      why));
    if (job_value(work, "command", 0) && job_value(work, "table", 0))
        return evidence_check(tonight, work, &before, job_value(work, "table", 0), why);
    return work->kind == JOB_COMPARE || work->kind == JOB_GRADE
               ? judge_samples(tonight, work, &before, why)
               : MHDREF_OK;
}

status job_perform(night *tonight, const job *work, failure *why)
{
    if (tonight->closed)
        return REFUSE(why, "the night %s is judged already: begin a new one", tonight->name);
    job_outcome outcome = {
        job_stamp(tonight, work), tonight->program, tonight->commit, MHDREF_OK, "", 0};
    const json_value *record = job_record(tonight, work);
    if (is_same_work(tonight, record, &outcome) && member_number(record, "exit") == 0) {
        printf("%s: done earlier in this night\n", work->name);
        return MHDREF_OK;
    }
    double bytes;
    TRY(job_bytes(tonight, work, machine_memory_limit("").bytes, &bytes, why));
    TRY(gate_claim(tonight, work, bytes, why));
    TRY(prepare_folder(tonight, work, &outcome, why));
    failure cause = {""};
    outcome.seconds = -machine_seconds();
    outcome.result = perform(tonight, work, &cause);
    outcome.seconds += machine_seconds();
    outcome.message = outcome.result ? cause.message : "";
    TRY(file_write(night_path(tonight, work, "job.json"), write_outcome, &outcome, why));
    if (outcome.result)
        return FAIL(why, MHDREF_CHECK_FAILED, "%s failed: %s", work->name, cause.message);
    printf("%s: done in %.0f s\n", work->name, outcome.seconds);
    return MHDREF_OK;
}
