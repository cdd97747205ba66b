/* tests/data/cases/brick.ini, for closed forms, and the way to test a guard from both sides. */
#pragma once

#include "support/command.h"
#include "support/trial.h"

#define BRICK "tests/data/cases/brick.ini"

static const struct {
    double x, y, z, volume, surface, dt, reynolds, stuart, density, conductivity, viscosity;
    vec3 centre;
} brick = {0.6, 0.5, 0.4, 0.12, 1.48, 0.3, 2.5, 1.5, 1.8, 0.7, 0.9, {{0.5, 0.15, 0.9}}};

/* The setting of `a`. */
const char *with_a(double value);

/* A guard has its limit at this `a`. With limit·(1 − margin) the case runs to its end and is not
 * told `words`. With limit·(1 + margin) it is, and all that it is told is returned. */
const char *assert_limit(const char *const *settings, double limit, double margin,
                         const char *words);

/* A liquid between slip walls whose waves nothing damps. */
#define INVISCID "scheme.motion=lagrangian", "boundary.flow=slip", "material.viscosity=1e-9"

/* The step from which the guard refuses that liquid, with these further settings. */
double longest_stable_step(const char *const *physics);

/* Claims that a slight flow grows in steps a little longer than that, and not in shorter ones. */
void claim_sharp_limit_on_the_step(const char *const *physics);
