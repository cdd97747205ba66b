#include "linalg/lapack.h"
#include "linalg/lu/lu.h"

#include <limits.h>

typedef struct {
    int size;
    double *entry;
    int *pivot;
} dense;

static status plan(lu_factors *lu, const element_graph *graph, double limit, failure *why)
{
    (void)limit, (void)why;
    double n = graph->size;
    lu->bytes = lu->solve_bytes = n * n * sizeof(double);
    lu->flops = 2 * n * n * n / 3;
    return MHDREF_OK;
}

static status factor(lu_factors *lu, const scaled_matrix *matrix, failure *why)
{
    const sparse_matrix *a = matrix->unscaled;
    size_t n = (size_t)a->rows;
    if (n * n > INT_MAX)
        return REFUSE(why, "%zu unknowns are too many for the dense method", n);
    dense *full;
    ALLOCATE(&lu->numbers, full, 1, why);
    ALLOCATE(&lu->numbers, full->entry, n * n, why);
    ALLOCATE(&lu->numbers, full->pivot, n, why);
    full->size = a->rows;
    lu->data = full;

    for (int i = 0; i < a->rows; i++)
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++)
            full->entry[i + n * a->column[e]] = scaled_entry(matrix, i, e);
    int info;
    dgetrf_(&full->size, &full->size, full->entry, &full->size, full->pivot, &info);
    lu->zero_pivot = info != 0;
    return MHDREF_OK;
}

static void solve(const lu_factors *lu, double *x)
{
    const dense *full = lu->data;
    int one = 1, info;
    dgetrs_("N", &full->size, &one, full->entry, &full->size, full->pivot, x, &full->size, &info,
            1);
}

const lu_method LU_DENSE = {"dense", plan, factor, solve};
