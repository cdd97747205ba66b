/* The public `compare`. Arrays become a table, so that they follow the rules of files. */
#include "base/number.h"
#include "base/text.h"
#include "mhdref_run.h"
#include "oracle/compare/comparison.h"

#include <float.h>
#include <string.h>

static status check_columns(const mhdref_samples *given, failure *why)
{
    if (given->row_count < 1 || given->column_count < 1 || !given->columns)
        return FAIL(why, MHDREF_BAD_INPUT, "the arrays have no rows");
    for (int c = 0; c < given->column_count; c++) {
        const mhdref_column *column = &given->columns[c];
        if (!column->name || !column->value)
            return FAIL(why, MHDREF_BAD_INPUT, "a column's name or values are a null pointer");
        int known = 0;
        while (known < COLUMN_GRADIENT && strcmp(column->name, SAMPLE_COLUMNS[known]) != 0)
            known++;
        if (known == COLUMN_GRADIENT)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "\"%s\" is none of step, time, x0, y0, z0, x, y, z, ux, uy, uz, p, jx, jy, "
                        "jz, phi and rho",
                        text_show(column->name).text);
    }
    return MHDREF_OK;
}

static status tabulate(table *sheet, const mhdref_samples *given, int index, failure *why)
{
    TRY(check_columns(given, why));
    size_t width = (size_t)given->column_count, cells = (size_t)given->row_count * width;
    number_text *text;
    REQUIRE_MEMORY(sheet->path = pool_format(&sheet->memory, "samples[%d]", index), why);
    ALLOCATE(&sheet->memory, text, cells, why);
    ALLOCATE(&sheet->memory, sheet->cell, cells, why);
    ALLOCATE(&sheet->memory, sheet->name, width, why);
    ALLOCATE(&sheet->memory, sheet->line, given->row_count, why);
    sheet->column_count = given->column_count;
    sheet->row_count = given->row_count;
    sheet->header_line = 1;
    for (size_t i = 0; i < cells; i++) {
        const mhdref_column *column = &given->columns[i % width];
        text[i] = number_rounded(column->value[i / width * column->stride], DBL_DECIMAL_DIG);
        sheet->cell[i] = text[i].text;
        sheet->name[i % width] = column->name;
        sheet->line[i / width] = (int)(i / width) + 1;
    }
    return MHDREF_OK;
}

/* The fewest digits among the columns that hold a quantity. */
static precision stated_digits(const mhdref_samples *given, int first, int end)
{
    precision found = {DBL_DECIMAL_DIG, DBL_MIN};
    for (const mhdref_column *own = given->columns; own < given->columns + given->column_count;
         own++)
        for (int c = first; c < end; c++)
            if (!strcmp(own->name, SAMPLE_COLUMNS[c]) && own->digits > 0 &&
                own->digits < found.significant)
                found.significant = own->digits;
    return found;
}

static status add_arrays(sample_set *set, const mhdref_samples *given, const mhd_problem *problem,
                         const sample_options *options, failure *why)
{
    table sheet = {0};
    status result = tabulate(&sheet, given, set->file_count, why);
    if (result == MHDREF_OK)
        result = samples_add(set, &sheet, problem, options, why);
    table_release(&sheet);
    TRY(result);
    sample_file *file = &set->file[set->file_count - 1];
    file->start_digits = stated_digits(given, COLUMN_START, COLUMN_VALUE);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        file->digits[q] = stated_digits(given, COLUMN_VALUE + QUANTITY_START[q],
                                        COLUMN_VALUE + QUANTITY_START[q + 1]);
    return MHDREF_OK;
}

static status gather(sample_set *set, const mhdref_run *own, const mhdref_samples *samples,
                     int count, const mhdref_compare_options *asked, failure *why)
{
    sample_options options = {.columns = {asked->pair_count, (const char **)asked->column_pairs},
                              .host = own->options.host};
    for (const mhdref_samples *given = samples; given < samples + count; given++) {
        int before = set->row_count;
        TRY(given->path ? samples_read(set, given->path, &own->problem, &options, why)
                        : add_arrays(set, given, &own->problem, &options, why));
        if (set->row_count == before)
            return FAIL(why, MHDREF_BAD_INPUT, "%s has no rows",
                        set->file[set->file_count - 1].path);
    }
    return samples_sort(set, why);
}

static status judge(mhdref_run *own, const sample_set *set, const mhdref_compare_options *asked,
                    comparison *found, mhdref_verdict *said, failure *why)
{
    comparison_request request = {.tolerance = asked->tolerance,
                                  .skip_diagnosis = asked->skip_diagnosis,
                                  .options = own->options};
    mhdref_verdict whole;
    TRY(compare_samples(found, &own->problem, set, &request, why));
    TRY(file_in_memory(&own->verdict_memory, comparison_write_text, found, &whole.text, why));
    TRY(file_in_memory(&own->verdict_memory, comparison_write_json, found, &whole.json, why));
    *said = whole;
    return found->seen.match ? MHDREF_OK
                             : FAIL(why, MHDREF_CHECK_FAILED, "the samples differ from our run");
}

mhdref_status mhdref_compare(mhdref_run *run, const mhdref_samples *samples, int count,
                             const mhdref_compare_options *options, mhdref_verdict *outcome,
                             mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    mhdref_compare_options asked = options ? *options : (mhdref_compare_options){0};
    mhdref_verdict unread, *said = outcome ? outcome : &unread;
    *said = (mhdref_verdict){NULL, NULL};
    pool_release(&run->verdict_memory);
    if (count < 1 || !samples)
        return FAIL(why, MHDREF_BAD_INPUT, "there are no samples to compare");
    if (!(asked.tolerance >= 0 && isfinite(asked.tolerance)))
        return FAIL(why, MHDREF_BAD_INPUT, "the tolerance must be a positive number");
    sample_set set = {0};
    comparison found = {0};
    status result = INSIDE(gather(&set, run, samples, count, &asked, why));
    if (result == MHDREF_OK)
        result = INSIDE(judge(run, &set, &asked, &found, said, why));
    comparison_release(&found);
    samples_release(&set);
    return result;
}
