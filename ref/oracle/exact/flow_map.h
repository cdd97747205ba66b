/* The paths of material points in a case's [exact] velocity. */
#ifndef ORACLE_EXACT_FLOW_MAP_H
#define ORACLE_EXACT_FLOW_MAP_H

#include "problem/problem.h"

enum { MOST_PATHS = 64 };

/* Where at most MOST_PATHS points that started at `start` are at `time`. NaN for a path that
 * cannot be followed. */
status flow_map_forward(const mhd_problem *problem, int count, const vec3 *start, double time,
                        vec3 *position, failure *why);

/* Its inverse. */
status flow_map_back(const mhd_problem *problem, int count, const vec3 *position, double time,
                     vec3 *start, failure *why);

#endif
