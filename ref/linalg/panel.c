/* The panel is cut into strips of STRIP columns. A strip holds its triangle on the diagonal as a
 * square, with the diagonal inverted, and then the rows below in tiles of LANES rows. */
#include "linalg/panel.h"

#include "base/lanes.h"

#include <string.h>

enum { STRIP = 8, PREFETCH_BYTES = 16384, CACHE_LINE = 64, ALIGNMENT = 32 };

/* The kernels are compiled once for each precision, and apart for strips of full width. */
#define KERNEL static inline __attribute__((always_inline))

static int strip_width(const panel *part, int first)
{
    return part->columns - first < STRIP ? part->columns - first : STRIP;
}

static size_t strip_numbers(const panel *part, int first)
{
    int width = strip_width(part, first), tiles = (part->rows - first - width + LANES - 1) / LANES;
    return (size_t)width * (size_t)(width + tiles * LANES);
}

static size_t panel_numbers(const panel *part)
{
    size_t count = 0;
    for (int first = 0; first < part->columns; first += STRIP)
        count += strip_numbers(part, first);
    return count;
}

size_t panel_bytes(panel part)
{
    return panel_numbers(&part) * (part.single ? sizeof(float) : sizeof(double));
}

void *panel_stream_take(panel_stream *stream, size_t bytes)
{
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!stream->next || bytes > stream->left) {
        stream->left = bytes + (size_t)(stream->expected_bytes * (stream->next ? 0.1 : 1.05));
        if (!(stream->next = pool_allocate(stream->memory, stream->left, 1)))
            return NULL;
    }
    stream->next += bytes;
    stream->left -= bytes;
    return stream->next - bytes;
}

KERNEL double number(const void *numbers, size_t at, bool single)
{
    return single ? ((const float *)numbers)[at] : ((const double *)numbers)[at];
}

KERNEL double entry_of(panel_source from, int i, int j)
{
    return number(from.numbers, i * from.row_step + j * from.column_step, from.single);
}

KERNEL void put(const panel *part, size_t at, double value)
{
    if (part->single)
        ((float *)part->numbers)[at] = (float)value;
    else
        ((double *)part->numbers)[at] = value;
}

status panel_store(panel *part, panel_stream *stream, panel_source from, failure *why)
{
    REQUIRE_MEMORY(part->numbers = panel_stream_take(stream, panel_bytes(*part)), why);
    size_t at = 0;
    for (int first = 0; first < part->columns; first += STRIP) {
        int end = first + strip_width(part, first);
        for (int j = first; j < end; j++)
            for (int i = first; i < end; i++)
                put(part, at++,
                    i > j                ? entry_of(from, i, j)
                    : from.unit_diagonal ? 1
                                         : 1 / entry_of(from, j, j));
        for (int tile = end; tile < part->rows; tile += LANES)
            for (int j = first; j < end; j++)
                for (int i = tile; i < tile + LANES; i++)
                    put(part, at++, i < part->rows ? entry_of(from, i, j) : 0);
    }
    return MHDREF_OK;
}

KERNEL lanes load(const void *numbers, size_t at, bool single)
{
    lanes values = {0};
    for (int lane = 0; lane < LANES; lane++)
        values[lane] = number(numbers, at + lane, single);
    return values;
}

KERNEL void prefetch_tile(const void *numbers, size_t at, int ahead, bool single)
{
    size_t size = single ? sizeof(float) : sizeof(double);
    for (size_t line = 0; line < STRIP * LANES * size; line += CACHE_LINE)
        __builtin_prefetch((const char *)numbers + at * size + line + ahead, 0, 1);
}

KERNEL void forward_strip(const void *numbers, size_t at, int width, int rows, double *x,
                          bool single)
{
    double solved[STRIP];
    for (int j = 0; j < width; j++) {
        double sum = x[j];
        for (int i = 0; i < j; i++)
            sum -= number(numbers, at + j + width * i, single) * solved[i];
        x[j] = solved[j] = sum * number(numbers, at + j + width * j, single);
    }
    at += width * width;
    for (int tile = width; tile < rows; tile += LANES) {
        prefetch_tile(numbers, at, PREFETCH_BYTES, single);
        lanes sum[2] = {load(x, tile, false)}; /* two, so that neither waits for the other */
        for (int j = 0; j < width; j++, at += LANES)
            sum[j % 2] -= load(numbers, at, single) * solved[j];
        sum[0] += sum[1];
        memcpy(x + tile, sum, sizeof *sum);
    }
}

KERNEL void backward_strip(const void *numbers, size_t start, int width, int rows, double *x,
                           bool single)
{
    lanes sums[STRIP] = {0};
    for (int tile = (rows - width + LANES - 1) / LANES - 1; tile >= 0; tile--) {
        size_t at = start + (size_t)width * (size_t)(width + tile * LANES);
        prefetch_tile(numbers, at, -PREFETCH_BYTES, single);
        lanes known = load(x, width + tile * LANES, false);
        for (int j = 0; j < width; j++)
            sums[j] += load(numbers, at + j * LANES, single) * known;
    }
    for (int j = width - 1; j >= 0; j--) {
        double sum = x[j] - lanes_sum(sums[j]);
        for (int i = width - 1; i > j; i--)
            sum -= number(numbers, start + i + width * j, single) * x[i];
        x[j] = sum * number(numbers, start + j + width * j, single);
    }
}

KERNEL void forward(const panel *part, double *x, bool single)
{
    size_t at = 0;
    for (int first = 0; first < part->columns; first += STRIP) {
        int width = strip_width(part, first), rows = part->rows - first;
        if (width == STRIP)
            forward_strip(part->numbers, at, STRIP, rows, x + first, single);
        else
            forward_strip(part->numbers, at, width, rows, x + first, single);
        at += strip_numbers(part, first);
    }
}

KERNEL void backward(const panel *part, double *x, bool single)
{
    size_t at = panel_numbers(part);
    for (int first = (part->columns + STRIP - 1) / STRIP * STRIP; (first -= STRIP) >= 0;) {
        int width = strip_width(part, first), rows = part->rows - first;
        at -= strip_numbers(part, first);
        if (width == STRIP)
            backward_strip(part->numbers, at, STRIP, rows, x + first, single);
        else
            backward_strip(part->numbers, at, width, rows, x + first, single);
    }
}

void panel_forward(const panel *part, double *x)
{
    memset(x + part->rows, 0, PANEL_PADDING * sizeof *x);
    part->single ? forward(part, x, true) : forward(part, x, false);
}

void panel_backward(const panel *part, double *x)
{
    memset(x + part->rows, 0, PANEL_PADDING * sizeof *x);
    part->single ? backward(part, x, true) : backward(part, x, false);
}
