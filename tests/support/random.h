/* Seeded random numbers: a test sees the same ones each time it runs. */
#pragma once

#include "base/vec3.h"

/* In (−1, 1). */
double random_number(void);
vec3 random_vec3(void);
double *random_numbers(int count);

/* Inside the reference tetrahedron, with no barycentric coordinate below `margin`. */
vec3 random_reference_point(double margin);
