/* tests/data/cases/brick.ini, for closed forms, and the way to test a guard from both sides. */
#ifndef SUPPORT_BRICK_H
#define SUPPORT_BRICK_H

#include "support/command.h"
#include "support/trial.h"

#define BRICK "tests/data/cases/brick.ini"

static const struct {
    double x, y, z, volume, surface, dt, reynolds, stuart, density, conductivity, viscosity;
    vec3 centre;
} brick = {0.6, 0.5, 0.4, 0.12, 1.48, 0.3, 2.5, 1.5, 1.8, 0.7, 0.9, {{0.5, 0.15, 0.9}}};

/* The setting of `a`. */
static inline const char *with_a(double value)
{
    return text_of("define.a=%.17g", value);
}

/* A guard has its limit at this `a`. With limit·(1 − margin) the case runs to its end and is not
 * told `words`. With limit·(1 + margin) it is, and all that it is told is returned. */
static inline const char *assert_limit(const char *const *settings, double limit, double margin,
                                       const char *words)
{
    const char *within = TOLD(BRICK, settings, SET(with_a(limit * (1 - margin))));
    ck_assert_msg(!strstr(within, words) && !strstr(within, "status "), "within the limit: %s",
                  within);
    const char *past = TOLD(BRICK, settings, SET(with_a(limit * (1 + margin))));
    ck_assert_msg(strstr(past, words), "past the limit, no \"%s\" in \"%s\"", words, past);
    return past;
}

#endif
