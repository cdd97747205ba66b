/* The rows of a samples file, and of probes.csv, which has the probe's name last. */
#pragma once

#include "run/fields.h"

#include <stdio.h>

void sample_rows_header(FILE *stream, bool of_probes);

/* `probe` may be null. */
void sample_rows_write(FILE *stream, int step, const point_values *at, const char *probe);
