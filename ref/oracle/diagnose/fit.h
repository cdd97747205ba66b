/* The amounts of some changes that reproduce the samples best: Gauss–Newton on cheap reruns. */
#ifndef ORACLE_DIAGNOSE_FIT_H
#define ORACLE_DIAGNOSE_FIT_H

#include "oracle/diagnose/screen.h"

typedef struct {
    change_set changes;
    double misfit;                  /* infinite if no rerun got through */
    double effect[MAX_CHANGES + 1]; /* of each change, in the same measure */
} hypothesis;

/* Least squares in the directions `which`, of which there are at most MAX_CHANGES. One that the
 * earlier ones span gets no step. Returns the misfit that is left. */
double linear_fit(const linear_model *linear, const int *which, int count, double *step);

/* Adds a step of least squares to a change's amount, bent where the response is far from linear. */
void take_step(change_set *changes, const scheme_change *by, double step);

/* Improves the amounts of `fitted`. It gives up as soon as they are plainly worse than `to_beat`.
 */
status fit_amounts(screen *cheap, hypothesis *fitted, double to_beat, failure *why);

#endif
