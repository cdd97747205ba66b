/* The energies and residuals of a run through time. */
#include "oracle/plot/plot.h"

#include "scheme/ledger.h"

#include <string.h>

/* About one for each pixel. */
enum { MOST_POINTS = 600 };

enum { ENERGIES, POWERS, RESIDUALS, FIGURE_COUNT };

static const char *const FIGURES[FIGURE_COUNT][2] = {
    {"energy", "energy"}, {"balance", "energy per unit time"}, {"invariants", "relative residual"}};

/* For each figure, its columns and their labels. */
static const char *const CURVES[FIGURE_COUNT][6][2] = {
    {{"kinetic", "kinetic"}, {"energy", "BDF2 energy"}},
    {{"viscous", "viscous"},
     {"ohmic", "ohmic"},
     {"numerical", "numerical"},
     {"power", "|power|"},
     {"supplied", "|supplied|"}},
    {{"energy_residual", "energy identity"},
     {"charge_residual", "div J"},
     {"mass", "change of mass"}}};

/* A long history is thinned to the value of largest size in each stretch, so that no spike is lost.
 */
static void add_points(figure *plot, const double *x, const double *y, int first, int count)
{
    int stride = 1 + count / MOST_POINTS;
    for (int from = first; from < count; from += stride) {
        int best = from;
        for (int i = from; i < from + stride && i < count; i++)
            best = fabs(y[i]) > fabs(y[best]) ? i : best;
        figure_point(plot, x[best], plot->log_y ? fabs(y[best]) : y[best]);
    }
}

/* On a logarithmic axis the start has nothing to show, nor has a column of zeros. */
static status add_curve(figure *plot, table *history, const double *time,
                        const char *const curve[2], int colour, failure *why)
{
    int column, rows = history->row_count;
    double *values;
    TRY(table_find(history, curve[0], &column, why));
    if (column < 0)
        return MHDREF_OK;
    TRY(table_numbers(history, curve[0], &values, why));
    bool shows = !plot->log_y;
    for (int r = rows - 1; r >= 0; r--) {
        values[r] = strcmp(curve[0], "mass") ? values[r] : values[r] / values[0] - 1;
        shows |= values[r] != 0;
    }
    if (shows) {
        figure_series(plot, line_style(rows), colour, "%s", curve[1]);
        add_points(plot, time, values, plot->log_y && time[0] == 0, rows);
    }
    return MHDREF_OK;
}

status plot_history(const char *run, const plot_target *target, failure *why)
{
    SCRATCH_TABLE history = {0};
    double *time;
    TRY(plot_read(&history, run, "history.csv", why));
    TRY(table_numbers(&history, "time", &time, why));
    int last = history.row_count - 1;
    bool is_steady = last > 0 && time[last] == 0;
    if (is_steady)
        TRY(table_numbers(&history, "step", &time, why));
    for (int f = 0; f < FIGURE_COUNT; f++) {
        SCRATCH_FIGURE plot = {.x_label = is_steady ? "step" : "time t",
                               .y_label = FIGURES[f][1],
                               .log_y = f != ENERGIES};
        for (int c = 0; CURVES[f][c][0]; c++)
            TRY(add_curve(&plot, &history, time, CURVES[f][c], c, why));
        if (f == RESIDUALS && last >= 0) {
            figure_series(&plot, SERIES_DASHED, COLOUR_GREY, "limit of energy and div J");
            figure_point(&plot, time[0], RESIDUAL_LIMIT);
            figure_point(&plot, time[last], RESIDUAL_LIMIT);
        }
        TRY(plot_save(&plot, target, "", FIGURES[f][0], why));
    }
    return MHDREF_OK;
}
