#include "linalg/factors.h"
#include "linalg/lapack.h"

#include <limits.h>
#include <string.h>

typedef struct {
    int *place; /* of each unknown in the band's order */
    int width;  /* diagonals on each side of the main one */
    double *entry, *element, *ordered;
    int *pivot;
} band;

/* The elements that hold each unknown. */
typedef struct {
    size_t *start;
    int *element;
} holders;

static status find_holders(const element_matrix *matrix, pool *memory, holders *held, failure *why)
{
    size_t total = matrix->start[matrix->element_count];
    ALLOCATE(memory, held->start, matrix->size + 1, why);
    ALLOCATE(memory, held->element, total, why);
    for (size_t i = 0; i < total; i++)
        held->start[matrix->unknown[i]]++;
    for (int i = 0; i < matrix->size; i++)
        held->start[i + 1] += held->start[i];
    for (int e = 0; e < matrix->element_count; e++)
        for (int i = 0; i < element_size(matrix, e); i++)
            held->element[--held->start[element_unknowns(matrix, e)[i]]] = e;
    return MHDREF_OK;
}

static size_t degree(const holders *held, int unknown)
{
    return held->start[unknown + 1] - held->start[unknown];
}

/* Cuthill–McKee: breadth first from `seed`, and among one unknown's neighbours those in the fewest
 * elements first. `seen` ends all ones. */
static void sweep(const element_matrix *matrix, const holders *held, int seed, int *order,
                  int *seen)
{
    memset(seen, 0, (size_t)matrix->size * sizeof *seen);
    for (int head = 0, tail = 0; head < matrix->size; head++) {
        if (head == tail) {
            while (seen[seed])
                seed = (seed + 1) % matrix->size;
            seen[order[tail++] = seed] = 1;
        }
        int first_new = tail;
        for (size_t h = held->start[order[head]]; h < held->start[order[head] + 1]; h++)
            for (int i = 0; i < element_size(matrix, held->element[h]); i++) {
                int next = element_unknowns(matrix, held->element[h])[i];
                if (seen[next])
                    continue;
                seen[next] = 1;
                int at = tail++;
                for (; at > first_new && degree(held, order[at - 1]) > degree(held, next); at--)
                    order[at] = order[at - 1];
                order[at] = next;
            }
    }
}

static int half_width(const element_matrix *matrix, const int *place)
{
    int width = 0;
    for (int e = 0; e < matrix->element_count; e++) {
        int low = matrix->size, high = 0;
        for (int i = 0; i < element_size(matrix, e); i++) {
            int at = place[element_unknowns(matrix, e)[i]];
            low = at < low ? at : low;
            high = at > high ? at : high;
        }
        width = high - low > width ? high - low : width;
    }
    return width;
}

/* Pivoting fills `width` more diagonals above. */
static int stored_diagonals(const band *own)
{
    return 3 * own->width + 1;
}

static status plan(factors *lu, double limit, failure *why)
{
    (void)limit;
    const element_matrix *matrix = lu->matrix;
    int n = matrix->size, *order;
    band *own;
    holders held;
    ALLOCATE(&lu->memory, own, 1, why);
    ALLOCATE(&lu->memory, own->place, n, why);
    ALLOCATE(&lu->memory, order, n, why);
    TRY(find_holders(matrix, &lu->memory, &held, why));
    /* Each sweep starts where the last one ended, which is at a far end of the mesh. */
    for (int sweeps = 0; sweeps < 3; sweeps++)
        sweep(matrix, &held, order[n - 1], order, own->place);
    for (int i = 0; i < n; i++)
        own->place[order[i]] = n - 1 - i;
    own->width = half_width(matrix, own->place);

    lu->own = own;
    lu->bytes = lu->solve_bytes = (double)n * stored_diagonals(own) * sizeof(double);
    lu->flops = 4.0 * n * own->width * own->width;
    return MHDREF_OK;
}

static status factor(factors *lu, failure *why)
{
    const element_matrix *matrix = lu->matrix;
    band *own = lu->own;
    int n = matrix->size, diagonals = stored_diagonals(own), info;
    size_t count = (size_t)n * (size_t)diagonals;
    if (count > INT_MAX)
        return FAIL(why, MHDREF_BAD_INPUT, "%d unknowns are too many for the band method", n);
    GROW(&lu->memory, own->entry, count, why);
    GROW(&lu->memory, own->pivot, n, why);
    GROW(&lu->memory, own->ordered, n, why);
    GROW(&lu->memory, own->element, matrix->largest * matrix->largest, why);

    memset(own->entry, 0, count * sizeof(double));
    for (int e = 0; e < matrix->element_count; e++) {
        const int *unknown = element_unknowns(matrix, e);
        int size = element_size(matrix, e);
        matrix->fill(matrix->context, e, own->element);
        for (int j = 0; j < size; j++) {
            int column = own->place[unknown[j]];
            double *diagonal = own->entry + (size_t)column * (size_t)diagonals + 2 * own->width;
            for (int i = 0; i < size; i++)
                diagonal[own->place[unknown[i]] - column] += own->element[i + size * j];
        }
    }
    dgbtrf_(&n, &n, &own->width, &own->width, own->entry, &diagonals, own->pivot, &info);
    return info ? FAIL(why, MHDREF_STOPPED, "the linear system is singular") : MHDREF_OK;
}

static void solve(factors *lu, double *x)
{
    const band *own = lu->own;
    int n = lu->matrix->size, diagonals = stored_diagonals(own), one = 1, info;
    for (int i = 0; i < n; i++)
        own->ordered[own->place[i]] = x[i];
    dgbtrs_("N", &n, &own->width, &own->width, &one, own->entry, &diagonals, own->pivot,
            own->ordered, &n, &info, 1);
    for (int i = 0; i < n; i++)
        x[i] = own->ordered[own->place[i]];
}

const factor_method BAND_LU = {"band", plan, factor, solve};
