/* Tests each equation of each step on the other code's own values, so that an error in one step
 * does not show in the next. It needs samples that determine the solution. */
#ifndef ORACLE_EQUATIONS_STEP_CHECK_H
#define ORACLE_EQUATIONS_STEP_CHECK_H

#include "oracle/equations/failed_check.h"

bool step_check_serves(const mhd_problem *problem);

/* Fills a zeroed result, whose arrays `memory` owns. It stays empty unless the samples are complete
 * and the test serves the problem. */
status check_steps(step_check *result, pool *memory, const mhd_problem *problem,
                   const sample_set *samples, const gap_set *gaps, double tolerance, failure *why);

static inline bool step_check_ran(const step_check *result)
{
    return result->steps || result->failure_count;
}

#endif
