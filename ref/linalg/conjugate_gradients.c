#include "linalg/sparse.h"

#include <cblas.h>
#include <math.h>

enum { MAX_ITERATIONS = 2000 };
#define REDUCTION 1e-15

status conjugate_gradients(const sparse_matrix *matrix, const double *b, double *x, bool *solved,
                           failure *why)
{
    int n = matrix->rows;
    SCRATCH pool memory = {0};
    double *diagonal;
    ALLOCATE(&memory, diagonal, 4 * (size_t)n, why);
    double *residual = diagonal + n, *direction = residual + n, *product = direction + n;
    sparse_multiply(matrix, x, product);
    for (int i = 0; i < n; i++) {
        residual[i] = b[i] - product[i];
        for (size_t e = matrix->start[i]; e < matrix->start[i + 1]; e++)
            diagonal[i] += matrix->column[e] == i ? matrix->value[e] : 0;
    }
    double last = INFINITY, first = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        double size = 0;
        for (int i = 0; i < n; i++)
            size += residual[i] * residual[i] / diagonal[i];
        first = iteration ? first : size;
        *solved = size <= REDUCTION * REDUCTION * first;
        if (*solved)
            break;
        for (int i = 0; i < n; i++)
            direction[i] = residual[i] / diagonal[i] + size / last * direction[i];
        sparse_multiply(matrix, direction, product);
        double length = size / cblas_ddot(n, direction, 1, product, 1);
        cblas_daxpy(n, length, direction, 1, x, 1);
        cblas_daxpy(n, -length, product, 1, residual, 1);
        last = size;
    }
    return MHDREF_OK;
}
