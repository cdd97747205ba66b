/* The programs that a job runs. Only a job's own `command` passes through a shell. */
#include "base/machine.h"
#include "base/text.h"
#include "nightly/night.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { DEFAULT_MINUTES = 24 * 60, CANNOT_RUN = 127, GRACE_SECONDS = 60 };

static volatile sig_atomic_t interrupted;

static void note_signal(int number)
{
    interrupted = number;
}

static void become(night *tonight, const job *work, const char *const *words)
{
    const char *case_path = job_path(work, &tonight->memory, job_text(work, "case", ""));
    int log = open(night_path(tonight, work, "log.txt"), O_WRONLY | O_CREAT | O_APPEND, 0666);
    int nothing = open("/dev/null", O_RDONLY);
    setpgid(0, 0);
    setenv("SUITE_DIR", work->folder, 1);
    setenv("CASE", case_path ? case_path : "", 1);
    setenv("MHDREF", tonight->command, 1);
    unsetenv("MAKEFLAGS");
    if (log >= 0 && nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
        dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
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

static void read_last_line(const char *path, char *line, size_t size)
{
    FILE *stream = fopen(path, "r");
    char next[512];
    line[0] = 0;
    while (stream && fgets(next, sizeof next, stream))
        if (*text_trim(next))
            snprintf(line, size, "%s", text_trim(next));
    if (stream)
        fclose(stream);
}

status job_spawn(night *tonight, const job *work, const char *const *words, failure *why)
{
    struct sigaction action = {.sa_handler = note_signal}, before[2];
    sigaction(SIGINT, &action, &before[0]);
    sigaction(SIGTERM, &action, &before[1]);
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
    if (interrupted)
        exit(MHDREF_STOPPED); /* without a record, so that the job counts as unfinished */
    if (timed_out)
        return FAIL(why, MHDREF_STOPPED, "it was stopped at its limit of %g minutes", minutes);
    if (code == 0)
        return MHDREF_OK;
    char line[512];
    read_last_line(night_path(tonight, work, "log.txt"), line, sizeof line);
    return FAIL(why, code == 1 ? MHDREF_CHECK_FAILED : MHDREF_STOPPED, "exit code %d: %s", code,
                line);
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
