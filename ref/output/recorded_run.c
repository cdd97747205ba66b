#include "output/recorded_run.h"

#include "base/machine.h"

#include <unistd.h>

/* Checkpoints are this many seconds apart, or further if they would take over 2% of the time. */
#define LEAST_INTERVAL 5.0
#define INTERVALS_PER_WRITE 50

static void count_time(recorded_run *job)
{
    double now = machine_seconds();
    job->record.seconds += now - job->clock;
    job->clock = now;
}

static status save(recorded_run *job, failure *why)
{
    count_time(job);
    double length[HISTORY_FILES];
    TRY(history_sync(&job->log, length, why));
    TRY(checkpoint_write(&job->folder, &(checkpoint){&job->run, &job->record, length, false}, why));
    double now = machine_seconds();
    job->saved_step = job->run.now->step;
    job->save_at =
        now + (job->interval >= 0 ? job->interval
                                  : fmax(LEAST_INTERVAL, INTERVALS_PER_WRITE * (now - job->clock)));
    return MHDREF_OK;
}

static status draw(recorded_run *job, failure *why)
{
    if (job->drawn_step != job->run.now->step)
        TRY(vtu_write_step(&job->folder, &job->run, why));
    job->drawn_step = job->run.now->step;
    return MHDREF_OK;
}

static status write_step(recorded_run *job, failure *why)
{
    record_step(&job->record, &job->run);
    TRY(history_append(&job->log, &job->run, why));
    return vtu_is_due(&job->problem, job->run.now->step) ? draw(job, why) : MHDREF_OK;
}

static status resume(recorded_run *job, const char *path, failure *why)
{
    double length[HISTORY_FILES];
    TRY(checkpoint_read(path, &(checkpoint){&job->run, &job->record, length, false}, why));
    TRY(history_open(&job->log, &job->run, &job->folder, length, why));
    job->saved_step = job->run.now->step;
    job->save_at = machine_seconds() + (job->interval >= 0 ? job->interval : LEAST_INTERVAL);
    job->resumed = true;
    return MHDREF_OK;
}

/* The checkpoint comes first, so that a folder with any result in it can be resumed. */
status recorded_run_begin(recorded_run *job, bool resuming, failure *why)
{
    char path[PATH_SIZE];
    job->drawn_step = -1;
    TRY(file_join(path, job->folder.path, CHECKPOINT_NAME, why));
    if (resuming && !access(path, F_OK)) {
        TRY(resume(job, path, why));
    } else if (resuming && folder_any_result(&job->folder)) {
        return REFUSE(
            why,
            "%s holds results but no checkpoint, so there is nothing to resume; --overwrite "
            "starts again",
            job->folder.path);
    } else {
        TRY(simulation_start(&job->run, why));
        TRY(save(job, why));
        TRY(history_open(&job->log, &job->run, &job->folder, (double[HISTORY_FILES]){0}, why));
    }
    TRY(summary_write(&job->folder, &(run_summary){&job->run, &job->record, .status = "running"},
                      why));
    return job->log.file->length == 0 ? write_step(job, why) : MHDREF_OK;
}

status recorded_run_step(recorded_run *job, failure *why)
{
    status result = simulation_step(&job->run, why);
    if (result != MHDREF_OK) {
        failure also;
        if (job->problem.output_every)
            draw(job, &also);
        save(job, &also);
        return result;
    }
    TRY(write_step(job, why));
    return machine_seconds() >= job->save_at ? save(job, why) : MHDREF_OK;
}

status recorded_run_save(recorded_run *job, failure *why)
{
    return job->saved_step == job->run.now->step ? MHDREF_OK : save(job, why);
}

status recorded_run_finish(recorded_run *job, status result, bool interrupted, failure *why)
{
    job->has_errors = result == MHDREF_OK && job->problem.exact;
    if (job->has_errors)
        result = simulation_errors(&job->run, job->errors, why);
    job->has_errors &= result == MHDREF_OK;
    if (result == MHDREF_OK)
        result = record_check(&job->record, why);
    count_time(job);
    const char *words[] = {"done", "check-failed", "stopped",
                           interrupted ? "interrupted" : "stopped"};
    run_summary summary = {&job->run,
                           &job->record,
                           words[public_status(result)],
                           result ? why->message : NULL,
                           job->has_errors ? job->errors : NULL,
                           result ? NULL : &job->floors};
    failure also;
    status written = summary_write(&job->folder, &summary, result ? &also : why);
    return result ? result : written;
}

void recorded_run_release(recorded_run *job)
{
    history_close(&job->log);
    folder_release(&job->folder);
    simulation_release(&job->run);
    problem_release(&job->problem);
}
