#include "oracle/convergence/convergence.h"

/* Roache's, for an order that three levels have shown. */
#define SAFETY_FACTOR 1.25

const char *const APPROACH_NAMES[] = {"monotone", "oscillating", "diverging", "round-off"};

/* The changes are C (h₀ᵖ ∓ h₁ᵖ) and C (h₁ᵖ ∓ h₂ᵖ) in size. Their ratio rises with p, so bisection
 * finds it. */
double observed_order(const double size[3], double first, double second)
{
    double ratio = first / second, low = -20.1, high = 20, shift = ratio < 0 ? 2 : 0;
    if (!isfinite(ratio) || ratio == 0)
        return NAN;
    while (high - low > 1e-12) {
        double p = (low + high) / 2;
        double predicted = (expm1(p * log(size[0] / size[1])) + shift) /
                           (expm1(p * log(size[2] / size[1])) + shift);
        *(fabs(predicted) < fabs(ratio) ? &low : &high) = p;
    }
    return low;
}

double richardson_rest(const double size[2], double order)
{
    return 1 / expm1(order * log(size[0] / size[1]));
}

richardson_estimate richardson(const double size[3], const double value[3], double floor)
{
    double first = value[1] - value[0], second = value[2] - value[1];
    if (fabs(second) <= floor)
        return (richardson_estimate){APPROACH_SETTLED, NAN, value[2], NAN};
    double order = observed_order(size, first, second);
    if (!(order > 0))
        return (richardson_estimate){APPROACH_DIVERGING, order, NAN, NAN};
    double rest = second * richardson_rest(size + 1, order);
    double band = SAFETY_FACTOR * fabs(rest);
    if ((first > 0) == (second > 0))
        return (richardson_estimate){APPROACH_MONOTONE, order, value[2] + rest,
                                     band / fabs(value[2])};
    /* Nothing can be extrapolated, and the limit may lie anywhere between the last two values. */
    return (richardson_estimate){APPROACH_OSCILLATING, order, NAN,
                                 fmax(band, fabs(second)) / fabs(value[2])};
}

richardson_estimate study_extrapolate(const study *all, const study_quantity *quantity)
{
    int first = all->level_count - 3;
    const study_level *at = &all->level[first];
    return richardson((double[]){at->size, at[1].size, at[2].size}, quantity->value + first,
                      quantity->floor);
}
