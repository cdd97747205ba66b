#include "oracle/diagnose/search.h"

#include <string.h>

enum { MOST_ITERATIONS = 12, MOST_RETREATS = 3 };

static bool is_factor_on(const scheme_change *by, const char *term)
{
    return by->kind == TERM_FACTOR && !strcmp(by->term, term);
}

/* A factor f on the term of p or φ just divides that field by f, so the step is exact in 1/f. The
 * same holds roughly for a term that dominates its equation, and keeps its factor positive. */
void take_step(change_set *changes, const scheme_change *by, double step)
{
    double factor = 1 + changes_amount(changes, by);
    bool scales_field = is_factor_on(by, "pressure") || is_factor_on(by, "potential");
    bool is_definite = is_factor_on(by, "mass") || is_factor_on(by, "viscous") ||
                       is_factor_on(by, "resistance") || by->kind == DENSITY_FACTOR;
    if (scales_field || (is_definite && factor > 0 && step < -0.5 * factor))
        step /= 1 - step / factor;
    *changes = changes_plus(*changes, by, step);
}

/* One iteration from a rerun's linear model. Returns whether the fit has ended. */
static bool improve(const objective *goal, const linear_model *linear, hypothesis *fitted,
                    double to_beat)
{
    int which[MAX_CHANGES], count = 0;
    double step[MAX_CHANGES], least_effect = INFINITY;
    for (int i = 0; i < linear->count; i++) {
        scheme_change *one = fitted->changes.item;
        one += change_index(one, fitted->changes.count, &linear->by[i]);
        one->effect = fabs(one->amount) * sqrt(linear_product(linear, i, i));
        if (form_of(one) < WHOLE) {
            which[count++] = i;
            least_effect = fmin(least_effect, one->effect);
        }
    }
    double now = fitted->misfit, left = linear_fit(linear, which, count, step);
    if (left > 3 * to_beat && left > 0.5 * now)
        return true;
    for (int i = 0; i < count; i++)
        take_step(&fitted->changes, &linear->by[which[i]], step[i]);
    /* The last step is so short that its linear model holds. */
    double gain = sqrt(fmax(now * now - left * left, 0));
    bool ended = gain <= fmax(1e-3 * least_effect, goal->exact) || left > 0.98 * now;
    fitted->misfit = ended ? left : now;
    return ended;
}

/* Half way back to the last amounts that did better, or to the paper's. */
static bool retreat(change_set *changes, const change_set *better)
{
    bool moved = false;
    for (scheme_change *one = changes->item; one < changes->item + changes->count; one++)
        if (form_of(one) < WHOLE) {
            one->amount = (one->amount + changes_amount(better, one)) / 2;
            moved = true;
        }
    return moved;
}

status fit_amounts(objective *goal, hypothesis *fitted, double to_beat, failure *why)
{
    hypothesis best = {.misfit = INFINITY};
    change_set *changes = &fitted->changes;
    for (int iteration = 0, retreats = 0; iteration < MOST_ITERATIONS; iteration++) {
        scheme_change by[MAX_CHANGES];
        int count = 0;
        for (scheme_change *one = changes->item; one < changes->item + changes->count; one++) {
            one->effect = INFINITY;
            if (form_of(one) < (changes->count > 1 ? OF_PROBLEM : WHOLE))
                by[count++] = *one;
        }
        SCRATCH pool memory = {0};
        linear_model linear;
        TRY(objective_linearise(goal, changes, by, count, count, &linear, &memory, why));
        fitted->misfit = isnan(linear.norm) ? INFINITY : linear.norm;
        if (fitted->misfit < best.misfit) {
            best = *fitted;
            if (improve(goal, &linear, fitted, to_beat))
                return MHDREF_OK;
        } else if (retreats++ == MOST_RETREATS || !retreat(changes, &best.changes))
            break;
    }
    if (isfinite(best.misfit))
        *fitted = best;
    return MHDREF_OK;
}
