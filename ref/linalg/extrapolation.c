#include "linalg/extrapolation.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

static double *difference(const extrapolation *sequence, int order)
{
    return sequence->difference + (size_t)order * (size_t)sequence->size;
}

void extrapolation_record(extrapolation *sequence, int known, const double *x)
{
    int orders = known < DIFFERENCES ? known + 1 : DIFFERENCES;
    for (int i = 0; i < sequence->size; i++) {
        double value = x[i];
        for (int order = 0; order < orders; order++) {
            double old = difference(sequence, order)[i];
            difference(sequence, order)[i] = value;
            value -= old;
        }
    }
}

void extrapolation_guess(const extrapolation *sequence, int known, int first, int end, double *x)
{
    int orders = known < DIFFERENCES ? known : DIFFERENCES, count = end - first, terms = 0;
    double least = INFINITY;
    for (int order = 0; order < orders; order++) {
        double size = cblas_dasum(count, difference(sequence, order) + first, 1);
        if (size < least) {
            least = size;
            terms = order + 1 < orders ? order : orders;
        }
    }
    memset(x + first, 0, (size_t)count * sizeof *x);
    for (int order = terms - 1; order >= 0; order--)
        cblas_daxpy(count, 1, difference(sequence, order) + first, 1, x + first, 1);
}
