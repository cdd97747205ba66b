#include "output/file.h"

#include "base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

status file_failure(const char *action, const char *path, failure *why)
{
    int cause = errno ? errno : EIO;
    bool wrong_path = cause == ENOENT || cause == ENOTDIR || cause == EISDIR ||
                      cause == ENAMETOOLONG || cause == ELOOP;
    return FAIL(why, wrong_path ? MHDREF_BAD_INPUT : MHDREF_STOPPED, "cannot %s %.800s: %s", action,
                path, strerror(cause));
}

static status check_length(int length, const char *path, failure *why)
{
    if (length >= PATH_SIZE)
        return REFUSE(why, "the path %.60s... is too long", path);
    return MHDREF_OK;
}

status file_join(char path[PATH_SIZE], const char *folder, const char *name, failure *why)
{
    size_t length = strlen(folder);
    const char *slash = length && folder[length - 1] != '/' ? "/" : "";
    return check_length(snprintf(path, PATH_SIZE, "%s%s%s", folder, slash, name), folder, why);
}

/* folder/.name.part */
static status name_draft(char draft[PATH_SIZE], const char *path, failure *why)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    int length = snprintf(draft, PATH_SIZE, "%.*s.%s.part", (int)(name - path), path, name);
    return check_length(length, path, why);
}

void file_remove_draft(const char *path)
{
    failure ignored;
    char draft[PATH_SIZE];
    if (name_draft(draft, path, &ignored) == MHDREF_OK)
        unlink(draft);
}

bool file_checksum(const char *path, uint64_t *checksum)
{
    struct stat entry;
    FILE *stream = !lstat(path, &entry) && S_ISREG(entry.st_mode) ? fopen(path, "rbe") : NULL;
    if (!stream)
        return false;
    uint64_t hash = (uint64_t)entry.st_size, word[2048];
    for (size_t bytes; (bytes = fread(memset(word, 0, sizeof word), 1, sizeof word, stream));)
        for (size_t i = 0; i * sizeof *word < bytes; i++)
            hash = hash_word(hash, word[i]);
    *checksum = hash;
    bool is_whole = !ferror(stream);
    fclose(stream);
    return is_whole;
}

status file_unused_name(const char *stem, char name[PATH_SIZE], failure *why)
{
    struct stat entry;
    int number = 0;
    do
        TRY(check_length(snprintf(name, PATH_SIZE, "%s-%d", stem, ++number), stem, why));
    while (!lstat(name, &entry));
    return MHDREF_OK;
}

status file_keep_aside(const char *path, char kept[PATH_SIZE], failure *why)
{
    char stem[PATH_SIZE];
    TRY(check_length(snprintf(stem, PATH_SIZE, "%s.earlier", path), path, why));
    TRY(file_unused_name(stem, kept, why));
    return rename(path, kept) ? file_failure("move", path, why) : MHDREF_OK;
}

static bool is_same_inode(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool file_is_same(const char *a, const char *b)
{
    struct stat one, other;
    return a && b && !stat(a, &one) && !stat(b, &other) && is_same_inode(&one, &other);
}

FILE *file_open_locked(const char *path, file_lock lock)
{
    for (;;) {
        int descriptor = open(path, O_RDWR | O_APPEND | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
        if (descriptor < 0)
            return NULL;
        int how = lock == LOCK_WAIT ? LOCK_EX : LOCK_EX | LOCK_NB;
        /* Some cluster file systems have no locks. That must not stop a run. */
        bool taken = lock != LOCK_NONE && flock(descriptor, how) && errno == EWOULDBLOCK;
        /* The last holder of the lock may have renamed or removed the file. */
        struct stat named, opened;
        bool moved = !taken && (stat(path, &named) || fstat(descriptor, &opened) ||
                                !is_same_inode(&named, &opened));
        FILE *stream = taken || moved ? NULL : fdopen(descriptor, "a+");
        if (stream)
            return stream;
        int cause = errno;
        close(descriptor);
        errno = cause;
        if (!moved)
            return NULL;
    }
}

status file_begin(output_file *file, const char *path, failure *why)
{
    *file = (output_file){0};
    TRY(check_length(snprintf(file->path, PATH_SIZE, "%s", path), path, why));
    struct stat old;
    bool exists = !stat(path, &old);
    if (exists && !S_ISREG(old.st_mode)) {
        file->stream = fopen(path, "we");
        return file->stream ? MHDREF_OK : file_failure("write", path, why);
    }
    char target[PATH_SIZE];
    if (!lstat(path, &old) && S_ISLNK(old.st_mode) && realpath(path, target))
        memcpy(file->path, target, PATH_SIZE);
    TRY(name_draft(file->draft, file->path, why));
    file->stream = file_open_locked(file->draft, LOCK_WAIT);
    if (!file->stream)
        return file_failure("write", path, why);
    if (ftruncate(fileno(file->stream), 0))
        return file_end(file, file_failure("write", path, why), why);
    return MHDREF_OK;
}

static status keep(const output_file *file, failure *why)
{
    if (fflush(file->stream) || ferror(file->stream))
        return file_failure("write", file->path, why);
    if (file->draft[0] && (fsync(fileno(file->stream)) || rename(file->draft, file->path)))
        return file_failure("write", file->path, why);
    return MHDREF_OK;
}

status file_end(output_file *file, status so_far, failure *why)
{
    status result = so_far == MHDREF_OK ? keep(file, why) : so_far;
    if (result != MHDREF_OK && file->draft[0])
        unlink(file->draft);
    fclose(file->stream);
    file->stream = NULL;
    return result;
}

status file_write(const char *path, file_content content, const void *context, failure *why)
{
    output_file file;
    TRY(file_begin(&file, path, why));
    return file_end(&file, content(file.stream, context, why), why);
}

status file_text(FILE *stream, const void *text, failure *why)
{
    (void)why;
    fputs(text, stream);
    return MHDREF_OK;
}

status file_copy(FILE *stream, const void *path, failure *why)
{
    FILE *source = fopen(path, "rbe");
    if (!source)
        return file_failure("read", path, why);
    char bytes[BUFSIZ];
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, source));)
        fwrite(bytes, 1, count, stream);
    status result = ferror(source) ? file_failure("read", path, why) : MHDREF_OK;
    fclose(source);
    return result;
}

status file_in_memory(pool *memory, file_content content, const void *context, const char **text,
                      failure *why)
{
    char *written = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&written, &size);
    REQUIRE_MEMORY(stream, why);
    status result = content(stream, context, why);
    bool is_whole = !ferror(stream);
    *text = !fclose(stream) && is_whole && written ? pool_format(memory, "%s", written) : NULL;
    free(written);
    TRY(result);
    REQUIRE_MEMORY(*text, why);
    return MHDREF_OK;
}
