/* What the columns of a table of samples give. */
#include "base/text.h"
#include "oracle/samples/reader.h"

static int count_found(const int *column, int count)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        found += column[i] >= 0;
    return found;
}

static status find_place(sample_reader *in, failure *why)
{
    const table *data = in->data;
    int starts = count_found(in->column + COLUMN_START, 3),
        places = count_found(in->column + COLUMN_VALUE, 3);
    if (places == 3 && in->problem && problem_has_mesh_velocity(in->problem))
        starts = 0; /* each code's mesh may move in another way */
    in->file->has_start = starts > 0;
    const int *place = in->column + COLUMN_VALUE;
    if (starts ? starts < 3 : places < 2)
        return REFUSE(
            why,
            data->header_line
                ? "%s:%d: the header needs all of x0, y0, z0, or all of x, y, z, to place "
                  "a point; --column x=NAME names another column, and --column z0=0.5 "
                  "gives a value"
                : "%s:%d: the file has no header; name its columns by number, as in "
                  "--column y=1 --column ux=2, and give a value as in --column x=0.5",
            data->path, data->header_line ? data->header_line : data->line[0]);
    in->file->normal = starts ? -1 : place[0] < 0 ? 0 : place[1] < 0 ? 1 : place[2] < 0 ? 2 : -1;
    if (in->file->normal < 0 || !in->problem)
        return MHDREF_OK;
    vec3 low, high;
    mesh_bounds(&in->problem->grid, &low, &high);
    in->plane = (low.at[in->file->normal] + high.at[in->file->normal]) / 2;
    const char *name = SAMPLE_COLUMNS[COLUMN_VALUE + in->file->normal];
    warn_host(
        &in->options->host,
        "%s has no %s: its points are taken in the middle of the mesh, at %s = %.9g; --column "
        "%s=VALUE gives another plane",
        data->path, name, name, in->plane, name);
    return MHDREF_OK;
}

/* A plane has no derivatives along its normal, and a component that is not given needs none. */
static status find_gradient(sample_reader *in, failure *why)
{
    int *column = in->column + COLUMN_GRADIENT;
    for (int k = 0; k < 9 && !in->options->gradients; k++)
        column[k] = -1;
    in->file->has_gradient = count_found(column, 9);
    for (int k = 0; k < 9 && in->file->has_gradient; k++)
        if (column[k] < 0 && k % 3 != in->file->normal && in->file->given[VALUE_U + k / 3])
            return REFUSE(why, "%s:%d: the gradient of u lacks %s", in->data->path,
                          in->data->header_line, SAMPLE_COLUMNS[COLUMN_GRADIENT + k]);
    return MHDREF_OK;
}

/* The one of ours that is missing, and that an unused column seems to hold; or -1. */
static int missing_like(const sample_reader *in, int column)
{
    bool is_used = in->data->role && in->data->role[column];
    for (int k = 0; k < COLUMN_COUNT; k++)
        is_used |= in->column[k] == column;
    int ours = is_used ? -1 : column_suggested_by(in->data->name[column]);
    if (ours < 0)
        return -1;
    const field_row *row = &FIELDS[quantity_of_value(ours - COLUMN_VALUE)];
    int count = ours == COLUMN_VALUE + row->first ? row->components : 1; /* it may be any of them */
    for (int k = ours; k < ours + count; k++)
        if (in->column[k] < 0)
            return k;
    return -1;
}

/* Names the unused columns. One that seems to hold a field that is missing is refused. */
static status report_unused(sample_reader *in, pool *memory, failure *why)
{
    table *data = in->data;
    const char *list, *cure = "";
    TRY(table_list_unused(data, in->column, COLUMN_COUNT, &list, why));
    REQUIRE_MEMORY(in->file->unused = pool_format(memory, "%s", list), why);
    for (int c = 0; c < data->column_count && !*cure; c++) {
        int ours = missing_like(in, c);
        shown_text name = text_show(data->name[c]);
        if (ours >= 0)
            cure = pool_format(&data->memory,
                               ". %s looks like a field: read it by an option such as "
                               "--column \"%s=%s\", or leave it out by --column \"none=%s\"",
                               name.text, SAMPLE_COLUMNS[ours], name.text, name.text);
        REQUIRE_MEMORY(cure, why);
    }
    bool has_case_and_start = in->file->has_start && in->problem;
    int first = has_case_and_start && problem_mesh_moves(in->problem) ? VALUE_X : VALUE_U;
    if (!count_found(in->column + COLUMN_VALUE + first, VALUE_COUNT - first))
        return REFUSE(
            why, "%s:%d: the header names no field: there are %s%s%s%s%s", data->path,
            data->header_line,
            list_words(SAMPLE_COLUMNS + COLUMN_VALUE + VALUE_U, VALUE_COUNT - VALUE_U).text,
            has_case_and_start && first != VALUE_X
                ? ". This mesh is frozen, so with x, y, z alone no field is compared"
                : "",
            *list ? ". Not used: " : "", list,
            *cure || !*list ? cure : "; --column OURS=THEIRS maps a column");
    if (*cure)
        return REFUSE(why, "%s:%d: a column would go unchecked%s", data->path, data->header_line,
                      cure);
    if (*list)
        warn_host(&in->options->host, "%s: columns that are not used: %s", data->path, list);
    return MHDREF_OK;
}

status find_sample_columns(sample_reader *in, pool *memory, failure *why)
{
    for (int c = 0; c < COLUMN_COUNT; c++)
        TRY(table_find(in->data, SAMPLE_COLUMNS[c], &in->column[c], why));
    TRY(find_place(in, why));
    TRY(find_time_column(in, why));
    for (int v = 0; v < VALUE_COUNT; v++)
        in->file->given[v] = in->column[COLUMN_VALUE + v] >= 0 || v == in->file->normal;
    in->file->has_weight = in->column[COLUMN_WEIGHT] >= 0;
    TRY(find_gradient(in, why));
    return report_unused(in, memory, why);
}
