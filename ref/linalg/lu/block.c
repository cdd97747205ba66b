/* Duff and Reid's multifrontal method. Each group of the dissection adds up its entries of the
 * matrix or its children's Schur complements in one dense front, eliminates what it safely can, and
 * hands the rest on. Nothing is perturbed: a pivot that is too small waits. */
#include "linalg/dissection.h"
#include "linalg/lu/front.h"
#include "linalg/lu/lu.h"

#include <string.h>

/* Larger factors are stored in single precision: that halves their memory and the time of a solve.
 */
#define MOST_DOUBLE_BYTES 3e7

typedef struct {
    int size;
    dissection tree;
    lu_front *front;        /* of each group */
    double *local, *solved; /* a front's share of a vector, and L⁻¹x in the order of the pivots */
} block_factors;

/* What a factorisation needs only while it runs. */
typedef struct {
    pool *memory;
    const scaled_matrix *matrix;
    bool *taken;       /* for each place of the matrix, whether a leaf has it already */
    int *row, *column; /* where each equation and unknown stands in the current front */
    int *child_row, *swaps;
    const front_arithmetic *numbers;
    char *stack; /* the Schur complements that wait for their parents, then the current front */
    size_t stack_used;
    panel_stream lower, upper;
} workspace;

static size_t square(int side)
{
    return (size_t)side * (size_t)side;
}

static size_t square_bytes(const workspace *work, int side)
{
    return square(side) * work->numbers->bytes;
}

/* If no pivot waits. Returns the most numbers on the stack. */
static size_t predict_bytes(lu_factors *lu, const dissection *tree)
{
    size_t waiting = 0, most = 0;
    lu->solve_bytes = 0;
    for (int g = 0; g < tree->group_count; g++) {
        const dissection_group *group = &tree->group[g];
        int size = group->inner_count + group->border_count;
        most = waiting + square(size) > most ? waiting + square(size) : most;
        for (int side = 0; side < 2 && group->child[side] >= 0; side++)
            waiting -= square(tree->group[group->child[side]].border_count);
        waiting += square(group->border_count);
        lu->solve_bytes +=
            2.0 * (double)(panel_bytes((panel){size, group->inner_count, lu->single, NULL}) +
                           size * sizeof(int));
    }
    lu->bytes = lu->solve_bytes + (double)most * sizeof(double);
    return most;
}

static status plan(lu_factors *lu, const element_graph *graph, double limit, failure *why)
{
    block_factors *block;
    ALLOCATE(&lu->memory, block, 1, why);
    lu->data = block;
    block->size = graph->size;
    /* The dissection counts one triangle. */
    TRY(dissect(&block->tree, &lu->memory, graph, limit / (2 * sizeof(float)), why));
    lu->single = 2 * block->tree.entries * sizeof(double) > MOST_DOUBLE_BYTES;
    lu->flops = 2 * block->tree.flops;
    lu->bytes = 2 * block->tree.entries * sizeof(float);
    if (lu->bytes <= limit)
        predict_bytes(lu, &block->tree);
    return MHDREF_OK;
}

/* The rows and columns are the group's inner unknowns, those that its children left, and its
 * border. */
static status open_front(lu_factors *lu, workspace *work, int g, failure *why)
{
    const block_factors *block = lu->data;
    const dissection_group *group = &block->tree.group[g];
    lu_front *front = &block->front[g];
    *front = (lu_front){.candidates = group->inner_count};
    for (int side = 0; side < 2 && group->child[side] >= 0; side++)
        front->candidates +=
            block->front[group->child[side]].candidates - block->front[group->child[side]].pivots;
    front->size = front->candidates + group->border_count;
    ALLOCATE(&lu->numbers, front->row, 2 * front->size, why);
    front->column = front->row + front->size;
    GROW(work->memory, work->stack, work->stack_used + square_bytes(work, front->size), why);
    front->entry = work->stack + work->stack_used;
    memset(front->entry, 0, square_bytes(work, front->size));

    int at = 0;
    for (; at < group->inner_count; at++)
        front->row[at] = front->column[at] = group->unknown[at];
    for (int side = 0; side < 2 && group->child[side] >= 0; side++) {
        const lu_front *child = &block->front[group->child[side]];
        for (int i = child->pivots; i < child->candidates; i++, at++) {
            front->row[at] = child->row[i];
            front->column[at] = child->column[i];
        }
    }
    for (int i = group->inner_count; at < front->size; i++, at++)
        front->row[at] = front->column[at] = group->unknown[i];
    for (int i = 0; i < front->size; i++)
        work->row[front->row[i]] = work->column[front->column[i]] = i;
    return MHDREF_OK;
}

/* The first leaf that has both the row and the column of an entry takes it. */
static void add_entries(const workspace *work, const lu_front *front)
{
    const sparse_matrix *a = work->matrix->unscaled;
    for (int i = 0; i < front->size; i++)
        for (size_t e = a->start[front->row[i]]; e < a->start[front->row[i] + 1]; e++) {
            int j = work->column[a->column[e]];
            if (j < front->size && front->column[j] == a->column[e] && !work->taken[e]) {
                double value = scaled_entry(work->matrix, front->row[i], e);
                if (work->numbers == &IN_FLOATS)
                    ((float *)front->entry)[lu_front_place(front, i, j)] = (float)value;
                else
                    ((double *)front->entry)[lu_front_place(front, i, j)] = value;
                work->taken[e] = true;
            }
        }
}

static void pop_child(workspace *work, const lu_front *front, const lu_front *child)
{
    int count = child->size - child->pivots;
    for (int i = 0; i < count; i++)
        work->child_row[i] = work->row[child->row[child->pivots + i]];
    work->stack_used -= square_bytes(work, count);
    const char *from = work->stack + work->stack_used;
    for (int j = child->pivots; j < child->size; j++, from += (size_t)count * work->numbers->bytes)
        work->numbers->add_column(front, work->column[child->column[j]], count, work->child_row,
                                  from);
}

static void push_schur_complement(workspace *work, const lu_front *front)
{
    size_t each = work->numbers->bytes, bytes = (size_t)(front->size - front->pivots) * each;
    for (int j = front->pivots; j < front->size; j++, work->stack_used += bytes)
        memmove(work->stack + work->stack_used,
                (char *)front->entry + lu_front_place(front, front->pivots, j) * each, bytes);
}

static status store_factors(const lu_factors *lu, workspace *work, lu_front *front, failure *why)
{
    front->lower = front->upper = (panel){front->size, front->pivots, lu->single, NULL};
    TRY(panel_store(&front->lower, &work->lower,
                    (panel_source){front->entry, lu->rough, true, 1, front->size}, why));
    return panel_store(&front->upper, &work->upper,
                       (panel_source){front->entry, lu->rough, false, front->size, 1}, why);
}

static status factor(lu_factors *lu, const scaled_matrix *matrix, failure *why)
{
    SCRATCH pool scratch = {0};
    workspace *work =
        &(workspace){&scratch, matrix, .numbers = lu->rough ? &IN_FLOATS : &IN_DOUBLES};
    block_factors *block = lu->data;
    const dissection *tree = &block->tree;
    int **lists[] = {&work->row, &work->column, &work->child_row, &work->swaps};
    for (int i = 0; i < LENGTH(lists); i++)
        ALLOCATE(work->memory, *lists[i], block->size, why);
    ALLOCATE(work->memory, work->taken, work->matrix->unscaled->start[block->size], why);
    /* With room for the pivots that wait. Pages that stay unused cost nothing. */
    ALLOCATE(work->memory, work->stack, predict_bytes(lu, tree) * 5 / 4 * work->numbers->bytes,
             why);
    work->lower = work->upper = (panel_stream){&lu->numbers, .expected_bytes = lu->solve_bytes / 2};
    ALLOCATE(&lu->numbers, block->front, tree->group_count, why);
    ALLOCATE(&lu->numbers, block->local, block->size + PANEL_PADDING, why);
    ALLOCATE(&lu->numbers, block->solved, block->size, why);

    int pivots = 0;
    for (int g = 0; g < tree->group_count; g++) {
        const int *child = tree->group[g].child;
        lu_front *front = &block->front[g];
        TRY(open_front(lu, work, g, why));
        if (child[0] < 0)
            add_entries(work, front);
        for (int side = 1; side >= 0 && child[0] >= 0; side--)
            pop_child(work, front, &block->front[child[side]]);
        work->numbers->eliminate(front, work->swaps);
        TRY(store_factors(lu, work, front, why));
        push_schur_complement(work, front);
        pivots += front->pivots;
    }
    lu->zero_pivot = pivots < block->size;
    return MHDREF_OK;
}

static void solve(const lu_factors *lu, double *x)
{
    const block_factors *block = lu->data;
    double *local = block->local, *solved = block->solved;
    for (int g = 0; g < block->tree.group_count; g++) {
        const lu_front *front = &block->front[g];
        for (int i = 0; i < front->size; i++)
            local[i] = x[front->row[i]];
        panel_forward(&front->lower, local);
        memcpy(solved, local, (size_t)front->pivots * sizeof *local);
        solved += front->pivots;
        for (int i = front->pivots; i < front->size; i++)
            x[front->row[i]] = local[i];
    }
    for (int g = block->tree.group_count - 1; g >= 0; g--) {
        const lu_front *front = &block->front[g];
        solved -= front->pivots;
        memcpy(local, solved, (size_t)front->pivots * sizeof *local);
        for (int j = front->pivots; j < front->size; j++)
            local[j] = x[front->column[j]];
        panel_backward(&front->upper, local);
        for (int j = 0; j < front->pivots; j++)
            x[front->column[j]] = local[j];
    }
}

const lu_method LU_BLOCK = {"block", plan, factor, solve};
