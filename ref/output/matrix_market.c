#include "output/matrix_market.h"

#include "base/number.h"
#include "linalg/sparse.h"

status matrix_market_write(FILE *stream, const void *matrix, failure *why)
{
    (void)why;
    const sparse_matrix *a = matrix;
    fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%d %d %zu\n", a->rows,
            a->columns, a->start[a->rows]);
    for (int row = 0; row < a->rows; row++)
        for (size_t e = a->start[row]; e < a->start[row + 1]; e++)
            fprintf(stream, "%d %d %s\n", row + 1, a->column[e] + 1,
                    number_exact(a->value[e]).text);
    return MHDREF_OK;
}
