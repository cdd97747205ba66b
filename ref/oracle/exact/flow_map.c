#include "oracle/exact/exact.h"

#include "formula/tape.h"

#include <float.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <string.h>

enum { MOST_PATH_STEPS = 20000, MOST_GUESSES = 6 };

/* Of the largest coordinate, in each step. */
#define PATH_ERROR 1e-14

typedef struct {
    const mhd_problem *problem;
    int count;
    const vec3 *start; /* picks each point's formula */
} paths;

static int velocity(double time, const double *place, double *rate, void *context)
{
    const paths *all = context;
    vec3 position[MOST_PATHS];
    double exact[MOST_PATHS][EXACT_COUNT];
    memcpy(position, place, (size_t)all->count * sizeof(vec3));
    field_evaluate_unchecked(all->problem->exact, all->count, position, all->start, time, *exact);
    for (int i = 0; i < 3 * all->count; i++)
        if (!isfinite(rate[i] = exact[i / 3][EXACT_U + i % 3]))
            return GSL_EBADFUNC;
    return GSL_SUCCESS;
}

/* The points move as one system. If that fails, each is tried alone. */
static status follow(paths all, double from, double to, vec3 *point, failure *why)
{
    if (from == to || !all.count)
        return MHDREF_OK;
    vec3 moved[MOST_PATHS];
    double reach = DBL_MIN;
    for (int i = 0; i < all.count; i++)
        reach = fmax(reach, vec3_norm(point[i]));
    gsl_odeiv2_system system = {velocity, NULL, 3 * (size_t)all.count, &all};
    gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(
        &system, gsl_odeiv2_step_rk8pd, (to - from) / 8, PATH_ERROR * reach, PATH_ERROR);
    REQUIRE_MEMORY(driver, why);
    gsl_odeiv2_driver_set_nmax(driver, MOST_PATH_STEPS);
    memcpy(moved, point, (size_t)all.count * sizeof(vec3));
    double time = from;
    bool arrived = gsl_odeiv2_driver_apply(driver, &time, to, (double *)moved) == GSL_SUCCESS;
    gsl_odeiv2_driver_free(driver);
    for (int i = 0; i < all.count; i++)
        if (arrived || all.count == 1)
            point[i] = arrived ? moved[i] : (vec3){{NAN, NAN, NAN}};
        else
            TRY(follow((paths){all.problem, 1, all.start + i}, from, to, point + i, why));
    return MHDREF_OK;
}

status flow_map_forward(const mhd_problem *problem, int count, const vec3 *start, double time,
                        vec3 *position, failure *why)
{
    memcpy(position, start, (size_t)count * sizeof(vec3));
    return follow((paths){problem, count, start}, 0, time, position, why);
}

/* The start picks the formula that leads back to it, so it has to be guessed. The formulas of both
 * sides agree on an interface, and carry it alike. So even the wrong one leads to the right side,
 * and the next guess is right. */
status flow_map_back(const mhd_problem *problem, int count, const vec3 *position, double time,
                     vec3 *start, failure *why)
{
    size_t bytes = (size_t)count * sizeof(vec3);
    vec3 guess[MOST_PATHS];
    memcpy(start, position, bytes);
    for (int round = 0; round < MOST_GUESSES; round++) {
        memcpy(guess, start, bytes);
        memcpy(start, position, bytes);
        TRY(follow((paths){problem, count, guess}, time, 0, start, why));
        bool settled = true;
        for (int i = 0; i < count; i++)
            settled &= !(vec3_norm(vec3_sub(guess[i], start[i])) > 0);
        if (settled)
            break;
    }
    return MHDREF_OK;
}
