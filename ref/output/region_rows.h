/* regions.csv */
#ifndef OUTPUT_REGION_ROWS_H
#define OUTPUT_REGION_ROWS_H

#include "run/simulation.h"

#include <stdio.h>

/* One region that nothing bounds or weighs has no history to tell. */
bool region_rows_are_kept(const discretisation *discrete);

/* A row for each region, at the run's present step. */
status region_rows_write(FILE *stream, const simulation *run, bool with_header, failure *why);

#endif
