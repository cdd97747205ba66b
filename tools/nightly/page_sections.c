/* The surfaces, edges and slices of a run job. */
#include "nightly/page.h"
#include "output/sections.h"

#include <string.h>

enum { MOST_PIXELS = 5000, MOST_FACETS = 2000, ARROWS_ACROSS = 16 };

static const char *const AXES[] = {"x", "y", "z"};

typedef struct {
    page *out;
    const job *work;
    section cut;
    table *data;
    double *row, *column, *across, *up, *height;
} drawing;

static const char *figure_name(const drawing *view, const char *suffix)
{
    return night_format(view->out->tonight, "%s-%s%s", view->work->name,
                        section_name_of(&view->cut).text, suffix);
}

/* Keeps every other row and column of a grid with more points than a small figure needs. */
static void thin_grid(drawing *view, int most)
{
    table *data = view->data;
    int kept = 0;
    for (int r = 0; data->row_count > most && r < data->row_count; r++)
        if (fmod(view->row[r], 2) == 0 && fmod(view->column[r], 2) == 0) {
            memmove(data->cell + kept * data->column_count, data->cell + r * data->column_count,
                    (size_t)data->column_count * sizeof *data->cell);
            view->row[kept] = view->row[r] / 2;
            view->column[kept++] = view->column[r] / 2;
        }
    data->row_count = kept ? kept : data->row_count;
}

static figure_map map_frame(const drawing *view)
{
    int last = view->data->row_count - 1;
    return (figure_map){.title = night_format(view->out->tonight, "t = %g", view->cut.time),
                        .x_label = AXES[section_axis(&view->cut, 0)],
                        .y_label = AXES[section_axis(&view->cut, 1)],
                        .columns = (int)view->column[last] + 1,
                        .rows = (int)view->row[last] + 1,
                        .x = view->across,
                        .y = view->up};
}

static status save_map(drawing *view, const figure_map *map, const char *suffix,
                       const char *caption, failure *why)
{
    TRY(figure_map_save(map, &view->out->folder, figure_name(view, suffix), &view->out->host, why));
    html_figure(view->out, figure_name(view, suffix),
                night_format(view->out->tonight, "%s %s = %g.", caption, AXES[view->cut.axis],
                             view->cut.position));
    return MHDREF_OK;
}

static status draw_surface(drawing *view, failure *why)
{
    figure_map map = map_frame(view);
    map.value = view->height;
    map.value_label = AXES[view->cut.axis];
    map.as_surface = true;
    return save_map(view, &map, "", "The material surface that started at", why);
}

static status draw_slice(drawing *view, const char *prefix, const char *label, failure *why)
{
    double *component[3], *length;
    for (int c = 0; c < 3; c++)
        TRY(table_numbers(view->data, night_format(view->out->tonight, "%s%s", prefix, AXES[c]),
                          &component[c], why));
    ALLOCATE(&view->data->memory, length, view->data->row_count, why);
    for (int r = 0; r < view->data->row_count; r++)
        length[r] = vec3_norm((vec3){{component[0][r], component[1][r], component[2][r]}});
    figure_map map = map_frame(view);
    map.value = length;
    map.value_label = label;
    map.arrow_x = component[section_axis(&view->cut, 0)];
    map.arrow_y = component[section_axis(&view->cut, 1)];
    map.arrow_stride = 1 + (map.columns - 1) / ARROWS_ACROSS;
    return save_map(
        view, &map, night_format(view->out->tonight, "-%s", prefix),
        night_format(view->out->tonight, "%s, with arrows for the part within the plane", label),
        why);
}

static status draw_edges(drawing *view, failure *why)
{
    figure_map frame = map_frame(view);
    figure plot = {
        .title = frame.title, .x_label = frame.x_label, .y_label = frame.y_label, .to_scale = true};
    figure_series(&plot, SERIES_THIN, 0, "%s", "");
    for (int r = 0; r < view->data->row_count; r++) {
        if (r > 0 && view->column[r] == 0)
            figure_point(&plot, NAN, NAN);
        figure_point(&plot, view->across[r], view->up[r]);
    }
    return page_figure(view->out, &plot, figure_name(view, ""),
                       night_format(view->out->tonight,
                                    "The curved edges that started in the plane %s = %g.",
                                    AXES[view->cut.axis], view->cut.position),
                       why);
}

static status draw(drawing *view, failure *why)
{
    const char *file =
        night_format(view->out->tonight, "tables/%s.csv", section_name_of(&view->cut).text);
    TRY(table_read(view->data, night_path(view->out->tonight, view->work, file), NULL, why));
    if (!view->data->row_count)
        return REFUSE(why, "%s: no edge of the mesh lies in that plane", view->data->path);
    TRY(table_numbers(view->data, "row", &view->row, why));
    TRY(table_numbers(view->data, "column", &view->column, why));
    if (view->cut.kind != CUT_EDGES)
        thin_grid(view, view->cut.kind == CUT_SLICE ? MOST_PIXELS : MOST_FACETS);
    TRY(table_numbers(view->data, AXES[section_axis(&view->cut, 0)], &view->across, why));
    TRY(table_numbers(view->data, AXES[section_axis(&view->cut, 1)], &view->up, why));
    TRY(table_numbers(view->data, AXES[view->cut.axis], &view->height, why));
    if (view->cut.kind != CUT_SLICE)
        return view->cut.kind == CUT_SURFACE ? draw_surface(view, why) : draw_edges(view, why);
    TRY(draw_slice(view, "u", "|u|", why));
    return draw_slice(view, "j", "|J|", why);
}

status page_sections(page *out, const job_findings *done, failure *why)
{
    for (cut_kind kind = 0; kind < CUT_COUNT; kind++)
        for (int i = 0; job_value(done->work, CUT_KEYS[kind], i); i++) {
            section cut = {.kind = kind};
            take_plane(job_value(done->work, CUT_KEYS[kind], i), &cut.axis, &cut.position);
            fputs("<div>\n", out->html);
            for (const char *rest = job_value(done->work, "times", 0);
                 (rest = take_number(rest, &cut.time));) {
                SCRATCH_TABLE data = {0};
                drawing view = {.out = out, .work = done->work, .cut = cut, .data = &data};
                TRY(draw(&view, why));
            }
            fputs("</div>\n", out->html);
        }
    return MHDREF_OK;
}
