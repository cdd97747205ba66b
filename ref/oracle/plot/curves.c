/* Figures with a curve for each wall, region, probe or file of samples. */
#include "oracle/plot/plot.h"

#include "oracle/samples/samples.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NAMES = 8 };

/* Of the line's length: what cell centres beside it may be off by. */
#define OFF_THE_LINE 0.02
/* A component under this share of its field would hide in the axis. */
#define INVISIBLE 1e-4

/* A row of one of the sources. What it lacks is NaN. */
typedef struct {
    int source;
    double along, value[VALUE_COUNT];
} curve_point;

typedef struct {
    table data; /* its pool owns the rest */
    const char *x_label, **name;
    int source_count, count;
    bool others_as_marks;
    curve_point *point;
} curve_set;

static void release(curve_set *curves)
{
    table_release(&curves->data);
}

#define SCRATCH_CURVES __attribute__((cleanup(release))) curve_set

static int by_source_and_place(const void *first, const void *second)
{
    const curve_point *a = first, *b = second;
    return a->source != b->source ? a->source - b->source
                                  : (a->along > b->along) - (a->along < b->along);
}

static double largest_of(const curve_set *curves, int first, int end)
{
    double largest = NAN;
    for (int i = 0; i < curves->count; i++)
        for (int v = first; v < end; v++)
            largest = fmax(largest, fabs(curves->point[i].value[v]));
    return largest;
}

/* A series for each source that has the value. `column` goes before its name, unless it is "". */
static void add_value(figure *plot, const curve_set *curves, int value, const char *column,
                      int *colour)
{
    const curve_point *end = curves->point + curves->count;
    for (const curve_point *at = curves->point, *next; at < end; at = next) {
        bool given = false;
        for (next = at; next < end && next->source == at->source; next++)
            given |= isfinite(next->value[value]);
        if (!given)
            continue;
        bool as_marks = curves->others_as_marks && at->source;
        *colour += !as_marks || at->source > 1;
        figure_series(plot, as_marks ? SERIES_MARKS : line_style(next - at),
                      *colour < 0 ? 0 : *colour, "%s%s%s", column, *column ? ", " : "",
                      curves->name[at->source]);
        for (; at < next; at++)
            figure_point(plot, at->along, at->value[value]);
    }
}

/* A figure for each unknown that some source has. */
static status draw_fields(const curve_set *curves, const char *stem, const plot_target *target,
                          failure *why)
{
    for (const field_row *row = FIELDS; row < FIELDS + QUANTITY_COUNT; row++) {
        int end = row->first + row->components;
        double size = largest_of(curves, row->first, end);
        if (row->space < 0 || isnan(size))
            continue;
        figure plot = {.x_label = curves->x_label, .y_label = row->label};
        for (int v = row->first, colour = -1; v < end; v++)
            if (largest_of(curves, v, v + 1) >= INVISIBLE * size)
                add_value(&plot, curves, v, value_column(v), &colour);
        TRY(plot_save(&plot, target, stem, row->name, why));
    }
    return MHDREF_OK;
}

typedef struct {
    const char *name, *label;
    int first_step; /* that has a value */
} table_column;

/* Reads KINDs.csv, whose column KIND names the source of each row, against the step. The table of
 * an earlier release may lack some columns. */
static status read_sources(curve_set *curves, const char *run, const char *kind,
                           const table_column *columns, int count, failure *why)
{
    table *data = &curves->data;
    char file[32];
    int named, column[VALUE_COUNT];
    double *step;
    snprintf(file, sizeof file, "%ss.csv", kind);
    TRY(plot_read(data, run, file, why));
    TRY(table_numbers(data, "step", &step, why));
    TRY(table_find(data, kind, &named, why));
    if (named < 0)
        return REFUSE(why, "%s has no column %s", data->path, kind);
    for (int v = 0; v < count; v++)
        TRY(table_find(data, columns[v].name, &column[v], why));
    ALLOCATE(&data->memory, curves->name, MOST_NAMES, why);
    ALLOCATE(&data->memory, curves->point, data->row_count, why);
    for (int r = 0; r < data->row_count; r++) {
        const char *name = table_text(data, r, named);
        int source = 0;
        while (source < curves->source_count && strcmp(curves->name[source], name) != 0)
            source++;
        if (source == MOST_NAMES || step[r] < columns->first_step)
            continue;
        curves->name[source] = name;
        curves->source_count += source == curves->source_count;
        curve_point *at = &curves->point[curves->count++];
        *at = (curve_point){source, step[r], {0}};
        for (int v = 0; v < count; v++)
            if (column[v] < 0 || step[r] < columns[v].first_step)
                at->value[v] = NAN;
            else
                TRY(table_number(data, r, column[v], &at->value[v], NULL, why));
    }
    qsort(curves->point, (size_t)curves->count, sizeof *curves->point, by_source_and_place);
    curves->x_label = "step";
    return MHDREF_OK;
}

/* A figure STEMcolumn for each column that has values, or for `only` that one. */
static status draw_columns(const curve_set *curves, const table_column *columns, int count,
                           const char *stem, const char *only, const plot_target *target,
                           failure *why)
{
    for (int v = 0; v < count; v++) {
        if (only ? strcmp(only, columns[v].name) != 0 : isnan(largest_of(curves, v, v + 1)))
            continue;
        figure plot = {.x_label = curves->x_label, .y_label = columns[v].label};
        add_value(&plot, curves, v, "", &(int){-1});
        TRY(plot_save(&plot, target, stem, columns[v].name, why));
    }
    return MHDREF_OK;
}

status plot_walls(const char *run, const plot_target *target, failure *why)
{
    static const table_column COLUMNS[] = {
        {"flow", "flow out through the wall", 1}, {"current", "current out through the wall", 1},
        {"pressure", "mean pressure", 1},         {"potential", "mean potential", 1},
        {"fx", "force of the fluid, along x", 1}, {"fy", "force of the fluid, along y", 1},
        {"fz", "force of the fluid, along z", 1}};
    SCRATCH_CURVES curves = {0};
    TRY(read_sources(&curves, run, "wall", COLUMNS, LENGTH(COLUMNS), why));
    return draw_columns(&curves, COLUMNS, LENGTH(COLUMNS), "", NULL, target, why);
}

status plot_region(const char *run, const char *column, const plot_target *target, failure *why)
{
    static const table_column COLUMNS[] = {
        {"volume", "volume", 0},     {"area", "area of the surfaces", 0},
        {"x", "x of the centre", 0}, {"y", "y of the centre", 0},
        {"z", "z of the centre", 0}, {"ux", "mean ux", 0},
        {"uy", "mean uy", 0},        {"uz", "mean uz", 0}};
    SCRATCH_CURVES curves = {0};
    TRY(read_sources(&curves, run, "region", COLUMNS, LENGTH(COLUMNS), why));
    return draw_columns(&curves, COLUMNS, LENGTH(COLUMNS), "region-", column, target, why);
}

/* The history gives the steps their times, unless the run is steady. */
status plot_probes(const char *run, const plot_target *target, failure *why)
{
    table_column columns[VALUE_COUNT];
    for (int v = 0; v < VALUE_COUNT; v++)
        columns[v] = (table_column){value_column(v), "", FIELDS[quantity_of_value(v)].needs_step};
    SCRATCH_CURVES curves = {0};
    SCRATCH_TABLE history = {0};
    double *time;
    TRY(read_sources(&curves, run, "probe", columns, VALUE_COUNT, why));
    TRY(plot_read(&history, run, "history.csv", why));
    TRY(table_numbers(&history, "time", &time, why));
    if (history.row_count > 1 && time[1] > time[0]) {
        curves.x_label = "time t";
        for (int i = 0; i < curves.count; i++)
            curves.point[i].along *= time[1] - time[0];
    }
    return draw_fields(&curves, "probes-", target, why);
}

static vec3 place_of(const sample_set *set, const sample_row *row)
{
    return set->file[row->file].given[VALUE_X] ? vec3_at(row->value) : row->start;
}

static vec3 furthest_from(const sample_set *set, vec3 point)
{
    vec3 best = point;
    for (const sample_row *row = set->row; row < set->row + set->row_count; row++)
        if (vec3_norm(vec3_sub(place_of(set, row), point)) > vec3_norm(vec3_sub(best, point)))
            best = place_of(set, row);
    return best;
}

/* Along an axis, a place is its coordinate, and else its distance from the first end. */
typedef struct {
    vec3 origin, direction;
    double length, first;
} line;

static line find_line(const sample_set *set, const char **label)
{
    vec3 last = furthest_from(set, place_of(set, set->row)), origin = furthest_from(set, last);
    double length = vec3_norm(vec3_sub(last, origin));
    line found = {origin, vec3_scale(vec3_sub(last, origin), 1 / length), length, 0};
    *label = "distance";
    for (int c = 0; c < 3; c++)
        if (fabs(found.direction.at[c]) > 1 - 1e-9) {
            found.direction = mat3_diagonal(1).row[c];
            found.first = origin.at[c];
            *label = value_column(VALUE_X + c);
        }
    return found;
}

static status add_file(curve_set *curves, const char *path, const sample_options *options,
                       line *ours, failure *why)
{
    __attribute__((cleanup(samples_release))) sample_set file = {0};
    sample_set *set = &file;
    TRY(samples_read(set, path, NULL, options, why));
    set->pairs_used = UINT64_MAX; /* a pair may be meant for another file */
    TRY(samples_sort(set, why));
    double time = set->row[set->row_count - 1].time;
    for (; set->row->time != time; set->row++)
        set->row_count--;
    if (!curves->source_count)
        *ours = find_line(set, &curves->x_label);
    GROW(&curves->data.memory, curves->point, curves->count + set->row_count, why);
    for (const sample_row *row = set->row; row < set->row + set->row_count; row++) {
        vec3 offset = vec3_sub(place_of(set, row), ours->origin);
        if (!(vec3_norm(vec3_tangential(offset, ours->direction)) <= OFF_THE_LINE * ours->length))
            return REFUSE(why,
                          "%s:%d: the points do not lie along one line, so they are no profile; "
                          "`mhdref sample CASE --line` writes one",
                          path, row->line);
        curve_point *at = &curves->point[curves->count++];
        *at = (curve_point){
            curves->source_count, ours->first + vec3_dot(offset, ours->direction), {0}};
        for (int v = 0; v < VALUE_COUNT; v++)
            at->value[v] = set->file->given[v] ? row->value[v] : NAN;
    }
    curves->source_count++;
    return MHDREF_OK;
}

status plot_profiles(const char *const *paths, int count, const column_map *columns,
                     const plot_target *target, failure *why)
{
    SCRATCH_CURVES curves = {.name = (const char **)paths, .others_as_marks = true};
    sample_options options = {.any_time = true, .columns = *columns, .host = *target->host};
    line ours = {0};
    for (int f = 0; f < count; f++)
        TRY(add_file(&curves, paths[f], &options, &ours, why));
    if (curves.count)
        qsort(curves.point, (size_t)curves.count, sizeof *curves.point, by_source_and_place);
    return draw_fields(&curves, "profile-", target, why);
}
