/* A field is a few formulas of x, x0 and t, compiled together for evaluation at many points. */
#pragma once

#include "base/status.h"
#include "base/vec3.h"

#include <stdbool.h>

typedef struct field field;

int field_components(const field *f);

/* Whether it is the same everywhere and at all times. */
bool field_is_constant(const field *f);

bool field_varies_in_space(const field *f);
bool field_varies_in_time(const field *f);

/* Where the user wrote it, for messages: "case.ini:12: density". */
const char *field_origin(const field *f);

/* values[i * components + c] is component c at the point that started at start[i] and is now at
 * position[i]. A value that is not finite is bad input: the message names the formula's place and
 * the point. It allocates nothing. */
status field_evaluate(const field *f, int count, const vec3 *position, const vec3 *start,
                      double time, double *values, failure *why);

typedef struct {
    double low, high;
} value_range;

/* Bounds each component of a field that varies in space, for all points within a box, that started
 * within another. `room` holds field_bounds_room intervals. */
int field_bounds_room(const field *f);
void field_bounds(const field *f, const value_range position[3], const value_range start[3],
                  double time, value_range *room, value_range *bounds);
