#include "fast/front.h"

#include "linalg/lapack.h"

#include <cblas.h>
#include <math.h>

static void swap_entries(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

static void swap_unknowns(front *block, int a, int b)
{
    for (int i = 0; i < block->size; i++)
        if (i != a && i != b)
            swap_entries(front_entry(block, a, i), front_entry(block, b, i));
    swap_entries(front_entry(block, a, a), front_entry(block, b, b));
    int kept = block->unknown[a];
    block->unknown[a] = block->unknown[b];
    block->unknown[b] = kept;
}

/* Moves the candidates with unknowns in [low, high) to the rows from `first`, and counts them. */
static int gather_kind(front *block, int first, int low, int high)
{
    int end = first;
    for (int i = first; i < block->candidates; i++)
        if (low <= block->unknown[i] && block->unknown[i] < high) {
            if (i != end)
                swap_unknowns(block, i, end);
            end++;
        }
    return end - first;
}

/* A trial Cholesky factorisation with the largest pivot first shows which of these constraints
 * have sound pivots. They move to the front, and *count becomes their number. */
static status keep_sound_pivots(front *block, int first, int *count, double sign, double threshold,
                                failure *why)
{
    SCRATCH pool scratch = {0};
    size_t n = (size_t)*count;
    double *trial;
    int *order, rank, info;
    ALLOCATE(&scratch, trial, n * (n + 2), why);
    ALLOCATE(&scratch, order, n, why);
    for (int j = 0; j < *count; j++)
        for (int i = j; i < *count; i++)
            trial[i + n * j] = sign * *front_entry(block, first + i, first + j);
    dpstrf_("L", count, trial, count, order, &rank, &threshold, trial + n * n, &info, 1);
    if (rank == 1 && !(trial[0] * trial[0] > threshold)) /* dpstrf takes any first pivot */
        rank = 0;
    if (rank)
        block->least_pivot = fmin(block->least_pivot, pow(trial[(rank - 1) * (n + 1)], 2));

    for (int i = rank; i < *count; i++)
        order[i] = block->unknown[first + order[i] - 1];
    for (int end = *count; end > rank; end--)
        for (int i = first; i < first + end - 1; i++)
            if (block->unknown[i] == order[end - 1])
                swap_unknowns(block, i, first + end - 1);
    *count = rank;
    return MHDREF_OK;
}

/* [A Bᵀ; B C] with A = s L Lᵀ: the columns become [L; s B L⁻ᵀ], and C becomes C − B A⁻¹ Bᵀ. */
static status eliminate(front *block, int first, int count, double sign, failure *why)
{
    int n = block->size, rest = n - first - count, info;
    double *pivots = front_entry(block, first, first), *below = pivots + count;
    for (int j = first; sign < 0 && j < first + count; j++)
        cblas_dscal(n - j, -1, front_entry(block, j, j), 1);
    dpotrf_("L", &count, pivots, &n, &info, 1);
    if (info)
        return FAIL(why, MHDREF_STOPPED, "the linear system is singular to working precision");
    if (rest) {
        cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rest, count, 1,
                    pivots, n, below, n);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, rest, count, -sign, below, n, 1,
                    front_entry(block, first + count, first + count), n);
    }
    return MHDREF_OK;
}

status front_eliminate(front *block, const int kind_start[KINDS + 1], double threshold,
                       failure *why)
{
    block->least_pivot = INFINITY;
    for (int kind = 0, done = 0; kind < KINDS; kind++) {
        int count = gather_kind(block, done, kind_start[kind], kind_start[kind + 1]);
        if (count && kind >= KIND_NEGATIVE_CONSTRAINT)
            TRY(keep_sound_pivots(block, done, &count, kind_sign(kind), threshold, why));
        if (count)
            TRY(eliminate(block, done, count, kind_sign(kind), why));
        block->kind_end[kind] = done += count;
    }
    return MHDREF_OK;
}
