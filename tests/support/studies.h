/* Convergence studies inside a test, on shuffled meshes. */
#pragma once

#include "oracle/convergence/convergence.h"
#include "support/trial.h"

/* How far a rate may fall below theory: on the coarse pairs of `make check`, and on fine ones. */
#define COARSE_SLACK 0.4
#define FINE_SLACK 0.15

/* `levels` ends with a 0, and `settings` may be null. */
const case_study *run_study(const char *path, int order, study_kind kind, const int *levels,
                            const char *const *settings);

/* The same for a plan that has its path and its levels. */
const case_study *run_study_plan(study_plan plan, int order, const char *const *settings);

#define LEVELS(...) ((const int[]){__VA_ARGS__, 0})

/* Of one of the measures, between the two finest levels. */
double finest_rate(const case_study *result, int measure);

/* Claims every rate of the finest pair. */
void claim_rates(const char *what, const case_study *result, double slack);
