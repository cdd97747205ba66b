#include "oracle/diagnose/search.h"

#include <cblas.h>

/* A direction is none if a unit amount moves r by less than 1e-3 of what it may be, or if the
 * others span it to within its own error of 1e-5. Both bounds are squared. */
#define NO_EFFECT 1e-6
#define SPANNED 1e-9

status linear_create(linear_model *linear, pool *memory, int length, int capacity, failure *why)
{
    *linear = (linear_model){.length = length};
    ALLOCATE(memory, linear->by, capacity, why);
    ALLOCATE(memory, linear->vectors, (size_t)(capacity + 1) * (size_t)length, why);
    ALLOCATE(memory, linear->products, (capacity + 1) * (capacity + 2) / 2, why);
    return MHDREF_OK;
}

double *linear_vector(const linear_model *linear, int i)
{
    return linear->vectors + (size_t)(i + 1) * (size_t)linear->length;
}

double linear_product(const linear_model *linear, int i, int j)
{
    return i < j ? linear_product(linear, j, i) : linear->products[(i + 1) * (i + 2) / 2 + j + 1];
}

void linear_add(linear_model *linear, const scheme_change *by, double nudge)
{
    int i = linear->count++;
    double *direction = linear_vector(linear, i);
    for (int v = 0; v < linear->length; v++)
        direction[v] = isnan(direction[v]) ? 0 : (linear->vectors[v] - direction[v]) / nudge;
    linear->by[i] = *by;
    for (int j = -1; j <= i; j++)
        linear->products[(i + 1) * (i + 2) / 2 + j + 1] =
            cblas_ddot(linear->length, direction, 1, linear_vector(linear, j), 1);
}

/* Gaussian elimination on the normal equations, bordered by r: its corner ends as the norm². */
double linear_fit(const linear_model *linear, const int *which, int count, double *step)
{
    double a[MAX_TERM_FACTORS + 1][MAX_TERM_FACTORS + 1] = {0};
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= count; j++)
            a[i][j] = a[j][i] = linear_product(linear, which[i], j < count ? which[j] : -1);
    a[count][count] = linear->norm * linear->norm;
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
