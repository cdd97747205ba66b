/* One number for each of several cells, in one vector register. C's arithmetic works on it lane by
 * lane, so a formula written for one point serves that point of all those cells at once. */
#pragma once

#include "base/vec3.h"

#if defined(__AVX512F__)
enum { LANES = 8 };
#elif defined(__AVX__)
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    lanes at[3];
} vec3s;

typedef struct {
    vec3s row[3];
} mat3s;

/* vec3s_add, mat3s_det and so on: as in vec3.h. */
#define SCALAR lanes
#define VECTOR vec3s
#define MATRIX mat3s
#define VECTOR_OP(name) vec3s_##name
#define MATRIX_OP(name) mat3s_##name
#include "base/tensor_algebra.h"

static inline lanes lanes_of(double value)
{
    return value - (lanes){0};
}

static inline double lanes_sum(lanes values)
{
    double sum = 0;
    for (int lane = 0; lane < LANES; lane++)
        sum += values[lane];
    return sum;
}

static inline vec3 vec3s_lane(const vec3s *vectors, int lane)
{
    return (vec3){{vectors->at[0][lane], vectors->at[1][lane], vectors->at[2][lane]}};
}

static inline void vec3s_set_lane(vec3s *vectors, int lane, const double vector[3])
{
    for (int c = 0; c < 3; c++)
        ((double *)vectors)[c * LANES + lane] = vector[c];
}
