/* 3-vectors and 3×3 matrices. */
#pragma once

#include <math.h>

typedef struct {
    double at[3];
} vec3;

typedef struct {
    vec3 row[3];
} mat3;

/* vec3_add, vec3_sub, vec3_scale, vec3_add_scaled, vec3_dot, vec3_cross, mat3_apply,
 * mat3_apply_transposed, mat3_transpose, mat3_multiply, mat3_cofactor, mat3_det, mat3_trace and
 * mat3_contract. */
#define SCALAR double
#define VECTOR vec3
#define MATRIX mat3
#define VECTOR_OP(name) vec3_##name
#define MATRIX_OP(name) mat3_##name
#include "base/tensor_algebra.h"

static inline double vec3_norm(vec3 a)
{
    return sqrt(vec3_dot(a, a));
}

static inline vec3 vec3_at(const double *numbers)
{
    return (vec3){{numbers[0], numbers[1], numbers[2]}};
}

/* Row by row. */
static inline mat3 mat3_at(const double *numbers)
{
    return (mat3){{vec3_at(numbers), vec3_at(numbers + 3), vec3_at(numbers + 6)}};
}

/* a without its part along a unit normal */
static inline vec3 vec3_tangential(vec3 a, vec3 normal)
{
    return vec3_add_scaled(a, -vec3_dot(a, normal), normal);
}

/* The least and the greatest of each coordinate, over at least one point. */
static inline void box_around(const vec3 *point, int count, vec3 *low, vec3 *high)
{
    *low = *high = point[0];
    for (int i = 1; i < count; i++)
        for (int c = 0; c < 3; c++) {
            low->at[c] = fmin(low->at[c], point[i].at[c]);
            high->at[c] = fmax(high->at[c], point[i].at[c]);
        }
}

/* s I */
static inline mat3 mat3_diagonal(double s)
{
    return (mat3){{{{s, 0, 0}}, {{0, s, 0}}, {{0, 0, s}}}};
}

/* (m + mᵀ)/2 */
static inline mat3 mat3_symmetric(mat3 m)
{
    return mat3_scale(mat3_add_scaled(m, 1, mat3_transpose(m)), 0.5);
}

/* fmax that keeps a NaN, so that a worst value cannot hide one. */
static inline double worst_of(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}
