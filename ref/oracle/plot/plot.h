/* The figures of a run, of a convergence study, and of samples along a line. */
#pragma once

#include "import/import.h"
#include "output/figures/figures.h"

typedef struct {
    results_folder *folder;
    const listener *host;
    const char *prefix; /* of each figure's file name */
    const char *title;  /* may be null */
} plot_target;

/* folder.c */

/* Refuses a folder with nothing to draw. */
status plot_check_folder(const char *source, failure *why);

/* All its figures. Tells `report` which came from which file. */
status plot_folder(const char *source, const plot_target *target, FILE *report, failure *why);

/* figure_save, under the target's prefix, `stem` and `name`, and with its title. */
status plot_save(figure *plot, const plot_target *target, const char *stem, const char *name,
                 failure *why);

/* table_read of a file in a run's folder. */
status plot_read(table *data, const char *run, const char *file, failure *why);

/* history.c. `run` is a run's folder. */

/* PREFIXenergy, PREFIXbalance and PREFIXinvariants. */
status plot_history(const char *run, const plot_target *target, failure *why);

/* outlines.c: PREFIXsurfaces, at up to nine times. */
status plot_outlines(const char *run, const plot_target *target, failure *why);

/* curves.c, for the first eight walls, regions or probes. */

/* PREFIXCOLUMN for each column of walls.csv but the torques. */
status plot_walls(const char *run, const plot_target *target, failure *why);

/* PREFIXregion-COLUMN for one column of regions.csv, or for each if `column` is null. */
status plot_region(const char *run, const char *column, const plot_target *target, failure *why);

/* PREFIXprobes-FIELD, through time. */
status plot_probes(const char *run, const plot_target *target, failure *why);

/* PREFIXprofile-FIELD, for the fields that the files have. The first file is drawn as lines, and
 * the others as marks. All must lie on its line. */
status plot_profiles(const char *const *paths, int count, const column_map *columns,
                     const plot_target *target, failure *why);
