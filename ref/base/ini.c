#include "base/ini.h"

#include "base/text.h"

#include <string.h>

typedef struct {
    const ini_handler *handler;
    int line;
    bool in_section;
    char *value_end; /* of the entry that can still be continued, or null */
    int value_line;  /* of that end */
    size_t key_indent;
} reader;

/* A quote counts only at the start of a word, so an apostrophe in a name opens none. */
char *ini_find_unquoted(char *text, const char *marks)
{
    char open = 0;
    for (char *at = text; *at; at++) {
        bool starts_word = at == text || strchr(" \t=[,:", at[-1]);
        if (open && *at == open)
            open = 0;
        else if (!open && starts_word && (*at == '"' || *at == '\'') && strchr(at + 1, *at))
            open = *at;
        else if (!open && strchr(marks, *at))
            return at;
    }
    return NULL;
}

static char *without_comment(char *line)
{
    char *comment = ini_find_unquoted(line, "#;");
    if (comment)
        *comment = 0;
    return text_trim(line);
}

/* The = or : after a key. No formula holds one, except in <= and >=. */
static char *find_assignment(char *line)
{
    char *mark = line + strcspn(line, "=:<>(\"'");
    return *mark == '=' || *mark == ':' ? mark : NULL;
}

static status read_header(reader *in, char *text, failure *why)
{
    char *close = ini_find_unquoted(without_comment(text), "]");
    if (!close)
        return REFUSE(why, "a section's closing ] is missing");
    if (close[1])
        return REFUSE(why, "\"%s\" follows the section's ]: give it its own line",
                      text_show(text_trim(close + 1)).text);
    *close = 0;
    in->value_end = NULL;
    in->in_section = true;
    return in->handler->section(in->handler->context, text + 1, in->line, why);
}

/* The text is moved up in place. There is room, since each line had a line end of its own. */
static void continue_value(reader *in, const char *text)
{
    size_t length = strlen(text);
    for (; in->value_line < in->line; in->value_line++)
        *in->value_end++ = '\n';
    memmove(in->value_end, text, length + 1);
    in->value_end += length;
}

static status read_line(reader *in, char *line, failure *why)
{
    bool verbatim = in->handler->dialect == INI_VERBATIM;
    size_t indent = strspn(line, " \t\v\f");
    char *text = verbatim ? text_trim(line) : without_comment(line), *mark = find_assignment(text);
    if (strchr("#;", *text))
        return MHDREF_OK;
    if (in->value_end && (verbatim ? indent > in->key_indent : indent && !mark && *text != '[')) {
        continue_value(in, text);
        return MHDREF_OK;
    }
    if (*text == '[')
        return read_header(in, text, why);
    if (!mark || mark == text)
        return REFUSE(why,
                      "\"%s\" is no [section] and no key = value; a line that continues a value is "
                      "indented",
                      text_show(text).text);
    *mark = 0;
    char *key = text_trim(text), *value = text_trim(mark + 1);
    if (!in->in_section)
        return REFUSE(why, "the key \"%s\" stands before any [section]", text_show(key).text);
    in->value_end = value + strlen(value);
    in->value_line = in->line;
    in->key_indent = indent;
    return in->handler->entry(in->handler->context, key, value, in->line, why);
}

status ini_parse(char *text, const char *path, const ini_handler *handler, failure *why)
{
    reader in = {.handler = handler};
    for (char *line; (line = text_next_line(&text));) {
        in.line++;
        status result = read_line(&in, line, why);
        if (result == MHDREF_BAD_INPUT)
            failure_prefix(why, "%s:%d: ", path, in.line);
        TRY(result);
    }
    return MHDREF_OK;
}
