/*     comparison = sum [("<" | "<=" | ">" | ">=") sum]
 *     sum        = product {("+" | "-") product}
 *     product    = signed {("*" | "/") signed}
 *     signed     = ("+" | "-") signed | primary [("^" | "**") signed]
 *     primary    = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
 */
#include "formula/formula.h"

#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A symbol of one character is its own token. */
enum { END, NUMBER = 256, NAME, AT_MOST, AT_LEAST, SQUARED, CUBED, PI };

static const struct {
    const char *text;
    int token;
} SPELLING[] = {{"**", '^'}, {"<=", AT_MOST}, {">=", AT_LEAST}, {"≤", AT_MOST}, {"≥", AT_LEAST},
                {"×", '*'},  {"·", '*'},      {"⋅", '*'},       {"∗", '*'},     {"÷", '/'},
                {"–", '-'},  {"‑", '-'},      {"²", SQUARED},   {"³", CUBED},   {"π", PI}};

typedef struct {
    formula_graph *graph;
    const vocabulary *names;
    failure *why;
    const char *at, *next, *end; /* the token is from `at` to `next` */
    int token, depth;
    double number;
} parser;

static int spelling_at(const char *text)
{
    for (int s = 0; s < LENGTH(SPELLING); s++)
        if (*text == *SPELLING[s].text &&
            !strncmp(text, SPELLING[s].text, strlen(SPELLING[s].text)))
            return s;
    return -1;
}

/* Letters beyond ASCII, such as ρ, may stand in names. */
static bool is_letter(const char *text)
{
    return isalpha((unsigned char)*text) || *text == '_' || (*text & 0x80 && spelling_at(text) < 0);
}

size_t name_length(const char *text)
{
    size_t length = 0;
    while (is_letter(text + length) || (length && isdigit((unsigned char)text[length])))
        length++;
    return length;
}

/* In any letter case. OP_CONSTANT if there is none. */
static operation function_named(const char *name)
{
    for (operation op = OP_SIN; op <= OP_MAX; op++)
        if (FUNCTION_NAME[op] && !strcasecmp(name, FUNCTION_NAME[op]))
            return op;
    return OP_CONSTANT;
}

bool name_is_reserved(const char *name)
{
    operation op = function_named(name);
    return op == OP_IF || (op >= OP_SIN && op <= OP_ABS);
}

static void advance(parser *in)
{
    const char *at = in->next;
    while (at < in->end && isspace((unsigned char)*at))
        at++;
    in->at = in->next = at;
    int spelling = spelling_at(at);
    if (at >= in->end) {
        in->token = END;
    } else if (spelling >= 0) {
        in->token = SPELLING[spelling].token;
        in->next += strlen(SPELLING[spelling].text);
    } else if (isdigit((unsigned char)*at) || (*at == '.' && isdigit((unsigned char)at[1]))) {
        in->token = NUMBER;
        in->number = number_read(at, &in->next);
    } else if (is_letter(at)) {
        in->token = NAME;
        in->next += name_length(at);
    } else {
        in->token = (unsigned char)*in->next++;
    }
}

static shown_text show_token(const parser *in)
{
    char token[2 * sizeof(shown_text)];
    snprintf(token, sizeof token, "%.*s", (int)(in->next - in->at), in->at);
    return text_show(token);
}

static status unexpected(const parser *in, const char *wanted)
{
    if (in->token == END)
        return FAIL(in->why, MHDREF_BAD_INPUT, "the formula ends where %s is expected", wanted);
    const char *hint = "";
    if (in->token == NUMBER || in->token == NAME || in->token == PI || in->token == '(')
        hint = "; write * for a product";
    if (in->token == ',' && isdigit((unsigned char)in->at[1]))
        hint = "; if this is a decimal comma, write a point";
    if (in->token == '=' || in->token == '!' || in->token == '&' || in->token == '|')
        hint = "; conditions have < <= > >=, and nested ifs join them";
    return FAIL(in->why, MHDREF_BAD_INPUT, "\"%s\" stands where %s is expected%s",
                show_token(in).text, wanted, hint);
}

static status expect(parser *in, int token, const char *wanted)
{
    if (in->token != token)
        return unexpected(in, wanted);
    advance(in);
    return MHDREF_OK;
}

static status parse_comparison(parser *in, formula *value);

static status unknown_function(const parser *in, const char *name)
{
    const char *nearest = text_nearest(name, FUNCTION_NAME + OP_SIN, OP_ABS + 1 - OP_SIN);
    if (!nearest)
        nearest = text_nearest(name, FUNCTION_NAME + OP_ASIN, OPERATION_COUNT - OP_ASIN);
    if (!strcasecmp(name, "ln"))
        nearest = "log";
    if (nearest)
        return FAIL(in->why, MHDREF_BAD_INPUT, "unknown function \"%s\"; did you mean \"%s\"?",
                    text_show(name).text, nearest);
    return FAIL(
        in->why, MHDREF_BAD_INPUT,
        "unknown function \"%s\"; there are sin, cos, tan, exp, log, sqrt, tanh, sinh, "
        "cosh, asin, acos, atan, atan2, erf, abs, min, max, pow and if, and a product needs a *",
        text_show(name).text);
}

static status parse_call(parser *in, operation op, formula *value)
{
    formula argument[3] = {ZERO, ZERO, ZERO};
    for (int i = 0; i < operand_count(op); i++) {
        TRY(expect(in, i ? ',' : '(',
                   i ? (op == OP_IF ? "the next argument of if(c, a, b)" : "a second argument")
                     : "\"(\""));
        TRY(parse_comparison(in, argument + i));
    }
    if (op == OP_IF && in->graph->node[argument[0]].follows)
        return FAIL(in->why, MHDREF_BAD_INPUT,
                    "the condition of an if must be a comparison, as in if(z > 0, 1, 2)");
    *value = formula_build(in->graph, op, argument[0], argument[1], argument[2]);
    while ((op == OP_MIN || op == OP_MAX) && in->token == ',') {
        advance(in);
        TRY(parse_comparison(in, argument));
        *value = formula_join(in->graph, *value, op, argument[0]);
    }
    return expect(in, ')', "a closing parenthesis");
}

static status parse_name(parser *in, formula *value)
{
    char name[MAX_FORMULA_NAME + 1] = {0};
    if (in->next - in->at > MAX_FORMULA_NAME)
        return FAIL(in->why, MHDREF_BAD_INPUT, "a name is longer than the limit of %d bytes",
                    MAX_FORMULA_NAME);
    memcpy(name, in->at, in->next - in->at);
    parser after = *in;
    advance(&after);
    operation op =
        after.token == '(' || name_is_reserved(name) ? function_named(name) : OP_CONSTANT;
    if (op == OP_CONSTANT && after.token == '(')
        return unknown_function(in, name);
    if (op == OP_CONSTANT)
        TRY(in->names->find(in->names->context, name, value, in->why));
    *in = after;
    return op == OP_CONSTANT ? MHDREF_OK : parse_call(in, op, value);
}

static status parse_primary(parser *in, formula *value)
{
    if (in->token == NAME)
        return parse_name(in, value);
    if (in->token == NUMBER && !isfinite(in->number))
        return FAIL(in->why, MHDREF_BAD_INPUT, "%s is too large a number", show_token(in).text);
    if (in->token == NUMBER || in->token == PI) {
        *value = formula_constant(in->graph, in->token == PI ? M_PI : in->number);
        advance(in);
        return MHDREF_OK;
    }
    TRY(expect(in, '(', "a number, a name or \"(\""));
    TRY(parse_comparison(in, value));
    return expect(in, ')', "a closing parenthesis");
}

static status parse_signed(parser *in, formula *value);

static status parse_power(parser *in, formula *value)
{
    TRY(parse_primary(in, value));
    int token = in->token;
    if (token != '^' && token != SQUARED && token != CUBED)
        return MHDREF_OK;
    advance(in);
    formula exponent = ZERO;
    if (token == '^')
        TRY(parse_signed(in, &exponent));
    else
        exponent = formula_constant(in->graph, token == SQUARED ? 2 : 3);
    *value = formula_join(in->graph, *value, OP_POWER, exponent);
    return MHDREF_OK;
}

/* Every recursion passes through here. */
static status parse_signed(parser *in, formula *value)
{
    if (in->depth++ > MAX_NESTING)
        return FAIL(in->why, MHDREF_BAD_INPUT, "the formula is nested deeper than the limit of %d",
                    MAX_NESTING);
    int token = in->token;
    if (token == '+' || token == '-') {
        advance(in);
        TRY(parse_signed(in, value));
        if (token == '-')
            *value = formula_call(in->graph, OP_NEGATE, *value);
    } else {
        TRY(parse_power(in, value));
    }
    in->depth--;
    return graph_status(in->graph, in->why);
}

/* A sum of products, or a product of signed factors. */
static status parse_chain(parser *in, bool is_sum, formula *value)
{
    TRY(is_sum ? parse_chain(in, false, value) : parse_signed(in, value));
    while (in->token == (is_sum ? '+' : '*') || in->token == (is_sum ? '-' : '/')) {
        operation op = in->token == '+'   ? OP_ADD
                       : in->token == '-' ? OP_SUBTRACT
                       : in->token == '*' ? OP_MULTIPLY
                                          : OP_DIVIDE;
        formula next = ZERO;
        advance(in);
        TRY(is_sum ? parse_chain(in, false, &next) : parse_signed(in, &next));
        *value = formula_join(in->graph, *value, op, next);
    }
    return MHDREF_OK;
}

static bool compares(int token)
{
    return token == '<' || token == '>' || token == AT_MOST || token == AT_LEAST;
}

static status parse_comparison(parser *in, formula *value)
{
    TRY(parse_chain(in, true, value));
    int token = in->token;
    if (!compares(token))
        return MHDREF_OK;
    formula right = ZERO;
    advance(in);
    TRY(parse_chain(in, true, &right));
    if (compares(in->token))
        return FAIL(in->why, MHDREF_BAD_INPUT,
                    "comparisons cannot be chained; for a < x < b write (a < x)*(x < b)");
    operation op = token == '<' || token == '>' ? OP_LESS : OP_LESS_EQUAL;
    *value = token == '<' || token == AT_MOST ? formula_join(in->graph, *value, op, right)
                                              : formula_join(in->graph, right, op, *value);
    return MHDREF_OK;
}

status formula_parse(formula_graph *graph, const vocabulary *names, const char *text,
                     const char *end, formula *value, const char **stop, failure *why)
{
    parser in = {graph, names, why, .next = text, .end = end};
    advance(&in);
    status result = parse_comparison(&in, value);
    *stop = in.at;
    TRY(result);
    return in.token == END ? graph_status(graph, why) : unexpected(&in, "an operator");
}
