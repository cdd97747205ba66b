#include "support/derivative.h"

enum { HALF_WIDTH = 6 };

mat3 differentiate(vec3 (*f)(const void *context, vec3 point), const void *context, vec3 point)
{
    const double spacing = STENCIL_REACH / HALF_WIDTH;
    mat3 columns = {{{{0}}}};
    for (int axis = 0; axis < 3; axis++) {
        double ratio = -1; /* (−1)ᵐ⁺¹ n!² / ((n − m)! (n + m)!) for the half-width n */
        for (int m = 1; m <= HALF_WIDTH; m++) {
            ratio *= -(double)(HALF_WIDTH - m + 1) / (HALF_WIDTH + m);
            vec3 ahead = point, behind = point;
            ahead.at[axis] += m * spacing;
            behind.at[axis] -= m * spacing;
            columns.row[axis] = vec3_add_scaled(columns.row[axis], ratio / (m * spacing),
                                                vec3_sub(f(context, ahead), f(context, behind)));
        }
    }
    return mat3_transpose(columns);
}
