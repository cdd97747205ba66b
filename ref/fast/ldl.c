/* The multifrontal method. Each group of the dissection adds up its elements or its children's
 * Schur complements in one dense front, eliminates its own unknowns, and hands the rest on. */
#include "fast/factors.h"
#include "fast/panel.h"
#include "linalg/lu/dissection.h"

#include <string.h>

/* A constraint waits for the parent if its pivot is under this. Dividing by a pivot magnifies the
 * rounding of the stored factors, so single precision must be the stricter. The root takes all
 * that is not plain round-off. */
static const double SINGLE_THRESHOLD = 1e-4, DOUBLE_THRESHOLD = 1e-9, ROOT_THRESHOLD = 1e-15;

enum { ALIGNMENT = 32 };

typedef struct {
    panel columns;
    int *unknown; /* of each row */
    int delayed;  /* the rows after the pivots that were candidates too */
    int kind_end[KINDS];
} factored_group;

typedef struct {
    dissection tree;
    bool single;
    size_t front_room, stack_room; /* in numbers, if no constraint waits */
    factored_group *factored;
    double *local; /* a front's share of a vector */
} block_factors;

/* What a factorisation needs only while it runs. */
typedef struct {
    pool memory;
    front block;
    int *row; /* of each unknown in the current front */
    int *child_row;
    double *element;
    double *stack; /* the Schur complements that wait for their parents, as packed triangles */
    size_t stack_used;
    char *store; /* where the next panel goes */
    size_t store_left;
} workspace;

static size_t triangle(int side)
{
    return (size_t)side * (size_t)(side + 1) / 2;
}

/* The panels and their indices lie one after another, so that a solve reads one long stream. */
static void *take_room(factors *lu, workspace *work, size_t bytes)
{
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes > work->store_left) {
        work->store_left =
            bytes + (size_t)((lu->bytes - lu->work_bytes) * (work->store ? 0.1 : 1.05));
        work->store = pool_allocate(&lu->numbers, work->store_left, 1);
        if (!work->store)
            return NULL;
    }
    work->store += bytes;
    work->store_left -= bytes;
    return work->store - bytes;
}

static status plan(factors *lu, double limit, failure *why)
{
    block_factors *own;
    ALLOCATE(&lu->memory, own, 1, why);
    lu->own = own;
    own->single = lu->method == &BLOCK_LDL_SINGLE;
    double number_bytes = own->single ? sizeof(float) : sizeof(double);
    const element_matrix *matrix = lu->matrix;
    element_graph graph = {matrix->size, matrix->element_count, matrix->start, matrix->unknown,
                           (vec3 *)matrix->centre};
    TRY(dissect(&own->tree, &lu->memory, &graph, limit / number_bytes, why));
    lu->flops = own->tree.flops;
    lu->bytes = own->tree.entries * number_bytes;
    if (lu->bytes > limit)
        return MHDREF_OK;

    size_t stack = 0, numbers = 0, indices = 0;
    for (int g = 0; g < own->tree.group_count; g++) {
        const dissection_group *group = &own->tree.group[g];
        size_t rows = (size_t)group->own_count + (size_t)group->border_count;
        for (int side = 0; side < 2 && group->child[side] >= 0; side++)
            stack -= triangle(own->tree.group[group->child[side]].border_count);
        stack += triangle(group->border_count);
        own->stack_room = stack > own->stack_room ? stack : own->stack_room;
        own->front_room = rows * rows > own->front_room ? rows * rows : own->front_room;
        numbers += panel_bytes(&(panel){(int)rows, group->own_count, own->single, NULL});
        indices += 2 * rows * sizeof(int);
    }
    lu->solve_bytes = 2 * (double)numbers + (double)indices;
    lu->work_bytes = (double)(own->front_room + own->stack_room) * sizeof(double);
    lu->bytes = (double)(numbers + indices) + lu->work_bytes;
    return MHDREF_OK;
}

/* The rows are the group's own unknowns, those that its children left, and its border. */
static status open_front(factors *lu, workspace *work, int g, failure *why)
{
    const block_factors *own = lu->own;
    const dissection_group *group = &own->tree.group[g];
    front *block = &work->block;
    block->candidates = group->own_count;
    for (int side = 0; side < 2 && group->child[side] >= 0; side++)
        block->candidates += own->factored[group->child[side]].delayed;
    block->size = block->candidates + group->border_count;
    block->unknown = take_room(lu, work, (size_t)block->size * sizeof(int));
    REQUIRE_MEMORY(block->unknown, why);
    GROW(&work->memory, block->entry, (size_t)block->size * (size_t)block->size, why);

    int rows = 0;
    for (int i = 0; i < group->own_count; i++)
        block->unknown[rows++] = group->unknown[i];
    for (int side = 0; side < 2 && group->child[side] >= 0; side++) {
        const factored_group *child = &own->factored[group->child[side]];
        for (int i = 0; i < child->delayed; i++)
            block->unknown[rows++] = child->unknown[child->columns.columns + i];
    }
    for (int i = 0; i < group->border_count; i++)
        block->unknown[rows++] = group->unknown[group->own_count + i];
    for (int i = 0; i < rows; i++) {
        work->row[block->unknown[i]] = i;
        memset(front_entry(block, i, i), 0, (size_t)(rows - i) * sizeof(double));
    }
    return MHDREF_OK;
}

static void add_element(workspace *work, const element_matrix *matrix, int element)
{
    const int *unknown = element_unknowns(matrix, element);
    int count = element_size(matrix, element);
    matrix->fill(matrix->context, element, work->element);
    for (int j = 0; j < count; j++)
        for (int i = j; i < count; i++)
            *front_entry(&work->block, work->row[unknown[i]], work->row[unknown[j]]) +=
                work->element[i + count * j];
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

static status close_front(factors *lu, workspace *work, factored_group *done, failure *why)
{
    const block_factors *own = lu->own;
    const front *block = &work->block;
    int pivots = block->kind_end[KINDS - 1];
    done->unknown = block->unknown;
    done->delayed = block->candidates - pivots;
    memcpy(done->kind_end, block->kind_end, sizeof done->kind_end);
    done->columns = (panel){block->size, pivots, own->single, NULL};
    done->columns.numbers = take_room(lu, work, panel_bytes(&done->columns));
    REQUIRE_MEMORY(done->columns.numbers, why);
    panel_store(&done->columns, block);

    GROW(&work->memory, work->stack, work->stack_used + triangle(block->size - pivots), why);
    for (int j = pivots; j < block->size; j++) {
        size_t count = (size_t)(block->size - j);
        memcpy(work->stack + work->stack_used, front_entry(block, j, j), count * sizeof(double));
        work->stack_used += count;
    }
    return MHDREF_OK;
}

static status factor_groups(factors *lu, workspace *work, failure *why)
{
    const element_matrix *matrix = lu->matrix;
    block_factors *own = lu->own;
    int root = own->tree.group_count - 1;
    ALLOCATE(&lu->numbers, own->factored, root + 1, why);
    ALLOCATE(&lu->numbers, own->local, matrix->size + PANEL_PADDING, why);
    ALLOCATE(&work->memory, work->row, matrix->size, why);
    ALLOCATE(&work->memory, work->child_row, matrix->size, why);
    ALLOCATE(&work->memory, work->element, matrix->largest * matrix->largest, why);
    /* With some room for the constraints that wait. Pages that stay unused cost nothing. */
    ALLOCATE(&work->memory, work->block.entry, own->front_room + own->front_room / 8, why);
    ALLOCATE(&work->memory, work->stack, own->stack_room + own->stack_room / 8, why);

    double threshold = own->single ? SINGLE_THRESHOLD : DOUBLE_THRESHOLD;
    for (int g = 0; g <= root; g++) {
        const dissection_group *group = &own->tree.group[g];
        TRY(open_front(lu, work, g, why));
        for (int e = 0; group->child[0] < 0 && e < group->element_count; e++)
            add_element(work, matrix, own->tree.element[group->first_element + e]);
        for (int side = 1; group->child[0] >= 0 && side >= 0; side--)
            pop_child(work, &own->factored[group->child[side]]);
        TRY(front_eliminate(&work->block, matrix->kind_start,
                            g == root ? ROOT_THRESHOLD : threshold, why));
        TRY(close_front(lu, work, &own->factored[g], why));
        lu->least_pivot = fmin(lu->least_pivot, work->block.least_pivot);
    }
    if (own->factored[root].delayed)
        lu->least_pivot = 0;
    return MHDREF_OK;
}

static status factor(factors *lu, failure *why)
{
    workspace work = {0};
    pool_release(&lu->numbers);
    lu->least_pivot = INFINITY;
    status result = factor_groups(lu, &work, why);
    pool_release(&work.memory);
    return result;
}

static void gather(const factored_group *group, const double *x, double *local)
{
    for (int i = 0; i < group->columns.rows; i++)
        local[i] = x[group->unknown[i]];
    memset(local + group->columns.rows, 0, PANEL_PADDING * sizeof *local);
}

/* x ← L⁻ᵀ S L⁻¹ x. A constraint that even the root left keeps its residual as its value. */
static void solve(factors *lu, double *x)
{
    const block_factors *own = lu->own;
    double *local = own->local;
    for (int g = 0; g < own->tree.group_count; g++) {
        const factored_group *group = &own->factored[g];
        gather(group, x, local);
        panel_forward(&group->columns, local);
        for (int kind = 0, i = 0; kind < KINDS; kind++)
            for (; i < group->kind_end[kind]; i++)
                local[i] *= kind_sign(kind);
        for (int i = 0; i < group->columns.rows; i++)
            x[group->unknown[i]] = local[i];
    }
    for (int g = own->tree.group_count - 1; g >= 0; g--) {
        const factored_group *group = &own->factored[g];
        gather(group, x, local);
        panel_backward(&group->columns, local);
        for (int i = 0; i < group->columns.columns; i++)
            x[group->unknown[i]] = local[i];
    }
}

const factor_method BLOCK_LDL = {"block", plan, factor, solve};
const factor_method BLOCK_LDL_SINGLE = {"block", plan, factor, solve};
