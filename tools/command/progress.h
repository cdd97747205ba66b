/* Progress on standard error, with the time left: one line that is redrawn on a terminal, and
 * plain lines, ever further apart, in a log. Short work prints nothing. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *label; /* may be null */
    int first, last;
    double began, shown;
    bool on_terminal, visible;
} progress;

/* For work that stands at step `first` and ends at step `last`. */
progress progress_begin(const char *label, int first, int last);
void progress_update(progress *meter, int step);

/* The same as a callback, whose context is the meter. */
void progress_show(void *context, int step, int last);

/* Clears the terminal's line. */
void progress_end(progress *meter);
