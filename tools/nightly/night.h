/* A night: one pass over a suite's jobs, in a working folder with a subfolder for each.
 *
 * The file `night` there names it. It stays open until its page is made from finished jobs, so an
 * interrupted night goes on where it stopped, and the one after it starts afresh. */
#pragma once

#include "base/json.h"
#include "nightly/suite.h"
#include "output/file.h"

#include <sys/stat.h>

enum { JOB_FORMAT = 1 };
#define UNKNOWN_COMMIT "unknown"

typedef struct {
    pool memory;
    suite plan;
    const char *work;    /* absolute */
    const char *command; /* the path of mhdref */
    const char *program; /* its hash */
    const char *commit;  /* $MHDREF_COMMIT */
    char name[64];       /* its start, in UTC */
    bool closed;
} night;

/* With `begin`, a new night starts unless one is open. Otherwise there must be one. */
status night_open(night *tonight, const char *suite_path, const char *work, bool begin,
                  failure *why);
status night_close(night *tonight, failure *why);
void night_release(night *tonight);

/* A file in a job's folder; "" gives the folder. The process ends if memory runs out, as in all
 * that follows: this is a program, and no library. */
const char *night_path(night *tonight, const job *work, const char *name);
char *night_format(night *tonight, const char *format, ...) __attribute__((format(printf, 2, 3)));
void *night_memory(void *block);

/* Tells this night and what the job computes from any other. */
const char *job_stamp(night *tonight, const job *work);

/* Finds mhdref beside this program, unless $MHDREF names another, and notes what is under test. */
status night_find_origin(night *tonight, const char *self, failure *why);

/* Whether a job's record comes from the commit and the program that are under test. */
bool is_tonights_origin(const night *tonight, const json_value *record);

/* The job's job.json, or null if it has not finished in this night. */
const json_value *job_record(night *tonight, const job *work);

status make_folders(const char *path, failure *why);

/* job.c */

/* Does a job unless it has passed already. Its outcome goes to job.json. */
status job_perform(night *tonight, const job *work, failure *why);

/* The memory that a job needs: as the suite says, or as predicted. The prediction gives up past
 * `limit`, unless that is 0. */
status job_bytes(night *tonight, const job *work, double limit, double *bytes, failure *why);

/* job_files.c */

/* What there was before a job's command began. */
typedef struct {
    struct timespec begun;
    struct stat *exported;
    size_t export_count;
} before_command;

status evidence_begin(night *tonight, const job *work, before_command *before, failure *why);

/* Fails for a file that the command did not write. A relative path starts in the job's folder. */
status evidence_check(night *tonight, const job *work, const before_command *before,
                      const char *path, failure *why);

/* Removes a job's folder. One in which someone has changed a file since the job ended is kept
 * aside. */
status job_clear_folder(night *tonight, const job *work, failure *why);

/* cause.c */

/* From the file of standard output, past `start`, and that of standard error. */
const char *cause_of_exit(night *tonight, const char *output, long start, const char *errors);

/* process.c */

/* Runs a program in the job's folder, with its output added to log.txt. `words` ends with a null. A
 * failure has its exit code as status. */
status job_spawn(night *tonight, const job *work, const char *const *words, failure *why);

/* Runs mhdref SUBCOMMAND with the job's case and settings, and then `more`. */
status job_spawn_mhdref(night *tonight, const job *work, const char *subcommand,
                        const char *const *more, failure *why);

/* memory_gate.c */

/* Waits until the jobs at work on this machine leave room. The claim lasts until the process ends.
 */
status gate_claim(night *tonight, const job *work, double bytes, failure *why);

/* job_run.c */
status job_perform_run(night *tonight, const job *work, failure *why);
