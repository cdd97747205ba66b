/* Short names, for the files that build formulas from formulas. */
#pragma once

#include "formula/formula.h"

static inline formula plus(formula_graph *graph, formula a, formula b)
{
    return formula_join(graph, a, OP_ADD, b);
}

static inline formula minus(formula_graph *graph, formula a, formula b)
{
    return formula_join(graph, a, OP_SUBTRACT, b);
}

static inline formula times(formula_graph *graph, formula a, formula b)
{
    return formula_join(graph, a, OP_MULTIPLY, b);
}

static inline formula over(formula_graph *graph, formula a, formula b)
{
    return formula_join(graph, a, OP_DIVIDE, b);
}
