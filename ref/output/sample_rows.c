#include "output/sample_rows.h"

void csv_sample_header(csv_writer *csv)
{
    csv_texts(csv, (const char *const[]){"step", "x0", "y0", "z0"}, 4);
    for (int v = 0; v < VALUE_COUNT; v++)
        csv_text(csv, value_column(v));
}

void csv_sample(csv_writer *csv, int step, const point_values *at)
{
    csv_integer(csv, step);
    csv_numbers(csv, at->start.at, 3);
    csv_numbers(csv, at->value, VALUE_COUNT);
}
