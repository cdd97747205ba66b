#include "formula/formula.h"

#include "base/hash.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>

enum { FIRST_TABLE_SIZE = 1024, LARGEST_EXPANDED_POWER = 16 };

const char *const FUNCTION_NAME[OPERATION_COUNT] = {[OP_SIN] = "sin",
                                                    "cos",
                                                    "tan",
                                                    "exp",
                                                    "log",
                                                    "sqrt",
                                                    "tanh",
                                                    "sinh",
                                                    "cosh",
                                                    "atan",
                                                    "abs",
                                                    [OP_POWER] = "pow",
                                                    [OP_IF] = "if",
                                                    "asin",
                                                    "acos",
                                                    "erf",
                                                    "atan2",
                                                    "min",
                                                    "max"};
const char *const VARIABLE_NAME[FIRST_BUILT] = {[POSITION] = "x", "y", "z", "x0", "y0", "z0", "t"};

double operation_value(operation op, double a, double b, double c)
{
    static double (
            *const function[])(double) = {[OP_SIN] = sin, cos,  tan,  exp,  log,  sqrt,
                                          tanh,           sinh, cosh, atan, fabs, [OP_ASIN] = asin,
                                          acos,           erf};
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_CHAIN:
        return b == 0 ? 0 : a * b;
    case OP_LESS:
        return isunordered(a, b) ? (double)NAN : (double)(a < b);
    case OP_LESS_EQUAL:
        return isunordered(a, b) ? (double)NAN : (double)(a <= b);
    case OP_IF:
        return isnan(a) ? a : a != 0 ? b : c;
    case OP_ATAN2: /* adding 0 turns −0 into 0, so that the angle on the cut is always π */
        return atan2(a + 0.0, b + 0.0);
    case OP_MIN:
        return b < a || isnan(b) ? b : a;
    case OP_MAX:
        return a < b || isnan(b) ? b : a;
    default:
        return function[op](a);
    }
}

fault_text formula_fault_text(formula_fault fault)
{
    fault_text made = {""};
    operation op = fault.op;
    if (op == OP_VARIABLE)
        return (fault_text){": the place or the time itself has overflowed"};
    bool outside = isnan(operation_value(op ? op : OP_ADD, fault.a, fault.b, 0)) || fault.a == 0;
    const char *verb = outside ? "is outside the function's domain" : "overflowed";
    if (op == OP_DIVIDE && fault.b == 0)
        snprintf(made.text, sizeof made.text, ": a division by zero");
    else if (op == OP_POWER)
        snprintf(made.text, sizeof made.text, ": pow(%.12g, %.12g) %s", fault.a, fault.b, verb);
    else if (FUNCTION_NAME[op] && outside)
        snprintf(made.text, sizeof made.text, ": %s(%s) %s", FUNCTION_NAME[op],
                 number_exact(fault.a).text, verb);
    else if (FUNCTION_NAME[op])
        snprintf(made.text, sizeof made.text, ": %s(%g) %s", FUNCTION_NAME[op], fault.a, verb);
    else if (op != OP_CONSTANT)
        snprintf(made.text, sizeof made.text, ": a sum, product or quotient overflowed");
    return made;
}

status graph_status(const formula_graph *graph, failure *why)
{
    if (graph->state == NO_MEMORY)
        return OUT_OF_MEMORY(why);
    if (graph->state == MHDREF_BAD_INPUT)
        return REFUSE(
            why,
            "the formulas pass the limit of %d different operations, derivatives included, "
            "or of %d in all their uses",
            MAX_GRAPH_NODES, MAX_GRAPH_WORK);
    return MHDREF_OK;
}

bool graph_charge(formula_graph *graph, size_t work)
{
    graph->work += work;
    if (graph->state == MHDREF_OK &&
        (graph->work > MAX_GRAPH_WORK || graph->count >= MAX_GRAPH_NODES))
        graph->state = MHDREF_BAD_INPUT;
    return graph->state == MHDREF_OK;
}

/* The block with room for `count` items, or as it was if memory ran out. */
static void *make_room(formula_graph *graph, void *block, size_t count, size_t size)
{
    void *larger = pool_grow(graph->memory, block, count, size);
    if (!larger)
        graph->state = NO_MEMORY;
    return larger ? larger : block;
}

static bool same_node(const formula_node *a, const formula_node *b)
{
    return a->hash == b->hash && a->op == b->op &&
           !memcmp(a->operand, b->operand, sizeof a->operand) &&
           (a->value == b->value || isnan(a->value)) && a->remainder == b->remainder;
}

static formula *table_entry(const formula_graph *graph, const formula_node *node)
{
    size_t mask = graph->table_size - 1, at = node->hash & mask;
    while (graph->table[at] && !same_node(graph->node + graph->table[at], node))
        at = (at + 1) & mask;
    return graph->table + at;
}

static void double_table(formula_graph *graph)
{
    size_t size = graph->table_size ? 2 * graph->table_size : FIRST_TABLE_SIZE;
    formula *table = make_room(graph, NULL, size, sizeof *table);
    if (!table)
        return;
    pool_free(graph->memory, graph->table);
    graph->table = table;
    graph->table_size = size;
    for (formula f = FIRST_BUILT; f < graph->count; f++)
        *table_entry(graph, graph->node + f) = f;
}

status graph_start(formula_graph *graph, pool *memory, failure *why)
{
    *graph = (formula_graph){.memory = memory, .count = FIRST_BUILT};
    ALLOCATE(memory, graph->node, FIRST_TABLE_SIZE / 2, why);
    for (formula f = 0; f < FIRST_BUILT; f++) {
        formula_node *node = graph->node + f;
        node->hash = hash_word(0, f);
        node->op = f < POSITION ? OP_CONSTANT : OP_VARIABLE;
        node->value = f == ONE;
        node->uses = node->follows = (unsigned char)((1 << f) >> POSITION);
    }
    double_table(graph);
    return graph_status(graph, why);
}

static formula find_or_add(formula_graph *graph, const formula_node *node)
{
    if (2 * (size_t)graph->count >= graph->table_size)
        double_table(graph);
    graph->node = make_room(graph, graph->node, graph->count + 1, sizeof *node);
    if (!graph_charge(graph, 0))
        return ZERO;
    formula *entry = table_entry(graph, node);
    if (!*entry) {
        *entry = graph->count++;
        graph->node[*entry] = *node;
    }
    return *entry;
}

formula formula_constant(formula_graph *graph, double value)
{
    if (value == 0 || value == 1)
        return value == 0 ? ZERO : ONE;
    formula_node node = {.op = OP_CONSTANT, .value = value, .hash = hash_number(1, value)};
    return find_or_add(graph, &node);
}

static formula add_operation(formula_graph *graph, operation op, formula a, formula b, formula c)
{
    bool swap = (op == OP_ADD || op == OP_MULTIPLY) && graph->node[a].hash > graph->node[b].hash;
    formula_node node = {.op = op, .operand = {swap ? b : a, swap ? a : b, c}, .hash = op};
    for (int i = 0; i < 3; i++) {
        const formula_node *operand = graph->node + node.operand[i];
        node.hash = hash_word(node.hash, operand->hash);
        node.uses |= operand->uses;
        if (op != OP_LESS && op != OP_LESS_EQUAL)
            node.follows |= operand->follows;
    }
    return find_or_add(graph, &node);
}

static formula whole_power(formula_graph *graph, formula base, int exponent)
{
    if (exponent < 0)
        return formula_join(graph, ONE, OP_DIVIDE, whole_power(graph, base, -exponent));
    if (exponent == 0)
        return ONE;
    formula half = whole_power(graph, base, exponent / 2);
    formula even = formula_join(graph, half, OP_MULTIPLY, half);
    return exponent % 2 ? formula_join(graph, even, OP_MULTIPLY, base) : even;
}

/* (√a)ᵖ becomes a^(p/2), whose derivatives are finite at a = 0 wherever the true ones are. */
static formula constant_power(formula_graph *graph, formula base, double exponent)
{
    if (graph->node[base].op == OP_SQRT && exponent > 1) {
        base = graph->node[base].operand[0];
        exponent /= 2;
    }
    if (exponent == 0.5)
        return formula_call(graph, OP_SQRT, base);
    if (fabs(exponent) <= LARGEST_EXPANDED_POWER && exponent == floor(exponent))
        return whole_power(graph, base, (int)exponent);
    return add_operation(graph, OP_POWER, base, formula_constant(graph, exponent), ZERO);
}

/* A sum keeps its error, by Knuth's two-sum. Only a datum asks for it. */
static formula fold(formula_graph *graph, operation op, double value, const formula_node *a,
                    const formula_node *b)
{
    double sign = op == OP_SUBTRACT ? -1 : 1, taken = value - a->value;
    double remainder = op == OP_NEGATE ? -a->remainder
                                       : (a->value - (value - taken)) + (sign * b->value - taken) +
                                             a->remainder + sign * b->remainder;
    if (op < OP_NEGATE || op > OP_SUBTRACT || !(fabs(remainder) > 0) || value == 0 || value == 1)
        return formula_constant(graph, value);
    formula_node node = {
        .op = OP_CONSTANT, .value = value, .remainder = remainder, .hash = hash_number(1, value)};
    return find_or_add(graph, &node);
}

formula formula_build(formula_graph *graph, operation op, formula a, formula b, formula c)
{
    formula_node first = graph->node[a], second = graph->node[b];
    if (first.op == OP_CONSTANT && second.op == OP_CONSTANT && formula_is_constant(graph, c)) {
        double value = operation_value(op, first.value, second.value, graph->node[c].value);
        if (!isfinite(value) && isfinite(first.value) && isfinite(second.value) && op != OP_IF)
            graph->folded = (formula_fault){op, first.value, second.value};
        return fold(graph, op, value, &first, &second);
    }
    bool product = op == OP_MULTIPLY || op == OP_CHAIN;
    if (op == OP_NEGATE && first.op == OP_NEGATE)
        return first.operand[0];
    if ((op == OP_ADD || op == OP_SUBTRACT) && b == ZERO)
        return a;
    if ((op == OP_ADD && a == ZERO) || (product && a == ONE))
        return b;
    if (op == OP_SUBTRACT && a == ZERO)
        return formula_call(graph, OP_NEGATE, b);
    if ((product && (a == ZERO || b == ZERO)) || (op == OP_DIVIDE && a == ZERO))
        return ZERO;
    if ((product || op == OP_DIVIDE) && b == ONE)
        return a;
    if (op == OP_MULTIPLY && a == b && first.op == OP_SQRT)
        return first.operand[0];
    if (op == OP_POWER && second.op == OP_CONSTANT)
        return constant_power(graph, a, second.value);
    if (op == OP_IF && first.op == OP_CONSTANT)
        return isnan(first.value) ? a : a == ZERO ? c : b;
    if (op == OP_IF && b == c)
        return b;
    return add_operation(graph, op, a, b, c);
}

/* The first operand that this visit has not met, or -1. */
static formula next_operand(const formula_graph *graph, formula f)
{
    const formula_node *node = graph->node + f;
    for (int i = 0; i < operand_count(node->op); i++)
        if (graph->node[node->operand[i]].visit != graph->visit)
            return node->operand[i];
    return -1;
}

/* Depth first with a stack of its own: a sum of 10⁵ terms is as deep as it is long. */
int graph_collect(formula_graph *graph, const formula *roots, int root_count)
{
    graph->list = make_room(graph, graph->list, graph->count, sizeof(formula));
    graph->stack = make_room(graph, graph->stack, graph->count, sizeof(formula));
    graph->image = make_room(graph, graph->image, graph->count, sizeof(formula));
    if (graph->state != MHDREF_OK)
        return 0;
    int length = 0;
    graph->visit++;
    for (int r = 0; r < root_count; r++) {
        int depth = graph->node[roots[r]].visit != graph->visit;
        graph->stack[0] = roots[r];
        while (depth) {
            formula top = graph->stack[depth - 1], operand = next_operand(graph, top);
            if (operand >= 0) {
                graph->stack[depth++] = operand;
                continue;
            }
            graph->node[top].visit = graph->visit;
            graph->node[top].place = length;
            graph->list[length++] = top;
            depth--;
        }
    }
    return graph_charge(graph, length) ? length : 0;
}
