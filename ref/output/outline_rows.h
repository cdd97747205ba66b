/* outlines.csv: where the interfaces and free surfaces cross one plane, as short straight pieces.
 * The plane halves the initial mesh. It contains the direction of the models' force, or else z, and
 * lies across the shorter of the other two axes. */
#ifndef OUTPUT_OUTLINE_ROWS_H
#define OUTPUT_OUTLINE_ROWS_H

#include "run/simulation.h"

#include <stdio.h>

/* Steps that are multiples of this are written. It doubles as the run goes on, so that any run has
 * 8 to 16 evenly spaced outlines, whatever its end. */
static inline int outline_stride(int step)
{
    int stride = 1;
    while (step / stride >= 16)
        stride *= 2;
    return stride;
}

/* Whether any surface moves. */
bool outline_rows_are_kept(const mhd_problem *problem);

/* The rows of the run's present step, if it has any. */
void outline_rows_write(FILE *stream, const simulation *run, bool with_header);

#endif
