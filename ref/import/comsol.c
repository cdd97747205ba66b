/* COMSOL exports a point in one row, with a column for each expression at each time. */
#include "base/text.h"
#include "import/formats.h"

#include <string.h>

typedef struct {
    int column, time; /* in the unfolded table; time is -1 for a column of all times */
} destination;

/* The value in "u (m/s) @ 2: Ha=10, t=0.3", or null. */
static const char *find_time(const char *name)
{
    for (const char *at = strchr(name, '@'); at && (at = strstr(at + 1, "t="));)
        if (strchr("@ ,;:", at[-1]))
            return at + 2;
    return NULL;
}

/* The place in a list of a copy of the text, which is appended if it is new. */
static status enlist(pool *memory, const char *text, size_t length, const char **list, int *count,
                     int *place, failure *why)
{
    char *copy = pool_format(memory, "%.*s", (int)length, text);
    REQUIRE_MEMORY(copy, why);
    list[*count] = text_trim(copy);
    for (*place = 0; strcmp(list[*place], list[*count]) != 0;)
        ++*place;
    *count += *place == *count;
    return MHDREF_OK;
}

static status move_cells(table *data, const destination *to, const char **time, int times,
                         int width, failure *why)
{
    size_t rows = (size_t)data->row_count * (size_t)times;
    const char **cell;
    int *line;
    ALLOCATE(&data->memory, cell, rows * (size_t)width, why);
    ALLOCATE(&data->memory, line, rows, why);
    for (int t = 0, row = 0; t < times; t++)
        for (int old = 0; old < data->row_count; old++, row++) {
            const char **moved = cell + (size_t)row * (size_t)width;
            for (int c = 0; c < data->column_count; c++)
                if (to[c].time < 0 || to[c].time == t)
                    moved[to[c].column] = table_text(data, old, c);
            moved[width - 1] = time[t];
            line[row] = data->line[old];
        }
    pool_free(&data->memory, data->cell);
    data->cell = cell;
    data->line = line;
    data->row_count = (int)rows;
    data->column_count = width;
    return MHDREF_OK;
}

status comsol_unfold_times(table *data, failure *why)
{
    destination to[MAX_TABLE_COLUMNS] = {{0}};
    const char *time[MAX_TABLE_COLUMNS], **name;
    int width = 0, times = 0, timed = 0;
    ALLOCATE(&data->memory, name, data->column_count + 1, why);
    for (int c = 0; c < data->column_count; c++)
        if (!find_time(data->name[c])) {
            to[c] = (destination){width, -1};
            name[width++] = data->name[c];
        }
    bool repeated = false;
    for (int c = 0; c < data->column_count; c++) {
        const char *written = data->name[c], *value = find_time(written);
        if (!value)
            continue;
        TRY(enlist(&data->memory, written, strcspn(written, "@"), name + width, &timed,
                   &to[c].column, why));
        TRY(enlist(&data->memory, value, strcspn(value, " ,;"), time, &times, &to[c].time, why));
        to[c].column += width;
        for (int other = 0; other < c; other++)
            repeated =
                repeated || (to[other].column == to[c].column && to[other].time == to[c].time);
    }
    if (!times)
        return MHDREF_OK;
    if (repeated || width + timed * times != data->column_count)
        return REFUSE(why,
                      "%s:%d: each expression must stand once at each time; of a sweep, export one "
                      "set of parameters",
                      data->path, data->header_line);
    name[width + timed] = "time";
    data->name = name;
    return move_cells(data, to, time, times, width + timed + 1, why);
}
