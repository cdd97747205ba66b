/* Figures of the fields along a line, and at probes through time. */
#ifndef ORACLE_PLOT_PROFILES_H
#define ORACLE_PLOT_PROFILES_H

#include "output/figures/plots.h"

/* PREFIXu, PREFIXp, PREFIXj and PREFIXphi, for the fields that the files have. The first file is
 * drawn as lines, and the others as marks. All must lie on its line. */
status plot_profiles(const char *const *paths, int count, const column_map *columns,
                     const plot_target *target, failure *why);

/* The same four from probes.csv, against the time; against the step if dt is 0. */
status plot_probes(table *probes, double dt, const plot_target *target, failure *why);

#endif
