#include "nightly/night.h"

#include "base/hash.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

void *night_memory(void *block)
{
    if (!block) {
        fputs("mhdref-nightly: out of memory\n", stderr);
        exit(MHDREF_STOPPED);
    }
    return block;
}

char *night_format(night *tonight, const char *format, ...)
{
    va_list values, again;
    va_start(values, format);
    va_copy(again, values);
    size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
    char *text = night_memory(pool_allocate(&tonight->memory, size, 1));
    vsnprintf(text, size, format, again);
    va_end(again);
    va_end(values);
    return text;
}

const char *night_path(night *tonight, const job *work, const char *name)
{
    return night_format(tonight, "%s/jobs/%s%s%s", tonight->work, work->name, *name ? "/" : "",
                        name);
}

status make_folders(const char *path, failure *why)
{
    char part[PATH_SIZE];
    TRY(file_join(part, path, "", why));
    for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        if (mkdir(part, 0777) && errno != EEXIST)
            return file_failure("create", part, why);
        *slash = '/';
    }
    return MHDREF_OK;
}

static status write_state(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const night *tonight = context;
    fprintf(stream, "%s %s\n", tonight->name, tonight->closed ? "closed" : "open");
    return MHDREF_OK;
}

static const char *state_path(night *tonight)
{
    return night_format(tonight, "%s/night", tonight->work);
}

static bool is_empty(const char *path)
{
    DIR *folder = opendir(path);
    int entries = 0;
    while (folder && readdir(folder))
        entries++;
    return folder && !closedir(folder) && entries <= 2;
}

static status begin_night(night *tonight, failure *why)
{
    char name[sizeof tonight->name];
    for (;; sleep(1)) {
        time_t now = time(NULL);
        strftime(name, sizeof name, "%Y-%m-%dT%H%M%SZ", gmtime_r(&now, &(struct tm){0}));
        if (strcmp(name, tonight->name) != 0)
            break;
    }
    memcpy(tonight->name, name, sizeof name);
    tonight->closed = false;
    return file_write(state_path(tonight), write_state, tonight, why);
}

status night_open(night *tonight, const char *suite_path, const char *work, bool begin,
                  failure *why)
{
    TRY(suite_read(&tonight->plan, suite_path, why));
    if (begin)
        TRY(make_folders(work, why));
    char absolute[PATH_SIZE], state[16] = "";
    tonight->work = night_format(tonight, "%s", realpath(work, absolute) ? absolute : work);
    FILE *stream = fopen(state_path(tonight), "r");
    bool begun = stream && fscanf(stream, "%63[0-9TZ-] %15s", tonight->name, state) == 2;
    tonight->closed = !strcmp(state, "closed");
    begun &= tonight->closed || !strcmp(state, "open");
    if (stream)
        fclose(stream);
    if (!begun && !begin)
        return REFUSE(why, "no night has begun in %s", work);
    if (!begun && !is_empty(work)) {
        /* Jobs clear their folders, so the folder must be ours alone. */
        return REFUSE(why, "%s holds other files: a night needs a folder of its own", work);
    }
    return begin && (!begun || tonight->closed) ? begin_night(tonight, why) : MHDREF_OK;
}

status night_close(night *tonight, failure *why)
{
    tonight->closed = true;
    return file_write(state_path(tonight), write_state, tonight, why);
}

void night_release(night *tonight)
{
    pool_release(&tonight->plan.memory);
    pool_release(&tonight->memory);
}

status night_find_origin(night *tonight, const char *self, failure *why)
{
    const char *slash = strrchr(self, '/'), *given = getenv("MHDREF"),
               *commit = getenv("MHDREF_COMMIT");
    const char *path = given && *given ? given
                                       : night_format(tonight, "%.*smhdref",
                                                      slash ? (int)(slash + 1 - self) : 0, self);
    char absolute[PATH_SIZE];
    uint64_t hash;
    if (!realpath(path, absolute) || !file_checksum(absolute, &hash))
        return file_failure("read", path, why);
    tonight->command = night_format(tonight, "%s", absolute);
    tonight->program = night_format(tonight, "%016" PRIx64, hash);
    tonight->commit = commit && *commit ? commit : UNKNOWN_COMMIT;
    return MHDREF_OK;
}

bool is_tonights_origin(const night *tonight, const json_value *record)
{
    return !strcmp(member_text(record, "program"), tonight->program) &&
           !strcmp(member_text(record, "commit"), tonight->commit);
}

const char *job_stamp(night *tonight, const job *work)
{
    uint64_t hash = hash_name(work->kind, tonight->name);
    for (const suite_entry *entry = work->entry; entry < work->entry + work->entry_count; entry++)
        if (entry->decides)
            hash = hash_name(hash_name(hash, entry->key), entry->value);
    if (job_value(work, "case", 0)) {
        mhd_problem problem = {0};
        failure ignored;
        hash = hash_word(hash,
                         job_read_case(work, &problem, &ignored) == MHDREF_OK ? problem.hash : 0);
        problem_release(&problem);
    }
    return night_format(tonight, "%016" PRIx64, hash);
}

const json_value *job_record(night *tonight, const job *work)
{
    const json_value *record;
    failure ignored;
    json_read(&record, &tonight->memory, night_path(tonight, work, "job.json"), JOB_FORMAT,
              &ignored);
    return record && !strcmp(member_text(record, "stamp"), job_stamp(tonight, work)) ? record
                                                                                     : NULL;
}
