#include "output/history.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#define FOR_FILES(each, log)                                                                       \
    for (history_file * (each) = (log)->file; (each) < (log)->file + HISTORY_FILES; (each)++)

/* A file that an earlier release began keeps its columns, which are the first of today's. */
static int count_columns(const char *path)
{
    FILE *stream = fopen(path, "r");
    int count = 1;
    for (int c; stream && (c = getc(stream)) != EOF && c != '\n';)
        count += c == ',';
    if (stream)
        fclose(stream);
    return count;
}

status history_open(history *log, const simulation *run, results_folder *folder,
                    const double length[HISTORY_FILES], failure *why)
{
    TRY(wall_meter_create(&log->meter, &log->memory, run, why));
    if (run->problem->probe_count)
        TRY(sampler_create(&log->probes, &log->memory, run, why));
    for (int f = 0; f < HISTORY_FILES; f++) {
        const history_table *table = &HISTORY_TABLES[f];
        history_file *file = &log->file[f];
        /* A run that is resumed goes on with the files that it has. */
        if (length[0] > 0 ? length[f] == 0 : table->is_wanted && !table->is_wanted(&run->discrete))
            continue;
        TRY(folder_reserve(folder, table->name, file->path, why));
        file->length = length[f];
        struct stat found;
        if (length[f] > 0 && (stat(file->path, &found) || (double)found.st_size < length[f]))
            return REFUSE(
                why, "%s has lost rows since the checkpoint was written, so the run cannot resume",
                file->path);
    }
    FOR_FILES (file, log) {
        if (!*file->path)
            continue;
        file->columns = file->length > 0 ? count_columns(file->path) : INT_MAX;
        file->stream = fopen(file->path, "a");
        if (!file->stream || ftruncate(fileno(file->stream), (off_t)file->length))
            return file_failure("write", file->path, why);
    }
    return MHDREF_OK;
}

static status write_step(history *log, const simulation *run, failure *why)
{
    FOR_FILES (file, log) {
        if (!file->stream)
            continue;
        TRY(HISTORY_TABLES[file - log->file].write(log, run, file, why));
        if (fflush(file->stream) || ferror(file->stream))
            return file_failure("write", file->path, why);
    }
    return MHDREF_OK;
}

status history_append(history *log, const simulation *run, failure *why)
{
    status result = write_step(log, run, why);
    if (result != MHDREF_OK)
        history_close(log);
    FOR_FILES (file, log)
        if (file->stream)
            file->length = (double)ftello(file->stream);
        else if (*file->path && (file->length == 0 || truncate(file->path, (off_t)file->length)))
            unlink(file->path);
    return result;
}

status history_sync(history *log, double length[HISTORY_FILES], failure *why)
{
    FOR_FILES (file, log) {
        if (file->stream && fsync(fileno(file->stream)))
            return file_failure("write", file->path, why);
        length[file - log->file] = file->length;
    }
    return MHDREF_OK;
}

void history_close(history *log)
{
    FOR_FILES (file, log) {
        if (file->stream)
            fclose(file->stream);
        file->stream = NULL;
    }
    pool_release(&log->memory);
}
