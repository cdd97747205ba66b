/* Which steps are checked and drawn, and how a shorter one is advised. */
#pragma once

#include "problem/problem.h"

/* An advised step is at most this share of the longest stable one, which leaves room for the cells
 * to shrink. */
#define SAFE_SHARE 0.7

/* Checks that are costly are made in steps 1, 2, 4, 8 … and the last. */
static inline bool is_checked_step(const mhd_problem *problem, int step)
{
    return !(step & (step - 1)) || step == problem->step_count;
}

/* The least of 2, 4, 5, 10, 20 … that reaches `least`. A dt divided by it is still a short decimal,
 * and still divides `end`. */
static inline double round_divisor(double least)
{
    double decade = pow(10, floor(log10(least))), rest = least / decade;
    return decade * (rest <= 2 ? 2 : rest <= 4 ? 4 : rest <= 5 ? 5 : 10);
}

/* Steps that are multiples of this have an outline. It doubles as the run goes on, so that any run
 * has 8 to 16 evenly spaced outlines, whatever its end. */
static inline int outline_stride(int step)
{
    int stride = 1;
    while (step / stride >= 16)
        stride *= 2;
    return stride;
}
