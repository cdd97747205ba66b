/* A front's stored factors. Whatever their precision, the arithmetic on them is in double.
 *
 * A solve is bound by memory, so the numbers lie in the order in which it reads them: strips of
 * rows, each by columns. Those of L go down and those of U come up, and a strip of pivots ends with
 * its square on the diagonal. */
#include "linalg/lu/front.h"

enum { STRIP = 8, AT_ONCE = 4, PREFETCH_BYTES = 4096 };

/* Compiled once for each precision. */
#define KERNEL static inline __attribute__((always_inline))

typedef struct {
    void *numbers;
    bool single;
    size_t at;
} stream;

static size_t number_bytes(bool single)
{
    return single ? sizeof(float) : sizeof(double);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* No strip has both pivots and other rows. */
static int strip_end(const lu_front *front, int first)
{
    return least(first + STRIP, first < front->pivots ? front->pivots : front->size);
}

/* The squares on the diagonal are stored twice, and a read may pass the end by a strip. */
double lu_front_factor_bytes(int size, int pivots, bool single)
{
    double numbers = pivots * (2.0 * size - pivots + STRIP) + STRIP;
    return numbers * (double)number_bytes(single);
}

static void store_strip(stream *to, const lu_front *front, int first, int end, int first_column,
                        int end_column)
{
    const double *doubles = front->entry;
    const float *floats = front->entry;
    for (int j = first_column; j < end_column; j++)
        for (size_t e = lu_front_place(front, first, j); e < lu_front_place(front, end, j); e++)
            if (to->single)
                ((float *)to->numbers)[to->at++] = front->rough ? floats[e] : (float)doubles[e];
            else
                ((double *)to->numbers)[to->at++] = doubles[e];
}

status lu_front_store(lu_front *front, pool *memory, failure *why)
{
    size_t bytes = (size_t)lu_front_factor_bytes(front->size, front->pivots, front->single);
    REQUIRE_MEMORY(front->factors = pool_allocate(memory, bytes, 1), why);
    stream to = {front->factors, front->single, 0};
    for (int first = 0, end; first < front->size; first = end) {
        end = strip_end(front, first);
        store_strip(&to, front, first, end, 0, least(end, front->pivots));
    }
    front->upper_start = to.at;
    for (int end = front->pivots; end > 0; end -= STRIP) {
        int first = end - least(end, STRIP);
        store_strip(&to, front, first, end, end, front->size);
        store_strip(&to, front, first, end, first, end);
    }
    return MHDREF_OK;
}

KERNEL double number(const stream *from, int offset)
{
    return from->single ? ((const float *)from->numbers + from->at)[offset]
                        : ((const double *)from->numbers + from->at)[offset];
}

/* y −= A x for the next strip. A low strip is read at the full height, and the surplus is dropped.
 * Several columns have their own sums, so that no addition waits for another. */
KERNEL void subtract_strip(stream *from, int rows, int columns, const double *x, double *y)
{
    double sum[AT_ONCE][STRIP] = {{0}};
    int j = 0;
    for (; j + AT_ONCE <= columns; j += AT_ONCE)
        for (int s = 0; s < AT_ONCE; s++, from->at += rows) {
            __builtin_prefetch((const char *)from->numbers + from->at * number_bytes(from->single) +
                               PREFETCH_BYTES);
#pragma GCC unroll 2 /* not in full, or it would not become vector code */
            for (int i = 0; i < STRIP; i++)
                sum[s][i] += number(from, i) * x[j + s];
        }
    for (; j < columns; j++, from->at += rows)
#pragma GCC unroll 2
        for (int i = 0; i < STRIP; i++)
            sum[0][i] += number(from, i) * x[j];
    for (int i = 0; i < rows; i++)
        for (int s = 0; s < AT_ONCE; s++)
            y[i] -= sum[s][i];
}

KERNEL void forward(const lu_front *front, stream from, double *x)
{
    for (int first = 0, end; first < front->size; first = end) {
        end = strip_end(front, first);
        int rows = end - first;
        double *y = x + first;
        subtract_strip(&from, rows, least(first, front->pivots), x, y);
        for (int j = 0; first < front->pivots && j < rows; j++, from.at += rows)
            for (int i = j + 1; i < rows; i++)
                y[i] -= number(&from, i) * y[j];
    }
}

KERNEL void backward(const lu_front *front, stream from, double *x)
{
    for (int end = front->pivots; end > 0; end -= STRIP) {
        int rows = least(end, STRIP);
        double *y = x + end - rows;
        subtract_strip(&from, rows, front->size - end, x + end, y);
        for (int j = rows - 1; j >= 0; j--) {
            y[j] /= number(&from, j * rows + j);
            for (int i = 0; i < j; i++)
                y[i] -= number(&from, j * rows + i) * y[j];
        }
        from.at += rows * rows;
    }
}

void lu_front_forward(const lu_front *front, double *x)
{
    if (front->single)
        forward(front, (stream){front->factors, true, 0}, x);
    else
        forward(front, (stream){front->factors, false, 0}, x);
}

void lu_front_backward(const lu_front *front, double *x)
{
    if (front->single)
        backward(front, (stream){front->factors, true, front->upper_start}, x);
    else
        backward(front, (stream){front->factors, false, front->upper_start}, x);
}
