#include "linalg/lapack.h"
#include "linalg/lu/lu.h"

#include <limits.h>
#include <string.h>

typedef struct {
    int size;
    int *place;    /* of each unknown in the band's order */
    int width;     /* diagonals on each side of the main one */
    int diagonals; /* that are stored: pivoting fills `width` more above */
    double *entry, *ordered;
    int *pivot;
} band;

static size_t degree(const element_graph *holders, int unknown)
{
    return holders->start[unknown + 1] - holders->start[unknown];
}

/* Cuthill–McKee: breadth first from `seed`, and among one unknown's neighbours those in the fewest
 * elements first. `seen` ends all ones. */
static void sweep(const element_graph *graph, const element_graph *holders, int seed, int *order,
                  int *seen)
{
    memset(seen, 0, (size_t)graph->size * sizeof *seen);
    for (int head = 0, tail = 0; head < graph->size; head++) {
        if (head == tail) {
            while (seen[seed])
                seed = (seed + 1) % graph->size;
            seen[order[tail++] = seed] = 1;
        }
        int first_new = tail;
        for (size_t h = holders->start[order[head]]; h < holders->start[order[head] + 1]; h++) {
            int element = holders->unknown[h];
            for (size_t i = graph->start[element]; i < graph->start[element + 1]; i++) {
                int next = graph->unknown[i];
                if (seen[next])
                    continue;
                seen[next] = 1;
                int at = tail++;
                for (; at > first_new && degree(holders, order[at - 1]) > degree(holders, next);
                     at--)
                    order[at] = order[at - 1];
                order[at] = next;
            }
        }
    }
}

static int half_width(const element_graph *graph, const int *place)
{
    int width = 0;
    for (int e = 0; e < graph->count; e++) {
        int low = graph->size, high = 0;
        for (size_t i = graph->start[e]; i < graph->start[e + 1]; i++) {
            int at = place[graph->unknown[i]];
            low = at < low ? at : low;
            high = at > high ? at : high;
        }
        width = high - low > width ? high - low : width;
    }
    return width;
}

static status plan(lu_factors *lu, const element_graph *graph, double limit, failure *why)
{
    (void)limit;
    int n = graph->size, *order;
    band *banded;
    element_graph holders;
    ALLOCATE(&lu->memory, banded, 1, why);
    ALLOCATE(&lu->memory, banded->place, n, why);
    ALLOCATE(&lu->numbers, order, n, why);
    TRY(graph_transpose(&holders, &lu->numbers, graph, why));
    /* Each sweep starts where the last one ended, which is at a far end of the mesh. */
    for (int sweeps = 0; sweeps < 3; sweeps++)
        sweep(graph, &holders, order[n - 1], order, banded->place);
    for (int i = 0; i < n; i++)
        banded->place[order[i]] = n - 1 - i;
    banded->size = n;
    banded->width = half_width(graph, banded->place);
    banded->diagonals = 3 * banded->width + 1;

    lu->data = banded;
    lu->bytes = lu->solve_bytes = (double)n * banded->diagonals * sizeof(double);
    lu->flops = 4.0 * n * banded->width * banded->width;
    return MHDREF_OK;
}

static status factor(lu_factors *lu, const scaled_matrix *matrix, failure *why)
{
    const sparse_matrix *a = matrix->unscaled;
    band *banded = lu->data;
    int n = banded->size, info;
    size_t count = (size_t)n * (size_t)banded->diagonals;
    if (count > INT_MAX)
        return REFUSE(why, "%d unknowns are too many for the band method", n);
    ALLOCATE(&lu->numbers, banded->entry, count, why);
    ALLOCATE(&lu->numbers, banded->pivot, n, why);
    ALLOCATE(&lu->numbers, banded->ordered, n, why);

    for (int i = 0; i < n; i++)
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++) {
            int row = banded->place[i], column = banded->place[a->column[e]];
            banded->entry[column * banded->diagonals + 2 * banded->width + row - column] =
                scaled_entry(matrix, i, e);
        }
    dgbtrf_(&n, &n, &banded->width, &banded->width, banded->entry, &banded->diagonals,
            banded->pivot, &info);
    lu->zero_pivot = info != 0;
    return MHDREF_OK;
}

static void solve(const lu_factors *lu, double *x)
{
    const band *banded = lu->data;
    int n = banded->size, one = 1, info;
    for (int i = 0; i < n; i++)
        banded->ordered[banded->place[i]] = x[i];
    dgbtrs_("N", &n, &banded->width, &banded->width, &one, banded->entry, &banded->diagonals,
            banded->pivot, banded->ordered, &n, &info, 1);
    for (int i = 0; i < n; i++)
        x[i] = banded->ordered[banded->place[i]];
}

const lu_method LU_BAND = {"band", plan, factor, solve};
