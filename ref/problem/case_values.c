#include "problem/case_text.h"

#include "base/text.h"
#include "formula/tape.h"

#include <ctype.h>

enum { MAX_PARTS = 6 };

typedef struct {
    int count; /* only the first MAX_PARTS are kept */
    const char *begin[MAX_PARTS], *end[MAX_PARTS];
} part_list;

static void blank_quotes(char *text)
{
    for (; *text; text++)
        memset(text, ' ', (size_t)quote_length(text));
}

/* As in (0, 1, 0) or [8, 8, 8]. */
static void blank_outer_brackets(char *text)
{
    char *first = text + strspn(text, " \t\n"), *at = first;
    if (!*first || !strchr("([{", *first))
        return;
    for (int depth = 1; depth && *++at;)
        depth += (strchr("([{", *at) != NULL) - (strchr(")]}", *at) != NULL);
    if (*at && !at[1 + strspn(at + 1, " \t\n")])
        *first = *at = ' ';
}

/* The next of the marks that stands outside parentheses, or the text's end. */
static const char *find_mark(const char *text, const char *marks)
{
    for (int depth = 0; *text && (depth || !strchr(marks, *text)); text++)
        depth += (*text == '(') - (*text == ')');
    return text;
}

/* With blanks among the marks, a run of them is one cut. */
static part_list split(const char *text, const char *marks)
{
    part_list parts = {0};
    for (const char *end;; text = end + 1) {
        end = find_mark(text, marks);
        bool counts = end > text || !strchr(marks, ' ');
        if (counts && parts.count < MAX_PARTS) {
            parts.begin[parts.count] = text;
            parts.end[parts.count] = end;
        }
        parts.count += counts;
        if (!*end)
            return parts;
    }
}

/* Whether some word has one comma, between two digits. */
static bool has_decimal_comma(const char *text)
{
    for (size_t length; *(text += strspn(text, " \t\n")); text += length) {
        length = strcspn(text, " \t\n");
        int between_digits = 0, others = 0;
        for (size_t i = 1; i + 1 < length; i++)
            if (text[i] == ',')
                ++*(isdigit((unsigned char)text[i - 1]) && isdigit((unsigned char)text[i + 1])
                        ? &between_digits
                        : &others);
        if (between_digits == 1 && !others)
            return true;
    }
    return false;
}

static status split_value(case_entry *entry, int count, part_list *parts, failure *why)
{
    blank_quotes(entry->value);
    if (count == 1) {
        *parts = (part_list){1, {entry->value}, {entry->value + strlen(entry->value)}};
        return MHDREF_OK;
    }
    blank_outer_brackets(entry->value);
    *parts = split(entry->value, ",");
    int by_commas = parts->count;
    bool is_list = count == 6 || !strcmp(entry->name, "cells");
    if (by_commas != count && (is_list || by_commas == 1))
        *parts = split(entry->value, ", \t\n");
    bool decimal = by_commas != count && has_decimal_comma(entry->value);
    bool has_lone_sign = false;
    for (int i = 0; by_commas == 1 && i < parts->count && i < MAX_PARTS; i++)
        has_lone_sign |= strchr("+-*/^", parts->end[i][-1]) != NULL;
    if (parts->count == count && !decimal && !has_lone_sign)
        return MHDREF_OK;
    int depth = 0;
    for (const char *at = entry->value; *at; at++)
        depth += (*at == '(') - (*at == ')');
    if (depth)
        return REFUSE_ENTRY(entry, why, "%s parenthesis is missing",
                            depth > 0 ? "a closing" : "an opening");
    return REFUSE_ENTRY(entry, why, "%s, not %d%s",
                        count == 6 ? "it needs six numbers, xmin ymin zmin xmax ymax zmax"
                        : is_list  ? "it needs three counts"
                                   : "a vector needs three formulas with commas between",
                        parts->count == count || !is_list ? by_commas : parts->count,
                        decimal ? "; in place of a decimal comma, write a point" : "");
}

status case_formulas(case_entry *entry, int count, formula *value, failure *why)
{
    part_list parts;
    if (!entry)
        return MHDREF_OK;
    TRY(split_value(entry, count, &parts, why));
    for (int i = 0; i < count; i++) {
        TRY(case_parse(entry, parts.begin[i], parts.end[i], &value[i], why));
        const formula_node *node = &entry->source->graph.node[value[i]];
        if (node->op == OP_CONSTANT && !isfinite(node->value))
            return REFUSE_ENTRY(entry, why, "the value is not finite%s",
                                formula_fault_text(entry->source->graph.folded).text);
    }
    return MHDREF_OK;
}

status case_field(case_entry *entry, int count, const field **compiled, failure *why)
{
    if (!entry)
        return MHDREF_OK;
    if (!entry->compiled) {
        formula roots[3];
        const char *origin = case_origin(entry);
        REQUIRE_MEMORY(origin, why);
        TRY(case_formulas(entry, count, roots, why));
        status result =
            field_compile(&entry->source->graph, roots, count, origin, &entry->compiled, why);
        TRY(case_blame(entry, NULL, result, why));
    }
    entry->used = true;
    *compiled = entry->compiled;
    return MHDREF_OK;
}

status case_numbers(case_entry *entry, int count, double *value, failure *why)
{
    formula roots[MAX_PARTS];
    TRY(case_formulas(entry, count, roots, why));
    for (int i = 0; entry && i < count; i++) {
        if (!formula_is_constant(&entry->source->graph, roots[i]))
            return REFUSE_ENTRY(entry, why, "it must be a constant, without x, y, z or t");
        value[i] = entry->source->graph.node[roots[i]].value;
    }
    return MHDREF_OK;
}

status case_list(case_entry *entry, double **value, int *count, failure *why)
{
    blank_quotes(entry->value);
    blank_outer_brackets(entry->value);
    if (has_decimal_comma(entry->value))
        return REFUSE_ENTRY(entry, why,
                            "a comma between digits may be a decimal comma: write a point, or a "
                            "blank after each comma");
    const char *marks = *find_mark(entry->value, ",") ? "," : " \t\n", *end;
    for (const char *at = entry->value; *(at += strspn(at, " \t\n")); at = end + (*end == ',')) {
        formula root;
        TRY(case_parse(entry, at, end = find_mark(at, marks), &root, why));
        const formula_node *node = &entry->source->graph.node[root];
        if (node->op != OP_CONSTANT || !isfinite(node->value))
            return REFUSE_ENTRY(entry, why, "item %d must be a finite constant", *count + 1);
        GROW(entry->source->memory, *value, *count + 1, why);
        (*value)[(*count)++] = node->value;
    }
    return MHDREF_OK;
}

/* As in 8x8x16. */
static void blank_times_signs(char *text)
{
    for (char *at = text; *at; at++) {
        size_t length = tolower((unsigned char)*at) == 'x' ? 1 : !strncmp(at, "×", 2) ? 2 : 0;
        if (length && at > text && (isdigit((unsigned char)at[-1]) || at[-1] == ' ') &&
            isdigit((unsigned char)at[length + strspn(at + length, " ")]) &&
            isdigit((unsigned char)text[strspn(text, "[({\"' ")]))
            memset(at, ' ', length);
    }
}

status case_integers(case_entry *entry, int count, int least, int most, int *value, failure *why)
{
    double number[MAX_PARTS] = {0};
    if (entry && count > 1)
        blank_times_signs(entry->value);
    TRY(case_numbers(entry, count, number, why));
    for (int i = 0; entry && i < count; i++) {
        if (number[i] != floor(number[i]) || number[i] < least || number[i] > most)
            return REFUSE_ENTRY(entry, why, "it must be a whole number from %d to %s%d, not %.15g",
                                least, number[i] > most ? "the limit of " : "", most, number[i]);
        value[i] = (int)number[i];
    }
    return MHDREF_OK;
}

const char *case_plain_value(case_entry *entry)
{
    char *text = text_trim(entry->value);
    int mark = quote_length(text);
    char *last = text + strlen(text) - mark;
    if (!mark || last <= text || quote_length(last) != mark)
        return text;
    memset(text, ' ', (size_t)mark);
    *last = 0;
    return text + mark;
}

status case_choice(case_entry *entry, const char *const *words, int count, int *choice,
                   failure *why)
{
    if (!entry)
        return MHDREF_OK;
    const char *word = case_plain_value(entry);
    for (*choice = 0; *choice < count; ++*choice)
        if (case_same_word(word, words[*choice]))
            return MHDREF_OK;
    const char *nearest = text_nearest(word, words, count);
    failure_describe(why, "%s%s%s%s", words[count - 1], nearest ? "; did you mean " : "",
                     nearest ? nearest : "", nearest ? "?" : "");
    for (int i = count - 2; i >= 0; i--)
        failure_prefix(why, "%s%s", words[i], i == count - 2 ? " or " : ", ");
    failure_prefix(why, "\"%s\" is not ", text_show(word).text);
    return case_blame(entry, NULL, MHDREF_BAD_INPUT, why);
}

status case_answer(case_entry *entry, bool *yes, failure *why)
{
    static const char *const ANSWERS[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    int answer = *yes;
    TRY(case_choice(entry, ANSWERS, LENGTH(ANSWERS), &answer, why));
    *yes = answer % 2;
    return MHDREF_OK;
}

status case_positive(case_entry *entry, bool may_be_zero, double *value, failure *why)
{
    TRY(case_numbers(entry, 1, value, why));
    if (entry && !(*value > 0 || (may_be_zero && *value == 0)))
        return REFUSE_ENTRY(entry, why, "it must be %s, not %g",
                            may_be_zero ? "zero or positive" : "positive", *value);
    return MHDREF_OK;
}
