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

status graph_transpose(element_graph *holders, pool *memory, const element_graph *graph,
                       failure *why)
{
    size_t total = graph->start[graph->count];
    *holders = (element_graph){.size = graph->count, .count = graph->size};
    ALLOCATE(memory, holders->start, graph->size + 1, why);
    ALLOCATE(memory, holders->unknown, total, why);
    for (size_t i = 0; i < total; i++)
        holders->start[graph->unknown[i]]++;
    for (int i = 0; i < graph->size; i++)
        holders->start[i + 1] += holders->start[i];
    for (int e = graph->count - 1; e >= 0; e--)
        for (size_t i = graph->start[e]; i < graph->start[e + 1]; i++)
            holders->unknown[--holders->start[graph->unknown[i]]] = e;
    return MHDREF_OK;
}

/* Visits each place once, by rising columns, and moves on the end of its row. If `columns` is not
 * null, it notes the column there. */
static status visit_places(const element_graph *graph, size_t *row_end, int *columns, failure *why)
{
    SCRATCH pool scratch = {0};
    element_graph holders;
    int *columns_done; /* of each row */
    TRY(graph_transpose(&holders, &scratch, graph, why));
    ALLOCATE(&scratch, columns_done, graph->size, why);
    for (int column = 0; column < graph->size; column++)
        for (size_t h = holders.start[column]; h < holders.start[column + 1]; h++) {
            int element = holders.unknown[h];
            for (size_t i = graph->start[element]; i < graph->start[element + 1]; i++) {
                int row = graph->unknown[i];
                if (columns_done[row] > column)
                    continue;
                columns_done[row] = column + 1;
                if (columns)
                    columns[row_end[row]] = column;
                row_end[row]++;
            }
        }
    return MHDREF_OK;
}

status sparse_count_places(const element_graph *graph, double *count, failure *why)
{
    SCRATCH pool scratch = {0};
    size_t *length;
    ALLOCATE(&scratch, length, graph->size, why);
    TRY(visit_places(graph, length, NULL, why));
    *count = 0;
    for (int row = 0; row < graph->size; row++)
        *count += (double)length[row];
    return MHDREF_OK;
}

status sparse_from_graph(sparse_matrix *matrix, pool *memory, const element_graph *graph,
                         failure *why)
{
    *matrix = (sparse_matrix){.rows = graph->size, .columns = graph->size};
    ALLOCATE(memory, matrix->start, graph->size + 2, why);
    /* start[row + 1] is first where the row starts, and moves on to its end as the row fills. */
    TRY(visit_places(graph, matrix->start + 2, NULL, why));
    for (int row = 0; row < graph->size; row++)
        matrix->start[row + 2] += matrix->start[row + 1];
    ALLOCATE(memory, matrix->column, matrix->start[graph->size + 1], why);
    ALLOCATE(memory, matrix->value, matrix->start[graph->size + 1], why);
    return visit_places(graph, matrix->start + 1, matrix->column, why);
}

void sparse_add_element(sparse_matrix *matrix, const element_graph *graph, int element,
                        const double *block)
{
    size_t first = graph->start[element], end = graph->start[element + 1];
    for (size_t i = first; i < end; i++) {
        int row = graph->unknown[i];
        size_t place = matrix->start[row];
        for (size_t j = first; j < end; j++, block++) {
            if (*block == 0)
                continue;
            /* Neighbours in an element are often neighbours in the row. */
            if (++place == matrix->start[row + 1] || matrix->column[place] != graph->unknown[j])
                place = sparse_place(matrix, row, graph->unknown[j]);
            matrix->value[place] += *block;
        }
    }
}
