#include "oracle/samples/sampling.h"

#include "oracle/samples/sample_columns.h"
#include "oracle/samples/samples.h"
#include "output/checkpoint.h"
#include "run/sampler.h"

#include <unistd.h>

static status find_places(const table *sheet, int first, int column[3], int *found, failure *why)
{
    *found = 0;
    for (int c = 0; c < 3; c++) {
        TRY(table_find(sheet, SAMPLE_COLUMNS[first + c], &column[c], why));
        *found += column[c] >= 0;
    }
    return MHDREF_OK;
}

static status take_points(point_list *list, const table *sheet, const mhd_problem *problem,
                          failure *why)
{
    int start[3], place[3], starts, places;
    TRY(find_places(sheet, COLUMN_START, start, &starts, why));
    TRY(find_places(sheet, COLUMN_VALUE, place, &places, why));
    if (starts < 3 && places < 3)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s: a point needs all of x, y, z, or all of x0, y0, z0; --column x=NAME names "
                    "a column, by its header or its number, and --column z=0.5 gives a value",
                    sheet->path);
    if (!sheet->row_count)
        return FAIL(why, MHDREF_BAD_INPUT, "%s is empty: it has a header, but no rows",
                    sheet->path);
    list->are_starts = starts == 3 && (places < 3 || !problem_has_mesh_velocity(problem));
    ALLOCATE(&list->memory, list->point, sheet->row_count, why);
    ALLOCATE(&list->memory, list->line, sheet->row_count, why);
    for (int r = 0; r < sheet->row_count; r = ++list->count) {
        list->line[r] = sheet->line[r];
        for (int c = 0; c < 3; c++) {
            double *value = &list->point[r].at[c];
            TRY(table_number(sheet, r, (list->are_starts ? start : place)[c], value, NULL, why));
            if (!isfinite(*value))
                return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: a coordinate is missing or not finite",
                            sheet->path, sheet->line[r]);
        }
    }
    return MHDREF_OK;
}

status point_list_read(point_list *list, const char *path, const column_map *columns,
                       const mhd_problem *problem, failure *why)
{
    table sheet = {0};
    list->source = path;
    status result = sample_table_read(&sheet, path, columns, why);
    if (result == MHDREF_OK)
        result = table_check_pairs(columns, sheet.pairs_used, why);
    if (result == MHDREF_OK)
        result = take_points(list, &sheet, problem, why);
    table_release(&sheet);
    return result;
}

status point_list_on_line(point_list *list, const vec3 ends[2], int count, failure *why)
{
    list->source = "the line";
    ALLOCATE(&list->memory, list->point, list->count = count, why);
    for (int i = 0; i < count - 1; i++)
        list->point[i] = vec3_add_scaled(ends[0], i / (count - 1.0), vec3_sub(ends[1], ends[0]));
    list->point[count - 1] = ends[1];
    return MHDREF_OK;
}

/* `values` may be null. */
static status visit_points(point_list *list, const simulation *run, point_values *values,
                           failure *why)
{
    sampler points;
    TRY(sampler_create(&points, &list->memory, run, why));
    for (int i = 0; i < list->count; i++) {
        given_point point = {list->point[i], .is_start = list->are_starts};
        location found[MAX_LOCATIONS];
        status result = values ? sampler_read(&points, point, &values[i], why)
                        : sampler_find(&points, point, found)
                            ? MHDREF_OK
                            : refuse_outside(run->problem, point.at, why);
        if (result == MHDREF_OK)
            continue;
        if (list->line)
            failure_prefix(why, "%s:%d: ", list->source, list->line[i]);
        else
            failure_prefix(why, "%s: ", list->source);
        return result;
    }
    return MHDREF_OK;
}

status point_list_check(point_list *list, const simulation *run, failure *why)
{
    return list->are_starts || !problem_mesh_moves(run->problem)
               ? visit_points(list, run, NULL, why)
               : MHDREF_OK;
}

status finished_run_read(simulation *run, const char *folder, run_record *record, failure *why)
{
    char path[PATH_SIZE];
    double lengths[HISTORY_FILES];
    TRY(file_join(path, folder, CHECKPOINT_NAME, why));
    if (access(path, F_OK))
        return FAIL(why, MHDREF_BAD_INPUT, "%s %s: --from needs the folder of a finished run",
                    folder, access(folder, F_OK) ? "does not exist" : "holds no " CHECKPOINT_NAME);
    simulation_finish(run);
    TRY(checkpoint_read(path, &(checkpoint){run, record, lengths, .fields_only = true}, why));
    if (run->now->step < run->problem->step_count)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "the run in %s has not finished: it is at step %d of %d. `run --resume` goes "
                    "on with it%s",
                    folder, run->now->step, run->problem->step_count,
                    run->now->step ? ", and --set scheme.end=T samples it where it is" : "");
    return MHDREF_OK;
}

status point_list_sample(point_list *list, const simulation *run, failure *why)
{
    list->step = run->now->step;
    ALLOCATE(&list->memory, list->values, list->count, why);
    return visit_points(list, run, list->values, why);
}

void point_list_write(FILE *stream, const point_list *list)
{
    samples_write_header(stream);
    for (int i = 0; i < list->count; i++)
        samples_write_row(stream, list->step, &list->values[i]);
}
