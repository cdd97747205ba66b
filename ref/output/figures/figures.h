/* A figure is four files: NAME.csv holds its data, NAME.gp is a gnuplot script that reads them,
 * and NAME.svg and NAME.pdf are what the script draws. All labels are plain text in UTF-8, shown
 * as they are, whatever they hold.
 *
 *     figure plot = {.title = "Decay", .x_label = "time", .y_label = "energy", .log_y = true};
 *     figure_series(&plot, SERIES_LINE, 0, "wall %s", name);
 *     figure_point(&plot, x, y); …
 *     TRY(figure_save(&plot, &folder, "decay", host, why));
 */
#pragma once

#include "output/folder.h"

typedef enum {
    SERIES_LINE,
    SERIES_MARKED, /* a line through marks */
    SERIES_MARKS,  /* large open marks, which can stand on top of another series */
    SERIES_DASHED, /* a guide: a limit, or an expected slope */
    SERIES_THIN
} series_style;

/* Other colours count from 0, and repeat after eight. */
enum { COLOUR_GREY = -1 };

typedef struct {
    const char *title, *x_label, *y_label; /* the title may be null */
    bool log_x, log_y;
    bool ticks_at_points; /* a logarithmic x axis is marked at the first series' values */
    bool to_scale;        /* a drawing in a plane: both axes have one scale, and no grid */

    /* The rest is filled by the functions below. */
    pool memory;
    bool out_of_memory;
    int series_count, point_count;
    struct figure_series *series;
    double (*point)[2];
} figure;

/* For a figure whose block may be left before figure_save. */
#define SCRATCH_FIGURE __attribute__((cleanup(figure_release))) figure
static inline void figure_release(figure *plot)
{
    pool_release(&plot->memory);
}

/* A line, with marks if its points are few. */
static inline series_style line_style(ptrdiff_t points)
{
    return points < 12 ? SERIES_MARKED : SERIES_LINE;
}

/* Starts a series. One with an empty name has no entry in the legend. */
void figure_series(figure *plot, series_style style, int colour, const char *name_format, ...)
    __attribute__((format(printf, 4, 5)));

/* Adds to the last series. What an axis cannot show (NaN, or 0 on a logarithmic one) stays in the
 * CSV and leaves a gap in the drawing. */
void figure_point(figure *plot, double x, double y);

/* Writes and draws the figure in a claimed folder, and releases it whether or not that
 * succeeds. A failed allocation in the calls above is reported here. Without gnuplot the data and
 * the script are written, `host` (which may be null) is told what to install, and the call
 * succeeds. `name` is a file name of letters, digits, '-', '_' and '.'. */
status figure_save(figure *plot, results_folder *folder, const char *name, const listener *host,
                   failure *why);

/* A scalar on a grid of points, in colour. */
typedef struct {
    const char *title, *x_label, *y_label, *value_label;
    int columns, rows;
    const double *x, *y, *value; /* rows × columns each, row by row */
    /* A vector in the plane, drawn at every `arrow_stride`-th point; null for none. */
    const double *arrow_x, *arrow_y;
    int arrow_stride;
    bool as_surface; /* the value is a height, and is seen in perspective */
} figure_map;

status figure_map_save(const figure_map *map, results_folder *folder, const char *name,
                       const listener *host, failure *why);
