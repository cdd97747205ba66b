/* Toledo's recursive LU, which leaves nearly all the work to gemm, with threshold pivoting.
 * It is compiled once for each precision, by a file that first defines `real`, BLAS and LARGEST. */
#include "linalg/lu/front.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* A pivot must be this share of the largest entry in its column, which bounds L by the inverse.
 * Refinement makes up for that growth. With 1e-3, so many pivots wait in cells 400 times as long as
 * they are wide that the memory doubles. */
#define THRESHOLD 1e-5

/* Up to this many pivots, a loop is quicker than a call of the BLAS. */
enum { FEW_PIVOTS = 4 };

typedef struct {
    int first, end;
} range;

static real *column_of(const lu_front *front, int column)
{
    return (real *)front->entry + (size_t)column * (size_t)front->size;
}

static void swap_rows(const lu_front *front, const int *swaps, range pivots, range columns)
{
    for (int j = columns.first; j < columns.end; j++) {
        real *column = column_of(front, j);
        for (int i = pivots.first; i < pivots.end; i++) {
            real held = column[i];
            column[i] = column[swaps[i]];
            column[swaps[i]] = held;
        }
    }
}

static void swap_numbers(int *list, int i, int j)
{
    int held = list[i];
    list[i] = list[j];
    list[j] = held;
}

/* Brings some columns up to date with some pivots. */
static void update(const lu_front *front, const int *swaps, range pivots, range columns)
{
    int n = front->size, count = pivots.end - pivots.first, width = columns.end - columns.first;
    swap_rows(front, swaps, pivots, columns);
    if (count > FEW_PIVOTS && width > 0) {
        const real *lower = column_of(front, pivots.first) + pivots.first;
        real *upper = column_of(front, columns.first) + pivots.first;
        BLAS(trsm)
        (CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, count, width, 1, lower, n,
         upper, n);
        BLAS(gemm)
        (CblasColMajor, CblasNoTrans, CblasNoTrans, n - pivots.end, width, count, -1, lower + count,
         n, upper, n, 1, upper + count, n);
        return;
    }
    for (int j = columns.first; j < columns.end; j++)
        for (int k = pivots.first; k < pivots.end; k++) {
            const real *restrict lower = column_of(front, k);
            real *restrict column = column_of(front, j), upper = column[k];
            for (int i = k + 1; i < n; i++)
                column[i] -= lower[i] * upper;
        }
}

static bool take_pivot(lu_front *front, int *swaps, int k)
{
    real *column = column_of(front, k);
    int best = k + (int)LARGEST(front->candidates - k, column + k, 1);
    int largest = k + (int)LARGEST(front->size - k, column + k, 1);
    if (!(fabs((double)column[best]) > THRESHOLD * fabs((double)column[largest])))
        return false;
    swaps[k] = best;
    swap_numbers(front->row, k, best);
    swap_rows(front, swaps, (range){k, k + 1}, (range){k, k + 1});
    BLAS(scal)(front->size - k - 1, 1 / column[k], column + k + 1, 1);
    return true;
}

/* Factors the columns first … end − 1, and returns where their pivots end. The columns that gave no
 * pivot follow those, and are up to date. */
static int factor_columns(lu_front *front, int *swaps, int first, int end)
{
    if (end - first <= 1)
        return first + (end > first && take_pivot(front, swaps, first));
    int middle = (first + end) / 2;
    range left = {first, factor_columns(front, swaps, first, middle)};
    update(front, swaps, left, (range){middle, end});

    int refused = middle - left.end;
    for (int j = left.end, last = end - 1; j < middle; j++, last--) {
        BLAS(swap)(front->size, column_of(front, j), 1, column_of(front, last), 1);
        swap_numbers(front->column, j, last);
    }
    range right = {left.end, factor_columns(front, swaps, left.end, end - refused)};
    update(front, swaps, right, (range){end - refused, end});
    swap_rows(front, swaps, right, left);
    return right.end;
}

static void eliminate(lu_front *front, int *swaps)
{
    front->pivots = factor_columns(front, swaps, 0, front->candidates);
    update(front, swaps, (range){0, front->pivots}, (range){front->candidates, front->size});
}

static void add_column(const lu_front *front, int column, int count, const int *row,
                       const void *numbers)
{
    real *to = column_of(front, column);
    for (int i = 0; i < count; i++)
        to[row[i]] += ((const real *)numbers)[i];
}
