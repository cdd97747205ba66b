#include "linalg/factors.h"
#include "linalg/lapack.h"

#include <limits.h>
#include <string.h>

typedef struct {
    double *entry, *element;
    int *pivot;
} dense;

static status plan(factors *lu, double limit, failure *why)
{
    (void)limit;
    double n = lu->matrix->size;
    lu->bytes = lu->solve_bytes = n * n * sizeof(double);
    lu->flops = 2 * n * n * n / 3;
    REQUIRE_MEMORY(lu->own = pool_allocate(&lu->memory, 1, sizeof(dense)), why);
    return MHDREF_OK;
}

static status factor(factors *lu, failure *why)
{
    const element_matrix *matrix = lu->matrix;
    dense *own = lu->own;
    size_t n = (size_t)matrix->size;
    if (n * n > INT_MAX)
        return FAIL(why, MHDREF_BAD_INPUT, "%zu unknowns are too many for the dense method", n);
    GROW(&lu->memory, own->entry, n * n, why);
    GROW(&lu->memory, own->pivot, n, why);
    GROW(&lu->memory, own->element, matrix->largest * matrix->largest, why);

    memset(own->entry, 0, n * n * sizeof(double));
    for (int e = 0; e < matrix->element_count; e++) {
        const int *unknown = element_unknowns(matrix, e);
        int count = element_size(matrix, e);
        matrix->fill(matrix->context, e, own->element);
        for (int j = 0; j < count; j++)
            for (int i = 0; i < count; i++)
                own->entry[unknown[i] + n * unknown[j]] += own->element[i + count * j];
    }
    int info;
    dgetrf_(&matrix->size, &matrix->size, own->entry, &matrix->size, own->pivot, &info);
    return info ? FAIL(why, MHDREF_STOPPED, "the linear system is singular") : MHDREF_OK;
}

static void solve(factors *lu, double *x)
{
    const dense *own = lu->own;
    int n = lu->matrix->size, one = 1, info;
    dgetrs_("N", &n, &one, own->entry, &n, own->pivot, x, &n, &info, 1);
}

const factor_method DENSE_LU = {"dense", plan, factor, solve};
