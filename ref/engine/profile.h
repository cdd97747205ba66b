/* Where a run's time goes. */
#pragma once

#include "base/machine.h"

enum {
    PHASE_SETUP,    /* spaces, ordering, the start */
    PHASE_GEOMETRY, /* the moved mesh, materials, sources, loads; the plain engine's assembly */
    PHASE_FACTOR,   /* the factorisation, with the fast engine's cell matrices */
    PHASE_SOLVE,    /* triangular solves; all of the plain engine's iteration */
    PHASE_OPERATOR, /* products with the matrix */
    PHASE_KRYLOV,   /* the rest of FGMRES, and the first guess */
    PHASE_LEDGER,   /* with the Jacobian's bound and the checks */
    PHASE_COUNT,
    PHASE_NONE = PHASE_COUNT
};

/* flops and bytes are counted from the sizes of the main kernels; 0 where there is none. */
typedef struct {
    double seconds[PHASE_COUNT], flops[PHASE_COUNT], bytes[PHASE_COUNT];
    int factorisations, iterations;
    int phase; /* that is running, and since when */
    double since;
} profile;

/* Books the passing time to another phase, and returns the one that ends. PHASE_NONE stops the
 * watch. */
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

static inline void stopwatch_stop(profile *const *cost)
{
    stopwatch_switch(*cost, PHASE_NONE);
}

/* Starts the watch on a phase, and stops it on every way out of the block. */
#define TIME_PHASE(cost, phase)                                                                    \
    __attribute__((cleanup(stopwatch_stop))) profile *const timed_ = (cost);                       \
    stopwatch_switch(timed_, phase)
