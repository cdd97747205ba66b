/* Formulas made from formulas: derivatives, and the same formula read at another point. Each walks
 * the graph once, operands first, so the result is at most a few times as large. */
#include "formula/arithmetic.h"

#include <math.h>

/* The derivative of f = op(a), where a has the derivative da. */
static formula derive_function(formula_graph *graph, formula f, operation op, formula a, formula da)
{
    switch (op) {
    case OP_SIN:
        return times(graph, formula_call(graph, OP_COS, a), da);
    case OP_COS:
        return times(graph, formula_call(graph, OP_SIN, a), formula_call(graph, OP_NEGATE, da));
    case OP_TAN:
        return times(graph, plus(graph, ONE, times(graph, f, f)), da);
    case OP_EXP:
        return times(graph, f, da);
    case OP_LOG:
        return over(graph, da, a);
    case OP_SQRT:
        return formula_join(graph, over(graph, formula_constant(graph, 0.5), f), OP_CHAIN, da);
    case OP_TANH:
        return times(graph, minus(graph, ONE, times(graph, f, f)), da);
    case OP_SINH:
        return times(graph, formula_call(graph, OP_COSH, a), da);
    case OP_COSH:
        return times(graph, formula_call(graph, OP_SINH, a), da);
    case OP_ATAN:
        return over(graph, da, plus(graph, ONE, times(graph, a, a)));
    case OP_ASIN:
    case OP_ACOS: {
        formula root =
            formula_call(graph, OP_SQRT, times(graph, minus(graph, ONE, a), plus(graph, ONE, a)));
        return formula_join(graph,
                            over(graph, formula_constant(graph, op == OP_ASIN ? 1 : -1), root),
                            OP_CHAIN, da);
    }
    case OP_ERF: {
        formula bell =
            formula_call(graph, OP_EXP, formula_call(graph, OP_NEGATE, times(graph, a, a)));
        return times(graph, times(graph, formula_constant(graph, M_2_SQRTPI), bell), da);
    }
    case OP_ABS: /* from the right at 0, so that |a|² has the derivatives of a² there */
        return formula_build(graph, OP_IF, formula_join(graph, a, OP_LESS, ZERO),
                             formula_call(graph, OP_NEGATE, da), da);
    default:
        return formula_call(graph, OP_NEGATE, da);
    }
}

/* (aᵇ)′ = b aᵇ⁻¹ a′ + aᵇ b′ log a */
static formula derive_power(formula_graph *graph, formula f, formula a, formula b, const formula *d)
{
    formula lower = formula_join(graph, a, OP_POWER, minus(graph, b, ONE));
    formula by_base = formula_join(graph, times(graph, b, lower), OP_CHAIN, d[0]);
    if (d[1] == ZERO)
        return by_base;
    formula logarithm = formula_call(graph, OP_LOG, a);
    return plus(graph, by_base, formula_join(graph, logarithm, OP_CHAIN, times(graph, f, d[1])));
}

/* d holds the derivatives of the node's operands. */
static formula derive_node(formula_graph *graph, formula f, const formula d[3])
{
    operation op = graph->node[f].op;
    formula a = graph->node[f].operand[0], b = graph->node[f].operand[1];
    switch (op) {
    case OP_VARIABLE:
        return ONE;
    case OP_ADD:
    case OP_SUBTRACT:
        return formula_join(graph, d[0], op, d[1]);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return plus(graph, formula_join(graph, d[0], op, b), formula_join(graph, a, op, d[1]));
    case OP_DIVIDE:
        return over(graph, minus(graph, d[0], times(graph, f, d[1])), b);
    case OP_POWER:
        return derive_power(graph, f, a, b, d);
    case OP_ATAN2:
        return over(graph, minus(graph, times(graph, b, d[0]), times(graph, a, d[1])),
                    plus(graph, times(graph, a, a), times(graph, b, b)));
    case OP_MIN:
        return formula_build(graph, OP_IF, formula_join(graph, b, OP_LESS, a), d[1], d[0]);
    case OP_MAX:
        return formula_build(graph, OP_IF, formula_join(graph, a, OP_LESS, b), d[1], d[0]);
    case OP_IF:
        return formula_build(graph, OP_IF, a, d[1], d[2]);
    default:
        return derive_function(graph, f, op, a, d[0]);
    }
}

static void images_of(const formula_graph *graph, const formula *given, int count, formula *image)
{
    for (int i = 0; i < count; i++)
        image[i] = graph->state == MHDREF_OK ? graph->image[graph->node[given[i]].place] : ZERO;
}

void formula_derive(formula_graph *graph, const formula *given, int count, formula variable,
                    formula *derived)
{
    int length = graph_collect(graph, given, count);
    for (int i = 0; i < length; i++) {
        formula f = graph->list[i], d[3] = {ZERO, ZERO, ZERO};
        images_of(graph, graph->node[f].operand, operand_count(graph->node[f].op), d);
        bool varies = graph->node[f].follows & graph->node[variable].uses;
        graph->image[i] = varies ? derive_node(graph, f, d) : ZERO;
    }
    images_of(graph, given, count, derived);
}

void formula_read_at_point(formula_graph *graph, const formula *given, int count, formula *reread)
{
    int length = graph_collect(graph, given, count);
    for (int i = 0; i < length; i++) {
        formula f = graph->list[i], new[3] = {ZERO, ZERO, ZERO};
        formula_node node = graph->node[f];
        images_of(graph, node.operand, operand_count(node.op), new);
        if (!(node.follows & USES_START))
            graph->image[i] = f;
        else if (node.op != OP_VARIABLE)
            graph->image[i] = formula_build(graph, node.op, new[0], new[1], new[2]);
        else
            graph->image[i] = f - START + POSITION;
    }
    images_of(graph, given, count, reread);
}
