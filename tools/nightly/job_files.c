/* Who wrote the files in a job's folder: we, the job's command, or someone else later. */
#include "nightly/night.h"

#include <dirent.h>
#include <ftw.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16 };

static bool is_before(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

/* The time is a file's, since a file server's clock is not ours. */
status evidence_begin(night *tonight, const job *work, before_command *before, failure *why)
{
    const char *begun = night_path(tonight, work, "begun.json"),
               *folder = night_path(tonight, work, "export");
    struct stat file;
    if (stat(begun, &file))
        return file_failure("read", begun, why);
    *before = (before_command){.begun = file.st_ctim};
    DIR *listing = opendir(folder);
    for (struct dirent *entry; listing && (entry = readdir(listing));)
        if (!fstatat(dirfd(listing), entry->d_name, &file, 0)) {
            before->exported = night_memory(pool_grow(&tonight->memory, before->exported,
                                                      before->export_count + 1, sizeof file));
            before->exported[before->export_count++] = file;
        }
    if (listing)
        closedir(listing);
    return MHDREF_OK;
}

status evidence_check(night *tonight, const job *work, const before_command *before,
                      const char *path, failure *why)
{
    struct stat file;
    if (stat(*path == '/' ? path : night_path(tonight, work, path), &file))
        return FAIL(why, MHDREF_CHECK_FAILED, "the command left no file %.800s", path);
    for (size_t i = 0; i < before->export_count; i++) {
        const struct stat *ours = &before->exported[i];
        if (file.st_dev == ours->st_dev && file.st_ino == ours->st_ino &&
            !is_before(ours->st_mtim, file.st_mtim))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%.800s is mhdref's own export: tonight's command did not write it", path);
    }
    /* A copy may keep an earlier mtime, and a new hard link renews an old file's ctime. */
    return is_before(file.st_nlink > 1 ? file.st_mtim : file.st_ctim, before->begun)
               ? FAIL(why, MHDREF_CHECK_FAILED,
                      "%.800s is older than the job: tonight's command did not write it", path)
               : MHDREF_OK;
}

static struct stat record; /* nftw passes no context */

static int is_later(const char *path, const struct stat *entry, int kind, struct FTW *place)
{
    (void)path, (void)place;
    return kind == FTW_F && is_before(record.st_mtim, entry->st_mtim);
}

static int remove_entry(const char *path, const struct stat *entry, int kind, struct FTW *place)
{
    (void)entry, (void)kind, (void)place;
    return remove(path);
}

status job_clear_folder(night *tonight, const job *work, failure *why)
{
    const char *folder = night_path(tonight, work, "");
    if (access(folder, F_OK))
        return MHDREF_OK;
    if (stat(night_path(tonight, work, "job.json"), &record) ||
        !nftw(folder, is_later, OPEN_FOLDERS, FTW_PHYS))
        return nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS)
                   ? file_failure("clear", folder, why)
                   : MHDREF_OK;
    char kept[PATH_SIZE];
    TRY(file_keep_aside(folder, kept, why));
    printf("%s: its files have changed since it last ended, so they are kept as %s\n", work->name,
           kept);
    return MHDREF_OK;
}
