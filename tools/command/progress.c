#include "command/progress.h"

#include "base/machine.h"
#include "base/number.h"

#include <stdio.h>
#include <unistd.h>

progress progress_begin(const char *label, int first, int last)
{
    double now = machine_seconds();
    return (progress){label, first, last, now, now, isatty(STDERR_FILENO), false};
}

void progress_update(progress *meter, int step)
{
    double now = machine_seconds(), spent = now - meter->began;
    double pause = meter->on_terminal ? 0.2 : fmin(300, fmax(1, spent / 4));
    if (now - meter->shown < pause || step <= meter->first || step >= meter->last)
        return;
    meter->shown = now;
    meter->visible = meter->on_terminal;
    fflush(stdout);
    fprintf(stderr, "%s%s%sstep %d of %d, %s left%s", meter->on_terminal ? "\r\033[K" : "",
            meter->label ? meter->label : "", meter->label ? ": " : "", step, meter->last,
            duration_text(spent * (meter->last - step) / (step - meter->first)).text,
            meter->on_terminal ? "" : "\n");
}

void progress_show(void *context, int step, int last)
{
    progress *meter = context;
    if (last != meter->last) { /* another run has begun, whose steps cost otherwise */
        progress_end(meter);
        *meter = progress_begin(meter->label, step, last);
    }
    progress_update(meter, step);
}

void progress_end(progress *meter)
{
    if (meter->visible)
        fputs("\r\033[K", stderr);
    meter->visible = false;
}
