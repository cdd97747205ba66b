/* Norms of the difference between two runs of one case, at the same material points. */
#ifndef ORACLE_CONVERGENCE_RUN_DIFFERENCE_H
#define ORACLE_CONVERGENCE_RUN_DIFFERENCE_H

#include "run/errors.h"

/* What a ladder measures: the errors of run/errors.h, and then the flow map in L², which only
 * differences have. */
enum { MEASURE_FLOW_MAP = ERROR_COUNT, MEASURE_COUNT };

/* Integrates on the mesh of `fine`. */
status run_difference(const simulation *fine, const simulation *coarse, double norm[MEASURE_COUNT],
                      failure *why);

#endif
