#include "linalg/sparse.h"

#include <stdlib.h>
#include <string.h>

static int by_place(const void *first, const void *second)
{
    const sparse_entry *a = first, *b = second;
    return a->row != b->row ? a->row - b->row : a->column - b->column;
}

status sparse_compress(sparse_matrix *matrix, pool *memory, int rows, int columns,
                       sparse_entry *entries, size_t count, failure *why)
{
    qsort(entries, count, sizeof *entries, by_place);
    size_t places = 0;
    for (size_t i = 0; i < count; i++)
        if (places && !by_place(&entries[places - 1], &entries[i]))
            entries[places - 1].value += entries[i].value;
        else
            entries[places++] = entries[i];

    *matrix = (sparse_matrix){.rows = rows, .columns = columns};
    ALLOCATE(memory, matrix->start, rows + 1, why);
    ALLOCATE(memory, matrix->column, places, why);
    ALLOCATE(memory, matrix->value, places, why);
    for (size_t i = 0; i < places; i++) {
        matrix->start[entries[i].row + 1]++;
        matrix->column[i] = entries[i].column;
        matrix->value[i] = entries[i].value;
    }
    for (int row = 0; row < rows; row++)
        matrix->start[row + 1] += matrix->start[row];
    return MHDREF_OK;
}

void sparse_multiply(const sparse_matrix *matrix, const double *x, double *y)
{
    for (int row = 0; row < matrix->rows; row++) {
        double sum = 0;
        for (size_t i = matrix->start[row]; i < matrix->start[row + 1]; i++)
            sum += matrix->value[i] * x[matrix->column[i]];
        y[row] = sum;
    }
}

void sparse_multiply_transposed(const sparse_matrix *matrix, const double *x, double *y)
{
    memset(y, 0, (size_t)matrix->columns * sizeof *y);
    for (int row = 0; row < matrix->rows; row++)
        for (size_t i = matrix->start[row]; i < matrix->start[row + 1]; i++)
            y[matrix->column[i]] += matrix->value[i] * x[row];
}
