/* What three levels say about a number whose true value is unknown, after Roache, and Celik et al.,
 * J. Fluids Eng. 130, 078001 (2008). The levels go from coarse to fine, in any ratios. */
#ifndef ORACLE_CONVERGENCE_RICHARDSON_H
#define ORACLE_CONVERGENCE_RICHARDSON_H

typedef enum {
    APPROACH_MONOTONE,
    APPROACH_OSCILLATING,
    APPROACH_DIVERGING,
    APPROACH_SETTLED /* the last change is round-off */
} approach;

extern const char *const APPROACH_NAMES[APPROACH_SETTLED + 1];

/* NaN stands for what the approach does not allow. */
typedef struct {
    approach kind;
    double order;
    double limit; /* Richardson's value */
    double index; /* the grid convergence index: a band around the finest value, as its share */
} richardson_estimate;

/* The order of errors C hᵖ that change by `first` and then by `second`. Changes of opposite signs
 * mean errors that alternate. NaN if a change is zero or not finite. */
double observed_order(const double size[3], double first, double second);

/* `floor` is what rounding alone can change a value by. */
richardson_estimate richardson(const double size[3], const double value[3], double floor);

#endif
