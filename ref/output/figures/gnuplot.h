/* What all kinds of figure share: the frame of a script, and running it. */
#pragma once

#include "output/folder.h"

typedef struct {
    const char *name;
    int width, height; /* in pixels of the SVG */
    file_content data;
    /* Writes the settings and one plot command, which reads the file named by the variable `data`
     * and skips its header. */
    void (*commands)(FILE *stream, const void *context);
    const void *context;
} gnuplot_drawing;

/* As figure_save. */
status gnuplot_save(const gnuplot_drawing *drawing, results_folder *folder, const listener *host,
                    failure *why);

/* A string in which gnuplot runs and expands nothing. A long text ends in an ellipsis. */
void gnuplot_string(FILE *stream, const char *text);

/* The number of characters that gnuplot_string shows. */
int gnuplot_string_width(const char *text);

/* As in `set xlabel "text" noenhanced`. A null text sets nothing. */
void gnuplot_label(FILE *stream, const char *which, const char *text, const char *options);
