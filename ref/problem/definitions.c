/* The names in formulas. */
#include "base/hash.h"
#include "base/text.h"
#include "formula/formula.h"
#include "problem/case_values.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    case_source *source;
    int entry; /* that is being read */
} scope;

static int bucket_of(const char *name)
{
    uint64_t hash = 0;
    for (; *name; name++)
        hash = hash_word(hash, (uint64_t)tolower((unsigned char)*name));
    return (int)(hash % DEFINITION_BUCKETS);
}

/* The last definition of a name before an entry, or -1. */
static int find_definition(const case_source *source, const char *name, int before, bool any_case)
{
    for (int at = source->bucket[bucket_of(name)] - 1; at >= 0;
         at = source->state[at].earlier - 1) {
        const char *defined = source->text.entry[at].name;
        if (at < before && (any_case ? !strcasecmp(name, defined) : !strcmp(name, defined)))
            return at;
    }
    return -1;
}

static bool find_builtin(formula_graph *graph, const char *name, bool any_case, formula *value)
{
    for (*value = POSITION; *value < FIRST_BUILT; ++*value)
        if (any_case ? !strcasecmp(name, VARIABLE_NAME[*value])
                     : !strcmp(name, VARIABLE_NAME[*value]))
            return true;
    *value = formula_constant(graph, M_PI);
    return any_case ? !strcasecmp(name, "pi") : !strcmp(name, "pi");
}

static status refuse_name(const case_source *source, const char *name, failure *why)
{
    const case_text *file = &source->text;
    const char *nearest = NULL;
    for (int i = 0; i < file->entry_count; i++) {
        const case_entry *entry = &file->entry[i];
        if (!entry->key && !strcasecmp(entry->name, name))
            return FAIL(why, MHDREF_BAD_INPUT, "\"%s\" is used before it is defined",
                        text_show(name).text);
        if (!entry->key && !nearest)
            nearest = text_nearest(name, &entry->name, 1);
    }
    if (nearest)
        return FAIL(why, MHDREF_BAD_INPUT, "unknown name \"%s\"; did you mean \"%s\"?",
                    text_show(name).text, nearest);
    return FAIL(why, MHDREF_BAD_INPUT,
                "unknown name \"%s\"; formulas know x, y, z, x0, y0, z0, t, pi, and the names of a "
                "[define] above them",
                text_show(name).text);
}

/* The exact spelling goes first, so that T and t, or L and l, can be different things. */
static status find_name(void *context, const char *name, formula *value, failure *why)
{
    const scope *in = context;
    for (int any_case = 0; any_case < 2; any_case++) {
        if (any_case && find_definition(in->source, name, in->source->text.entry_count, false) >= 0)
            break;
        if (find_builtin(&in->source->graph, name, any_case, value))
            return any_case && *value == TIME && !in->source->reads_capital_t
                       ? FAIL(why, MHDREF_BAD_INPUT,
                              "T is not defined. Write t for the time, or give T in [define]")
                       : MHDREF_OK;
        int at = find_definition(in->source, name, in->entry, any_case);
        if (at >= 0) {
            in->source->state[at].used = true;
            *value = in->source->state[at].value;
            return MHDREF_OK;
        }
    }
    return refuse_name(in->source, name, why);
}

status case_parse(case_source *source, const case_entry *entry, const char *text, const char *end,
                  formula *value, failure *why)
{
    scope in = {source, (int)(entry - source->text.entry)};
    const char *stop = text;
    status result =
        formula_parse(&source->graph, &(vocabulary){find_name, &in}, text, end, value, &stop, why);
    return case_blame(&source->text, entry, stop, result, why);
}

static status enter_definition(case_source *source, int at, failure *why)
{
    const case_text *file = &source->text;
    const case_entry *entry = &file->entry[at];
    formula builtin;
    if (!*entry->name || entry->name[name_length(entry->name)] ||
        strlen(entry->name) > MAX_FORMULA_NAME)
        return CASE_FAIL(file, entry, why,
                         "a name has up to %d letters, digits and _, and starts with no digit",
                         MAX_FORMULA_NAME);
    if (find_builtin(&source->graph, entry->name, false, &builtin) || name_is_reserved(entry->name))
        return CASE_FAIL(file, entry, why, "this name is built in, and cannot be defined");

    int earlier = find_definition(source, entry->name, at, false);
    if (earlier < 0 && entry->setting)
        earlier = find_definition(source, entry->name, at, true);
    if (earlier >= 0 && !entry->setting)
        return CASE_FAIL(file, entry, why,
                         "the name is repeated: it is defined twice, first on line %d",
                         file->entry[earlier].line);
    if (earlier >= 0) {
        file->entry[earlier].value = entry->value;
        file->entry[earlier].setting = entry->setting;
        source->state[at].replaces = true;
        source->state[earlier].used = true;
        return MHDREF_OK;
    }
    int *bucket = &source->bucket[bucket_of(entry->name)];
    source->state[at].earlier = *bucket;
    *bucket = at + 1;
    return MHDREF_OK;
}

status case_read_definitions(case_source *source, failure *why)
{
    const case_text *file = &source->text;
    ALLOCATE(file->memory, source->state, file->entry_count, why);
    TRY(graph_start(&source->graph, file->memory, why));
    for (int at = 0; at < file->entry_count; at++)
        if (!file->entry[at].key)
            TRY(enter_definition(source, at, why));
    for (int at = 0; at < file->entry_count; at++)
        if (!file->entry[at].key)
            TRY(case_formulas(source, &file->entry[at], 1, &source->state[at].value, why));
    return MHDREF_OK;
}

status case_check_definitions(const case_source *source, failure *why)
{
    for (int at = 0; at < source->text.entry_count; at++) {
        const case_entry *entry = &source->text.entry[at];
        if (!entry->key && entry->setting && !source->state[at].used && !source->state[at].replaces)
            return CASE_FAIL(&source->text, entry, why, "the case neither defines nor uses \"%s\"",
                             entry->name);
    }
    return MHDREF_OK;
}
