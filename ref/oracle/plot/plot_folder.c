#include "oracle/plot/plot_folder.h"

#include "oracle/audit/audit.h"
#include "oracle/plot/profiles.h"

#include <unistd.h>

enum {
    FROM_HISTORY,
    FROM_WALLS,
    FROM_PROBES,
    FROM_REGIONS,
    FROM_OUTLINES,
    FROM_LADDER,
    SOURCE_COUNT
};

static const struct {
    const char *file, *figures;
} SOURCES[SOURCE_COUNT] = {{"history.csv", "energy, balance, invariants"},
                           {"walls.csv", "one for each column but the torques"},
                           {"probes.csv", "probes-u, probes-p, probes-j, probes-phi"},
                           {"regions.csv", "region-volume, -area, -x, -y, -z, -ux, -uy, -uz"},
                           {"outlines.csv", "surfaces"},
                           {"ladder.csv", "convergence"}};

status plot_check_folder(const char *source, failure *why)
{
    for (int s = 0; s < SOURCE_COUNT; s++) {
        char path[PATH_SIZE];
        TRY(file_join(path, source, SOURCES[s].file, why));
        if (!access(path, F_OK))
            return MHDREF_OK;
    }
    return FAIL(why, MHDREF_BAD_INPUT,
                "%s %s: plot needs the folder of a run or a ladder, or samples along a line",
                source,
                access(source, F_OK) ? "does not exist" : "holds no history.csv and no ladder.csv");
}

/* The history gives the probes their dt. */
static status draw(int source, table *sheet, plot_target target, double *dt, failure *why)
{
    if (source == FROM_WALLS)
        return plot_walls(sheet, &target, why);
    if (source == FROM_REGIONS)
        return plot_regions(sheet, NULL, &target, why);
    if (source == FROM_OUTLINES)
        return plot_outlines(sheet, &target, why);
    if (source == FROM_LADDER)
        return plot_ladder(sheet, &target, NULL, why);
    if (source == FROM_PROBES) {
        target.prefix = "probes-";
        return plot_probes(sheet, *dt, &target, why);
    }
    double *time;
    TRY(table_numbers(sheet, "time", &time, why));
    *dt = sheet->row_count > 1 ? time[1] - time[0] : 0;
    return plot_history(sheet, &target, why);
}

status plot_folder(const char *source, const plot_target *target, FILE *report, failure *why)
{
    double dt = 0;
    for (int s = 0; s < SOURCE_COUNT; s++) {
        char path[PATH_SIZE];
        TRY(file_join(path, source, SOURCES[s].file, why));
        if (access(path, F_OK))
            continue;
        table sheet = {0};
        status result = table_read(&sheet, path, s == FROM_HISTORY ? HISTORY_COLUMNS : NULL, why);
        if (result == MHDREF_OK)
            result = draw(s, &sheet, *target, &dt, why);
        table_release(&sheet);
        TRY(result);
        fprintf(report, "from %s: %s\n", SOURCES[s].file, SOURCES[s].figures);
    }
    return MHDREF_OK;
}
