/* The figures of a run job. */
#include "nightly/page.h"
#include "oracle/exact/exact.h"

static plot_target target_of(page *out, const job *work)
{
    return (plot_target){&out->folder, &out->host, night_format(out->tonight, "%s-", work->name),
                         NULL};
}

static status draw_history(page *out, const job *work, failure *why)
{
    static const char *const FIGURES[][2] = {
        {"energy", "The kinetic energy, and the BDF2 energy that the scheme's identity balances."},
        {"balance",
         "The terms of the energy identity. Those that are zero throughout are left out."},
        {"invariants",
         "The residuals of the energy identity and of div J, each relative to its terms."}};
    plot_target target = target_of(out, work);
    TRY(folder_write(&out->folder, night_format(out->tonight, "%shistory.csv", target.prefix),
                     file_copy, night_path(out->tonight, work, "run/history.csv"), why));
    fprintf(out->html,
            "<p><a class=file href=\"%shistory.csv\">All columns of history.csv</a></p>\n",
            target.prefix);
    TRY(plot_history(night_path(out->tonight, work, "run"), &target, why));
    for (int f = 0; f < LENGTH(FIGURES); f++)
        html_figure(out, night_format(out->tonight, "%s%s", target.prefix, FIGURES[f][0]),
                    FIGURES[f][1]);
    return MHDREF_OK;
}

static status draw_matrices(page *out, const job *work, failure *why)
{
    SCRATCH_TABLE data = {0};
    double *time, *change[2];
    TRY(table_read(&data, night_path(out->tonight, work, "matrices.csv"), NULL, why));
    TRY(table_numbers(&data, "time", &time, why));
    TRY(table_numbers(&data, "Q_u", &change[0], why));
    TRY(table_numbers(&data, "G", &change[1], why));
    figure plot = {.x_label = "time t", .y_label = "largest change / largest entry"};
    for (int b = 0; b < 2; b++) {
        figure_series(&plot, SERIES_MARKED, b, b ? "charge constraint G" : "mass matrix Q_u");
        figure_point(&plot, 0, 0);
        for (int r = 0; r < data.row_count; r++)
            figure_point(&plot, time[r], change[b][r]);
    }
    const char *name = night_format(out->tonight, "%s-matrices", work->name);
    return page_figure(
        out, &plot, name,
        "The two matrices that the motion must not change, assembled anew on the moved mesh. "
        "The Piola map removes the geometry from G, so its change is exactly zero.",
        why);
}

static status draw_duct(page *out, const job *work, failure *why)
{
    SCRATCH_TABLE data = {0};
    enum { MARK_STRIDE = 5 };
    duct flow = {0};
    double *line, *place[2], *speed;
    take_number(take_number(job_value(work, "duct", 0), &flow.hartmann), &flow.conductance);
    TRY(table_read(&data, night_path(out->tonight, work, "tables/profiles.csv"), NULL, why));
    TRY(table_numbers(&data, "row", &line, why));
    TRY(table_numbers(&data, "x", &place[0], why));
    TRY(table_numbers(&data, "y", &place[1], why));
    TRY(table_numbers(&data, "uz", &speed, why));
    double mean = duct_flow_rate(flow) / 4;
    figure plot = {.x_label = "distance from the wall",
                   .log_x = true,
                   .y_label = "u / the closed form's mean"};
    for (int series = 0; series < 4; series++) {
        int axis = series / 2, computed = series % 2;
        figure_series(&plot, computed ? SERIES_MARKS : SERIES_LINE, axis, "along %c: %s",
                      "xy"[axis], computed ? "mhdref" : "closed form");
        for (int r = 0, taken = 0; r < data.row_count; r++)
            if (line[r] == axis && (!computed || taken++ % MARK_STRIDE == 0))
                figure_point(
                    &plot, 1 - place[axis][r],
                    (computed ? speed[r] : duct_at(flow, place[0][r], place[1][r]).u.at[2]) / mean);
    }
    const char *name = night_format(out->tonight, "%s-profiles", work->name);
    return page_figure(
        out, &plot, name,
        night_format(out->tonight,
                     "The velocity between the middle of the duct and its walls at Ha = "
                     "%g. The field points along y.",
                     flow.hartmann),
        why);
}

status page_run(page *out, const job_findings *done, failure *why)
{
    const job *work = done->work;
    const char *run = night_path(out->tonight, work, "run"), *column;
    plot_target target = target_of(out, work);
    if (job_flag(work, "figures"))
        TRY(draw_history(out, work, why));
    if (job_flag(work, "outlines")) {
        TRY(plot_outlines(run, &target, why));
        html_figure(
            out, night_format(out->tonight, "%ssurfaces", target.prefix),
            "The interfaces and free surfaces through time, in a plane through the middle.");
    }
    for (int i = 0; (column = job_value(work, "regions", i)); i++) {
        TRY(plot_region(run, column, &target, why));
        html_figure(out, night_format(out->tonight, "%sregion-%s", target.prefix, column),
                    night_format(out->tonight, "Each region's %s, from regions.csv.", column));
    }
    if (job_flag(work, "matrices"))
        TRY(draw_matrices(out, work, why));
    if (job_value(work, "duct", 0))
        TRY(draw_duct(out, work, why));
    return page_sections(out, done, why);
}
