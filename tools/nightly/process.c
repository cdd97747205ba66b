/* The programs that a job runs. Only a job's own `command` passes through a shell. */
#include "base/machine.h"
#include "nightly/night.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { DEFAULT_MINUTES = 24 * 60, CANNOT_RUN = 127, GRACE_SECONDS = 60 };

#define ERRORS_NAME ".errors"

static volatile sig_atomic_t interrupted;

static void note_signal(int number)
{
    interrupted = number;
}

static void become(night *tonight, const job *work, const char *const *words)
{
    const char *case_path = job_path(work, &tonight->memory, job_text(work, "case", ""));
    int log = open(night_path(tonight, work, "log.txt"), O_WRONLY | O_CREAT | O_APPEND, 0666);
    int errors =
        open(night_path(tonight, work, ERRORS_NAME), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0666);
    int nothing = open("/dev/null", O_RDONLY);
    setpgid(0, 0);
    setenv("SUITE_DIR", work->folder, 1);
    setenv("CASE", case_path ? case_path : "", 1);
    setenv("MHDREF", tonight->command, 1);
    unsetenv("MAKEFLAGS");
    unsetenv("MAKELEVEL");
    if (log >= 0 && errors >= 0 && nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
        dup2(log, STDOUT_FILENO) >= 0 && dup2(errors, STDERR_FILENO) >= 0 &&
        !chdir(night_path(tonight, work, "")))
        execv(words[0], (char *const *)words);
    perror(words[0]);
    _exit(CANNOT_RUN);
}

/* The whole process group is told to stop, which lets a run save, and is killed if it will not. */
static int wait_for(pid_t child, double seconds, bool *timed_out)
{
    double deadline = machine_seconds() + seconds;
    int state = 0;
    for (bool stopping = false; waitpid(child, &state, WNOHANG) == 0;) {
        if (machine_seconds() > deadline || (interrupted && !stopping)) {
            *timed_out |= !interrupted;
            kill(-child, stopping ? SIGKILL : SIGTERM);
            deadline = machine_seconds() + GRACE_SECONDS;
            stopping = true;
        }
        nanosleep(&(struct timespec){0, 10000000}, NULL);
    }
    return WIFEXITED(state) ? WEXITSTATUS(state) : 128 + WTERMSIG(state);
}

/* The errors are kept apart until the program has ended, so that its cause can be told. */
static void append_errors(const char *log, const char *errors)
{
    FILE *to = fopen(log, "a");
    bool is_copied = to && file_copy(to, errors, &(failure){""}) == MHDREF_OK;
    if (to && !fclose(to) && is_copied)
        remove(errors);
}

status job_spawn(night *tonight, const job *work, const char *const *words, failure *why)
{
    struct sigaction action = {.sa_handler = note_signal}, before[2];
    sigaction(SIGINT, &action, &before[0]);
    sigaction(SIGTERM, &action, &before[1]);
    const char *log = night_path(tonight, work, "log.txt"),
               *errors = night_path(tonight, work, ERRORS_NAME);
    struct stat earlier;
    long start = stat(log, &earlier) ? 0 : (long)earlier.st_size;
    fflush(NULL);
    pid_t child = fork();
    if (child < 0)
        return file_failure("start", words[0], why);
    if (child == 0)
        become(tonight, work, words);
    double minutes =
        job_number(work, "minutes", job_number(&tonight->plan.head, "minutes", DEFAULT_MINUTES));
    bool timed_out = false;
    int code = wait_for(child, 60 * minutes, &timed_out);
    sigaction(SIGINT, &before[0], NULL);
    sigaction(SIGTERM, &before[1], NULL);
    /* A shell passes a signal on in the same way. */
    const char *cause =
        code > 128 && code <= 128 + SIGSYS
            ? night_format(tonight, "it was ended by a signal (%s)%s", strsignal(code - 128),
                           code - 128 == SIGKILL ? ", perhaps for want of memory" : "")
        : code ? cause_of_exit(tonight, log, start, errors)
               : "";
    append_errors(log, errors);
    if (interrupted)
        exit(MHDREF_STOPPED); /* without a record, so that the job counts as unfinished */
    if (timed_out)
        return FAIL(why, MHDREF_STOPPED, "it was stopped at its limit of %g minutes", minutes);
    if (code == 0)
        return MHDREF_OK;
    return FAIL(why, code == 1 ? MHDREF_CHECK_FAILED : MHDREF_STOPPED, "exit code %d: %s", code,
                cause);
}

status job_spawn_mhdref(night *tonight, const job *work, const char *subcommand,
                        const char *const *more, failure *why)
{
    int extra = 0, count = 0;
    while (more[extra])
        extra++;
    const char **words;
    ALLOCATE(&tonight->memory, words, 4 + 2 * work->entry_count + extra, why);
    words[count++] = tonight->command;
    words[count++] = subcommand;
    REQUIRE_MEMORY(words[count++] = job_path(work, &tonight->memory, job_text(work, "case", "")),
                   why);
    for (int i = 0; job_value(work, "set", i); i++)
        words[count++] = night_format(tonight, "--set=%s", job_value(work, "set", i));
    memcpy(words + count, more, (size_t)extra * sizeof *more);
    return job_spawn(tonight, work, words, why);
}
