/* Books the passing time to one phase after another. */
#ifndef SCHEME_STOPWATCH_H
#define SCHEME_STOPWATCH_H

#include "base/machine.h"
#include "scheme/simulation.h"

/* Returns the phase that ends. PHASE_NONE stops the watch. */
static inline int stopwatch_switch(profile *cost, int phase)
{
    double now = machine_seconds();
    int ended = cost->phase;
    if (ended != PHASE_NONE)
        cost->seconds[ended] += now - cost->since;
    cost->phase = phase;
    cost->since = now;
    return ended;
}

#endif
