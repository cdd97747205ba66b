/* All formulas of a case form one graph, in which equal subexpressions are one node. A formula is
 * the index of its node. Building never fails on the spot: the graph remembers a failure, hands
 * out ZERO from then on, and graph_status reports it. */
#pragma once

#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_GRAPH_NODES = 250000,
    /* Nodes visited plus words of compiled fields. It bounds a large formula used many times. */
    MAX_GRAPH_WORK = 6000000
};

typedef int formula;

/* The first nodes of every graph: x y z from POSITION on, and x0 y0 z0 from START on. */
enum { ZERO, ONE, POSITION, START = POSITION + 3, TIME = START + 3, FIRST_BUILT };
/* Sets of variables: a bit for each, from x on. */
enum { USES_START = 070, USES_SPACE = 077, USES_TIME = 0100 };
#define USES_AXIS(axis) (011U << (axis)) /* x and x0, or their likes */

typedef enum {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_SIN, /* from here to OP_ABS, functions of one argument */
    OP_COS,
    OP_TAN,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_TANH,
    OP_SINH,
    OP_COSH,
    OP_ATAN,
    OP_ABS,
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_CHAIN, /* a·b, but 0 where b = 0 even if a is infinite: the chain rule at a root's zero */
    OP_LESS,  /* comparisons are 1 or 0, or NaN if an operand is */
    OP_LESS_EQUAL,
    OP_IF,
    OP_ASIN, /* Hashes hold these numbers, so new functions go last. A definition hides them. */
    OP_ACOS,
    OP_ERF,
    OP_ATAN2,
    OP_MIN,
    OP_MAX
} operation;

enum { OPERATION_COUNT = OP_MAX + 1 };

extern const char *const FUNCTION_NAME[OPERATION_COUNT]; /* null for an operator */
extern const char *const VARIABLE_NAME[FIRST_BUILT];

typedef struct {
    operation op;
    formula operand[3];
    double value;          /* of a constant */
    double remainder;      /* what rounding has taken from one that is a sum, such as 1e7 + 1e-6 */
    uint64_t hash;         /* of the expression, whatever else the graph holds */
    unsigned char uses;    /* the variables that it holds */
    unsigned char follows; /* those outside of comparisons */
    int visit, place;      /* graph_collect's last visit, and the place in that list */
} formula_node;

/* An operation that made finite operands into a value that is not. OP_CONSTANT if there is none. */
typedef struct {
    operation op;
    double a, b;
} formula_fault;

typedef struct {
    char text[160];
} fault_text;

/* ": cosh(1000) overflowed", or nothing. */
fault_text formula_fault_text(formula_fault fault);

typedef struct {
    pool *memory;
    formula_node *node;
    int count;
    formula *table; /* open addressing; 0 is free */
    size_t table_size;
    formula *list, *stack, *image; /* room for graph_collect and its callers */
    int visit;
    size_t work;
    status state;
    formula_fault folded; /* the latest among constants */
} formula_graph;

status graph_start(formula_graph *graph, pool *memory, failure *why);
status graph_status(const formula_graph *graph, failure *why);

/* Counts work against the limit, and says whether the graph is still sound. */
bool graph_charge(formula_graph *graph, size_t work);

/* Puts all that the roots are made of into graph->list, operands first, and sets each node's
 * `place`. graph->image gets as much room. Returns the length, or 0 after a failure. */
int graph_collect(formula_graph *graph, const formula *roots, int root_count);

static inline int operand_count(operation op)
{
    if (op > OP_IF)
        return op >= OP_ATAN2 ? 2 : 1;
    return (op >= OP_SIN) + (op >= OP_ADD) + (op == OP_IF);
}

double operation_value(operation op, double a, double b, double c);

static inline bool formula_is_constant(const formula_graph *graph, formula a)
{
    return graph->node[a].op == OP_CONSTANT;
}

formula formula_constant(formula_graph *graph, double value);

/* Folds constants and neutral elements. Operands that `op` does not take are ZERO. */
formula formula_build(formula_graph *graph, operation op, formula a, formula b, formula c);

static inline formula formula_call(formula_graph *graph, operation op, formula a)
{
    return formula_build(graph, op, a, ZERO, ZERO);
}

static inline formula formula_join(formula_graph *graph, formula a, operation op, formula b)
{
    return formula_build(graph, op, a, b, ZERO);
}

/* ∂/∂variable of each formula. Each branch of an `if`, and each side of `abs`, has its own. */
void formula_derive(formula_graph *graph, const formula *given, int count, formula variable,
                    formula *derived);

/* The same formulas with x in place of x0, except in comparisons. */
void formula_read_at_point(formula_graph *graph, const formula *given, int count, formula *reread);

/* parser.c: the syntax of formulas. */

enum { MAX_NESTING = 200, MAX_FORMULA_NAME = 100 };

/* How the parser learns what a name stands for: a variable, pi, or a definition. */
typedef struct {
    status (*find)(void *context, const char *name, formula *value, failure *why);
    void *context;
} vocabulary;

/* Reads the one formula from `text` to `end`. After a failure *stop is where the fault is. */
status formula_parse(formula_graph *graph, const vocabulary *names, const char *text,
                     const char *end, formula *value, const char **stop, failure *why);

/* The length of the name that starts at `text`, or 0. */
size_t name_length(const char *text);

/* Whether it is one of the first functions, which no definition can hide. */
bool name_is_reserved(const char *name);
