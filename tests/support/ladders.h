/* Ladders inside a test, on shuffled meshes. */
#ifndef SUPPORT_LADDERS_H
#define SUPPORT_LADDERS_H

#include "oracle/convergence/ladder.h"
#include "support/trial.h"

/* How far a rate may fall below theory: on the coarse pairs of `make check`, and on fine ones. */
#define COARSE_SLACK 0.4
#define FINE_SLACK 0.15

/* `levels` ends with a 0, and `settings` may be null. */
const ladder *climb(const char *path, int order, ladder_kind kind, const int *levels,
                    const char *const *settings);

/* The same for a plan that has its path and its levels. */
const ladder *climb_plan(ladder_plan plan, int order, const char *const *settings);

#define LEVELS(...) ((const int[]){__VA_ARGS__, 0})

/* Claims every rate of the finest pair. */
void claim_rates(const char *what, const ladder *result, double slack);

#endif
