/* A study as CSV, as LaTeX that needs no package, and as a figure. */
#include "oracle/convergence/convergence.h"

#include "output/csv.h"

#include <stdlib.h>
#include <string.h>

/* What fits in 16 cm with room to spare. */
enum { LONGEST_WORD = 20, MOST_COLUMNS = 4 };

const char *const STUDY_FILES[] = {"ladder.csv", "ladder.json", NULL};

/* Round-off has neither a rate nor a slope to follow. */
static double shown_rate(const study_column *column, int level)
{
    return column->is_round_off ? NAN : column->rate[level];
}

static double guide_slope(const study_column *column)
{
    return column->is_round_off ? NAN : isnan(column->theory) ? column->expected : column->theory;
}

static void csv_optional(csv_writer *csv, double value)
{
    if (isnan(value))
        csv_text(csv, "");
    else
        csv_number(csv, value);
}

static status write_csv(FILE *stream, const void *context, failure *why)
{
    (void)why;
    static const char *const HEADER[] = {"kind",  "against", "level",  "size", "measure",
                                         "error", "rate",    "theory", "norm"};
    const study *all = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, HEADER, LENGTH(HEADER));
    csv_end_row(&csv);
    for (const study_column *column = all->column; column < all->column + all->column_count;
         column++)
        for (int level = 0; level <= study_finest(all) && study_has(all, column); level++) {
            csv_text(&csv, STUDY_KINDS[all->kind]);
            csv_text(&csv, STUDY_AGAINST[all->against]);
            csv_text(&csv, all->level[level].label);
            csv_number(&csv, all->level[level].size);
            csv_text(&csv, column->name);
            csv_number(&csv, column->value[level]);
            csv_optional(&csv, shown_rate(column, level));
            csv_optional(&csv, guide_slope(column));
            csv_text(&csv, column->at_points ? "points" : "integral");
            csv_end_row(&csv);
        }
    return MHDREF_OK;
}

/* In the typewriter font every ASCII character has its own code. Other characters could stop
 * LaTeX, and become a question mark. A long path may break after a slash, or where it must. */
static void latex_text(FILE *stream, const char *text)
{
    int unbroken = 0;
    fputs("\\texttt{", stream);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (strchr("\\{}$&#^_%~\"`", *at))
            fprintf(stream, "\\symbol{%d}", *at);
        else if (*at < 0x80 || *at >= 0xC0)
            fputc(*at >= ' ' && *at <= '~' ? *at : '?', stream);
        if (*at == '/' || ++unbroken == LONGEST_WORD) {
            fputs("\\hfil\\penalty0\\hfilneg{}", stream);
            unbroken = 0;
        }
    }
    fputc('}', stream);
}

/* `format` is that of printf. */
static void latex_number(FILE *stream, const char *format, double value)
{
    char text[400];
    snprintf(text, sizeof text, format, value);
    const char *exponent = strchr(text, 'e');
    if (!isfinite(value))
        fputs(" & --", stream);
    else if (exponent)
        fprintf(stream, " & $%.*s\\times10^{%ld}$", (int)(exponent - text), text,
                strtol(exponent + 1, NULL, 10));
    else
        fprintf(stream, " & $%s$", text);
}

/* A symbol that is no ASCII is a Greek letter, which its field's name spells. */
static void latex_heading(FILE *stream, const study_column *column)
{
    static const char *const NORMS[2][2] = {{"L^2", "H^1"}, {"\\mathrm{pts}", "1,\\mathrm{pts}"}};
    bool is_greek = (unsigned char)*column->field->symbol >= 0x80;
    fprintf(stream, " & $\\|e_{%s%s}\\|_{%s}$ & rate", is_greek ? "\\" : "",
            is_greek ? column->field->name : column->field->symbol,
            NORMS[column->at_points][column->has_gradient]);
}

static void latex_columns(FILE *stream, const study *all, const study_column **column, int count)
{
    fputs("\\begin{tabular}{lr", stream);
    for (int c = 0; c < count; c++)
        fputs("rr", stream);
    fprintf(stream, "}\n\\hline\nlevel & $%s$", all->kind == STUDY_STEPS ? "\\Delta t" : "h");
    for (int c = 0; c < count; c++)
        latex_heading(stream, column[c]);
    fputs(" \\\\\n\\hline\n", stream);
    for (int level = 0; level <= study_finest(all); level++) {
        fputs(all->level[level].label, stream);
        latex_number(stream, "%.4g", all->level[level].size);
        for (int c = 0; c < count; c++) {
            latex_number(stream, "%.2e", column[c]->value[level]);
            latex_number(stream, "%.2f", shown_rate(column[c], level));
        }
        fputs(" \\\\\n", stream);
    }
    fputs("\\hline\n\\end{tabular}\n", stream);
}

/* More columns than fit are shared between two tabulars, one above the other. */
static void latex_errors(FILE *stream, const study *all)
{
    const study_column *shown[MAX_STUDY_COLUMNS];
    int count = 0;
    bool at_points = false;
    for (int c = 0; c < all->column_count; c++)
        if (study_has(all, &all->column[c])) {
            shown[count++] = &all->column[c];
            at_points |= all->column[c].at_points;
        }
    int above = count > MOST_COLUMNS ? (count + 1) / 2 : count;
    fputs("\\begin{table}\n\\centering\\small\\setlength{\\tabcolsep}{3pt}\n", stream);
    latex_columns(stream, all, shown, above);
    if (above < count) {
        fputs("\\par\\medskip\n", stream);
        latex_columns(stream, all, shown + above, count - above);
    }
    fprintf(stream, "\\caption{%s for ",
            all->against != AGAINST_NEXT ? "Errors" : "Differences from the next level");
    latex_text(stream, all->subject);
    fprintf(stream, ".%s}\n\\end{table}\n",
            at_points ? " A norm marked pts is taken at the given points only." : "");
}

static void latex_estimates(FILE *stream, const study *all)
{
    fputs("\n\\begin{table}\n\\centering\\small\n\\begin{tabular}{lrrrrl}\n\\hline\n"
          " & finest & observed order & extrapolated & GCI (\\%) & convergence \\\\\n\\hline\n",
          stream);
    for (const study_quantity *one = all->quantity; one < all->quantity + all->quantity_count;
         one++) {
        richardson_estimate estimate = study_extrapolate(all, one);
        latex_text(stream, one->name);
        latex_number(stream, "%#.7g", one->value[all->level_count - 1]);
        latex_number(stream, "%.2f", estimate.order);
        latex_number(stream, "%#.7g", estimate.limit);
        latex_number(stream, "%.3g", 100 * estimate.index);
        fprintf(stream, " & %s \\\\\n", APPROACH_NAMES[estimate.kind]);
    }
    fputs("\\hline\n\\end{tabular}\n\\caption{Richardson's extrapolation and the grid convergence "
          "index, from the three finest levels.}\n\\end{table}\n",
          stream);
}

static status write_latex(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const study *all = context;
    latex_errors(stream, all);
    if (all->quantity_count)
        latex_estimates(stream, all);
    return MHDREF_OK;
}

/* The dashed guide ends at the finest point. */
static void add_column(figure *plot, const study *all, const study_column *column, int colour)
{
    int last = study_finest(all);
    double slope = guide_slope(column), coarse = all->level->size, fine = all->level[last].size;
    char rates[64] = "";
    if (isfinite(shown_rate(column, last)))
        snprintf(rates, sizeof rates, isfinite(slope) ? ": rate %.2f (%.0f)" : ": rate %.2f",
                 column->rate[last], slope);
    static const char *const NORMS[2][2] = {{" in L²", " in H¹"},
                                            {" at points", " and ∇u at points"}};
    figure_series(plot, SERIES_MARKED, colour, "%s%s%s", column->field->symbol,
                  NORMS[column->at_points][column->has_gradient], rates);
    for (int level = 0; level <= last; level++)
        figure_point(plot, all->level[level].size, column->value[level]);
    if (isfinite(slope)) {
        figure_series(plot, SERIES_DASHED, colour, "%s", "");
        figure_point(plot, coarse, column->value[last] * pow(coarse / fine, slope));
        figure_point(plot, fine, column->value[last]);
    }
}

figure study_figure(const study *all)
{
    figure plot = {.x_label = all->kind == STUDY_STEPS ? "time step dt" : "cell size h",
                   .y_label =
                       all->against == AGAINST_NEXT ? "difference from the next level" : "error",
                   .log_x = true,
                   .log_y = true,
                   .ticks_at_points = true};
    for (int c = 0, colour = 0; c < all->column_count; c++)
        if (study_has(all, &all->column[c]))
            add_column(&plot, all, &all->column[c], colour++);
    return plot;
}

status study_save(const study *all, results_folder *folder, const listener *host, failure *why)
{
    TRY(folder_write(folder, "ladder.csv", write_csv, all, why));
    TRY(folder_write(folder, "ladder.tex", write_latex, all, why));
    figure plot = study_figure(all);
    return plot.series_count || plot.out_of_memory
               ? figure_save(&plot, folder, "convergence", host, why)
               : MHDREF_OK;
}
