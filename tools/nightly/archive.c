/* The nights' history: HISTORY/SUITE/ holds each night's verdict as NIGHT.json, and baseline.json.
 */
#include "nightly/findings.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

static const char *archive_path(night *tonight, const char *history, const char *name)
{
    return night_format(tonight, "%s/%s/%s%s", history, tonight->plan.name, name,
                        *name ? ".json" : "");
}

/* The file of the latest night, other than `except`; null if there is none. Names sort by time. */
static const char *latest_night(night *tonight, const char *history, const char *except)
{
    DIR *folder = opendir(archive_path(tonight, history, ""));
    const char *latest = NULL;
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *ending = strstr(entry->d_name, "Z.json");
        if (!ending || ending[strlen("Z.json")] || !strchr("0123456789", entry->d_name[0]))
            continue;
        const char *name =
            night_format(tonight, "%.*s", (int)(ending + 1 - entry->d_name), entry->d_name);
        if (strcmp(name, except) != 0 && (!latest || strcmp(name, latest) > 0))
            latest = name;
    }
    if (folder)
        closedir(folder);
    return latest ? archive_path(tonight, history, latest) : NULL;
}

status archive_read(night_findings *all, const char *history, failure *why)
{
    night *tonight = all->tonight;
    const char *path[EARLIER_COUNT] = {latest_night(tonight, history, tonight->name),
                                       archive_path(tonight, history, "baseline")};
    for (int e = 0; e < EARLIER_COUNT; e++)
        if (path[e] && !access(path[e], F_OK))
            TRY(json_read(&all->earlier[e], &tonight->memory, path[e], VERDICT_FORMAT, why));
    return MHDREF_OK;
}

status archive_add(const night_findings *all, const char *history, failure *why)
{
    night *tonight = all->tonight;
    TRY(make_folders(archive_path(tonight, history, ""), why));
    TRY(file_write(archive_path(tonight, history, tonight->name), findings_write_json, all, why));
    if (all->earlier[EARLIER_BASELINE] || all->fault_count)
        return MHDREF_OK;
    return file_write(archive_path(tonight, history, "baseline"), findings_write_json, all, why);
}

status archive_pin(night *tonight, const char *history, failure *why)
{
    const char *path = latest_night(tonight, history, "");
    if (!path)
        return REFUSE(why, "%s holds no night yet", archive_path(tonight, history, ""));
    TRY(file_write(archive_path(tonight, history, "baseline"), file_copy, path, why));
    printf("the baseline is now %s\n", path);
    return MHDREF_OK;
}
