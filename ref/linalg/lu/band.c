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
    band *own;
    element_graph holders;
    ALLOCATE(&lu->memory, own, 1, why);
    ALLOCATE(&lu->memory, own->place, n, why);
    ALLOCATE(&lu->numbers, order, n, why);
    TRY(graph_transpose(&holders, &lu->numbers, graph, why));
    /* Each sweep starts where the last one ended, which is at a far end of the mesh. */
    for (int sweeps = 0; sweeps < 3; sweeps++)
        sweep(graph, &holders, order[n - 1], order, own->place);
    for (int i = 0; i < n; i++)
        own->place[order[i]] = n - 1 - i;
    own->size = n;
    own->width = half_width(graph, own->place);
    own->diagonals = 3 * own->width + 1;

    lu->own = own;
    lu->bytes = lu->solve_bytes = (double)n * own->diagonals * sizeof(double);
    lu->flops = 4.0 * n * own->width * own->width;
    return MHDREF_OK;
}

static status factor(lu_factors *lu, const scaled_matrix *matrix, failure *why)
{
    const sparse_matrix *a = matrix->unscaled;
    band *own = lu->own;
    int n = own->size, info;
    size_t count = (size_t)n * (size_t)own->diagonals;
    if (count > INT_MAX)
        return FAIL(why, MHDREF_BAD_INPUT, "%d unknowns are too many for the band method", n);
    ALLOCATE(&lu->numbers, own->entry, count, why);
    ALLOCATE(&lu->numbers, own->pivot, n, why);
    ALLOCATE(&lu->numbers, own->ordered, n, why);

    for (int i = 0; i < n; i++)
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++) {
            int row = own->place[i], column = own->place[a->column[e]];
            own->entry[column * own->diagonals + 2 * own->width + row - column] =
                scaled_entry(matrix, i, e);
        }
    dgbtrf_(&n, &n, &own->width, &own->width, own->entry, &own->diagonals, own->pivot, &info);
    lu->zero_pivot = info != 0;
    return MHDREF_OK;
}

static void solve(const lu_factors *lu, double *x)
{
    const band *own = lu->own;
    int n = own->size, one = 1, info;
    for (int i = 0; i < n; i++)
        own->ordered[own->place[i]] = x[i];
    dgbtrs_("N", &n, &own->width, &own->width, &one, own->entry, &own->diagonals, own->pivot,
            own->ordered, &n, &info, 1);
    for (int i = 0; i < n; i++)
        x[i] = own->ordered[own->place[i]];
}

const lu_method LU_BAND = {"band", plan, factor, solve};
