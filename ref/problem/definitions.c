/* The names in formulas. */
#include "base/hash.h"
#include "base/text.h"
#include "problem/case_text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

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
         at = source->entry[at].earlier - 1) {
        const char *defined = source->entry[at].name;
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
    const char *nearest = NULL;
    for (int i = 0; i < source->entry_count; i++) {
        case_entry *entry = &source->entry[i];
        if (!entry->key && !strcasecmp(entry->name, name))
            return REFUSE(why, "\"%s\" is used before it is defined", text_show(name).text);
        if (!entry->key && !nearest)
            nearest = text_nearest(name, &entry->name, 1);
    }
    if (nearest)
        return REFUSE(why, "unknown name \"%s\"; did you mean \"%s\"?", text_show(name).text,
                      nearest);
    return REFUSE(
        why,
        "unknown name \"%s\"; formulas know x, y, z, x0, y0, z0, t, pi, and the names of a "
        "[define] above them",
        text_show(name).text);
}

/* The exact spelling goes first, so that T and t, or L and l, can be different things. */
static status find_name(void *context, const char *name, formula *value, failure *why)
{
    case_entry *entry = context;
    case_source *source = entry->source;
    for (int any_case = 0; any_case < 2; any_case++) {
        if (any_case && find_definition(source, name, source->entry_count, false) >= 0)
            break;
        if (find_builtin(&source->graph, name, any_case, value))
            return any_case && *value == TIME && !source->reads_capital_t
                       ? REFUSE(why,
                                "T is not defined. Write t for the time, or give T in [define]")
                       : MHDREF_OK;
        int at = find_definition(source, name, (int)(entry - source->entry), any_case);
        if (at >= 0) {
            source->entry[at].used = true;
            *value = source->entry[at].meaning;
            return MHDREF_OK;
        }
    }
    return refuse_name(source, name, why);
}

status case_parse(case_entry *entry, const char *text, const char *end, formula *value,
                  failure *why)
{

    const char *stop = text;
    status result = formula_parse(&entry->source->graph, &(vocabulary){find_name, entry}, text, end,
                                  value, &stop, why);
    return case_blame(entry, stop, result, why);
}

static status enter_definition(case_source *source, int at, failure *why)
{
    case_entry *entry = &source->entry[at];
    formula builtin;
    if (!*entry->name || entry->name[name_length(entry->name)] ||
        strlen(entry->name) > MAX_FORMULA_NAME)
        return REFUSE_ENTRY(entry, why,
                            "a name has up to %d letters, digits and _, and starts with no digit",
                            MAX_FORMULA_NAME);
    if (find_builtin(&source->graph, entry->name, false, &builtin) || name_is_reserved(entry->name))
        return REFUSE_ENTRY(entry, why, "this name is built in, and cannot be defined");

    int earlier = find_definition(source, entry->name, at, false);
    if (earlier < 0 && entry->setting)
        earlier = find_definition(source, entry->name, at, true);
    if (earlier >= 0 && !entry->setting)
        return REFUSE_ENTRY(entry, why,
                            "the name is repeated: it is defined twice, first on line %d",
                            source->entry[earlier].line);
    if (earlier >= 0) {
        source->entry[earlier].value = entry->value;
        source->entry[earlier].setting = entry->setting;
        source->entry[at].replaces = true;
        source->entry[earlier].used = true;
        return MHDREF_OK;
    }
    int *bucket = &source->bucket[bucket_of(entry->name)];
    source->entry[at].earlier = *bucket;
    *bucket = at + 1;
    return MHDREF_OK;
}

status case_read_definitions(case_source *source, failure *why)
{

    TRY(graph_start(&source->graph, source->memory, why));
    for (int at = 0; at < source->entry_count; at++)
        if (!source->entry[at].key)
            TRY(enter_definition(source, at, why));
    for (int at = 0; at < source->entry_count; at++)
        if (!source->entry[at].key)
            TRY(case_formulas(&source->entry[at], 1, &source->entry[at].meaning, why));
    return MHDREF_OK;
}

status case_check_definitions(const case_source *source, failure *why)
{
    for (int at = 0; at < source->entry_count; at++) {
        case_entry *entry = &source->entry[at];
        if (!entry->key && entry->setting && !source->entry[at].used && !source->entry[at].replaces)
            return REFUSE_ENTRY(entry, why, "the case neither defines nor uses \"%s\"",
                                entry->name);
    }
    return MHDREF_OK;
}
