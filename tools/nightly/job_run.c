/* The jobs that leave a run. `mhdref run --resume` takes it from one stop to the next, and at each
 * stop the tables for the report are taken from its checkpoint. `mhdref reference` stops only at
 * the end. */
#include "base/number.h"
#include "nightly/night.h"
#include "output/checkpoint.h"
#include "output/csv.h"
#include "output/sections.h"
#include "run/blocks.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MATRIX_STOPS = 10 };

static const int INVARIANT_BLOCKS[] = {BLOCK_Q_U, BLOCK_G};

typedef struct {
    night *tonight;
    const job *work;
    mhd_problem problem;
    simulation run;
    results_folder tables;
    pool memory;
} stop;

/* A steady run's result is step 1, at t = 0. */
static double step_at(const mhd_problem *problem, double time)
{
    return problem->steady && time == 0 ? 1 : round(time / problem->dt);
}

static bool shows_sections(const stop *here, int step, double *time)
{
    for (const char *rest = job_value(here->work, "times", 0); (rest = take_number(rest, time));)
        if (step_at(&here->problem, *time) == step)
            return true;
    return false;
}

static bool shows_matrices(const stop *here, int step)
{
    int stride = (here->problem.step_count + MATRIX_STOPS - 1) / MATRIX_STOPS;
    return job_flag(here->work, "matrices") && step > 0 &&
           (step % stride == 0 || step == here->problem.step_count);
}

static status write_sections(stop *here, double time, failure *why)
{
    for (cut_kind kind = 0; kind < CUT_COUNT; kind++)
        for (int i = 0; job_value(here->work, CUT_KEYS[kind], i); i++) {
            section cut = {.kind = kind, .time = time};
            take_plane(job_value(here->work, CUT_KEYS[kind], i), &cut.axis, &cut.position);
            TRY(section_write(&cut, &here->run, &here->tables, why));
        }
    return MHDREF_OK;
}

static status append_matrix_changes(stop *here, const sparse_matrix *initial, failure *why)
{
    double row[1 + LENGTH(INVARIANT_BLOCKS)] = {here->run.now->time};
    for (int b = 0; b < LENGTH(INVARIANT_BLOCKS); b++) {
        sparse_matrix now;
        double size = 0;
        TRY(simulation_block(&here->run, INVARIANT_BLOCKS[b], &here->memory, &now, why));
        for (size_t e = 0; e < now.start[now.rows]; e++) {
            row[1 + b] = worst_of(row[1 + b], fabs(now.value[e] - initial[b].value[e]));
            size = fmax(size, fabs(initial[b].value[e]));
        }
        row[1 + b] /= size;
    }
    const char *path = night_path(here->tonight, here->work, "matrices.csv");
    bool is_new = access(path, F_OK);
    csv_writer csv = {.stream = fopen(path, "a")};
    if (!csv.stream)
        return file_failure("write", path, why);
    fputs(is_new ? "time,Q_u,G\n" : "", csv.stream);
    csv_numbers(&csv, row, LENGTH(row));
    csv_end_row(&csv);
    return fclose(csv.stream) ? file_failure("write", path, why) : MHDREF_OK;
}

static status take_tables(stop *here, int step, failure *why)
{
    sparse_matrix initial[LENGTH(INVARIANT_BLOCKS)];
    run_record record;
    double lengths[HISTORY_FILES], time;
    bool matrices = shows_matrices(here, step);
    TRY(simulation_create(&here->run, &here->problem, NULL, why));
    for (int b = 0; matrices && b < LENGTH(INVARIANT_BLOCKS); b++)
        TRY(simulation_block(&here->run, INVARIANT_BLOCKS[b], &here->memory, &initial[b], why));
    TRY(checkpoint_read(night_path(here->tonight, here->work, "run/" CHECKPOINT_NAME),
                        &(checkpoint){&here->run, &record, lengths, .fields_only = true}, why));
    if (matrices)
        TRY(append_matrix_changes(here, initial, why));
    if (shows_sections(here, step, &time))
        TRY(write_sections(here, time, why));
    if (step < here->problem.step_count)
        return MHDREF_OK;
    if (job_value(here->work, "duct", 0))
        TRY(duct_profiles_write(&here->run, &here->tables, why));
    for (int i = 0; job_value(here->work, "line", i); i++) {
        char name[MAX_NAME_LENGTH + 1];
        vec3 ends[2];
        take_line(job_value(here->work, "line", i), name, ends);
        TRY(line_write(name, ends, &here->run, &here->tables, why));
    }
    return MHDREF_OK;
}

static status run_to(stop *here, int step, bool has_tables, failure *why)
{
    const char *passed =
        night_path(here->tonight, here->work, night_format(here->tonight, "passed-%d", step));
    if (!access(passed, F_OK))
        return MHDREF_OK;
    const char *end =
        night_format(here->tonight, "--set=scheme.end=%s",
                     here->problem.steady ? "" : number_exact(step * here->problem.dt).text);
    TRY(job_spawn_mhdref(
        here->tonight, here->work, "run",
        (const char *[]){end, "--set=output.every=0", "--out=run", "--resume", NULL}, why));
    status result = has_tables ? take_tables(here, step, why) : MHDREF_OK;
    simulation_release(&here->run);
    pool_release(&here->memory);
    TRY(result);
    return file_write(passed, file_text, "", why);
}

static status run_through_stops(stop *here, failure *why)
{
    TRY(job_read_case(here->work, &here->problem, why));
    double time;
    for (const char *rest = job_value(here->work, "times", 0); (rest = take_number(rest, &time));)
        if (step_at(&here->problem, time) > here->problem.step_count)
            return REFUSE(why, "`times` has %g, which the run does not reach", time);
    for (int step = 0; step <= here->problem.step_count; step++) {
        bool is_last = step == here->problem.step_count;
        bool has_tables =
            shows_sections(here, step, &time) || shows_matrices(here, step) ||
            (is_last && (job_value(here->work, "duct", 0) || job_value(here->work, "line", 0)));
        if (has_tables || is_last)
            TRY(run_to(here, step, has_tables, why));
    }
    return MHDREF_OK;
}

static status run_to_accuracy(stop *here, failure *why)
{
    night *tonight = here->tonight;
    const job *work = here->work;
    const char *words[MAX_JOB_ENTRIES + 3] = {"--out=run"},
                                        *minutes =
                                            job_text(work, "minutes",
                                                     job_value(&tonight->plan.head, "minutes", 0));
    int count = 1;
    if (minutes)
        words[count++] = night_format(tonight, "--minutes=%s", minutes);
    for (const suite_entry *entry = work->entry; entry < work->entry + work->entry_count; entry++)
        if (!strcmp(entry->key, "accuracy") || !strcmp(entry->key, "for"))
            words[count++] = night_format(tonight, "--%s=%s", entry->key, entry->value);
    TRY(job_spawn_mhdref(tonight, work, "reference", words, why));
    if (!job_value(work, "line", 0))
        return MHDREF_OK;
    TRY(problem_read(&here->problem, night_path(tonight, work, "run/case.ini"), NULL, 0, why));
    return take_tables(here, here->problem.step_count, why);
}

status job_perform_run(night *tonight, const job *work, failure *why)
{
    stop here = {.tonight = tonight, .work = work};
    status result =
        folder_claim(&here.tables, night_path(tonight, work, "tables"), FOLDER_RESUME, NULL, why);
    if (result == MHDREF_OK)
        result =
            work->kind == JOB_RUN ? run_through_stops(&here, why) : run_to_accuracy(&here, why);
    simulation_release(&here.run);
    folder_release(&here.tables);
    problem_release(&here.problem);
    return result;
}
