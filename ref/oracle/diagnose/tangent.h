/* A rerun with some changes, and beside it the runs with a little more of each of some others.
 *
 * Such a run differs from the first by O(ε), and so does its matrix. One Newton step from the first
 * run's solution, with that run's factors, therefore solves its step to O(ε²). That takes a
 * residual and no assembly. */
#ifndef ORACLE_DIAGNOSE_TANGENT_H
#define ORACLE_DIAGNOSE_TANGENT_H

#include "oracle/diagnose/change.h"
#include "oracle/match/gaps.h"

typedef struct {
    change_set changes;
    bool failed;
    double (*delta)[VALUE_COUNT]; /* as in a gap, for each row; the caller allocates it */
} nearby_run;

/* With `ale`, the mesh has equations of its own. */
static inline bool has_tangents(const mhd_problem *problem)
{
    return !problem_has_mesh_velocity(problem);
}

/* As gaps_measure, for a problem with changes. The nearby runs must have the same walls and start.
 * With none, any engine may serve. */
status changed_gaps(gap_set *gaps, const mhd_problem *problem, const change_set *changes,
                    const sample_set *samples, gap_plan plan, nearby_run *nearby, int count,
                    failure *why);

#endif
