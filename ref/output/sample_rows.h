/* The columns of a samples file, from step to rho. The caller ends the row. */
#ifndef OUTPUT_SAMPLE_ROWS_H
#define OUTPUT_SAMPLE_ROWS_H

#include "output/csv.h"
#include "run/fields.h"

void csv_sample_header(csv_writer *csv);
void csv_sample(csv_writer *csv, int step, const point_values *at);

#endif
