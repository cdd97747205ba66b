#include "output/sample_rows.h"

#include "output/csv.h"

void sample_rows_header(FILE *stream, bool of_probes)
{
    fputs("step,x0,y0,z0", stream);
    for (int v = 0; v < VALUE_COUNT; v++)
        fprintf(stream, ",%s", value_column(v));
    fputs(of_probes ? ",probe\n" : "\n", stream);
}

void sample_rows_write(FILE *stream, int step, const point_values *at, const char *probe)
{
    csv_writer csv = {.stream = stream};
    csv_integer(&csv, step);
    csv_numbers(&csv, at->start.at, 3);
    csv_numbers(&csv, at->value, VALUE_COUNT);
    if (probe)
        csv_text(&csv, probe);
    csv_end_row(&csv);
}
