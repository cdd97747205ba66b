/* From a table to rows of samples. */
#include "base/text.h"
#include "oracle/samples/reader.h"

#include <string.h>

/* Numbers with at most this many digits are taken to be round, such as 0.25, and not rounded. */
enum { FEW_DIGITS = 3, FEW_VALUES = 8 };

/* Leaves the value as it is if the file lacks the column. */
static status read_cell(const sample_reader *in, int r, int ours, double *value, precision *written,
                        failure *why)
{
    int column = in->column[ours];
    return column < 0 ? MHDREF_OK : table_number(in->data, r, column, value, written, why);
}

static status read_values(const sample_reader *in, int r, sample_row *row, failure *why)
{
    sample_file *file = in->file;
    if (in->file->normal >= 0)
        row->value[VALUE_X + in->file->normal] = in->plane;
    for (int c = 0; file->has_start && c < 3; c++)
        TRY(read_cell(in, r, COLUMN_START + c, &row->start.at[c], &file->start_digits, why));
    for (int q = 0; q < QUANTITY_COUNT; q++)
        for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++)
            TRY(read_cell(in, r, COLUMN_VALUE + v, &row->value[v], &file->digits[q], why));
    for (int k = 0; k < 9; k++)
        TRY(read_cell(in, r, COLUMN_GRADIENT + k, &row->gradient.row[k / 3].at[k % 3], NULL, why));
    row->weight = 1;
    TRY(read_cell(in, r, COLUMN_WEIGHT, &row->weight, NULL, why));
    if (!(row->weight >= 0 && isfinite(row->weight)))
        return REFUSE(why, "%s:%d: a weight is a volume, so it cannot be %g", in->data->path,
                      row->line, row->weight);
    return MHDREF_OK;
}

/* Whether a quantity only repeats a few numbers, as the densities of some materials do. */
static bool is_piecewise_constant(const sample_row *row, int count, int quantity)
{
    double seen[FEW_VALUES];
    int distinct = 0;
    for (int r = 0; r < count; r++)
        for (int v = QUANTITY_START[quantity]; v < QUANTITY_START[quantity + 1]; v++) {
            int i = 0;
            while (i < distinct && seen[i] != row[r].value[v])
                i++;
            if (i == FEW_VALUES)
                return false;
            seen[i] = row[r].value[v];
            distinct += i == distinct;
        }
    return quantity == QUANTITY_RHO || count > 2 * distinct;
}

/* Round numbers say nothing of their writer's digits; the file's other columns do. */
static void settle_digits(sample_file *file, const sample_row *row, int count)
{
    precision of_fields = {0};
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
        of_fields = precision_join(of_fields, file->digits[q]);
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
        if (is_piecewise_constant(row, count, q))
            file->digits[q] = of_fields;
    precision finest = file->start_digits;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        finest = precision_join(finest, file->digits[q]);
    for (int q = 0; q <= QUANTITY_COUNT; q++) {
        precision *digits = q < QUANTITY_COUNT ? &file->digits[q] : &file->start_digits;
        if (digits->significant <= FEW_DIGITS)
            *digits = finest.significant < FEW_DIGITS ? (precision){17, 1e-300} : finest;
    }
}

status samples_add(sample_set *set, table *data, const mhd_problem *problem,
                   const sample_options *options, failure *why)
{
    GROW(&set->memory, set->file, set->file_count + 1, why);
    GROW(&set->memory, set->row, (size_t)set->row_count + (size_t)data->row_count, why);
    sample_reader in = {.data = data,
                        .problem = problem,
                        .options = options,
                        .file = &set->file[set->file_count++],
                        .folder_time = NAN};
    REQUIRE_MEMORY(in.file->path = pool_format(&set->memory, "%s", data->path), why);
    set->columns = options->columns;
    set->pairs_used |= data->pairs_used;
    TRY(find_sample_columns(&in, &set->memory, why));
    int masked = 0;
    for (int r = 0; r < data->row_count; r++) {
        double mask = 1;
        TRY(read_cell(&in, r, COLUMN_MASK, &mask, NULL, why));
        masked += mask == 0;
        if (mask == 0)
            continue;
        sample_row *row = &set->row[set->row_count++];
        *row = (sample_row){.file = set->file_count - 1, .line = data->line[r]};
        TRY(read_row_time(&in, r, row, why));
        TRY(read_values(&in, r, row, why));
    }
    if (masked)
        warn_host(&options->host, "%s: %d of %d rows are left out: their vtkValidPointMask is 0",
                  data->path, masked, data->row_count);
    int count = data->row_count - masked;
    if (!data->arrays) /* which state theirs */
        settle_digits(in.file, set->row + set->row_count - count, count);
    return MHDREF_OK;
}

status samples_read(sample_set *set, const char *path, const mhd_problem *problem,
                    const sample_options *options, failure *why)
{
    SCRATCH_TABLE data = {0};
    TRY(sample_table_read(&data, path, &options->columns, why));
    return samples_add(set, &data, problem, options, why);
}

status samples_take(sample_set *set, const mhdref_samples *given, const mhd_problem *problem,
                    const sample_options *options, failure *why)
{
    if (given->path)
        return samples_read(set, given->path, problem, options, why);
    SCRATCH_TABLE data = {0};
    char path[32];
    snprintf(path, sizeof path, "samples[%d]", set->file_count);
    TRY(table_of_arrays(&data, path, given->columns, given->column_count, given->row_count, why));
    const int known = COLUMN_GRADIENT; /* no comparison reads a gradient */
    for (int c = 0; c < data.column_count; c++) {
        int k = 0;
        while (k < known && strcmp(data.name[c], SAMPLE_COLUMNS[k]) != 0)
            k++;
        if (k == known)
            return REFUSE(why, "\"%s\" is none of %s", text_show(data.name[c]).text,
                          list_words(SAMPLE_COLUMNS, known).text);
    }
    return samples_add(set, &data, problem, options, why);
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
