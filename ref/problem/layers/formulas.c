/* What the shape of a case's formulas tells of their features. */
#include "problem/layers/layers.h"

#include "formula/tape.h"
#include "problem/case_reader.h"

enum { SAMPLES = 512 };

case_entry *next_formulas(const mhd_problem *problem, case_entry *entry, formula root[3])
{
    const case_source *text = problem->source;
    const case_entry *end = text->entry + text->entry_count;
    for (entry = entry ? entry + 1 : text->entry; entry < end; entry++) {
        bool holds = entry->key && entry->key->formulas && *entry->value;
        for (const case_entry *later = entry + 1; holds && later < end; later++)
            holds = later->key != entry->key || strcmp(text->section[later->section].title,
                                                       text->section[entry->section].title) != 0;
        failure ignored; /* its own reader tells of a fault */
        root[0] = root[1] = root[2] = ZERO;
        if (holds && case_formulas(entry, entry->key->formulas, root, &ignored) == MHDREF_OK)
            return entry;
    }
    return NULL;
}

bool is_switch(const formula_node *node)
{
    return node->op == OP_ABS || node->op == OP_LESS || node->op == OP_LESS_EQUAL ||
           node->op >= OP_MIN;
}

/* The second operand of abs is ZERO. */
formula switch_function(formula_graph *graph, const formula_node *node)
{
    return formula_join(graph, node->operand[0], OP_SUBTRACT, node->operand[1]);
}

bool has_slanted_kink(const mhd_problem *problem)
{
    case_entry *warp = problem_entry(problem, "mesh", "warp");
    formula_graph *graph = &problem->source->graph;
    for (int i = warp ? graph_collect(graph, warp->compiled->root, 3) : 0; i--;) {
        const formula_node *node = &graph->node[graph->list[i]];
        int axes = 0;
        for (int axis = 0; axis < 3; axis++)
            axes += (node->uses & USES_AXIS(axis)) != 0;
        if (is_switch(node) && axes > 1)
            return true;
    }
    return false;
}

status formula_parts(const mhd_problem *problem, const formula root[3], pool *memory,
                     formula **part, int *count, failure *why)
{
    formula_graph *graph = &problem->source->graph;
    *count = graph_collect(graph, root, 3);
    TRY(graph_status(graph, why));
    ALLOCATE(memory, *part, *count, why);
    memcpy(*part, graph->list, (size_t)*count * sizeof **part);
    return MHDREF_OK;
}

/* Of a function of one variable. */
static bool is_positive(const field *function, double at)
{
    double value;
    vec3 x = {{at, at, at}};
    field_evaluate_unchecked(function, 1, &x, &x, at, &value);
    return value > 0;
}

static void add_zeros(const field *function, value_range within, feature_places *found)
{
    double width = (within.high - within.low) / SAMPLES;
    for (int s = 0; s < SAMPLES && found->count < MOST_FEATURES; s++) {
        double low = within.low + s * width, high = low + width;
        bool first = is_positive(function, low), is_new = first != is_positive(function, high);
        for (int i = 0; i < 60 && is_new; i++)
            *(is_positive(function, (low + high) / 2) == first ? &low : &high) = (low + high) / 2;
        for (int i = 0; i < found->count; i++)
            is_new &= fabs(found->at[i] - low) > 1e-9 * width;
        if (is_new)
            found->at[found->count++] = low;
    }
}

status find_features(const mhd_problem *problem, const formula root[3], unsigned variable,
                     value_range within, feature_places *found, failure *why)
{
    SCRATCH pool memory = {0};
    formula_graph *graph = &problem->source->graph;
    formula *part;
    int count;
    found->count = 0;
    TRY(formula_parts(problem, root, &memory, &part, &count, why));
    for (int i = 0; i < count; i++) {
        formula_node node = graph->node[part[i]];
        bool is_sum = node.op == OP_VARIABLE || node.op == OP_ADD || node.op == OP_SUBTRACT;
        if (!(node.uses & variable) || node.uses & ~variable || !(is_sum || is_switch(&node)))
            continue;
        formula difference = is_sum ? part[i] : switch_function(graph, &node);
        const field *function;
        TRY(field_compile(graph, &difference, 1, problem->path, &function, why));
        add_zeros(function, within, found);
    }
    return MHDREF_OK;
}

bool has_varying_data(const mhd_problem *problem)
{
    formula root[3];
    for (case_entry *entry = NULL; (entry = next_formulas(problem, entry, root));)
        for (int c = 0; c < 3; c++)
            if (problem->source->graph.node[root[c]].follows & USES_SPACE &&
                (problem->exact || strcmp(entry->name, "pressure") != 0))
                return true;
    return false;
}
