/* A table of rates as CSV, as LaTeX that needs no package, and as a figure. */
#include "oracle/convergence/rates.h"

#include "output/csv.h"
#include "output/figures/plots.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What fits in 16 cm with room to spare. */
enum { LONGEST_WORD = 20, MOST_COLUMNS = 4 };

const char *const RATES_FILES[] = {"ladder.csv", "ladder.json", NULL};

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
    const rate_table *rates = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, HEADER, LENGTH(HEADER));
    csv_end_row(&csv);
    for (const rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++)
        for (int level = 0; level < rates->level_count && rates_measured(rates, column); level++) {
            double guide = isnan(column->theory) ? column->expected : column->theory;
            csv_texts(&csv, (const char *const[]){rates->kind, rates->against, rates->label[level]},
                      3);
            csv_number(&csv, rates->size[level]);
            csv_text(&csv, column->name);
            csv_number(&csv, column->value[level]);
            csv_optional(&csv, column->is_exact ? NAN : column->rate[level]);
            csv_optional(&csv, column->is_exact ? NAN : guide);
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

static void latex_heading(FILE *stream, const rate_column *column)
{
    int length = (int)strcspn(column->name, "_");
    bool has_gradient = strstr(column->name, "_h1");
    fprintf(stream, " & $\\|e_{%s%.*s}\\|_{%s}$ & rate", length > 1 ? "\\" : "", length,
            column->name[0] == 'j' ? "J" : column->name,
            column->at_points ? (has_gradient ? "1,\\mathrm{pts}" : "\\mathrm{pts}")
                              : (has_gradient ? "H^1" : "L^2"));
}

static void latex_columns(FILE *stream, const rate_table *rates, const rate_column **column,
                          int count)
{
    fputs("\\begin{tabular}{lr", stream);
    for (int c = 0; c < count; c++)
        fputs("rr", stream);
    fprintf(stream, "}\n\\hline\nlevel & $%s$", strcmp(rates->kind, "steps") ? "h" : "\\Delta t");
    for (int c = 0; c < count; c++)
        latex_heading(stream, column[c]);
    fputs(" \\\\\n\\hline\n", stream);
    for (int level = 0; level < rates->level_count; level++) {
        fputs(rates->label[level], stream);
        latex_number(stream, "%.4g", rates->size[level]);
        for (int c = 0; c < count; c++) {
            latex_number(stream, "%.2e", column[c]->value[level]);
            latex_number(stream, "%.2f", column[c]->is_exact ? NAN : column[c]->rate[level]);
        }
        fputs(" \\\\\n", stream);
    }
    fputs("\\hline\n\\end{tabular}\n", stream);
}

/* More columns than fit are shared between two tabulars, one above the other. */
static void latex_errors(FILE *stream, const rate_table *rates)
{
    const rate_column *shown[MAX_RATE_COLUMNS];
    int count = 0;
    bool at_points = false;
    for (int c = 0; c < rates->column_count; c++)
        if (rates_measured(rates, &rates->column[c])) {
            shown[count++] = &rates->column[c];
            at_points |= rates->column[c].at_points;
        }
    int above = count > MOST_COLUMNS ? (count + 1) / 2 : count;
    fputs("\\begin{table}\n\\centering\\small\\setlength{\\tabcolsep}{3pt}\n", stream);
    latex_columns(stream, rates, shown, above);
    if (above < count) {
        fputs("\\par\\medskip\n", stream);
        latex_columns(stream, rates, shown + above, count - above);
    }
    fprintf(stream, "\\caption{%s for ",
            strcmp(rates->against, "next") ? "Errors" : "Differences from the next level");
    latex_text(stream, rates->subject);
    fprintf(stream, ".%s}\n\\end{table}\n",
            at_points ? " A norm marked pts is taken at the given points only." : "");
}

static void latex_estimates(FILE *stream, const rate_table *rates)
{
    fputs("\n\\begin{table}\n\\centering\\small\n\\begin{tabular}{lrrrrl}\n\\hline\n"
          " & finest & observed order & extrapolated & GCI (\\%) & convergence \\\\\n\\hline\n",
          stream);
    for (const rate_quantity *own = rates->quantity; own < rates->quantity + rates->quantity_count;
         own++) {
        richardson_estimate estimate = rates_extrapolate(rates, own);
        latex_text(stream, own->name);
        latex_number(stream, "%#.7g", own->value[rates->run_count - 1]);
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
    const rate_table *rates = context;
    latex_errors(stream, rates);
    if (rates->quantity_count)
        latex_estimates(stream, rates);
    return MHDREF_OK;
}

status rates_save(const rate_table *rates, results_folder *folder, const listener *host,
                  failure *why)
{
    char path[PATH_SIZE];
    TRY(folder_write(folder, "ladder.csv", write_csv, rates, why));
    TRY(folder_write(folder, "ladder.tex", write_latex, rates, why));
    TRY(file_join(path, folder->path, "ladder.csv", why));
    table sheet = {0};
    status result = table_read(&sheet, path, NULL, why);
    if (result == MHDREF_OK && sheet.row_count)
        result = plot_ladder(&sheet, &(plot_target){folder, host, "", NULL}, NULL, why);
    table_release(&sheet);
    return result;
}
