#include "base/json.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DOCUMENT_BYTES = 1 << 26 };

typedef struct {
    pool *memory;
    char *next;
} parser;

static bool skip(parser *input, const char *expected)
{
    input->next += strspn(input->next, " \t\r\n");
    bool found = strncmp(input->next, expected, strlen(expected)) == 0;
    input->next += found ? strlen(expected) : 0;
    return found;
}

static char *put_utf8(char *to, unsigned long code)
{
    int following = code < 0x80 ? 0 : code < 0x800 ? 1 : 2;
    static const unsigned FIRST[] = {0, 0xc0, 0xe0};
    *to++ = (char)(FIRST[following] | code >> 6 * following);
    while (following-- > 0)
        *to++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    return to;
}

/* After the opening quote; it is decoded in place. Null if it is not valid. */
static const char *read_string(parser *input)
{
    static const char ESCAPES[] = "\"\\/bfnrt", MEANINGS[] = "\"\\/\b\f\n\r\t";
    char *start = input->next, *to = start, *from = start;
    while (*from != '"') {
        if (!*from)
            return NULL;
        if (*from != '\\') {
            *to++ = *from++;
        } else if (from[1] && strchr(ESCAPES, from[1])) {
            *to++ = MEANINGS[strchr(ESCAPES, from[1]) - ESCAPES];
            from += 2;
        } else if (from[1] == 'u' && strspn(from + 2, "0123456789abcdefABCDEF") >= 4) {
            to = put_utf8(to, strtoul((char[]){from[2], from[3], from[4], from[5], 0}, NULL, 16));
            from += 6;
        } else {
            return NULL;
        }
    }
    *to = 0;
    input->next = from + 1;
    return start;
}

#define DAMAGED(why) REFUSE(why, "it is no valid JSON")

static status read_value(parser *input, json_value *value, int depth, failure *why);

static status read_items(parser *input, json_value *parent, bool has_keys, int depth, failure *why)
{
    const char *closer = has_keys ? "}" : "]";
    const json_value **link = &parent->first;
    if (skip(input, closer))
        return MHDREF_OK;
    do {
        json_value *item = NULL;
        ALLOCATE(input->memory, item, 1, why);
        item->key = !has_keys ? "" : skip(input, "\"") ? read_string(input) : NULL;
        if (!item->key || (has_keys && !skip(input, ":")))
            return DAMAGED(why);
        TRY(read_value(input, item, depth + 1, why));
        *link = item;
        link = &item->next;
    } while (skip(input, ","));
    return skip(input, closer) ? MHDREF_OK : DAMAGED(why);
}

static status read_value(parser *input, json_value *value, int depth, failure *why)
{
    value->number = NAN;
    if (depth > JSON_MAX_DEPTH)
        return DAMAGED(why);
    if (skip(input, "{"))
        return read_items(input, value, true, depth, why);
    if (skip(input, "["))
        return read_items(input, value, false, depth, why);
    if (skip(input, "\"")) {
        value->text = read_string(input);
        return value->text ? MHDREF_OK : DAMAGED(why);
    }
    if (skip(input, "true")) {
        value->number = 1;
    } else if (skip(input, "false")) {
        value->number = 0;
    } else if (!skip(input, "null")) {
        const char *end = NULL;
        value->number = number_read(input->next, &end);
        if (end == input->next)
            return DAMAGED(why);
        input->next += end - input->next;
    }
    return MHDREF_OK;
}

static status read_whole(parser *input, json_value *root, int format, failure *why)
{
    TRY(read_value(input, root, 0, why));
    if (skip(input, "") && *input->next)
        return DAMAGED(why);
    if (!(member_number(root, "format") <= format))
        return REFUSE(why, "it is not mhdref's, or comes from a later release");
    return MHDREF_OK;
}

status json_read(const json_value **document, pool *memory, const char *path, int format,
                 failure *why)
{
    parser input = {.memory = memory};
    json_value *root = NULL;
    *document = NULL;
    ALLOCATE(memory, root, 1, why);
    TRY(text_read_file(memory, path, MAX_DOCUMENT_BYTES, &input.next, why));
    status outcome = read_whole(&input, root, format, why);
    if (outcome == MHDREF_OK)
        *document = root;
    else
        failure_prefix(why, "%s: ", path);
    return outcome;
}

const json_value *member(const json_value *object, const char *key)
{
    const json_value *item = object ? object->first : NULL;
    while (item && strcmp(item->key, key) != 0)
        item = item->next;
    return item;
}

const json_value *member_first(const json_value *object, const char *key)
{
    const json_value *found = member(object, key);
    return found ? found->first : NULL;
}

const char *member_text(const json_value *object, const char *key)
{
    const json_value *found = member(object, key);
    return found && found->text ? found->text : "";
}

double member_number(const json_value *object, const char *key)
{
    const json_value *found = member(object, key);
    return found ? found->number : NAN;
}

const json_value *member_named(const json_value *object, const char *key, const char *name)
{
    const json_value *item = member_first(object, key);
    while (item && strcmp(member_text(item, "name"), name) != 0)
        item = item->next;
    return item;
}
