/* Which figures a folder of results gives. */
#include "oracle/plot/plot.h"

#include "oracle/convergence/convergence.h"

#include <unistd.h>

status plot_save(figure *plot, const plot_target *target, const char *stem, const char *name,
                 failure *why)
{
    char file[256];
    snprintf(file, sizeof file, "%s%s%s", target->prefix, stem, name);
    plot->title = target->title;
    return figure_save(plot, target->folder, file, target->host, why);
}

status plot_read(table *data, const char *run, const char *file, failure *why)
{
    char *path = pool_format(&data->memory, "%s/%s", run, file);
    REQUIRE_MEMORY(path, why);
    return table_read(data, path, NULL, why);
}

static status plot_regions(const char *run, const plot_target *target, failure *why)
{
    return plot_region(run, NULL, target, why);
}

static status plot_study(const char *folder, const plot_target *target, failure *why)
{
    SCRATCH pool memory = {0};
    char path[PATH_SIZE];
    const json_value *document;
    study all;
    TRY(file_join(path, folder, "ladder.json", why));
    TRY(json_read(&document, &memory, path, STUDY_FORMAT, why));
    study_from_json(&all, document);
    figure plot = study_figure(&all);
    if (!plot.series_count && !plot.out_of_memory)
        return REFUSE(why, "%s holds no errors to draw", path);
    return plot_save(&plot, target, "", "convergence", why);
}

static const struct {
    const char *file;
    status (*draw)(const char *folder, const plot_target *target, failure *why);
    const char *figures;
} SOURCES[] = {{"history.csv", plot_history, "energy, balance, invariants"},
               {"walls.csv", plot_walls, "one for each column but the torques"},
               {"probes.csv", plot_probes, "probes-u, probes-p, probes-j, probes-phi"},
               {"regions.csv", plot_regions, "region-volume, -area, -x, -y, -z, -ux, -uy, -uz"},
               {"outlines.csv", plot_outlines, "surfaces"},
               {"ladder.json", plot_study, "convergence"}};

static bool holds(const char *folder, const char *file)
{
    char path[PATH_SIZE];
    return file_join(path, folder, file, &(failure){""}) == MHDREF_OK && !access(path, F_OK);
}

status plot_check_folder(const char *source, failure *why)
{
    for (int s = 0; s < LENGTH(SOURCES); s++)
        if (holds(source, SOURCES[s].file))
            return MHDREF_OK;
    return REFUSE(
        why,
        "%s %s: plot needs the folder of a run or a convergence study, or samples along a line",
        source,
        access(source, F_OK) ? "does not exist" : "holds no history.csv and no ladder.json");
}

status plot_folder(const char *source, const plot_target *target, FILE *report, failure *why)
{
    for (int s = 0; s < LENGTH(SOURCES); s++)
        if (holds(source, SOURCES[s].file)) {
            TRY(SOURCES[s].draw(source, target, why));
            fprintf(report, "from %s: %s\n", SOURCES[s].file, SOURCES[s].figures);
        }
    return MHDREF_OK;
}
