/* The figures of a run and of a ladder, drawn from their CSV files. */
#ifndef OUTPUT_FIGURES_PLOTS_H
#define OUTPUT_FIGURES_PLOTS_H

#include "import/import.h"
#include "output/figures/figure.h"

typedef struct {
    results_folder *folder;
    const listener *host;
    const char *prefix; /* of each figure's file name */
    const char *title;  /* may be null */
} plot_target;

/* figure_save, as PREFIXname and with the target's title. */
status plot_save(figure *plot, const plot_target *target, const char *name, failure *why);

/* table_find of a column that must be there. */
status plot_name_column(const table *sheet, const char *name, int *column, failure *why);

/* From history.csv: PREFIXenergy, PREFIXbalance and PREFIXinvariants. */
status plot_history(table *history, const plot_target *target, failure *why);

/* From walls.csv: PREFIXCOLUMN for each column but the torques, for the first walls. */
status plot_walls(table *walls, const plot_target *target, failure *why);

/* From regions.csv: PREFIXregion-COLUMN for the first regions. A null `column` means each. */
status plot_regions(table *regions, const char *column, const plot_target *target, failure *why);

/* From outlines.csv: PREFIXsurfaces, at up to nine times. */
status plot_outlines(table *outlines, const plot_target *target, failure *why);

/* From ladder.csv: PREFIXconvergence. `others` is null, or a figure whose series are drawn too. */
status plot_ladder(table *ladder, const plot_target *target, const figure *others, failure *why);

#endif
