/* Keeps the jobs of `make -j` within the machine's memory. Each job at work holds a lock on a file
 * with its claim, so a job that dies frees its share. */
#include "base/machine.h"
#include "nightly/night.h"

#include <dirent.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Of the machine's memory. */
#define USABLE_SHARE 0.85

static double claimed_by_others(const char *claims)
{
    DIR *folder = opendir(claims);
    double bytes = 0;
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        char path[PATH_SIZE], text[32] = "";
        failure ignored;
        if (entry->d_name[0] == '.' ||
            file_join(path, claims, entry->d_name, &ignored) != MHDREF_OK)
            continue;
        FILE *idle = file_open_locked(path, LOCK_TRY), *stream = idle ? idle : fopen(path, "r");
        if (!idle && stream && fgets(text, sizeof text, stream))
            bytes += strtod(text, NULL);
        if (stream)
            fclose(stream);
    }
    if (folder)
        closedir(folder);
    return bytes;
}

status gate_claim(night *tonight, const job *work, double bytes, failure *why)
{
    /* A batch system has already given the job its own memory. */
    if (getenv("SLURM_ARRAY_TASK_ID"))
        return MHDREF_OK;
    const char *gigabytes = getenv("GIGABYTES"),
               *claims = night_format(tonight, "%s/claims", tonight->work);
    const char *turn = night_format(tonight, "%s/.turn", claims),
               *claimed = night_format(tonight, "%s/%s", claims, work->name);
    double room = gigabytes && *gigabytes ? 1e9 * strtod(gigabytes, NULL)
                                          : USABLE_SHARE * machine_memory_limit("").bytes;
    TRY(make_folders(claims, why));
    for (;; nanosleep(&(struct timespec){0, 200000000}, NULL)) {
        FILE *lock = file_open_locked(turn, LOCK_WAIT);
        if (!lock)
            return file_failure("lock", turn, why);
        double others = claimed_by_others(claims);
        static FILE *claim; /* open until the process ends */
        claim = others == 0 || others + bytes <= room ? file_open_locked(claimed, LOCK_TRY) : NULL;
        bool held = claim && !ftruncate(fileno(claim), 0) && fprintf(claim, "%.0f\n", bytes) > 0 &&
                    !fflush(claim);
        fclose(lock);
        if (claim)
            return held ? MHDREF_OK : file_failure("write", claimed, why);
    }
}
