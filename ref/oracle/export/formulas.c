/* A line for each operation, so that the text grows like the graph and not like its expansion. */
#include "base/number.h"
#include "formula/tape.h"
#include "oracle/export/export.h"
#include "problem/case_text.h"

#include <string.h>

static const char *const PATTERNS[OPERATION_COUNT][2] = {
    [OP_ASIN] = {"asin(@)", "np.arcsin(@)"},
    [OP_ACOS] = {"acos(@)", "np.arccos(@)"},
    [OP_ERF] = {"erf(@)", "np.vectorize(__import__(\"math\").erf, otypes=[float])(@)"},
    [OP_ATAN2] = {"atan2(@ + 0.0, @ + 0.0)", "np.arctan2(@ + 0.0, @ + 0.0)"},
    [OP_MIN] = {"fmin(@, @)", "np.minimum(@, @)"},
    [OP_MAX] = {"fmax(@, @)", "np.maximum(@, @)"},
    [OP_ATAN] = {"atan(@)", "np.arctan(@)"},
    [OP_ABS] = {"fabs(@)", "np.abs(@)"},
    [OP_NEGATE] = {"-@", "-@"},
    [OP_ADD] = {"@ + @", "@ + @"},
    [OP_SUBTRACT] = {"@ - @", "@ - @"},
    [OP_MULTIPLY] = {"@ * @", "@ * @"},
    [OP_DIVIDE] = {"@ / @", "np.divide(@, @)"},
    [OP_POWER] = {"pow(@, @)", "np.power(@, @)"},
    [OP_CHAIN] = {"chain(@, @)", "_chain(@, @)"},
    [OP_LESS] = {"@ < @", "1.0 * (@ < @)"},
    [OP_LESS_EQUAL] = {"@ <= @", "1.0 * (@ <= @)"},
    [OP_IF] = {"@ != 0 ? @ : @", "np.where(@ != 0, @, @)"}};

static void write_constant(FILE *stream, language in, double value)
{
    number_text digits = number_exact(fabs(value));
    const char *text = isnan(value)   ? (in == LANGUAGE_C ? "NAN" : "np.nan")
                       : isinf(value) ? (in == LANGUAGE_C ? "INFINITY" : "np.inf")
                                      : digits.text;
    fprintf(stream, value < 0 ? "(-%s%s)" : "%s%s", text,
            isfinite(value) && !strpbrk(text, ".e") ? ".0" : "");
}

static void write_operand(FILE *stream, language in, const formula_graph *graph, formula f)
{
    const formula_node *node = &graph->node[f];
    if (node->op == OP_CONSTANT)
        write_constant(stream, in, node->value);
    else if (node->op == OP_VARIABLE)
        fputs(VARIABLE_NAME[f], stream);
    else
        fprintf(stream, "v%d", node->place);
}

static void write_operation(FILE *stream, language in, const formula_graph *graph,
                            const formula_node *node)
{
    const char *pattern = PATTERNS[node->op][in];
    fprintf(stream, "    %sv%d = ", in == LANGUAGE_C ? "const double " : "", node->place);
    if (!pattern)
        fprintf(stream, "%s%s", in == LANGUAGE_C ? "" : "np.", FUNCTION_NAME[node->op]);
    const formula *operand = node->operand;
    for (const char *at = pattern ? pattern : "(@)"; *at; at++)
        if (*at == '@')
            write_operand(stream, in, graph, *operand++);
        else
            fputc(*at, stream);
    fputs(in == LANGUAGE_C ? ";\n" : "\n", stream);
}

status export_function(FILE *stream, language in, const mhd_problem *problem, const char *name,
                       int index, const field *formulas, failure *why)
{
    formula_graph *graph = &problem->source->graph;
    if (!formulas)
        return MHDREF_OK;
    int length = graph_collect(graph, formulas->root, formulas->components);
    TRY(graph_status(graph, why));
    fprintf(stream,
            in == LANGUAGE_C ? "\nvoid case_%s" : "\n\n@np.errstate(all=\"ignore\")\ndef %s", name);
    if (index >= 0)
        fprintf(stream, "_%d", index);
    if (in == LANGUAGE_C)
        fprintf(stream, "(ARGUMENTS, double out[%d])\n{\n    USE_ARGUMENTS;\n",
                formulas->components);
    else
        fputs("(x, y, z, t, x0, y0, z0):\n", stream);
    for (int i = 0; i < length; i++)
        if (graph->node[graph->list[i]].op > OP_VARIABLE)
            write_operation(stream, in, graph, &graph->node[graph->list[i]]);
    for (int c = 0; c < formulas->components; c++) {
        if (in == LANGUAGE_C)
            fprintf(stream, "    out[%d] = ", c);
        else
            fputs(c ? ", " : "    return [", stream);
        write_operand(stream, in, graph, formulas->root[c]);
        fputs(in == LANGUAGE_C ? ";\n" : "", stream);
    }
    fputs(in == LANGUAGE_C ? "}\n" : "]\n", stream);
    return MHDREF_OK;
}
