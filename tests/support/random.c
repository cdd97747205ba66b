#include "support/random.h"

#include "support/harness.h"

#include <gsl/gsl_rng.h>

static gsl_rng *generator;

static void release_generator(void *unused)
{
    (void)unused;
    gsl_rng_free(generator);
    generator = NULL;
}

double random_number(void)
{
    if (!generator) {
        generator = gsl_rng_alloc(gsl_rng_mt19937);
        at_test_end(release_generator, NULL);
    }
    return 2 * gsl_rng_uniform_pos(generator) - 1;
}

vec3 random_vec3(void)
{
    vec3 result;
    for (int i = 0; i < 3; i++)
        result.at[i] = random_number();
    return result;
}

double *random_numbers(int count)
{
    double *values = test_allocate((size_t)count, sizeof(double));
    for (int i = 0; i < count; i++)
        values[i] = random_number();
    return values;
}

vec3 random_reference_point(double margin)
{
    double share[4], sum = 0;
    for (int i = 0; i < 4; i++) {
        share[i] = -log((1 + random_number()) / 2);
        sum += share[i];
    }
    vec3 point;
    for (int i = 0; i < 3; i++)
        point.at[i] = margin + (1 - 4 * margin) * share[i] / sum;
    return point;
}
