#include "oracle/plot/profiles.h"

#include "oracle/rounding/rounding.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PROBES = 8 };

/* Of the line's length: what cell centres beside it may be off by. */
#define OFF_THE_LINE 0.02
/* A component under this share of its field would hide in the axis. */
#define INVISIBLE 1e-4

static const char *const LABELS[QUANTITY_COUNT] = {[QUANTITY_U] = "velocity",
                                                   [QUANTITY_P] = "pressure",
                                                   [QUANTITY_J] = "current density",
                                                   [QUANTITY_PHI] = "potential"};

/* A row of one of the sources: a file, or a probe. What it lacks is NaN. */
typedef struct {
    int source;
    double along, value[VALUE_COUNT];
} profile_point;

typedef struct {
    pool memory;
    const char *x_label, **name;
    int source_count, count;
    bool others_as_marks;
    profile_point *point; /* source by source */
} curve_set;

static int by_source_and_place(const void *first, const void *second)
{
    const profile_point *a = first, *b = second;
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

static void add_component(figure *plot, const curve_set *curves, int value, int *colour)
{
    const profile_point *end = curves->point + curves->count;
    for (const profile_point *at = curves->point, *next; at < end; at = next) {
        bool given = false;
        for (next = at; next < end && next->source == at->source; next++)
            given |= isfinite(next->value[value]);
        if (!given)
            continue;
        bool as_marks = curves->others_as_marks && at->source;
        *colour += !as_marks || at->source > 1;
        figure_series(plot,
                      as_marks         ? SERIES_MARKS
                      : next - at < 12 ? SERIES_MARKED
                                       : SERIES_LINE,
                      *colour < 0 ? 0 : *colour, "%s, %s", SAMPLE_COLUMNS[COLUMN_VALUE + value],
                      curves->name[at->source]);
        for (; at < next; at++)
            figure_point(plot, at->along, at->value[value]);
    }
}

static status draw(curve_set *curves, const plot_target *target, failure *why)
{
    if (curves->count)
        qsort(curves->point, (size_t)curves->count, sizeof *curves->point, by_source_and_place);
    for (int q = QUANTITY_U; q <= QUANTITY_PHI; q++) {
        double size = largest_of(curves, QUANTITY_START[q], QUANTITY_START[q + 1]);
        if (isnan(size))
            continue;
        figure plot = {.x_label = curves->x_label, .y_label = LABELS[q]};
        for (int v = QUANTITY_START[q], colour = -1; v < QUANTITY_START[q + 1]; v++)
            if (largest_of(curves, v, v + 1) >= INVISIBLE * size)
                add_component(&plot, curves, v, &colour);
        TRY(plot_save(&plot, target, QUANTITY_NAMES[q], why));
    }
    return MHDREF_OK;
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
            *label = SAMPLE_COLUMNS[COLUMN_VALUE + c];
        }
    return found;
}

static status add_file(curve_set *curves, sample_set *set, const char *path,
                       const sample_options *options, line *ours, failure *why)
{
    TRY(samples_read(set, path, NULL, options, why));
    set->pairs_used = UINT64_MAX; /* a pair may be meant for another file */
    TRY(samples_sort(set, why));
    double time = set->row[set->row_count - 1].time;
    for (; set->row->time != time; set->row++)
        set->row_count--;
    if (!curves->source_count)
        *ours = find_line(set, &curves->x_label);
    GROW(&curves->memory, curves->point, curves->count + set->row_count, why);
    for (const sample_row *row = set->row; row < set->row + set->row_count; row++) {
        vec3 offset = vec3_sub(place_of(set, row), ours->origin);
        if (!(vec3_norm(vec3_tangential(offset, ours->direction)) <= OFF_THE_LINE * ours->length))
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s:%d: the points do not lie along one line, so they are no profile; "
                        "`mhdref sample CASE --line` writes one",
                        path, row->line);
        profile_point *at = &curves->point[curves->count++];
        *at = (profile_point){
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
    curve_set curves = {.name = (const char **)paths, .others_as_marks = true};
    sample_options options = {.any_time = true, .columns = *columns, .host = *target->host};
    line ours = {0};
    status result = MHDREF_OK;
    for (int f = 0; result == MHDREF_OK && f < count; f++) {
        sample_set set = {0};
        result = add_file(&curves, &set, paths[f], &options, &ours, why);
        samples_release(&set);
    }
    if (result == MHDREF_OK)
        result = draw(&curves, target, why);
    pool_release(&curves.memory);
    return result;
}

/* Step 0 has only u. */
static status add_probes(curve_set *curves, table *probes, double dt, failure *why)
{
    int column;
    double *step, *values[VALUE_COUNT];
    TRY(plot_name_column(probes, "probe", &column, why));
    TRY(table_numbers(probes, "step", &step, why));
    for (int v = 0; v < VALUE_COUNT; v++)
        TRY(table_numbers(probes, SAMPLE_COLUMNS[COLUMN_VALUE + v], &values[v], why));
    ALLOCATE(&curves->memory, curves->point, probes->row_count, why);
    for (int r = 0; r < probes->row_count; r++) {
        const char *name = table_text(probes, r, column);
        int source = 0;
        while (source < curves->source_count && strcmp(curves->name[source], name) != 0)
            source++;
        if (source == MOST_PROBES)
            continue;
        curves->name[source] = name;
        curves->source_count += source == curves->source_count;
        profile_point *at = &curves->point[curves->count++];
        *at = (profile_point){source, step[r] * (dt > 0 ? dt : 1), {0}};
        for (int v = 0; v < VALUE_COUNT; v++)
            at->value[v] = step[r] > 0 || v < VALUE_P ? values[v][r] : NAN;
    }
    return MHDREF_OK;
}

status plot_probes(table *probes, double dt, const plot_target *target, failure *why)
{
    const char *names[MOST_PROBES];
    curve_set curves = {.x_label = dt > 0 ? "time t" : "step", .name = names};
    status result = add_probes(&curves, probes, dt, why);
    if (result == MHDREF_OK)
        result = draw(&curves, target, why);
    pool_release(&curves.memory);
    return result;
}
