/* Series of points against two axes. */
#include "output/figures/figures.h"

#include "output/csv.h"
#include "output/figures/gnuplot.h"

#include <math.h>
#include <stdarg.h>

enum { WIDTH = 640, PLOT_HEIGHT = 400, LEGEND_ROW_HEIGHT = 22, LEGEND_CHARACTERS = 70 };

/* gnuplot's arithmetic on a range overflows near the largest double. */
#define LARGEST_SHOWN 1e150

typedef struct figure_series {
    char name[256];
    series_style style;
    int colour, first, count;
} series;

void figure_series(figure *plot, series_style style, int colour, const char *name_format, ...)
{
    series *all = pool_grow(&plot->memory, plot->series, plot->series_count + 1U, sizeof *all);
    if (!all) {
        plot->out_of_memory = true;
        return;
    }
    plot->series = all;
    series *added = &all[plot->series_count++];
    *added = (series){.style = style, .colour = colour, .first = plot->point_count};
    va_list arguments;
    va_start(arguments, name_format);
    vsnprintf(added->name, sizeof added->name, name_format, arguments);
    va_end(arguments);
}

void figure_point(figure *plot, double x, double y)
{
    if (plot->out_of_memory)
        return;
    double(*all)[2] = pool_grow(&plot->memory, plot->point, plot->point_count + 1U, sizeof *all);
    if (!all) {
        plot->out_of_memory = true;
        return;
    }
    plot->point = all;
    all[plot->point_count][0] = x;
    all[plot->point_count++][1] = y;
    plot->series[plot->series_count - 1].count++;
}

static status write_data(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const figure *plot = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, (const char *[]){plot->x_label, plot->y_label, "series"}, 3);
    csv_end_row(&csv);
    for (const series *line = plot->series; line < plot->series + plot->series_count; line++) {
        for (int i = line->first; i < line->first + line->count; i++) {
            csv_numbers(&csv, plot->point[i], 2);
            csv_text(&csv, line->name);
            csv_end_row(&csv);
        }
    }
    return MHDREF_OK;
}

static bool is_shown(const figure *plot, int point)
{
    double x = plot->point[point][0], y = plot->point[point][1];
    return fabs(x) < LARGEST_SHOWN && fabs(y) < LARGEST_SHOWN &&
           (!plot->log_x || x > 1 / LARGEST_SHOWN) && (!plot->log_y || y > 1 / LARGEST_SHOWN);
}

static int shown_count(const figure *plot, int first, int count)
{
    int shown = 0;
    for (int i = first; i < first + count; i++)
        shown += is_shown(plot, i);
    return shown;
}

typedef struct {
    double low, high;
} range;

static range shown_range(const figure *plot, int axis)
{
    range span = {INFINITY, -INFINITY};
    for (int i = 0; i < plot->point_count; i++)
        if (is_shown(plot, i))
            span = (range){fmin(span.low, plot->point[i][axis]),
                           fmax(span.high, plot->point[i][axis])};
    return span.low <= span.high ? span : (range){1, 1};
}

static void set_range(FILE *stream, char axis, double low, double high)
{
    fprintf(stream, "set %crange [%.12g:%.12g]\n", axis, low, high);
}

/* Whole decades, with no more marks than can be read. */
static void set_decades(FILE *stream, char axis, range span)
{
    double low = floor(log10(span.low) - 0.01), high = ceil(log10(span.high) + 0.01);
    int stride = (int)ceil((high - low) / 9);
    fprintf(stream, "set logscale %c\nset format %c \"10^{%%T}\"\nset %ctics 1e%d\n", axis, axis,
            axis, stride);
    if (stride > 1)
        fprintf(stream, "unset m%ctics\n", axis);
    set_range(stream, axis, pow(10, stride * floor(low / stride)),
              pow(10, stride * ceil(high / stride)));
}

static void set_linear(FILE *stream, char axis, range span)
{
    double size = fmax(fabs(span.low), fabs(span.high));
    if (size < 1 / LARGEST_SHOWN)
        set_range(stream, axis, -1, 1);
    else if (span.high - span.low < 1e-4 * size)
        set_range(stream, axis, span.low - size / 10, span.high + size / 10);
    else if (axis == 'x')
        set_range(stream, axis, span.low, span.high);
}

static void set_ticks_at_points(FILE *stream, const figure *plot, range span)
{
    const char *separator = "";
    fputs("set xtics (", stream);
    for (int i = 0; i < plot->series[0].count; i++) {
        double x = plot->point[i][0];
        if (!isfinite(x))
            continue;
        fprintf(stream, "%s\"%.4g\" %.17g", separator, x, x);
        separator = ", ";
    }
    fputs(")\nset logscale x\n", stream);
    set_range(stream, 'x', span.low / 1.2, span.high * 1.2);
}

static void set_axes(FILE *stream, const figure *plot)
{
    range x = shown_range(plot, 0), y = shown_range(plot, 1);
    if (plot->to_scale) { /* a narrow drawing has no room for its marks */
        double margin = fmax(0, (y.high - y.low) - (x.high - x.low)) / 2;
        x = (range){x.low - margin, x.high + margin};
    }
    if (plot->ticks_at_points && plot->log_x && plot->series_count > 0 && plot->series[0].count > 0)
        set_ticks_at_points(stream, plot, x);
    else
        (plot->log_x ? set_decades : set_linear)(stream, 'x', x);
    (plot->log_y ? set_decades : set_linear)(stream, 'y', y);
}

/* The legend stands below the plot, where it covers nothing. */
static int legend_rows(const figure *plot)
{
    enum { SAMPLE_CHARACTERS = 6 };
    int entries = 0, widest = 0;
    for (const series *line = plot->series; line < plot->series + plot->series_count; line++) {
        int width = gnuplot_string_width(line->name);
        entries += width > 0;
        widest = width > widest ? width : widest;
    }
    int columns = LEGEND_CHARACTERS / (widest + SAMPLE_CHARACTERS);
    return (entries + columns - 1) / columns;
}

static int height_of(const figure *plot)
{
    return (plot->to_scale ? 560 : PLOT_HEIGHT) + LEGEND_ROW_HEIGHT * legend_rows(plot);
}

static void write_style(FILE *stream, const series *line)
{
    /* Okabe and Ito's palette, which readers with any colour vision can tell apart. */
    static const char *const COLOURS[] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                          "e69f00", "56b4e9", "000000", "999933"};
    static const int FILLED_MARKS[] = {7, 5, 9, 13, 11, 15};
    int index = line->colour < 0 ? 0 : line->colour;
    int mark = FILLED_MARKS[index % LENGTH(FILLED_MARKS)];
    if (line->style == SERIES_DASHED)
        fputs("lines dashtype (6, 4) linewidth 1.2", stream);
    else if (line->style == SERIES_THIN)
        fputs("lines linewidth 0.6", stream);
    else if (line->style == SERIES_MARKS)
        fprintf(stream, "points pointtype %d pointsize 1.2 linewidth 1.2", mark - 1);
    else if (line->style == SERIES_MARKED || line->count == 1)
        fprintf(stream, "linespoints pointtype %d pointsize 0.6 linewidth 2", mark);
    else
        fputs("lines linewidth 2", stream);
    fprintf(stream, " linecolor rgb \"#%s\"",
            line->colour < 0 ? "666666" : COLOURS[index % LENGTH(COLOURS)]);
}

static void write_plot(FILE *stream, const figure *plot)
{
    fputs("plot NaN notitle", stream);
    for (const series *line = plot->series; line < plot->series + plot->series_count; line++) {
        if (shown_count(plot, line->first, line->count) == 0)
            continue;
        fprintf(stream, ", \\\n    data skip 1 every ::%d::%d using (%s($1)):(%s($2)) with ",
                line->first, line->first + line->count - 1, plot->log_x ? "positive" : "finite",
                plot->log_y ? "positive" : "finite");
        write_style(stream, line);
        fputs(" title ", stream);
        gnuplot_string(stream, line->name);
    }
    fputc('\n', stream);
}

static void write_commands(FILE *stream, const void *context)
{
    const figure *plot = context;
    gnuplot_label(stream, "title", plot->title, "");
    gnuplot_label(stream, "xlabel", plot->x_label, "offset 0,0.7");
    gnuplot_label(stream, "ylabel", plot->y_label, "");
    set_axes(stream, plot);
    int rows = legend_rows(plot), height = height_of(plot);
    fputs(plot->to_scale ? "set size ratio -1\nset autoscale yfix\nset tics out nomirror\n"
                         : "set grid linetype 1 linecolor rgb \"#e4e4e4\"\n",
          stream);
    fprintf(stream,
            "set rmargin 4\n"
            "set bmargin at screen %d./%d\n"
            "set key at screen 0.53,%d./%d center top vertical maxrows %d Left reverse samplen 2 "
            "noenhanced\n"
            "finite(v) = abs(v) < 1e150 ? v : NaN\n"
            "positive(v) = v > 1e-150 ? finite(v) : NaN\n",
            70 + rows * LEGEND_ROW_HEIGHT, height, 8 + rows * LEGEND_ROW_HEIGHT, height,
            rows ? rows : 1);
    if (shown_count(plot, 0, plot->point_count) == 0)
        fputs("set label \"no value that these axes can show\" at graph 0.5,0.6 center\n", stream);
    write_plot(stream, plot);
}

status figure_save(figure *plot, results_folder *folder, const char *name, const listener *host,
                   failure *why)
{
    gnuplot_drawing drawing = {name, WIDTH, height_of(plot), write_data, write_commands, plot};
    status outcome =
        plot->out_of_memory ? OUT_OF_MEMORY(why) : gnuplot_save(&drawing, folder, host, why);
    pool_release(&plot->memory);
    return outcome;
}
