/* A reference's folder holds the last level's run, and levels/1, levels/2 … each level's without
 * its field files. A level runs in next/, and counts once its numbers.bin has been copied. */
#include "oracle/reference/parts.h"

#include "base/text.h"

#include <fnmatch.h>
#include <stddef.h>
#include <string.h>
#include <unistd.h>

#define WORKPLACE "next"
#define FIELD_FILES "fields*"

const char *const REFERENCE_FILES[] = {VALUES_NAME, CASE_NAME, EXPORT_MESH_NAME, RUN_PATTERNS,
                                       NULL};

status level_path(const char *folder, int index, const char *name, char path[PATH_SIZE],
                  failure *why)
{
    char inner[PATH_SIZE];
    snprintf(inner, sizeof inner, "levels/%d%s%s", index + 1, *name ? "/" : "", name);
    return file_join(path, folder, inner, why);
}

/* Whether the file has a header of this format. */
static bool read_header(const char *path, level_header *about)
{
    FILE *stream = fopen(path, "rb");
    bool is_whole =
        stream && fread(about, sizeof *about, 1, stream) == 1 && about->format == REFERENCE_FORMAT;
    if (stream)
        fclose(stream);
    if (!is_whole)
        *about = (level_header){0};
    return is_whole;
}

static status load_level(reference *job, const char *path, failure *why)
{
    reference_level *level = &job->level[job->level_count];
    size_t rows = (size_t)job->layout.time_count * (size_t)job->layout.width * sizeof(double), size;
    char *bytes;
    if (!read_header(path, &level->about))
        return REFUSE(why, "%s is damaged, or of a later release", path);
    if (level->about.hash != job->coarsest.hash)
        return REFUSE(why,
                      "%s holds the reference of another case, or of other settings; only "
                      "--accuracy, --for and --minutes may change. --overwrite starts again",
                      job->folder->path);
    TRY(text_read_bytes(&job->memory, path, sizeof level->about + rows, &bytes, &size, why));
    if (size != sizeof level->about + rows)
        return REFUSE(why, "%s has lost rows", path);
    level->value = (void *)(bytes + sizeof level->about);
    job->level_count++;
    return MHDREF_OK;
}

status levels_load(reference *job, level_header *pending, failure *why)
{
    char path[PATH_SIZE];
    for (int i = 0; i < MOST_REFERENCE_LEVELS; i++) {
        TRY(level_path(job->folder->path, i, NUMBERS_NAME, path, why));
        if (access(path, F_OK))
            break;
        TRY(folder_check(job->folder, path + strlen(job->folder->path) + 1, why));
        TRY(load_level(job, path, why));
    }
    TRY(file_join(path, job->folder->path, WORKPLACE "/" NUMBERS_NAME, why));
    if (read_header(path, pending) &&
        (pending->hash != job->coarsest.hash || pending->index != job->level_count))
        *pending = (level_header){0};
    return MHDREF_OK;
}

static status claim(const reference *job, folder_mode mode, results_folder *folder, failure *why)
{
    char path[PATH_SIZE];
    TRY(file_join(path, job->folder->path, WORKPLACE, why));
    folder->command = job->folder->command;
    return folder_claim(folder, path, mode, REFERENCE_FILES, why);
}

status claim_workplace(const reference *job, const level_header *about, results_folder *folder,
                       bool *resumes, failure *why)
{
    char path[PATH_SIZE];
    level_header there;
    TRY(file_join(path, job->folder->path, WORKPLACE "/" NUMBERS_NAME, why));
    *resumes = job->folder->mode == FOLDER_RESUME && read_header(path, &there) &&
               !memcmp(&there, about, offsetof(level_header, size));
    return claim(job, *resumes ? FOLDER_RESUME : FOLDER_OVERWRITE, folder, why);
}

status write_level_case(results_folder *folder, const mhd_problem *problem, failure *why)
{
    if (problem->mesh_path)
        TRY(folder_write(folder, EXPORT_MESH_NAME, file_copy, problem->mesh_path, why));
    return folder_write(folder, CASE_NAME, problem_write_own_case, problem, why);
}

static status copy_file(reference *job, const results_folder *from, const char *name, bool to_level,
                        failure *why)
{
    char source[PATH_SIZE], target[PATH_SIZE];
    TRY(file_join(source, from->path, name, why));
    TRY(level_path(".", job->level_count, name, target, why));
    return folder_write(job->folder, to_level ? target + strlen("./") : name, file_copy, source,
                        why);
}

/* Those of the level before are of other steps. */
static status remove_field_files(results_folder *folder, failure *why)
{
    for (int i = 0; i < folder->list.count && !folder->must_clear; i++) {
        const char *name = folder->list.file[i].name;
        if (fnmatch(FIELD_FILES, name, 0) != 0)
            continue;
        TRY(folder_reserve(folder, name, NULL, why));
        folder_remove(folder, name);
    }
    return MHDREF_OK;
}

status adopt_level(reference *job, failure *why)
{
    SCRATCH_FOLDER from = {0};
    TRY(claim(job, FOLDER_ADD, &from, why));
    TRY(remove_field_files(job->folder, why));
    for (const listed_file *file = from.list.file; file < from.list.file + from.list.count;
         file++) {
        if (!strcmp(file->name, NUMBERS_NAME))
            continue;
        TRY(copy_file(job, &from, file->name, false, why));
        if (fnmatch(FIELD_FILES, file->name, 0) != 0)
            TRY(copy_file(job, &from, file->name, true, why));
    }
    TRY(copy_file(job, &from, NUMBERS_NAME, true, why));
    char path[PATH_SIZE];
    TRY(level_path(job->folder->path, job->level_count, NUMBERS_NAME, path, why));
    return load_level(job, path, why);
}

status remove_workplace(const reference *job, failure *why)
{
    SCRATCH_FOLDER folder = {0};
    TRY(claim(job, FOLDER_OVERWRITE, &folder, why));
    folder.created = 1;
    return folder_clear(&folder, why);
}

/* The problem may be the posed one, or the folder's own case.ini. */
static status check_problem(const reference_runs *runs, const level_header *last,
                            const mhd_problem *given, const char *folder, failure *why)
{
    __attribute__((cleanup(reference_release))) reference job = {.given = given};
    if (!given || given->hash == runs->problem->hash)
        return MHDREF_OK;
    TRY(levels_begin(&job, why));
    return job.coarsest.hash == last->hash
               ? MHDREF_OK
               : REFUSE(why, "%s holds the reference of another case than %s, or of other settings",
                        folder, given->path);
}

status reference_runs_open(reference_runs *runs, const char *folder, const mhd_problem *given,
                           failure *why)
{
    char path[PATH_SIZE];
    level_header about[MOST_REFERENCE_LEVELS];
    int count = 0;
    for (; count < MOST_REFERENCE_LEVELS; count++) {
        TRY(level_path(folder, count, NUMBERS_NAME, path, why));
        if (!read_header(path, &about[count]))
            break;
    }
    if (!count)
        return REFUSE(why, "%s holds no results of `mhdref reference`", folder);
    const level_header *last = &about[count - 1];
    int coarser = count - 2;
    while (coarser >= 0 &&
           (about[coarser].refinement[IN_SPACE] == last->refinement[IN_SPACE] ||
            (last->size[IN_TIME] > 0 && about[coarser].size[IN_TIME] == last->size[IN_TIME])))
        coarser--;
    if (coarser < 0)
        return REFUSE(
            why,
            "the reference in %s has too few levels to know its error: go on with `mhdref "
            "reference --resume`",
            folder);
    for (int i = 0; i < 2; i++) {
        TRY(level_path(folder, i ? coarser : count - 1, "", runs->folder[i], why));
        TRY(file_join(path, runs->folder[i], CASE_NAME, why));
        TRY(problem_read(&runs->problem[i], path, NULL, 0, why));
    }
    runs->halvings = (int)last->refinement[IN_TIME];
    return check_problem(runs, last, given, folder, why);
}

void reference_runs_release(reference_runs *runs)
{
    problem_release(&runs->problem[0]);
    problem_release(&runs->problem[1]);
}
