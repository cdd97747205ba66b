/* The figures of a run job. */
#include "nightly/page.h"
#include "oracle/audit/audit.h"
#include "oracle/exact/duct.h"

static status write_cells(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const table *sheet = context;
    for (int r = -1; r < sheet->row_count; r++)
        for (int c = 0; c < sheet->column_count; c++)
            fprintf(stream, "%s%c", r < 0 ? sheet->name[c] : table_text(sheet, r, c),
                    c + 1 < sheet->column_count ? ',' : '\n');
    return MHDREF_OK;
}

static status draw_history(page *out, const job *work, table *sheet, failure *why)
{
    static const char *const FIGURES[][2] = {
        {"energy", "The kinetic energy, and the BDF2 energy that the scheme's identity balances."},
        {"balance",
         "The terms of the energy identity. Those that are zero throughout are left out."},
        {"invariants",
         "The residuals of the energy identity and of div J, each relative to its terms."}};
    const char *prefix = night_format(out->tonight, "%s-", work->name);
    TRY(table_read(sheet, night_path(out->tonight, work, "run/history.csv"), HISTORY_COLUMNS, why));
    TRY(folder_write(&out->folder, night_format(out->tonight, "%shistory.csv", prefix), write_cells,
                     sheet, why));
    fprintf(out->html, "<p>All columns are in <a href=\"%shistory.csv\">history.csv</a>.</p>\n",
            prefix);
    TRY(plot_history(sheet, &(plot_target){&out->folder, &out->host, prefix, NULL}, why));
    for (int f = 0; f < LENGTH(FIGURES); f++)
        html_figure(out, night_format(out->tonight, "%s%s", prefix, FIGURES[f][0]), FIGURES[f][1]);
    return MHDREF_OK;
}

static status draw_outlines(page *out, const job *work, table *sheet, failure *why)
{
    const char *prefix = night_format(out->tonight, "%s-", work->name);
    TRY(table_read(sheet, night_path(out->tonight, work, "run/outlines.csv"), NULL, why));
    TRY(plot_outlines(sheet, &(plot_target){&out->folder, &out->host, prefix, NULL}, why));
    html_figure(out, night_format(out->tonight, "%ssurfaces", prefix),
                "The interfaces and free surfaces through time, in a plane through the middle.");
    return MHDREF_OK;
}

static status draw_regions(page *out, const job *work, table *sheet, failure *why)
{
    const char *prefix = night_format(out->tonight, "%s-", work->name), *column;
    TRY(table_read(sheet, night_path(out->tonight, work, "run/regions.csv"), NULL, why));
    for (int i = 0; (column = job_value(work, "regions", i)); i++) {
        TRY(plot_regions(sheet, column, &(plot_target){&out->folder, &out->host, prefix, NULL},
                         why));
        html_figure(out, night_format(out->tonight, "%sregion-%s", prefix, column),
                    night_format(out->tonight, "Each region's %s, from regions.csv.", column));
    }
    return MHDREF_OK;
}

static status draw_matrices(page *out, const job *work, table *sheet, failure *why)
{
    double *time, *change[2];
    TRY(table_read(sheet, night_path(out->tonight, work, "matrices.csv"), NULL, why));
    TRY(table_numbers(sheet, "time", &time, why));
    TRY(table_numbers(sheet, "Q_u", &change[0], why));
    TRY(table_numbers(sheet, "G", &change[1], why));
    figure plot = {.x_label = "time t", .y_label = "largest change / largest entry"};
    for (int b = 0; b < 2; b++) {
        figure_series(&plot, SERIES_MARKED, b, b ? "charge constraint G" : "mass matrix Q_u");
        figure_point(&plot, 0, 0);
        for (int r = 0; r < sheet->row_count; r++)
            figure_point(&plot, time[r], change[b][r]);
    }
    const char *name = night_format(out->tonight, "%s-matrices", work->name);
    TRY(figure_save(&plot, &out->folder, name, &out->host, why));
    html_figure(
        out, name,
        "The two matrices that the motion must not change, assembled anew on the moved mesh. "
        "The Piola map removes the geometry from G, so its change is exactly zero.");
    return MHDREF_OK;
}

static status draw_duct(page *out, const job *work, table *sheet, failure *why)
{
    enum { MARK_STRIDE = 5 };
    duct flow = {0};
    double *line, *place[2], *speed;
    take_number(take_number(job_value(work, "duct", 0), &flow.hartmann), &flow.conductance);
    TRY(table_read(sheet, night_path(out->tonight, work, "tables/profiles.csv"), NULL, why));
    TRY(table_numbers(sheet, "row", &line, why));
    TRY(table_numbers(sheet, "x", &place[0], why));
    TRY(table_numbers(sheet, "y", &place[1], why));
    TRY(table_numbers(sheet, "uz", &speed, why));
    double mean = duct_flow_rate(flow) / 4;
    figure plot = {.x_label = "distance from the wall",
                   .log_x = true,
                   .y_label = "u / the closed form's mean"};
    for (int series = 0; series < 4; series++) {
        int axis = series / 2, computed = series % 2;
        figure_series(&plot, computed ? SERIES_MARKS : SERIES_LINE, axis, "along %c: %s",
                      "xy"[axis], computed ? "mhdref" : "closed form");
        for (int r = 0, taken = 0; r < sheet->row_count; r++)
            if (line[r] == axis && (!computed || taken++ % MARK_STRIDE == 0))
                figure_point(
                    &plot, 1 - place[axis][r],
                    (computed ? speed[r] : duct_at(flow, place[0][r], place[1][r]).u.at[2]) / mean);
    }
    const char *name = night_format(out->tonight, "%s-profiles", work->name);
    TRY(figure_save(&plot, &out->folder, name, &out->host, why));
    html_figure(out, name,
                night_format(out->tonight,
                             "The velocity between the middle of the duct and its walls at Ha = "
                             "%g. The field points along y.",
                             flow.hartmann));
    return MHDREF_OK;
}

status page_run(page *out, const job_findings *own, failure *why)
{
    const struct {
        bool wanted;
        status (*draw)(page *out, const job *work, table *sheet, failure *why);
    } parts[] = {{job_flag(own->work, "figures"), draw_history},
                 {job_flag(own->work, "outlines"), draw_outlines},
                 {job_value(own->work, "regions", 0), draw_regions},
                 {job_flag(own->work, "matrices"), draw_matrices},
                 {job_value(own->work, "duct", 0), draw_duct}};
    for (int p = 0; p < LENGTH(parts); p++) {
        table sheet = {0};
        status result = parts[p].wanted ? parts[p].draw(out, own->work, &sheet, why) : MHDREF_OK;
        table_release(&sheet);
        TRY(result);
    }
    return page_sections(out, own, why);
}
