/* The multifrontal method. Each group of the dissection adds up its elements or its children's
 * Schur complements in one dense front, eliminates its inner unknowns, and hands the rest on. */
#include "fast/ldl.h"

#include "linalg/panel.h"

#include <string.h>

/* A constraint waits for the parent if its pivot is under this. Dividing by a pivot magnifies the
 * rounding of the stored factors, so single precision must be the stricter. The root takes all
 * that is not plain round-off. */
static const double SINGLE_THRESHOLD = 1e-4, DOUBLE_THRESHOLD = 1e-9, ROOT_THRESHOLD = 1e-15;

typedef struct factored_group {
    panel columns;
    int *unknown; /* of each row */
    int delayed;  /* the rows after the pivots that were candidates too */
    int kind_end[KINDS];
} factored_group;

/* What a factorisation needs only while it runs. */
typedef struct {
    pool *memory;
    front block;
    int *row; /* of each unknown in the current front */
    int *child_row;
    double *element;
    double *stack; /* the Schur complements that wait for their parents, as packed triangles */
    size_t stack_used;
    panel_stream store; /* of the panels and their indices */
} workspace;

static size_t triangle(int side)
{
    return (size_t)side * (size_t)(side + 1) / 2;
}

status ldl_plan(ldl_factors *lu, double limit, failure *why)
{
    double number_bytes = lu->single ? sizeof(float) : sizeof(double);
    TRY(dissect(&lu->tree, &lu->memory, &lu->graph, limit / number_bytes, why));
    lu->bytes = lu->tree.entries * number_bytes;
    if (lu->bytes > limit)
        return MHDREF_OK;

    size_t stack = 0, numbers = 0, indices = 0;
    for (int g = 0; g < lu->tree.group_count; g++) {
        const dissection_group *group = &lu->tree.group[g];
        size_t rows = (size_t)group->inner_count + (size_t)group->border_count;
        for (int side = 0; side < 2 && group->child[side] >= 0; side++)
            stack -= triangle(lu->tree.group[group->child[side]].border_count);
        stack += triangle(group->border_count);
        lu->stack_room = stack > lu->stack_room ? stack : lu->stack_room;
        lu->front_room = rows * rows > lu->front_room ? rows * rows : lu->front_room;
        numbers += panel_bytes((panel){(int)rows, group->inner_count, lu->single, NULL});
        indices += 2 * rows * sizeof(int);
    }
    lu->solve_bytes = 2 * (double)numbers + (double)indices;
    lu->work_bytes = (double)(lu->front_room + lu->stack_room) * sizeof(double);
    lu->bytes = (double)(numbers + indices) + lu->work_bytes;
    return MHDREF_OK;
}

/* The rows are the group's inner unknowns, those that its children left, and its border. */
static status open_front(ldl_factors *lu, workspace *work, int g, failure *why)
{
    const dissection_group *group = &lu->tree.group[g];
    front *block = &work->block;
    block->candidates = group->inner_count;
    for (int side = 0; side < 2 && group->child[side] >= 0; side++)
        block->candidates += lu->factored[group->child[side]].delayed;
    block->size = block->candidates + group->border_count;
    block->unknown = panel_stream_take(&work->store, (size_t)block->size * sizeof(int));
    REQUIRE_MEMORY(block->unknown, why);
    GROW(work->memory, block->entry, (size_t)block->size * (size_t)block->size, why);

    int rows = 0;
    for (int i = 0; i < group->inner_count; i++)
        block->unknown[rows++] = group->unknown[i];
    for (int side = 0; side < 2 && group->child[side] >= 0; side++) {
        const factored_group *child = &lu->factored[group->child[side]];
        for (int i = 0; i < child->delayed; i++)
            block->unknown[rows++] = child->unknown[child->columns.columns + i];
    }
    for (int i = 0; i < group->border_count; i++)
        block->unknown[rows++] = group->unknown[group->inner_count + i];
    for (int i = 0; i < rows; i++) {
        work->row[block->unknown[i]] = i;
        memset(front_entry(block, i, i), 0, (size_t)(rows - i) * sizeof(double));
    }
    return MHDREF_OK;
}

static status add_element(const ldl_factors *lu, workspace *work, int element, failure *why)
{
    const int *unknown = lu->graph.unknown + lu->graph.start[element];
    int count = (int)(lu->graph.start[element + 1] - lu->graph.start[element]);
    GROW(work->memory, work->element, count * count, why);
    lu->fill(lu->context, element, work->element);
    for (int j = 0; j < count; j++)
        for (int i = j; i < count; i++)
            *front_entry(&work->block, work->row[unknown[i]], work->row[unknown[j]]) +=
                work->element[i + count * j];
    return MHDREF_OK;
}

static void pop_child(workspace *work, const factored_group *child)
{
    int pivots = child->columns.columns, count = child->columns.rows - pivots;
    for (int i = 0; i < count; i++)
        work->child_row[i] = work->row[child->unknown[pivots + i]];
    work->stack_used -= triangle(count);
    const double *value = work->stack + work->stack_used;
    for (int j = 0; j < count; j++)
        for (int i = j; i < count; i++)
            *front_entry(&work->block, work->child_row[i], work->child_row[j]) += *value++;
}

static status close_front(ldl_factors *lu, workspace *work, factored_group *done, failure *why)
{
    const front *block = &work->block;
    int pivots = block->kind_end[KINDS - 1];
    done->unknown = block->unknown;
    done->delayed = block->candidates - pivots;
    memcpy(done->kind_end, block->kind_end, sizeof done->kind_end);
    done->columns = (panel){block->size, pivots, lu->single, NULL};
    TRY(panel_store(&done->columns, &work->store,
                    (panel_source){block->entry, false, false, 1, block->size}, why));

    GROW(work->memory, work->stack, work->stack_used + triangle(block->size - pivots), why);
    for (int j = pivots; j < block->size; j++) {
        size_t count = (size_t)(block->size - j);
        memcpy(work->stack + work->stack_used, front_entry(block, j, j), count * sizeof(double));
        work->stack_used += count;
    }
    return MHDREF_OK;
}

status ldl_factor(ldl_factors *lu, failure *why)
{
    SCRATCH pool scratch = {0};
    workspace *work = &(workspace){
        &scratch, .store = {&lu->numbers, .expected_bytes = lu->bytes - lu->work_bytes}};
    pool_release(&lu->numbers);
    lu->least_pivot = INFINITY;
    int root = lu->tree.group_count - 1;
    ALLOCATE(&lu->numbers, lu->factored, root + 1, why);
    ALLOCATE(&lu->numbers, lu->local, lu->graph.size + PANEL_PADDING, why);
    ALLOCATE(work->memory, work->row, lu->graph.size, why);
    ALLOCATE(work->memory, work->child_row, lu->graph.size, why);
    /* With some room for the constraints that wait. Pages that stay unused cost nothing. */
    ALLOCATE(work->memory, work->block.entry, lu->front_room + lu->front_room / 8, why);
    ALLOCATE(work->memory, work->stack, lu->stack_room + lu->stack_room / 8, why);

    double threshold = lu->single ? SINGLE_THRESHOLD : DOUBLE_THRESHOLD;
    for (int g = 0; g <= root; g++) {
        const dissection_group *group = &lu->tree.group[g];
        TRY(open_front(lu, work, g, why));
        for (int e = 0; group->child[0] < 0 && e < group->element_count; e++)
            TRY(add_element(lu, work, lu->tree.element[group->first_element + e], why));
        for (int side = 1; group->child[0] >= 0 && side >= 0; side--)
            pop_child(work, &lu->factored[group->child[side]]);
        TRY(front_eliminate(&work->block, lu->kind_start, g == root ? ROOT_THRESHOLD : threshold,
                            why));
        TRY(close_front(lu, work, &lu->factored[g], why));
        lu->least_pivot = fmin(lu->least_pivot, work->block.least_pivot);
    }
    if (lu->factored[root].delayed)
        lu->least_pivot = 0;
    return MHDREF_OK;
}

static void gather(const factored_group *group, const double *x, double *local)
{
    for (int i = 0; i < group->columns.rows; i++)
        local[i] = x[group->unknown[i]];
}

/* x ← L⁻ᵀ S L⁻¹ x. A constraint that even the root left keeps its residual as its value. */
void ldl_solve(const ldl_factors *lu, double *x)
{
    double *local = lu->local;
    for (int g = 0; g < lu->tree.group_count; g++) {
        const factored_group *group = &lu->factored[g];
        gather(group, x, local);
        panel_forward(&group->columns, local);
        for (int kind = 0, i = 0; kind < KINDS; kind++)
            for (; i < group->kind_end[kind]; i++)
                local[i] *= kind_sign(kind);
        for (int i = 0; i < group->columns.rows; i++)
            x[group->unknown[i]] = local[i];
    }
    for (int g = lu->tree.group_count - 1; g >= 0; g--) {
        const factored_group *group = &lu->factored[g];
        gather(group, x, local);
        panel_backward(&group->columns, local);
        for (int i = 0; i < group->columns.columns; i++)
            x[group->unknown[i]] = local[i];
    }
}

void ldl_release(ldl_factors *lu)
{
    pool_release(&lu->memory);
    pool_release(&lu->numbers);
    *lu = (ldl_factors){0};
}
