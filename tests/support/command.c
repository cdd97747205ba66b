#include "support/command.h"

#include "base/text.h"
#include "output/file.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16, MAX_FILE_BYTES = 1 << 30, NOT_STARTED = 127 };

/* Holds the test's folder "work" and, beside it, what the commands printed. */
static char top[PATH_SIZE];
static pid_t owner;

static int remove_entry(const char *path, const struct stat *entry, int kind, struct FTW *walk)
{
    (void)entry, (void)kind, (void)walk;
    remove(path);
    return 0;
}

static void remove_top(void)
{
    if (getpid() == owner)
        nftw(top, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    if (!top[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(top, sizeof top, "%s/mhdref-test-XXXXXX", parent && *parent ? parent : "/tmp");
        ck_assert_ptr_nonnull(mkdtemp(top));
        ck_assert_int_eq(mkdir(text_of("%s/work", top), 0777), 0);
        owner = getpid();
        ck_assert_int_eq(atexit(remove_top), 0);
    }
    return *name == '/' ? name : text_of("%s/work%s%s", top, *name ? "/" : "", name);
}

const char *project_path(const char *name)
{
    char here[PATH_SIZE];
    ck_assert_ptr_nonnull(getcwd(here, sizeof here));
    return text_of("%s/%s", here, name);
}

const char *write_bytes(const char *name, const void *bytes, size_t count)
{
    const char *path = scratch_path(name);
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));)
        mkdir(text_of("%.*s", (int)(slash - path), path), 0777);
    FILE *stream = fopen(path, "wb");
    ck_assert_msg(stream, "cannot write %s", path);
    fwrite(bytes, 1, count, stream);
    ck_assert_int_eq(fclose(stream), 0);
    return path;
}

const char *write_text(const char *name, const char *text)
{
    return write_bytes(name, text, strlen(text));
}

char *read_bytes(const char *name, size_t *count)
{
    failure why;
    char *bytes = NULL;
    assert_ok(
        text_read_bytes(test_memory(), scratch_path(name), MAX_FILE_BYTES, &bytes, count, &why));
    return bytes;
}

const char *read_text(const char *name)
{
    size_t count;
    return read_bytes(name, &count);
}

bool file_exists(const char *name)
{
    struct stat entry;
    return !lstat(scratch_path(name), &entry);
}

const char *list_folder(const char *name)
{
    struct dirent **entries;
    int count = scandir(scratch_path(name), &entries, NULL, alphasort);
    ck_assert_msg(count >= 0, "cannot list %s", name);
    const char *list = "";
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, ".") != 0 && strcmp(entries[i]->d_name, "..") != 0)
            list = text_of("%s%s ", list, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return list;
}

static const char *capture_path(pid_t process, int descriptor)
{
    return text_of("%s/%ld.%d", top, (long)process, descriptor);
}

static bool redirect(int descriptor, const char *path, int flags)
{
    int opened = open(path, flags | O_CLOEXEC, 0666);
    return opened >= 0 && dup2(opened, descriptor) >= 0;
}

static bool limit(int resource, long bytes)
{
    return !bytes || !setrlimit(resource, &(struct rlimit){(rlim_t)bytes, (rlim_t)bytes});
}

static pid_t start(const char *program, const char *const *words, const command_limits *limits)
{
    int count = 0;
    while (words[count])
        count++;
    const char **all = test_allocate((size_t)count + 2, sizeof *all);
    all[0] = program;
    memcpy(all + 1, words, (size_t)count * sizeof *all);
    ck_assert_msg(!access(all[0], X_OK), "%s is not built", all[0]);
    const char *folder = scratch_path("");
    pid_t process = fork();
    ck_assert_int_ge(process, 0);
    if (process > 0)
        return process;
    /* A shell's background jobs, and so their tests, inherit an ignored SIGINT. */
    signal(SIGINT, SIG_DFL);
    unsetenv("MHDREF_MEMORY");
    if (!chdir(folder) && redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
        redirect(STDOUT_FILENO, capture_path(getpid(), STDOUT_FILENO), O_WRONLY | O_CREAT) &&
        redirect(STDERR_FILENO, capture_path(getpid(), STDERR_FILENO), O_WRONLY | O_CREAT) &&
        (!limits ||
         (limit(RLIMIT_FSIZE, limits->file_size) && limit(RLIMIT_AS, limits->address_space))))
        execv(all[0], (char *const *)all);
    _exit(NOT_STARTED);
}

pid_t command_start(const char *const *words, const command_limits *limits)
{
    return start(text_of("%s/mhdref", build_directory()), words, limits);
}

outcome shell(const char *script)
{
    return command_wait(start("/bin/sh", (const char *[]){"-c", script, NULL}, NULL));
}

/* A process that is killed at once has not made its files yet. */
static const char *captured(pid_t process, int descriptor)
{
    const char *path = capture_path(process, descriptor);
    const char *text = file_exists(path) ? read_text(path) : "";
    remove(path);
    return text;
}

outcome command_wait(pid_t process)
{
    int state;
    ck_assert_int_eq(waitpid(process, &state, 0), process);
    return (outcome){WIFEXITED(state) ? WEXITSTATUS(state) : 128 + WTERMSIG(state),
                     captured(process, STDOUT_FILENO), captured(process, STDERR_FILENO)};
}

void assert_outcome_at(const char *file, int line, outcome result, int code, const char *words)
{
    if (result.code != code || !(strstr(result.out, words) || strstr(result.err, words)))
        ck_abort_msg("%s:%d: wanted exit code %d and \"%s\", but got %d and\n%.1500s%.1500s", file,
                     line, code, words, result.code, result.out, result.err);
}

void assert_contains_at(const char *file, int line, const char *text, const char *words)
{
    if (!strstr(text, words))
        ck_abort_msg("%s:%d: no \"%s\" in\n%.3000s", file, line, words, text);
}
