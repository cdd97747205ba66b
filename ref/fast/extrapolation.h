/* Guesses the next of a sequence of vectors. Each digit that the guess has right is one that no
 * solver must find.
 *
 * Newton's series xⁿ⁺¹ ≈ xⁿ + ∇xⁿ + ∇²xⁿ + … is exact for polynomials, but each term doubles the
 * rounding errors. So each term gets the weight that would have been best one step ago, by least
 * squares. That filters the rounding, and also follows modes that decay. */
#pragma once

enum { DIFFERENCES = 14 };

typedef struct {
    int size;
    double *difference; /* DIFFERENCES vectors: xⁿ, ∇xⁿ, …; zero until known */
} extrapolation;

/* Records entries first … end − 1 of x, and fits their weights. `known` counts the vectors recorded
 * before. */
void extrapolation_record(extrapolation *sequence, int known, int first, int end, const double *x,
                          double weight[DIFFERENCES]);

void extrapolation_guess(const extrapolation *sequence, int first, int end,
                         const double weight[DIFFERENCES], double *x);
