/* Takes a user's program through a list of cases: for each, export, run it, and compare. */
#include "base/json.h"
#include "base/text.h"
#include "command/command.h"
#include "oracle/compare/compare.h"
#include "oracle/export/export.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <ftw.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { CLIMB_FORMAT = 1 };

#define SAMPLE_FILES "samples*.csv"

typedef struct {
    int count;
    char **name;
} name_list;

typedef struct {
    const arguments *given;
    comparison_request request;
    const char *folder, *work; /* of the cases, and for their files */
    results_folder out;
    name_list cases;
    int first, next; /* the cases between them have matched */
    /* Of the next case. */
    mhd_problem problem;
    sample_set samples;
    comparison found;
} climb;

/* The names in a folder that fit a pattern, in order. */
static status list_names(name_list *list, pool *memory, const char *folder, const char *pattern,
                         failure *why)
{
    struct dirent **entry;
    int count = scandir(folder, &entry, NULL, alphasort);
    if (count < 0)
        return file_failure("read the folder", folder, why);
    *list = (name_list){0, pool_allocate(memory, (size_t)count, sizeof(char *))};
    bool whole = list->name;
    for (int i = 0; i < count; i++) {
        if (whole && !fnmatch(pattern, entry[i]->d_name, FNM_PERIOD))
            whole = (list->name[list->count++] = pool_format(memory, "%s", entry[i]->d_name));
        free(entry[i]);
    }
    free((void *)entry);
    return whole ? MHDREF_OK : OUT_OF_MEMORY(why);
}

/* Beside the installed command, above the built one, or under the present folder. */
static const char *find_default_cases(pool *memory)
{
    char prefix[PATH_SIZE] = "";
    if (readlink("/proc/self/exe", prefix, sizeof prefix - 1) > 0)
        for (int up = 0; up < 2 && strrchr(prefix, '/'); up++)
            *strrchr(prefix, '/') = 0;
    const char *places[] = {pool_format(memory, "%s/share/mhdref/cases/ladder", prefix),
                            pool_format(memory, "%s/cases/ladder", prefix),
                            pool_format(memory, "%s/../cases/ladder", prefix), "cases/ladder"};
    for (int i = 0; i < LENGTH(places); i++)
        if (places[i] && !access(places[i], R_OK))
            return places[i];
    return NULL;
}

/* By its number or name. *index stays as it is if the option was not given. */
static status find_case(const climb *job, const char *option_name, int *index, failure *why)
{
    const char *wanted = option_text(job->given, option_name);
    for (int r = 0; wanted && r < job->cases.count; r++) {
        const char *name = job->cases.name[r];
        size_t length = strlen(wanted);
        name += wanted[0] == '0' ? 0 : strspn(name, "0");
        if (!strncmp(name, wanted, length) && strchr("-.", name[length])) {
            *index = r;
            return MHDREF_OK;
        }
    }
    if (!wanted && job->cases.count)
        return MHDREF_OK;
    return REFUSE(why, "%.700s has no case %.100s", job->folder, wanted ? wanted : "*.ini");
}

static status find_cases(climb *job, failure *why)
{
    const char *cases = option_text(job->given, "--cases");
    if (!(job->folder = cases ? cases : find_default_cases(job->given->memory)))
        return REFUSE(why, "cases/ladder is not beside the command: give --cases");
    TRY(list_names(&job->cases, job->given->memory, job->folder, "*.ini", why));
    int last = job->cases.count - 1;
    TRY(find_case(job, "--from", &job->first, why));
    TRY(find_case(job, "--to", &last, why));
    job->next = job->first;
    job->cases.count = last + 1;
    return last < job->first ? REFUSE(why, "--to comes before --from") : MHDREF_OK;
}

/* Its output joins our standard error, which leaves the standard output to the verdicts. */
static status run_program(const arguments *given, const char *task, const char *theirs,
                          failure *why)
{
    const char **words;
    int count = given->operand_count, error, ended;
    ALLOCATE(given->memory, words, count + 3, why);
    memcpy((void *)words, (const void *)given->operand, (size_t)count * sizeof *words);
    words[count] = task;
    words[count + 1] = theirs;
    pid_t child;
    posix_spawn_file_actions_t actions;
    fflush(stdout);
    if (posix_spawn_file_actions_init(&actions))
        return OUT_OF_MEMORY(why);
    if (!(error = posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO)))
        error = posix_spawnp(&child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        return REFUSE(why, "cannot run %.700s: %s", words[0], strerror(error));
    while (waitpid(child, &ended, 0) < 0)
        if (errno != EINTR)
            return file_failure("wait for", words[0], why);
    if (WIFEXITED(ended) && WEXITSTATUS(ended) == 0)
        return MHDREF_OK;
    return FAIL(why, MHDREF_CHECK_FAILED, "%.700s ended with %s %d", words[0],
                WIFEXITED(ended) ? "exit code" : "signal",
                WIFEXITED(ended) ? WEXITSTATUS(ended) : WTERMSIG(ended));
}

static status read_their_samples(climb *job, const char *theirs, failure *why)
{
    sample_options options = {.columns = job->given->columns, .host = command_listener()};
    name_list files = {0};
    TRY(list_names(&files, job->given->memory, theirs, SAMPLE_FILES, why));
    if (!files.count)
        return FAIL(why, MHDREF_CHECK_FAILED, "the program wrote no " SAMPLE_FILES " in %.700s",
                    theirs);
    for (int f = 0; f < files.count; f++) {
        char path[PATH_SIZE];
        TRY(file_join(path, theirs, files.name[f], why));
        TRY(samples_read(&job->samples, path, &job->problem, &options, why));
    }
    return samples_sort(&job->samples, why);
}

static status export_task(const climb *job, const char *path, failure *why)
{
    SCRATCH_FOLDER folder = {0};
    __attribute__((cleanup(simulation_release))) simulation run = {0};
    simulation_options quiet = {.memory_limit = job->request.options.memory_limit};
    TRY(command_claim(job->given, path, NULL, &folder, why));
    TRY(simulation_create(&run, &job->problem, &quiet, why));
    return export_run(&run, &(export_request){.complete = true, .no_answers = true}, &folder, why);
}

/* The program always gets a new, empty folder: no earlier samples can pass for its own, and none of
 * its files is ever replaced. */
static status try_case(climb *job, const char *name, failure *why)
{
    int stem = (int)(strlen(name) - strlen(".ini"));
    char *task = pool_format(job->given->memory, "%s/%.*s/case", job->work, stem, name);
    char *theirs = pool_format(job->given->memory, "%s/%.*s/theirs-XXXXXX", job->work, stem, name);
    char path[PATH_SIZE];
    REQUIRE_MEMORY(task && theirs, why);
    TRY(file_join(path, job->folder, name, why));
    TRY(problem_read(&job->problem, path, NULL, 0, why));
    TRY(export_task(job, task, why));
    if (!mkdtemp(theirs))
        return file_failure("create the folder", theirs, why);
    TRY(run_program(job->given, task, theirs, why));
    TRY(read_their_samples(job, theirs, why));
    TRY(compare_samples(&job->found, &job->problem, &job->samples, &job->request, why));
    if (job->found.seen.match) {
        TRY(check_complete(&job->found, why));
        printable_write(stdout, name);
        printf(": match in %s, at %d of %d steps\n", field_names(job->found.seen.compared).text,
               job->found.covered.steps, job->problem.step_count);
        return MHDREF_OK;
    }
    printable_write(stdout, name);
    printf(": mismatch\n\n");
    TRY(comparison_write_text(stdout, &job->found, why));
    listener host = command_listener();
    if (job->out.path)
        TRY(comparison_save(&job->found, &job->out, &host, why));
    return FAIL(why, MHDREF_CHECK_FAILED, "the first lines of %.700s say what it adds", path);
}

static void release_case(climb *job)
{
    comparison_release(&job->found);
    samples_release(&job->samples);
    problem_release(&job->problem);
}

static status write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const climb *job = context;
    bool all_match = job->next == job->cases.count;
    json_writer json = json_document(stream, CLIMB_FORMAT);
    json_text(&json, "verdict", all_match ? "match" : job->found.diagnosed ? "mismatch" : "failed");
    json_array(&json, "passed");
    for (int r = job->first; r < job->next; r++)
        json_text(&json, NULL, job->cases.name[r]);
    json_close(&json);
    json_text(&json, "failed", all_match ? NULL : job->cases.name[job->next]);
    if (job->found.diagnosed) {
        json_object(&json, "comparison");
        comparison_write_members(&json, &job->found);
        json_close(&json);
    }
    json_close(&json);
    return MHDREF_OK;
}

static status prepare(climb *job, failure *why)
{
    const arguments *given = job->given;
    TRY(option_number(given, "--tolerance", &job->request.tolerance, why));
    if (!(job->request.tolerance > 0))
        return REFUSE(why, "--tolerance must be positive");
    TRY(command_simulation_options(given, &job->request.options, why));
    if (!option_text(given, "--cases")) /* advice on our own cases is of no use to the user */
        job->request.options.host = (listener){0};
    TRY(find_cases(job, why));
    TRY(command_claim_out(given, NULL, &job->out, why));
    if ((job->work = job->out.path))
        return MHDREF_OK;
    const char *above = getenv("TMPDIR");
    char *work = pool_format(given->memory, "%s/mhdref-XXXXXX", above && *above ? above : "/tmp");
    REQUIRE_MEMORY(work, why);
    return (job->work = mkdtemp(work)) ? MHDREF_OK : file_failure("create the folder", work, why);
}

static status try_cases(climb *job, failure *why)
{
    for (; job->next < job->cases.count; job->next++) {
        status result = try_case(job, job->cases.name[job->next], why);
        if (result != MHDREF_OK) {
            failure other;
            failure_prefix(why, "stopped at %s: ", job->cases.name[job->next]);
            if (result == MHDREF_CHECK_FAILED &&
                command_write_json(job->given, write_json, job, &other) != MHDREF_OK)
                command_warn("%s", other.message);
            return result;
        }
        release_case(job);
    }
    printf("all %d cases match\n", job->next - job->first);
    return command_write_json(job->given, write_json, job, why);
}

static int remove_entry(const char *path, const struct stat *entry, int kind, struct FTW *walk)
{
    (void)entry, (void)kind, (void)walk;
    return remove(path);
}

static status perform(const arguments *given, failure *why)
{
    climb job = {.given = given, .request.tolerance = DEFAULT_TOLERANCE};
    status result = prepare(&job, why);
    if (result == MHDREF_OK)
        result = try_cases(&job, why);
    release_case(&job);
    if (job.work && !job.out.path) {
        nftw(job.work, remove_entry, 16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
        if (result == MHDREF_CHECK_FAILED)
            command_say("", "--out DIR would keep the cases' files, and draw where they differ");
    }
    folder_release(&job.out);
    return result;
}

static const option OPTIONS[] = {
    {"--from", "CASE", "start at this case, by its number or name", false},
    {"--to", "CASE", "end with this one", false},
    {"--cases", "DIR", "take the cases in this folder, by their names (default: cases/ladder)",
     false},
    {"--tolerance", "T", "as for compare (default: 1e-6)", false},
    {"--out", "DIR", "keep each case's files, and the figures of a mismatch, in this folder",
     false},
    {0}};

const subcommand CLIMB_COMMAND = {
    .name = "climb",
    .usage = "[options] -- PROGRAM [ARGUMENTS...]",
    .summary = "run another code on ever harder cases, up to the first that fails",
    .description =
        "Exports each case, runs PROGRAM ARGUMENTS... CASE_FOLDER OUT_FOLDER without a shell, and\n"
        "compares the files OUT_FOLDER/" SAMPLE_FILES " with our run. It stops with exit 1 at the\n"
        "first mismatch, and gives the diagnosis.\n",
    .options = OPTIONS,
    .takes = TAKES_OUT | TAKES_JSON | TAKES_TABLE,
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .perform = perform};
