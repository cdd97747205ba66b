/* Small random cases with real materials, across all kinds of wall, region and motion. */
#pragma once

#include "base/vec3.h"

/* How a case in SI units is written down. */
typedef struct {
    double length, time, mass, current; /* the numbers that 1 m, 1 s, 1 kg and 1 A have */
    mat3 turn;
    vec3 shift;                 /* in sizes of the case */
    double pressure, potential; /* added to the walls' data, in Pa and V */
} case_frame;

extern const case_frame SI_FRAME;

/* The text of the case that a seed draws. It lasts until the test ends. */
const char *random_case(unsigned long seed, const case_frame *frame);

static inline double pascal_in(const case_frame *frame)
{
    return frame->mass / (frame->length * frame->time * frame->time);
}

static inline double volt_in(const case_frame *frame)
{
    return frame->mass * pow(frame->length, 2) / (frame->current * pow(frame->time, 3));
}
