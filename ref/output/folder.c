#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <libgen.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_folder(const char *path)
{
    struct stat entry;
    return !stat(path, &entry) && S_ISDIR(entry.st_mode);
}

/* As mkdir -p, for the first `length` bytes of the path. */
static status make_folders(const char *path, size_t length, int *created, failure *why)
{
    char part[PATH_SIZE];
    for (size_t end = 1; end <= length; end++) {
        if (end < length && path[end] != '/')
            continue;
        snprintf(part, sizeof part, "%.*s", (int)end, path);
        if (!mkdir(part, 0777)) {
            ++*created;
            continue;
        }
        int cause = errno;
        if (is_folder(part))
            continue;
        if (cause == EEXIST)
            return REFUSE(why, "%.800s is a file, not a folder", part);
        errno = cause;
        return file_failure("create the folder", part, why);
    }
    return MHDREF_OK;
}

/* Removes up to `count` folders from the end of the path, while they are empty. */
static void remove_empty_folders(char *path, int count)
{
    for (; count > 0 && !rmdir(path); count--)
        path = dirname(path);
}

static status in_the_way(const results_folder *folder, const char *name, failure *why)
{
    return REFUSE(why,
                  "%.700s/%.100s is in the way, and mhdref did not write it: move it, or choose "
                  "another --out",
                  folder->path, name);
}

static bool matches(const char *const *patterns, const char *name)
{
    for (; *patterns; patterns++)
        if (!fnmatch(*patterns, name, FNM_PERIOD))
            return true;
    return false;
}

/* A resumed run may have been copied without its list; its checkpoint vouches for its files. */
static status check_unlisted(results_folder *folder, const char *const *patterns, failure *why)
{
    DIR *listing = opendir(folder->path);
    if (!listing)
        return file_failure("read the folder", folder->path, why);
    status result = MHDREF_OK;
    listed_file *adopted;
    for (struct dirent *entry; result == MHDREF_OK && (entry = readdir(listing));)
        if (matches(patterns, entry->d_name) && !result_list_find(&folder->list, entry->d_name))
            result = folder->mode == FOLDER_RESUME
                         ? result_list_enter(&folder->list, entry->d_name, &adopted, why)
                         : in_the_way(folder, entry->d_name, why);
    closedir(listing);
    return result;
}

static bool locate(const results_folder *folder, const char *name, char path[PATH_SIZE])
{
    failure ignored;
    return file_join(path, folder->path, name, &ignored) == MHDREF_OK;
}

static bool exists(const results_folder *folder, const char *name)
{
    char path[PATH_SIZE];
    struct stat entry;
    return locate(folder, name, path) && !lstat(path, &entry);
}

static bool is_as_written(const results_folder *folder, const listed_file *file)
{
    char path[PATH_SIZE];
    uint64_t checksum;
    return file->has_checksum && locate(folder, file->name, path) &&
           file_checksum(path, &checksum) && checksum == file->checksum;
}

status folder_check(const results_folder *folder, const char *name, failure *why)
{
    char path[PATH_SIZE];
    struct stat entry;
    const listed_file *file = result_list_find(&folder->list, name);
    if (!locate(folder, name, path) || lstat(path, &entry))
        return MHDREF_OK;
    /* We make no links, and writing through one would replace the file that it leads to. */
    if (!file || S_ISLNK(entry.st_mode))
        return in_the_way(folder, name, why);
    if (!file->has_checksum || file->is_reserved || is_as_written(folder, file))
        return MHDREF_OK;
    return REFUSE(why, "%.700s/%.100s has changed since mhdref wrote it, and would be lost: %s",
                  folder->path, name,
                  folder->mode == FOLDER_RESUME
                      ? "undo that, or remove the folder's " RESULT_LIST_NAME
                        " to go on and keep a copy"
                      : "move it, or choose another folder");
}

const char *folder_any_result(const results_folder *folder)
{
    for (int i = 0; i < folder->list.count; i++)
        if (exists(folder, folder->list.file[i].name))
            return folder->list.file[i].name;
    return NULL;
}

bool folder_holds(const results_folder *folder, const char *path)
{
    char listed[PATH_SIZE];
    for (int i = 0; i < folder->list.count; i++)
        if (locate(folder, folder->list.file[i].name, listed) && file_is_same(listed, path))
            return true;
    return false;
}

status folder_spare(const results_folder *folder, const char *input, failure *why)
{
    if (!folder_holds(folder, input))
        return MHDREF_OK;
    return REFUSE(why, "--overwrite would remove the input %s: choose another --out", input);
}

/* A list of release 0.1.0 names no command, but its files tell. */
static const char *earlier_command(const result_list *list)
{
    static const char *const SIGNS[][2] = {{CHECKPOINT_NAME, "run"},
                                           {"case.ini", "export or climb"},
                                           {"comparison.json", "compare or climb"},
                                           {"ladder.csv", "converge or grade"},
                                           {"audit.csv", "audit"},
                                           {"duct.json", "duct"},
                                           {"verdict.json", "nightly"}};
    for (int i = 0; !list->command && i < LENGTH(SIGNS); i++)
        if (result_list_find(list, SIGNS[i][0]))
            return SIGNS[i][1];
    return list->command ? list->command : "plot";
}

static status check_earlier_results(const results_folder *folder, failure *why)
{
    const char *earlier = folder_any_result(folder), *command = earlier_command(&folder->list);
    if (!earlier)
        return MHDREF_OK;
    if (folder->command && !strstr(command, folder->command))
        return REFUSE(why,
                      "%.700s holds results of %.40s (%.100s), which %s does not replace: choose "
                      "another folder",
                      folder->path, command, earlier, folder->command);
    if (folder->mode == FOLDER_NEW)
        return REFUSE(why,
                      "%s holds earlier results (%s): choose another --out, or replace them with "
                      "--overwrite",
                      folder->path, earlier);
    for (int i = 0; i < folder->list.count; i++)
        TRY(folder_check(folder, folder->list.file[i].name, why));
    return MHDREF_OK;
}

static bool lists_another_command(const results_folder *folder)
{
    const char *listed = folder->list.command;
    return folder->command && (!listed || strcmp(listed, folder->command) != 0);
}

/* A checkpoint has a checksum of its own, so a saved one may be put back. */
static status check_resumed_files(results_folder *folder, const char *const *patterns, failure *why)
{
    listed_file *checkpoint = result_list_find(&folder->list, CHECKPOINT_NAME);
    if (checkpoint)
        checkpoint->has_checksum = false;
    folder->must_copy = lists_another_command(folder);
    for (; patterns && *patterns; patterns++)
        TRY(folder_check(folder, *patterns, why));
    return MHDREF_OK;
}

status folder_claim(results_folder *folder, const char *path, folder_mode mode,
                    const char *const *patterns, failure *why)
{
    char list[PATH_SIZE];
    if (!*path)
        return REFUSE(why, "the folder for the results has an empty name");
    TRY(file_join(list, path, RESULT_LIST_NAME, why));
    REQUIRE_MEMORY(folder->path = pool_format(&folder->list.memory, "%s", path), why);
    TRY(make_folders(path, strlen(path), &folder->created, why));
    folder->mode = mode;
    folder->list.stream = file_open_locked(list, mode == FOLDER_ADD ? LOCK_NONE : LOCK_TRY);
    if (!folder->list.stream && errno == EWOULDBLOCK)
        return REFUSE(why, "another mhdref is writing to %s: wait for it, or choose another --out",
                      path);
    if (!folder->list.stream)
        return file_failure("write in the folder", path, why);
    TRY(result_list_read(&folder->list, list, why));
    if (patterns)
        TRY(check_unlisted(folder, patterns, why));
    folder->must_clear = mode == FOLDER_NEW || mode == FOLDER_OVERWRITE;
    return folder->must_clear      ? check_earlier_results(folder, why)
           : mode == FOLDER_RESUME ? check_resumed_files(folder, patterns, why)
                                   : MHDREF_OK;
}

static status make_folders_above(const char *path, failure *why)
{
    int created = 0;
    return make_folders(path, (size_t)(strrchr(path, '/') - path), &created, why);
}

static status keep_aside(results_folder *folder, const char *name, bool as_copy, failure *why)
{
    char path[PATH_SIZE], kept[PATH_SIZE];
    if (!folder->aside) {
        TRY(file_join(path, folder->path, "earlier", why));
        TRY(file_unused_name(path, kept, why));
        REQUIRE_MEMORY(folder->aside = pool_format(&folder->list.memory, "%s", kept), why);
        warn_host(&folder->host,
                  "earlier results that may hold changes of yours are kept in %s; remove it if "
                  "they do not",
                  kept);
    }
    TRY(file_join(path, folder->path, name, why));
    TRY(file_join(kept, folder->aside, name, why));
    TRY(make_folders_above(kept, why));
    if (as_copy)
        return file_write(kept, file_copy, path, why);
    return rename(path, kept) ? file_failure("move", path, why) : MHDREF_OK;
}

static status remove_file(const results_folder *folder, const char *name, failure *why)
{
    char path[PATH_SIZE];
    TRY(file_join(path, folder->path, name, why));
    file_remove_draft(path);
    if (unlink(path) && errno != ENOENT && errno != ENOTDIR)
        return file_failure("remove", path, why);
    int depth = 0;
    for (const char *at = name; *at; at++)
        depth += *at == '/';
    remove_empty_folders(dirname(path), depth);
    return MHDREF_OK;
}

void folder_remove(results_folder *folder, const char *name)
{
    failure ignored;
    const listed_file *file = result_list_find(&folder->list, name);
    if (file && file->is_reserved)
        remove_file(folder, name, &ignored);
}

/* Hours may have passed since the claim, so the checksums are taken again. */
status folder_clear(results_folder *folder, failure *why)
{
    for (int i = 0; i < folder->list.count; i++) {
        const listed_file *file = &folder->list.file[i];
        if (exists(folder, file->name) && !is_as_written(folder, file))
            TRY(keep_aside(folder, file->name, false, why));
        TRY(remove_file(folder, file->name, why));
    }
    folder->must_clear = false;
    return result_list_clear(&folder->list)
               ? MHDREF_OK
               : file_failure("write in the folder", folder->path, why);
}

/* Without a checksum, a file is ours if we are writing it, or go on with the run that was. */
static bool may_replace(const results_folder *folder, const listed_file *file)
{
    return file->has_checksum ? is_as_written(folder, file)
                              : file->is_reserved || folder->mode == FOLDER_RESUME;
}

/* Figures join the results that are there. */
static bool name_command(results_folder *folder)
{
    return (folder->mode == FOLDER_ADD && folder->list.count) || !lists_another_command(folder) ||
           result_list_write_command(&folder->list, folder->command);
}

status folder_reserve(results_folder *folder, const char *name, char path[PATH_SIZE], failure *why)
{
    char unused[PATH_SIZE];
    path = path ? path : unused;
    if (!result_name_is_valid(name))
        return REFUSE(why, "\"%s\" is no name for a file of results", name);
    TRY(file_join(path, folder->path, name, why));
    if (!folder->must_clear || !result_list_find(&folder->list, name))
        TRY(folder_check(folder, name, why));
    if (folder->must_clear)
        TRY(folder_clear(folder, why));
    if (!name_command(folder))
        return file_failure("write in the folder", folder->path, why);
    listed_file *file;
    TRY(result_list_enter(&folder->list, name, &file, why));
    if (exists(folder, name) && !may_replace(folder, file))
        TRY(keep_aside(folder, name, false, why));
    if (folder->must_copy && !file->is_reserved && strcmp(name, CHECKPOINT_NAME) != 0 &&
        exists(folder, name))
        TRY(keep_aside(folder, name, true, why));
    listed_file at_work = {.name = file->name, .is_reserved = true};
    if ((file->has_checksum || !file->is_reserved) &&
        !result_list_write_file(&folder->list, &at_work))
        return file_failure("write in the folder", folder->path, why);
    *file = at_work;
    return make_folders_above(path, why);
}

/* If this fails, the worst that follows is that the file is kept aside. */
void folder_seal(results_folder *folder, const char *name)
{
    char path[PATH_SIZE];
    listed_file *file = result_list_find(&folder->list, name);
    if (!file || !file->is_reserved || file->has_checksum || !locate(folder, name, path))
        return;
    file->has_checksum = file_checksum(path, &file->checksum);
    if (file->has_checksum)
        result_list_write_file(&folder->list, file);
}

status folder_begin(results_folder *folder, const char *name, output_file *file, failure *why)
{
    char path[PATH_SIZE];
    TRY(folder_reserve(folder, name, path, why));
    return file_begin(file, path, why);
}

status folder_write(results_folder *folder, const char *name, file_content content,
                    const void *context, failure *why)
{
    char path[PATH_SIZE];
    const listed_file *before = result_list_find(&folder->list, name);
    /* What is written again and again, like a checkpoint, waits for the release. */
    bool is_repeated = before && before->is_reserved;
    TRY(folder_reserve(folder, name, path, why));
    TRY(file_write(path, content, context, why));
    if (!is_repeated)
        folder_seal(folder, name);
    return MHDREF_OK;
}

/* The list may go only while no other process has it locked. */
static bool is_unused(FILE *list)
{
    return !flock(fileno(list), LOCK_EX | LOCK_NB) && lseek(fileno(list), 0, SEEK_END) == 0;
}

void folder_release(results_folder *folder)
{
    char path[PATH_SIZE];
    for (int i = 0; i < folder->list.count; i++)
        folder_seal(folder, folder->list.file[i].name);
    if (folder->list.stream) {
        if (is_unused(folder->list.stream) && locate(folder, RESULT_LIST_NAME, path))
            unlink(path);
        fclose(folder->list.stream);
    }
    if (folder->path && locate(folder, "", path))
        remove_empty_folders(path, folder->created);
    pool_release(&folder->list.memory);
    *folder = (results_folder){0};
}
