/* The interfaces and free surfaces of a run, in a plane. */
#include "oracle/plot/plot.h"

#include "problem/steps.h"

/* The plane of the outlines lies across the axis on which they have no extent. A surface that is
 * nearly flat is not drawn to scale, so that its waves show. */
status plot_outlines(const char *run, const plot_target *target, failure *why)
{
    static const char *const COLUMNS[2][3] = {{"x1", "y1", "z1"}, {"x2", "y2", "z2"}};
    static const char *const AXES[3] = {"x", "y", "z"};
    double *step, *time, *end[2][3], extent[3] = {0};
    SCRATCH_TABLE data = {0};
    TRY(plot_read(&data, run, "outlines.csv", why));
    int rows = data.row_count, across = 1;
    TRY(table_numbers(&data, "step", &step, why));
    TRY(table_numbers(&data, "time", &time, why));
    for (int axis = 0; axis < 3; axis++)
        for (int e = 0; e < 2; e++) {
            TRY(table_numbers(&data, COLUMNS[e][axis], &end[e][axis], why));
            for (int r = 0; r < rows; r++)
                extent[axis] = fmax(extent[axis], fabs(end[e][axis][r] - end[0][axis][0]));
        }
    for (int axis = 0; axis < 3; axis++)
        across = extent[axis] < extent[across] ? axis : across;
    int right = across == 0, up = across == 2 ? 1 : 2;
    figure plot = {
        .x_label = AXES[right], .y_label = AXES[up], .to_scale = extent[up] > extent[right] / 4};
    int stride = rows ? 2 * outline_stride((int)fmax(0, fmin(step[rows - 1], MAX_STEPS))) : 1;
    for (int r = 0, colour = 0; r < rows; r++) {
        if (fmod(step[r], stride) != 0 && step[r] != step[rows - 1])
            continue;
        if (!r || step[r] != step[r - 1])
            figure_series(&plot, SERIES_LINE, r ? colour++ : COLOUR_GREY, "t = %.4g", time[r]);
        for (int e = 0; e < 2; e++)
            figure_point(&plot, end[e][right][r], end[e][up][r]);
        figure_point(&plot, NAN, NAN);
    }
    return plot_save(&plot, target, "", "surfaces", why);
}
