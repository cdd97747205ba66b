/* Compiles formulas to a tape. A row is reused once its last reader has run, so that the rows stay
 * in the first-level cache. */
#include "formula/tape.h"

#include <limits.h>
#include <string.h>

enum { TIME_ROW, SPARE_ROW, FIRST_ROW };
enum { WIDEST_ROW = 64, CACHED_DOUBLES = 4096 };

/* What is known of the node at each place of the graph's list. */
typedef struct {
    int row;         /* 0 until it is computed */
    int last_reader; /* a place */
    int circular[2]; /* the places of its sine and its cosine, or 0 */
} value_plan;

typedef struct {
    const formula_graph *graph;
    field *made;
    value_plan *plan;
    int *free_row, free_count, row_count;
} compiler;

static const formula_node *node_at(const compiler *state, int place)
{
    return state->graph->node + state->graph->list[place];
}

static int operand_place(const compiler *state, int place, int operand)
{
    return state->graph->node[node_at(state, place)->operand[operand]].place;
}

static int take_row(compiler *state, int place)
{
    int row = state->free_count ? state->free_row[--state->free_count] : state->row_count++;
    return state->plan[place].row = row;
}

static void emit(compiler *state, int place)
{
    const formula_node *node = node_at(state, place);
    instruction step = {.op = node->op, .operand = {0}};
    for (int i = 0; i < operand_count(node->op); i++)
        step.operand[i] = state->plan[operand_place(state, place, i)].row;
    if (node->op == OP_VARIABLE)
        step.operand[0] = state->graph->list[place];
    if (node->op == OP_SIN || node->op == OP_COS) {
        const int *pair = state->plan[operand_place(state, place, 0)].circular;
        step.op = OP_SIN;
        step.result = pair[0] ? take_row(state, pair[0]) : SPARE_ROW;
        step.cosine = pair[1] ? take_row(state, pair[1]) : SPARE_ROW;
    } else {
        step.result = take_row(state, place);
    }
    if (node->op != OP_CONSTANT)
        state->made->tape[state->made->length++] = step;
}

static void release_operands(compiler *state, int place)
{
    for (int i = 0; i < operand_count(node_at(state, place)->op); i++) {
        int operand = operand_place(state, place, i);
        value_plan *plan = state->plan + operand;
        if (plan->last_reader == place && node_at(state, operand)->uses & USES_SPACE) {
            state->free_row[state->free_count++] = plan->row;
            plan->last_reader = INT_MAX;
        }
    }
}

static void write_tape(compiler *state, int length)
{
    field *made = state->made;
    for (int place = 0; place < length; place++) {
        operation op = node_at(state, place)->op;
        for (int i = 0; i < operand_count(op); i++)
            state->plan[operand_place(state, place, i)].last_reader = place;
        if (op == OP_SIN || op == OP_COS)
            state->plan[operand_place(state, place, 0)].circular[op == OP_COS] = place;
    }
    for (int c = 0; c < made->components; c++)
        state->plan[state->graph->node[made->root[c]].place].last_reader = INT_MAX;
    for (int place = 0; place < length; place++)
        if (!(node_at(state, place)->uses & USES_SPACE) && !state->plan[place].row)
            emit(state, place);
    made->timed_count = made->length;
    for (int place = 0; place < length; place++) {
        if (!state->plan[place].row)
            emit(state, place);
        release_operands(state, place);
    }
    for (int c = 0; c < made->components; c++)
        made->output[c] = state->plan[state->graph->node[made->root[c]].place].row;
}

static status compile_tape(formula_graph *graph, field *made, failure *why)
{
    int length = graph_collect(graph, made->root, made->components);
    graph_charge(graph, length * sizeof(instruction) / sizeof(double));
    TRY(graph_status(graph, why));
    compiler state = {graph, made, .free_row = graph->stack, .row_count = FIRST_ROW};
    ALLOCATE(graph->memory, made->tape, length, why);
    ALLOCATE(graph->memory, made->output, made->components, why);
    ALLOCATE(graph->memory, state.plan, length, why);
    write_tape(&state, length);

    made->row_count = state.row_count;
    made->width = WIDEST_ROW;
    while (made->width > ROW_GROUP && state.row_count * made->width > CACHED_DOUBLES)
        made->width /= 2;
    graph_charge(graph, state.row_count * made->width);
    TRY(graph_status(graph, why));
    ALLOCATE(graph->memory, made->rows, state.row_count * made->width, why);
    made->rows[TIME_ROW] = NAN;
    for (int place = 0; place < length; place++)
        for (int i = 0; node_at(&state, place)->op == OP_CONSTANT && i < made->width; i++)
            made->rows[state.plan[place].row * made->width + i] = node_at(&state, place)->value;
    pool_free(graph->memory, state.plan);
    return MHDREF_OK;
}

status field_compile(formula_graph *graph, const formula *roots, int count, const char *origin,
                     const field **compiled, failure *why)
{
    TRY(graph_status(graph, why));
    field *made;
    ALLOCATE(graph->memory, made, 1, why);
    *made = (field){.origin = origin, .components = count, .folded = graph->folded};
    *compiled = made;
    ALLOCATE(graph->memory, made->root, count, why);
    memcpy(made->root, roots, count * sizeof *roots);
    for (int c = 0; c < count; c++)
        made->uses |= graph->node[roots[c]].uses;
    for (int c = 0; c < count; c++)
        if (!formula_is_constant(graph, roots[c]))
            return compile_tape(graph, made, why);
    ALLOCATE(graph->memory, made->constant, count, why);
    for (int c = 0; c < count; c++)
        made->constant[c] = graph->node[roots[c]].value;
    return MHDREF_OK;
}
