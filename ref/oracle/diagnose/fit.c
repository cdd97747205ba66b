#include "oracle/diagnose/fit.h"

#include <string.h>

enum { MOST_ITERATIONS = 12, MOST_RETREATS = 3 };

/* A direction is none if a unit amount moves the fields by less than 1e-9 of their size, or if the
 * others span it to within its own error of 1e-5. Both bounds are squared. */
#define NO_EFFECT 1e-6
#define SPANNED 1e-9

/* Gaussian elimination on the normal equations, bordered by r: its corner ends as the misfit². */
double linear_fit(const linear_model *linear, const int *which, int count, double *step)
{
    double a[MAX_CHANGES + 1][MAX_CHANGES + 1];
    for (int i = 0; i <= count; i++)
        for (int j = 0; j <= count; j++)
            a[i][j] = linear_product(linear, i < count ? which[i] : -1, j < count ? which[j] : -1);
    for (int k = 0; k < count; k++) {
        if (!(a[k][k] > NO_EFFECT &&
              a[k][k] > SPANNED * linear_product(linear, which[k], which[k])))
            a[k][k] = INFINITY;
        for (int i = k + 1; i <= count; i++)
            for (int j = k + 1; j <= count; j++)
                a[i][j] -= a[i][k] / a[k][k] * a[k][j];
    }
    for (int k = count - 1; k >= 0; k--) {
        double sum = a[k][count];
        for (int j = k + 1; j < count; j++)
            sum -= a[k][j] * step[j];
        step[k] = sum / a[k][k];
    }
    return sqrt(fmax(a[count][count], 0));
}

static bool is_factor_on(const scheme_change *by, const char *term)
{
    return by->kind == TERM_FACTOR && !strcmp(by->term, term);
}

/* A factor f on the term of p or φ just divides that field by f, so the step is exact in 1/f. The
 * same holds roughly for a term that dominates its equation, and keeps its factor positive. */
void take_step(change_set *changes, const scheme_change *by, double step)
{
    int own = changes_find(changes, by);
    double factor = 1 + (own < 0 ? 0 : changes->item[own].amount);
    bool scales_field = is_factor_on(by, "pressure") || is_factor_on(by, "potential");
    bool is_definite = is_factor_on(by, "mass") || is_factor_on(by, "viscous") ||
                       is_factor_on(by, "resistance") || by->kind == DENSITY_FACTOR;
    if (scales_field || (is_definite && factor > 0 && step < -0.5 * factor))
        step /= 1 - step / factor;
    else if (is_factor_on(by, "grad-div") && factor > 0)
        step = fmax(step, -factor);
    changes_add(changes, by, step);
}

/* One iteration from a rerun's linear model. Returns whether the fit has ended. */
static bool improve(const screen *cheap, const linear_model *linear, hypothesis *fitted,
                    double to_beat)
{
    int which[MAX_CHANGES], count = 0;
    double step[MAX_CHANGES], least_effect = INFINITY;
    for (int i = 0; i < linear->count; i++) {
        int own = changes_find(&fitted->changes, &linear->by[i]);
        fitted->effect[own] =
            fabs(fitted->changes.item[own].amount) * sqrt(linear_product(linear, i, i));
        if (!CHANGE_TRAITS[linear->by[i].kind].is_whole) {
            which[count++] = i;
            least_effect = fmin(least_effect, fitted->effect[own]);
        }
    }
    double now = fitted->misfit, left = linear_fit(linear, which, count, step);
    if (left > 3 * to_beat && left > 0.5 * now)
        return true;
    for (int i = 0; i < count; i++)
        take_step(&fitted->changes, &linear->by[which[i]], step[i]);
    /* The last step is so short that its linear model holds. */
    double gain = sqrt(fmax(now * now - left * left, 0));
    bool ended = gain <= fmax(1e-3 * least_effect, cheap->exact) || left > 0.98 * now;
    fitted->misfit = ended ? left : now;
    return ended;
}

/* Half way back to the last amounts that did better, or to the paper's. */
static bool retreat(change_set *changes, const change_set *better)
{
    bool moved = false;
    for (scheme_change *one = changes->item; one < changes->item + changes->count; one++) {
        int own = changes_find(better, one);
        if (!CHANGE_TRAITS[one->kind].is_whole) {
            one->amount = (one->amount + (own < 0 ? 0 : better->item[own].amount)) / 2;
            moved = true;
        }
    }
    return moved;
}

status fit_amounts(screen *cheap, hypothesis *fitted, double to_beat, failure *why)
{
    hypothesis best = {.misfit = INFINITY};
    for (int iteration = 0, retreats = 0; iteration < MOST_ITERATIONS; iteration++) {
        scheme_change by[MAX_CHANGES];
        int count = 0;
        for (int i = 0; i < fitted->changes.count; i++) {
            const change_traits *traits = &CHANGE_TRAITS[fitted->changes.item[i].kind];
            fitted->effect[i] = INFINITY;
            if (!traits->changes_problem && (!traits->is_whole || fitted->changes.count > 1))
                by[count++] = fitted->changes.item[i];
        }
        linear_model linear = {0};
        status result = screen_linearise(cheap, &fitted->changes, by, count, count, &linear, why);
        fitted->misfit = result || linear.failed ? INFINITY : sqrt(linear_product(&linear, -1, -1));
        bool better = fitted->misfit < best.misfit, ended = false;
        if (better) {
            best = *fitted;
            ended = improve(cheap, &linear, fitted, to_beat);
        }
        pool_release(&linear.memory);
        if (result || ended)
            return result;
        if (!better && (retreats++ == MOST_RETREATS || !retreat(&fitted->changes, &best.changes)))
            break;
    }
    if (isfinite(best.misfit))
        *fitted = best;
    return MHDREF_OK;
}
