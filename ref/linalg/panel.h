/* The columns of a triangular factor that one front of a multifrontal method gave.
 *
 * A solve does two flops for each number that it reads, so memory sets its speed. The numbers lie
 * in the order of their use, and may be kept in single precision; the arithmetic is in double. */
#pragma once

#include "base/pool.h"

#include <stdbool.h>

/* A vector that a panel works on has room for this many numbers after its rows. */
enum { PANEL_PADDING = 8 };

/* [L₁; L₂], where L₁ is a lower triangle. */
typedef struct {
    int rows, columns;
    bool single;
    void *numbers;
} panel;

size_t panel_bytes(panel part);

/* Room in which panels lie one after another, so that a solve reads one long stream. */
typedef struct {
    pool *memory;
    double expected_bytes; /* in all; more can be taken */
    char *next;
    size_t left;
} panel_stream;

/* Null if memory runs out. */
void *panel_stream_take(panel_stream *stream, size_t bytes);

/* A dense matrix, whose entry (i, j) is number i·row_step + j·column_step. */
typedef struct {
    const void *numbers;
    bool single, unit_diagonal;
    size_t row_step, column_step;
} panel_source;

/* Fills a panel with the first columns of the matrix. */
status panel_store(panel *part, panel_stream *stream, panel_source from, failure *why);

/* x₁ ← L₁⁻¹ x₁, then x₂ ← x₂ − L₂ x₁ */
void panel_forward(const panel *part, double *x);

/* x₁ ← L₁⁻ᵀ (x₁ − L₂ᵀ x₂) */
void panel_backward(const panel *part, double *x);
