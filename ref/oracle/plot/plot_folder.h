/* All the figures of a run's or a ladder's folder. */
#ifndef ORACLE_PLOT_PLOT_FOLDER_H
#define ORACLE_PLOT_PLOT_FOLDER_H

#include "output/figures/plots.h"

/* Refuses a folder with nothing to draw. */
status plot_check_folder(const char *source, failure *why);

/* Tells `report` which figures came from which file. */
status plot_folder(const char *source, const plot_target *target, FILE *report, failure *why);

#endif
