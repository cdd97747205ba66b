/* Guesses the next of a sequence of vectors from Newton's backward differences:
 * xⁿ⁺¹ ≈ xⁿ + ∇xⁿ + ∇²xⁿ + … Each digit that the guess has right is one that no solver must find.
 */
#ifndef LINALG_EXTRAPOLATION_H
#define LINALG_EXTRAPOLATION_H

/* Each further difference doubles the rounding errors. */
enum { DIFFERENCES = 10 };

typedef struct {
    int size;
    double *difference; /* DIFFERENCES vectors: xⁿ, ∇xⁿ, …; zero until known */
} extrapolation;

/* `known` counts the vectors recorded before. */
void extrapolation_record(extrapolation *sequence, int known, const double *x);

/* Entries first … end − 1 of the guess. The sum stops before the smallest difference, since that
 * is the error which the same sum made one step ago. */
void extrapolation_guess(const extrapolation *sequence, int known, int first, int end, double *x);

#endif
