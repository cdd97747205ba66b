/* Numbers as text. */
#pragma once

#include "base/vec3.h"

/* strtod, for decimal numbers that may have Fortran's exponent (1.0D-3). It also reads nan and
 * inf, so callers decide about those. *end is `text` if there is no number. */
double number_read(const char *text, const char **end);

typedef struct {
    char text[32];
} number_text;

/* With enough digits to read back as the same double. */
number_text number_exact(double value);

/* "48 MB", "1.3 GB" */
number_text bytes_text(double bytes);

/* "0.42 s", "3 min 20 s", "2 h 05 min" */
number_text duration_text(double seconds);

/* "(0, 0.5, 1)" */
typedef struct {
    char text[104];
} place_text;
place_text point_text(vec3 point);
