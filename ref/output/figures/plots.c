#include "output/figures/plots.h"

#include "base/number.h"
#include "problem/steps.h"
#include "scheme/ledger.h"

#include <math.h>
#include <string.h>

enum { MOST_POINTS = 2000, MOST_WALLS = 8 };

typedef struct {
    const char *column, *label;
} curve;

status plot_save(figure *plot, const plot_target *target, const char *name, failure *why)
{
    char file[256];
    snprintf(file, sizeof file, "%s%s", target->prefix, name);
    plot->title = target->title;
    return figure_save(plot, target->folder, file, target->host, why);
}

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

static status add_curves(figure *plot, table *history, const curve *curves, int count,
                         bool from_step_1, failure *why)
{
    double *time, *values;
    int steady;
    TRY(table_find(history, "steady", &steady, why));
    TRY(table_numbers(history, "time", &time, why));
    if (steady >= 0 && history->row_count && time[history->row_count - 1] == 0) {
        plot->x_label = "step";
        TRY(table_numbers(history, "step", &time, why));
    }
    for (int c = 0; c < count; c++) {
        int column;
        TRY(table_find(history, curves[c].column, &column, why));
        if (column < 0)
            continue;
        TRY(table_numbers(history, curves[c].column, &values, why));
        bool is_mass = !strcmp(curves[c].column, "mass"), shows = !plot->log_y;
        for (int r = history->row_count - 1; r >= 0; r--) {
            values[r] = is_mass ? values[r] / values[0] - 1 : values[r];
            shows |= values[r] != 0;
        }
        if (shows) {
            figure_series(plot, history->row_count < 12 ? SERIES_MARKED : SERIES_LINE, c, "%s",
                          curves[c].label);
            add_points(plot, time, values, from_step_1 && history->row_count && time[0] == 0,
                       history->row_count);
        }
    }
    if (!strcmp(curves->column, "energy_residual") && history->row_count) {
        figure_series(plot, SERIES_DASHED, COLOUR_GREY, "limit of energy and div J");
        figure_point(plot, time[0], RESIDUAL_LIMIT);
        figure_point(plot, time[history->row_count - 1], RESIDUAL_LIMIT);
    }
    return MHDREF_OK;
}

status plot_history(table *history, const plot_target *target, failure *why)
{
    static const curve ENERGIES[] = {{"kinetic", "kinetic"}, {"energy", "BDF2 energy"}};
    static const curve RATES[] = {{"viscous", "viscous"},
                                  {"ohmic", "ohmic"},
                                  {"numerical", "numerical"},
                                  {"power", "|power|"},
                                  {"supplied", "|supplied|"}};
    static const curve RESIDUALS[] = {{"energy_residual", "energy identity"},
                                      {"charge_residual", "div J"},
                                      {"mass", "change of mass"}};
    const struct {
        const char *name, *label;
        const curve *curves;
        int count;
    } FIGURES[] = {{"energy", "energy", ENERGIES, LENGTH(ENERGIES)},
                   {"balance", "energy per unit time", RATES, LENGTH(RATES)},
                   {"invariants", "relative residual", RESIDUALS, LENGTH(RESIDUALS)}};
    for (int f = 0; f < LENGTH(FIGURES); f++) {
        figure plot = {.x_label = "time t", .y_label = FIGURES[f].label, .log_y = f > 0};
        status result = add_curves(&plot, history, FIGURES[f].curves, FIGURES[f].count, f > 0, why);
        if (result == MHDREF_OK)
            result = plot_save(&plot, target, FIGURES[f].name, why);
        pool_release(&plot.memory);
        TRY(result);
    }
    return MHDREF_OK;
}

/* The first row of each of the first different names in a column. */
static int first_rows_by_name(const table *sheet, int column, int *first, int most)
{
    int count = 0;
    for (int r = 0; r < sheet->row_count && count < most; r++) {
        int known = 0;
        while (known < count &&
               strcmp(table_text(sheet, first[known], column), table_text(sheet, r, column)) != 0)
            known++;
        if (known == count)
            first[count++] = r;
    }
    return count;
}

status plot_name_column(const table *sheet, const char *name, int *column, failure *why)
{
    TRY(table_find(sheet, name, column, why));
    if (*column < 0)
        return FAIL(why, MHDREF_BAD_INPUT, "%s has no column %s", sheet->path, name);
    return MHDREF_OK;
}

/* For each of `curves`, a figure with a line for each of the first names in a column. */
static status plot_by_name(table *sheet, const char *names, const curve *curves, int curve_count,
                           int first_step, const plot_target *target, failure *why)
{
    double *step, *values;
    int column, first[MOST_WALLS];
    TRY(table_numbers(sheet, "step", &step, why));
    TRY(plot_name_column(sheet, names, &column, why));
    int count = first_rows_by_name(sheet, column, first, MOST_WALLS);
    for (const curve *one = curves; one < curves + curve_count; one++) {
        TRY(table_numbers(sheet, one->column, &values, why));
        figure plot = {.x_label = "step", .y_label = one->label};
        for (int w = 0; w < count; w++) {
            const char *name = table_text(sheet, first[w], column);
            figure_series(&plot, sheet->row_count < 12 * count ? SERIES_MARKED : SERIES_LINE, w,
                          "%s", name);
            for (int r = 0; r < sheet->row_count; r++)
                if (step[r] >= first_step && !strcmp(table_text(sheet, r, column), name))
                    figure_point(&plot, step[r], values[r]);
        }
        TRY(plot_save(&plot, target, one->column, why));
    }
    return MHDREF_OK;
}

status plot_walls(table *walls, const plot_target *target, failure *why)
{
    static const curve READINGS[] = {
        {"flow", "flow out through the wall"}, {"current", "current out through the wall"},
        {"pressure", "mean pressure"},         {"potential", "mean potential"},
        {"fx", "force of the fluid, along x"}, {"fy", "force of the fluid, along y"},
        {"fz", "force of the fluid, along z"}};
    int column; /* an earlier release wrote the first two alone */
    TRY(table_find(walls, "fz", &column, why));
    return plot_by_name(walls, "wall", READINGS, column < 0 ? 2 : LENGTH(READINGS), 1, target, why);
}

status plot_regions(table *regions, const char *column, const plot_target *target, failure *why)
{
    static const curve MEASURES[] = {{"volume", "volume"},     {"area", "area of the surfaces"},
                                     {"x", "x of the centre"}, {"y", "y of the centre"},
                                     {"z", "z of the centre"}, {"ux", "mean ux"},
                                     {"uy", "mean uy"},        {"uz", "mean uz"}};
    char prefix[200];
    snprintf(prefix, sizeof prefix, "%sregion-", target->prefix);
    plot_target own = *target;
    own.prefix = prefix;
    for (int m = 0; m < LENGTH(MEASURES); m++)
        if (!column || !strcmp(column, MEASURES[m].column))
            TRY(plot_by_name(regions, "region", &MEASURES[m], 1, 0, &own, why));
    return MHDREF_OK;
}

/* The plane of the outlines lies across the axis on which they have no extent. A surface that is
 * nearly flat is not drawn to scale, so that its waves show. */
status plot_outlines(table *outlines, const plot_target *target, failure *why)
{
    static const char *const COLUMNS[2][3] = {{"x1", "y1", "z1"}, {"x2", "y2", "z2"}};
    static const char *const AXES[3] = {"x", "y", "z"};
    double *step, *time, *end[2][3], extent[3] = {0};
    int rows = outlines->row_count, across = 1;
    TRY(table_numbers(outlines, "step", &step, why));
    TRY(table_numbers(outlines, "time", &time, why));
    for (int axis = 0; axis < 3; axis++)
        for (int e = 0; e < 2; e++) {
            TRY(table_numbers(outlines, COLUMNS[e][axis], &end[e][axis], why));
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
            figure_series(&plot, SERIES_LINE, r ? colour++ : COLOUR_GREY, "t = %s",
                          number_rounded(time[r], 4).text);
        for (int e = 0; e < 2; e++)
            figure_point(&plot, end[e][right][r], end[e][up][r]);
        figure_point(&plot, NAN, NAN);
    }
    return plot_save(&plot, target, "surfaces", why);
}

static const char *measure_label(const char *name)
{
    static const curve LABELS[] = {{"u_h1", "u in H¹"}, {"u_l2", "u in L²"}, {"p_l2", "p"},
                                   {"j_l2", "J"},       {"phi_l2", "φ"},     {"x_l2", "flow map"},
                                   {"rho_l2", "ρ"}};
    for (int i = 0; i < LENGTH(LABELS); i++)
        if (!strcmp(name, LABELS[i].column))
            return LABELS[i].label;
    return name;
}

typedef struct {
    int measure, kind, norm; /* the last may be -1 */
    double *size, *value, *rate, *theory;
} ladder_columns;

/* The dashed guide has the slope of theory, and ends at the finest point. */
static void add_measure(figure *plot, const table *ladder, const ladder_columns *in, int first,
                        int colour)
{
    const char *name = table_text(ladder, first, in->measure);
    int last = first;
    for (int r = first; r < ladder->row_count; r++)
        last = strcmp(table_text(ladder, r, in->measure), name) ? last : r;
    char rates[64] = "";
    if (isfinite(in->rate[last]))
        snprintf(rates, sizeof rates,
                 isfinite(in->theory[last]) ? ": rate %.2f (%.0f)" : ": rate %.2f", in->rate[last],
                 in->theory[last]);
    bool at_points = in->norm >= 0 && !strcmp(table_text(ladder, first, in->norm), "points");
    const char *label = at_points && !strcmp(name, "u_l2")   ? "u"
                        : at_points && !strcmp(name, "u_h1") ? "u and ∇u"
                                                             : measure_label(name);
    figure_series(plot, SERIES_MARKED, colour, "%s%s%s", label, at_points ? " at points" : "",
                  rates);
    for (int r = first; r <= last; r++)
        if (!strcmp(table_text(ladder, r, in->measure), name))
            figure_point(plot, in->size[r], in->value[r]);
    if (isfinite(in->theory[last])) {
        figure_series(plot, SERIES_DASHED, colour, "%s", "");
        figure_point(plot, in->size[first],
                     in->value[last] * pow(in->size[first] / in->size[last], in->theory[last]));
        figure_point(plot, in->size[last], in->value[last]);
    }
}

status plot_ladder(table *ladder, const plot_target *target, const figure *others, failure *why)
{
    ladder_columns in;
    int against, first[MOST_WALLS];
    TRY(plot_name_column(ladder, "measure", &in.measure, why));
    TRY(plot_name_column(ladder, "kind", &in.kind, why));
    TRY(plot_name_column(ladder, "against", &against, why));
    TRY(table_find(ladder, "norm", &in.norm, why));
    TRY(table_numbers(ladder, "size", &in.size, why));
    TRY(table_numbers(ladder, "error", &in.value, why));
    TRY(table_numbers(ladder, "rate", &in.rate, why));
    TRY(table_numbers(ladder, "theory", &in.theory, why));
    if (!ladder->row_count)
        return FAIL(why, MHDREF_BAD_INPUT, "%s has no rows", ladder->path);
    figure plot = {.x_label = strcmp(table_text(ladder, 0, in.kind), "steps") ? "cell size h"
                                                                              : "time step dt",
                   .y_label = strcmp(table_text(ladder, 0, against), "next")
                                  ? "error"
                                  : "difference from the next level",
                   .log_x = true,
                   .log_y = true,
                   .ticks_at_points = true};
    for (int m = 0, count = first_rows_by_name(ladder, in.measure, first, MOST_WALLS); m < count;
         m++)
        add_measure(&plot, ladder, &in, first[m], m);
    if (others)
        figure_append(&plot, others);
    return plot_save(&plot, target, "convergence", why);
}
