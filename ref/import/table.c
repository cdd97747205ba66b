/* The sources of a table: a file, text in memory, or arrays. */
#include "base/text.h"
#include "import/formats.h"

status table_parse(table *data, const char *path, char *text, const char *const *expected,
                   failure *why)
{
    REQUIRE_MEMORY(data->path = pool_format(&data->memory, "%s", path), why);
    if (expected && is_tecplot(text))
        return tecplot_split(data, text, why);
    TRY(delimited_split(data, text, expected, why));
    return expected ? comsol_unfold_times(data, why) : MHDREF_OK;
}

status table_read(table *data, const char *path, const char *const *expected, failure *why)
{
    char *text;
    TRY(text_read_file(&data->memory, path, MAX_TABLE_BYTES, &text, why));
    return table_parse(data, path, text, expected, why);
}

status table_of_arrays(table *data, const char *path, const mhdref_column *arrays, int column_count,
                       int row_count, failure *why)
{
    if (row_count < 1 || column_count < 1 || !arrays)
        return REFUSE(why, "the arrays have no rows");
    *data = (table){
        .column_count = column_count, .row_count = row_count, .header_line = 1, .arrays = arrays};
    REQUIRE_MEMORY(data->path = pool_format(&data->memory, "%s", path), why);
    ALLOCATE(&data->memory, data->name, column_count, why);
    ALLOCATE(&data->memory, data->line, row_count, why);
    for (int c = 0; c < column_count; c++) {
        if (!arrays[c].name || !arrays[c].value)
            return REFUSE(why, "a column's name or values are a null pointer");
        data->name[c] = arrays[c].name;
    }
    for (int r = 0; r < row_count; r++)
        data->line[r] = r + 1;
    return MHDREF_OK;
}

void table_release(table *data)
{
    pool_release(&data->memory);
    *data = (table){0};
}
