#include "oracle/samples/samples.h"

#include "oracle/samples/sample_times.h"
#include "output/sample_rows.h"

#include <stdlib.h>
#include <string.h>

static int by_time(const void *first, const void *second)
{
    const sample_row *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->step != b->step) /* both of a steady run's are at t = 0 */
        return a->step - b->step;
    return a->file != b->file ? a->file - b->file : a->line - b->line;
}

status samples_sort(sample_set *set, failure *why)
{
    if (!set->row_count)
        return FAIL(why, MHDREF_BAD_INPUT, "%s is empty: it has a header, but no rows",
                    set->file[0].path);
    qsort(set->row, (size_t)set->row_count, sizeof *set->row, by_time);
    if (sample_times_merge(set->row, set->row_count))
        qsort(set->row, (size_t)set->row_count, sizeof *set->row, by_time);
    return table_check_pairs(&set->columns, set->pairs_used, why);
}

void samples_release(sample_set *set)
{
    pool_release(&set->memory);
    *set = (sample_set){0};
}

bool sample_tells(const sample_set *set, const sample_row *row, int value)
{
    const sample_file *file = &set->file[row->file];
    if (value < VALUE_U)
        return file->has_start && file->given[value];
    return file->given[value] && (row->step != 0 || !FIELDS[quantity_of_value(value)].needs_step);
}

void sample_values_of(const point_values *at, double value[VALUE_COUNT])
{
    memcpy(value, at->value, sizeof at->value);
}

void samples_write_header(FILE *stream)
{
    csv_writer csv = {.stream = stream};
    csv_sample_header(&csv);
    csv_end_row(&csv);
}

void samples_write_row(FILE *stream, int step, const point_values *at)
{
    csv_writer csv = {.stream = stream};
    csv_sample(&csv, step, at);
    csv_end_row(&csv);
}
