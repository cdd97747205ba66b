/* When and where the samples differ. */
#include "oracle/compare/compare.h"

#include "output/figures/figures.h"

enum { MOST_MARKS = 1500 };

static double relative_gap(const comparison *found, int row, int quantity)
{
    return quantity_length(found->gaps.gap[row].delta, quantity) / found->gaps.size[quantity];
}

static void add_history(figure *plot, const comparison *found, int quantity)
{
    const sample_row *row = found->samples->row;
    figure_series(plot, found->covered.steps < 30 ? SERIES_MARKED : SERIES_LINE, quantity, "%s",
                  QUANTITY_NAMES[quantity]);
    for (int r = 0; r < found->samples->row_count;) {
        double worst = 0;
        for (int end = end_of_step(found->samples, r, row[r].step); r < end; r++)
            worst = fmax(worst, relative_gap(found, r, quantity));
        figure_point(plot, row[r - 1].step, worst);
    }
}

status comparison_save(const comparison *found, results_folder *folder, const listener *host,
                       failure *why)
{
    const match_result *seen = &found->seen;
    const sample_row *row = found->samples->row;
    int rows = found->samples->row_count;
    TRY(folder_write(folder, "comparison.json", comparison_write_json, found, why));
    figure plot = {
        .x_label = "step", .y_label = "largest difference / the field's size", .log_y = true};
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (seen->compared[q])
            add_history(&plot, found, q);
    figure_series(&plot, SERIES_DASHED, COLOUR_GREY, "tolerance");
    figure_point(&plot, row[0].step - 0.25, found->tolerance);
    figure_point(&plot, row[rows - 1].step + 0.25, found->tolerance);
    TRY(figure_save(&plot, folder, "differences", host, why));
    if (seen->match)
        return MHDREF_OK;

    TRY(step_check_draw(&found->steps, folder, host, why));
    char title[64];
    snprintf(title, sizeof title, "%s at step %d", QUANTITY_NAMES[seen->worst_quantity],
             seen->first_step);
    plot = (figure){.title = title,
                    .x_label = "a coordinate of the point's start",
                    .y_label = "difference / the field's size",
                    .log_y = true};
    for (int axis = 0; axis < 3; axis++) {
        figure_series(&plot, SERIES_MARKS, axis, "%s", SAMPLE_COLUMNS[1 + axis]);
        for (int r = 0; r < rows; r++)
            if (row[r].step == seen->first_step &&
                (r % (1 + seen->rows / MOST_MARKS) == 0 || r == seen->worst_row))
                figure_point(&plot, found->gaps.gap[r].start.at[axis],
                             relative_gap(found, r, seen->worst_quantity));
    }
    return figure_save(&plot, folder, "where", host, why);
}
