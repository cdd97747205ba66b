/* A scalar on a grid, in colour. */
#include "output/figures/figures.h"

#include "output/csv.h"
#include "output/figures/gnuplot.h"

#include <math.h>

/* More than a colour or an arrow can show, and few enough to keep the files small. */
enum { DIGITS = 4 };

static status write_data(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const figure_map *map = context;
    const char *names[] = {map->x_label, map->y_label, map->value_label, "across", "up"};
    const double *values[] = {map->x, map->y, map->value, map->arrow_x, map->arrow_y};
    int count = map->arrow_x ? 5 : 3;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, names, count);
    csv_end_row(&csv);
    for (int i = 0; i < map->rows * map->columns; i++) {
        if (map->as_surface && i > 0 && i % map->columns == 0)
            fputc('\n', stream); /* this is how gnuplot knows a surface's rows */
        for (int c = 0; c < count; c++)
            fprintf(stream, "%.*g%c", DIGITS, values[c][i], c + 1 < count ? ',' : '\n');
    }
    return MHDREF_OK;
}

/* Light shows the shape. Lines around the facets would make the SVG three times as large. */
static void write_surface(FILE *stream, const figure_map *map)
{
    gnuplot_label(stream, "xlabel", map->x_label, "offset 0,-0.8");
    gnuplot_label(stream, "ylabel", map->y_label, "offset 1,-0.4");
    gnuplot_label(stream, "zlabel", map->value_label, "offset -0.5,0");
    fputs("set view 58, 32, 0.95\n"
          "set xyplane 0.1\n"
          "set autoscale xfix\nset autoscale yfix\n"
          "set xtics offset 0,-0.4\nset ytics offset 0.8,-0.2\n"
          "unset colorbox\n"
          "set pm3d depthorder noborder lighting primary 0.45 specular 0\n"
          "splot data skip 1 using 1:2:3 with pm3d notitle\n",
          stream);
}

/* The longest arrow just reaches the next, unless all are far shorter than the value. */
static void write_arrows(FILE *stream, const figure_map *map)
{
    double longest = 0;
    for (int i = 0; i < map->rows * map->columns; i++)
        longest = fmax(longest, fmax(hypot(map->arrow_x[i], map->arrow_y[i]), map->value[i] / 2));
    if (!(longest > 0 && isfinite(longest)))
        return;
    int stride = map->arrow_stride;
    fprintf(stream,
            ", \\\n    half = %.*g, data skip 1 using (int($0) %% %d %% %d == %d && int($0) / %d "
            "%% %d == %d ? "
            "$1 - half*$4 : NaN):($2 - half*$5):(2*half*$4):(2*half*$5) \\\n"
            "    with vectors head nofilled size screen 0.012,20 linecolor rgb \"black\" notitle",
            DIGITS, stride * (map->x[1] - map->x[0]) / longest / 2, map->columns, stride,
            stride / 2, map->columns, stride, stride / 2);
}

/* To the pixels' outer edges. An edge that is nearly 0 would give the ticks many digits. */
static void write_range(FILE *stream, char axis, double first, double last, int count)
{
    double half = (last - first) / (count - 1) / 2, low = first - half, high = last + half;
    fprintf(stream, "set %crange [%g:%g]\n", axis, fabs(low) < half / 50 ? 0 : low,
            fabs(high) < half / 50 ? 0 : high);
}

static void write_plane(FILE *stream, const figure_map *map)
{
    gnuplot_label(stream, "xlabel", map->x_label, "");
    gnuplot_label(stream, "ylabel", map->y_label, "");
    gnuplot_label(stream, "cblabel", map->value_label, "offset 1,0");
    int last = map->rows * map->columns - 1;
    write_range(stream, 'x', map->x[0], map->x[last], map->columns);
    write_range(stream, 'y', map->y[0], map->y[last], map->rows);
    fputs("set size ratio -1\n"
          "set tics out nomirror scale 0.5\n"
          "set lmargin at screen 0.17\nset rmargin at screen 0.72\n"
          "plot data skip 1 using 1:2:3 with image notitle",
          stream);
    if (map->arrow_x)
        write_arrows(stream, map);
    fputc('\n', stream);
}

static void write_commands(FILE *stream, const void *context)
{
    const figure_map *map = context;
    gnuplot_label(stream, "title", map->title, "");
    /* Darker with the value, and light enough throughout for black arrows. */
    fputs("set palette defined (0 \"#fffbe6\", 1 \"#fedd84\", 2 \"#fb9a3c\", 3 \"#d7301f\")\n",
          stream);
    (map->as_surface ? write_surface : write_plane)(stream, map);
}

status figure_map_save(const figure_map *map, results_folder *folder, const char *name,
                       const listener *host, failure *why)
{
    enum { WIDTH = 480, PLANE_WIDTH = 264, MARGINS = 120 };
    if (map->columns < 2 || map->rows < 2)
        return REFUSE(why, "the map %s needs two points in each direction", name);
    int last = map->rows * map->columns - 1;
    double aspect = (map->y[last] - map->y[0]) / (map->x[last] - map->x[0]);
    gnuplot_drawing drawing = {
        name,       WIDTH,          MARGINS + (int)(PLANE_WIDTH * fmin(fmax(aspect, 0.5), 2)),
        write_data, write_commands, map};
    if (map->as_surface)
        drawing = (gnuplot_drawing){name, 640, 480, write_data, write_commands, map};
    return gnuplot_save(&drawing, folder, host, why);
}
