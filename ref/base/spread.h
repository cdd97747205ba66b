/* A weighted mean and the squares about it, by West's update, which loses no digits to a large
 * mean. An empty one is all zeros. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double weight, mean, squares;
} spread;

static inline void spread_add(spread *sums, double weight, double value)
{
    double offset = value - sums->mean, earlier = sums->weight;
    sums->weight += weight;
    if (sums->weight == 0)
        return;
    sums->mean += offset * weight / sums->weight;
    sums->squares += offset * offset * weight * earlier / sums->weight;
}

/* √Σ weight·value², of the values themselves or of their distances from the mean. */
static inline double spread_norm(const spread *sums, bool without_mean)
{
    return sqrt(sums->squares + (without_mean ? 0 : sums->weight * sums->mean * sums->mean));
}
