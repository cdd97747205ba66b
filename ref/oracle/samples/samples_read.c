/* From a table to rows of samples. */
#include "base/number.h"
#include "base/text.h"
#include "oracle/samples/sample_times.h"
#include "oracle/samples/samples.h"

#include <string.h>

/* Numbers with at most this many digits are taken to be round, such as 0.25, and not rounded. */
enum { FEW_DIGITS = 3, FEW_VALUES = 8 };

/* A file as it is being read. */
typedef struct {
    table *sheet;
    const mhd_problem *problem;
    const sample_options *options;
    sample_file *file;
    int column[COLUMN_COUNT];
    double plane;
} reading;

static int count_found(const int *column, int count)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        found += column[i] >= 0;
    return found;
}

static status find_place(reading *in, failure *why)
{
    const table *sheet = in->sheet;
    int starts = count_found(in->column + COLUMN_START, 3),
        places = count_found(in->column + COLUMN_VALUE, 3);
    if (places == 3 && in->problem && problem_has_mesh_velocity(in->problem))
        starts = 0; /* each code's mesh may move in its own way */
    in->file->has_start = starts > 0;
    const int *place = in->column + COLUMN_VALUE;
    if (starts ? starts < 3 : places < 2)
        return FAIL(why, MHDREF_BAD_INPUT,
                    sheet->header_line
                        ? "%s:%d: the header needs all of x0, y0, z0, or all of x, y, z, to place "
                          "a point; --column x=NAME names another column, and --column z0=0.5 "
                          "gives a value"
                        : "%s:%d: the file has no header; name its columns by number, as in "
                          "--column y=1 --column ux=2, and give a value as in --column x=0.5",
                    sheet->path, sheet->header_line ? sheet->header_line : sheet->line[0]);
    in->file->normal = starts ? -1 : place[0] < 0 ? 0 : place[1] < 0 ? 1 : place[2] < 0 ? 2 : -1;
    if (in->file->normal < 0 || !in->problem)
        return MHDREF_OK;
    vec3 low, high;
    mesh_bounds(&in->problem->grid, &low, &high);
    in->plane = (low.at[in->file->normal] + high.at[in->file->normal]) / 2;
    const char *name = SAMPLE_COLUMNS[COLUMN_VALUE + in->file->normal];
    warn_host(&in->options->host,
              "%s has no %s: its points are taken in the middle of the mesh, at %s = %s; --column "
              "%s=VALUE gives another plane",
              sheet->path, name, name, number_rounded(in->plane, 9).text, name);
    return MHDREF_OK;
}

/* A plane has no derivatives along its normal, and a component that is not given needs none. */
static status find_gradient(reading *in, failure *why)
{
    int *column = in->column + COLUMN_GRADIENT;
    for (int k = 0; k < 9 && !in->options->gradients; k++)
        column[k] = -1;
    in->file->has_gradient = count_found(column, 9);
    for (int k = 0; k < 9 && in->file->has_gradient; k++)
        if (column[k] < 0 && k % 3 != in->file->normal && in->file->given[VALUE_U + k / 3])
            return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: the gradient of u lacks %s", in->sheet->path,
                        in->sheet->header_line, SAMPLE_COLUMNS[COLUMN_GRADIENT + k]);
    return MHDREF_OK;
}

/* Names the unused columns. One that seems to hold a field that is missing is refused. */
static status report_unused(reading *in, pool *memory, failure *why)
{
    table *sheet = in->sheet;
    const char *list;
    TRY(table_list_unused(sheet, in->column, COLUMN_COUNT, &list, why));
    REQUIRE_MEMORY(in->file->unused = pool_format(memory, "%s", list), why);
    const char *cure = "";
    for (int c = sheet->column_count - 1; c >= 0 && *list; c--) {
        bool is_used = sheet->role && sheet->role[c];
        for (int k = 0; k < COLUMN_COUNT; k++)
            is_used = is_used || in->column[k] == c;
        int ours = is_used ? -1 : sample_column_resembled(sheet->name[c]);
        bool is_vector = ours == COLUMN_VALUE + VALUE_U || ours == COLUMN_VALUE + VALUE_J;
        while (is_vector && ours < COLUMN_VALUE + VALUE_COUNT && in->column[ours] >= 0 &&
               !strchr(SAMPLE_COLUMNS[ours], 'z'))
            ours++;
        if (ours < 0 || in->column[ours] >= 0)
            continue;
        shown_text name = text_show(sheet->name[c]);
        cure = pool_format(&sheet->memory,
                           ". %s looks like a field: read it by an option such as "
                           "--column \"%s=%s\", or leave it out by --column \"none=%s\"",
                           name.text, SAMPLE_COLUMNS[ours], name.text, name.text);
        REQUIRE_MEMORY(cure, why);
    }
    bool shows_motion = in->file->has_start && in->problem && problem_mesh_moves(in->problem);
    int first = shows_motion ? VALUE_X : VALUE_U;
    if (!count_found(in->column + COLUMN_VALUE + first, VALUE_COUNT - first))
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s:%d: the header names no field: there are ux, uy, uz, p, jx, jy, jz, phi "
                    "and rho%s%s%s%s",
                    sheet->path, sheet->header_line,
                    in->file->has_start && in->problem && !shows_motion
                        ? ". This mesh is frozen, so with x, y, z alone no field is compared"
                        : "",
                    *list ? ". Not used: " : "", list,
                    *cure || !*list ? cure : "; --column OURS=THEIRS maps a column");
    if (*cure)
        return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: a column would go unchecked%s", sheet->path,
                    sheet->header_line, cure);
    if (*list)
        warn_host(&in->options->host, "%s: columns that are not used: %s", sheet->path, list);
    return MHDREF_OK;
}

static status find_columns(reading *in, pool *memory, failure *why)
{
    for (int c = 0; c < COLUMN_COUNT; c++)
        TRY(table_find(in->sheet, SAMPLE_COLUMNS[c], &in->column[c], why));
    TRY(find_place(in, why));
    TRY(sample_times_find(in->sheet, in->column, in->problem, in->options, why));
    for (int v = 0; v < VALUE_COUNT; v++)
        in->file->given[v] = in->column[COLUMN_VALUE + v] >= 0 || v == in->file->normal;
    in->file->has_weight = in->column[COLUMN_WEIGHT] >= 0;
    TRY(find_gradient(in, why));
    return report_unused(in, memory, why);
}

/* Leaves the value as it is if the file lacks the column. */
static status read_cell(const reading *in, int r, int ours, double *value, precision *written,
                        failure *why)
{
    int column = in->column[ours];
    return column < 0 ? MHDREF_OK : table_number(in->sheet, r, column, value, written, why);
}

static status read_values(const reading *in, int r, sample_row *row, failure *why)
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
        return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: a weight is a volume, so it cannot be %s",
                    in->sheet->path, row->line, number_rounded(row->weight, 6).text);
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
        precision *own = q < QUANTITY_COUNT ? &file->digits[q] : &file->start_digits;
        if (own->significant <= FEW_DIGITS)
            *own = finest.significant < FEW_DIGITS ? (precision){17, 1e-300} : finest;
    }
}

status samples_add(sample_set *set, table *sheet, const mhd_problem *problem,
                   const sample_options *options, failure *why)
{
    GROW(&set->memory, set->file, set->file_count + 1, why);
    GROW(&set->memory, set->row, (size_t)set->row_count + (size_t)sheet->row_count, why);
    reading in = {.sheet = sheet,
                  .problem = problem,
                  .options = options,
                  .file = &set->file[set->file_count++]};
    REQUIRE_MEMORY(in.file->path = pool_format(&set->memory, "%s", sheet->path), why);
    set->columns = options->columns;
    set->pairs_used |= sheet->pairs_used;
    TRY(find_columns(&in, &set->memory, why));
    int masked = 0;
    for (int r = 0; r < sheet->row_count; r++) {
        double mask = 1;
        TRY(read_cell(&in, r, COLUMN_MASK, &mask, NULL, why));
        masked += mask == 0;
        if (mask == 0)
            continue;
        sample_row *row = &set->row[set->row_count++];
        *row = (sample_row){.file = set->file_count - 1, .line = sheet->line[r]};
        TRY(sample_times_read(sheet, r, in.column, problem, options->any_time, row, why));
        TRY(read_values(&in, r, row, why));
    }
    if (masked)
        warn_host(&options->host, "%s: %d of %d rows are left out: their vtkValidPointMask is 0",
                  sheet->path, masked, sheet->row_count);
    int count = sheet->row_count - masked;
    settle_digits(in.file, set->row + set->row_count - count, count);
    return MHDREF_OK;
}

status samples_read(sample_set *set, const char *path, const mhd_problem *problem,
                    const sample_options *options, failure *why)
{
    table sheet = {0};
    status result = sample_table_read(&sheet, path, &options->columns, why);
    if (result == MHDREF_OK)
        result = samples_add(set, &sheet, problem, options, why);
    table_release(&sheet);
    return result;
}
