/* Derivatives by differences, to check those that the library takes by formula. */
#ifndef SUPPORT_DERIVATIVE_H
#define SUPPORT_DERIVATIVE_H

#include "base/vec3.h"

/* The stencil reaches this far from the point along each axis. */
#define STENCIL_REACH 0.12

/* ∂fᵢ/∂xⱼ by central differences that are exact up to degree 12. */
mat3 differentiate(vec3 (*f)(const void *context, vec3 point), const void *context, vec3 point);

#endif
