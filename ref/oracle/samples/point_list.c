/* A run's fields at a user's points. */
#include "oracle/samples/samples.h"

static status find_places(const table *data, int first, int column[3], int *found, failure *why)
{
    *found = 0;
    for (int c = 0; c < 3; c++) {
        TRY(table_find(data, SAMPLE_COLUMNS[first + c], &column[c], why));
        *found += column[c] >= 0;
    }
    return MHDREF_OK;
}

status point_list_read(point_list *list, const char *path, const column_map *columns,
                       const mhd_problem *problem, failure *why)
{
    SCRATCH_TABLE data = {0};
    int start[3], place[3], starts, places;
    TRY(sample_table_read(&data, list->source = path, columns, why));
    TRY(table_check_pairs(columns, data.pairs_used, why));
    TRY(find_places(&data, COLUMN_START, start, &starts, why));
    TRY(find_places(&data, COLUMN_VALUE, place, &places, why));
    if (starts < 3 && places < 3)
        return REFUSE(
            why,
            "%s: a point needs all of x, y, z, or all of x0, y0, z0; --column x=NAME names "
            "a column, by its header or its number, and --column z=0.5 gives a value",
            path);
    if (!data.row_count)
        return REFUSE(why, "%s is empty: it has a header, but no rows", path);
    bool are_starts = starts == 3 && (places < 3 || !problem_has_mesh_velocity(problem));
    ALLOCATE(&list->memory, list->point, list->count = data.row_count, why);
    ALLOCATE(&list->memory, list->line, list->count, why);
    for (int r = 0; r < list->count; r++) {
        list->line[r] = data.line[r];
        list->point[r].is_start = are_starts;
        for (int c = 0; c < 3; c++) {
            double *value = &list->point[r].at.at[c];
            TRY(table_number(&data, r, (are_starts ? start : place)[c], value, NULL, why));
            if (!isfinite(*value))
                return REFUSE(why, "%s:%d: a coordinate is missing or not finite", path,
                              data.line[r]);
        }
    }
    return MHDREF_OK;
}

status point_list_on_line(point_list *list, const vec3 ends[2], int count, failure *why)
{
    list->source = "the line";
    ALLOCATE(&list->memory, list->point, list->count = count, why);
    for (int i = 0; i < count - 1; i++)
        list->point[i].at = vec3_add_scaled(ends[0], i / (count - 1.0), vec3_sub(ends[1], ends[0]));
    list->point[count - 1].at = ends[1];
    return MHDREF_OK;
}

static status name_point(const point_list *list, int index, status result, failure *why)
{
    if (result != MHDREF_OK && list->line)
        failure_prefix(why, "%s:%d: ", list->source, list->line[index]);
    else if (result != MHDREF_OK)
        failure_prefix(why, "%s: ", list->source);
    return result;
}

status point_list_check(const point_list *list, sampler *points, failure *why)
{
    location found[MAX_LOCATIONS];
    for (int i = 0; i < list->count && (list->point->is_start || !points->moved); i++)
        if (!sampler_find(points, list->point[i], found))
            return name_point(list, i, refuse_outside(points->run->problem, list->point[i].at, why),
                              why);
    return MHDREF_OK;
}

status point_list_write(FILE *stream, const point_list *list, sampler *points, failure *why)
{
    SCRATCH pool memory = {0};
    point_values *values;
    ALLOCATE(&memory, values, list->count, why);
    for (int i = 0; i < list->count; i++)
        TRY(name_point(list, i, sampler_read(points, list->point[i], &values[i], why), why));
    sample_rows_header(stream, false);
    for (int i = 0; i < list->count; i++)
        sample_rows_write(stream, points->run->now->step, &values[i], NULL);
    return MHDREF_OK;
}
