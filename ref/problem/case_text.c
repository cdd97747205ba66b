#include "problem/case_text.h"

#include "base/text.h"

#include <string.h>

/* A quote counts only at the start of a word, so an apostrophe in a name opens none. */
static char *find_unquoted(char *text, const char *marks)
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

/* The = or : after a key. No formula holds one, except in <= and >=. */
static char *find_assignment(char *line)
{
    char *mark = line + strcspn(line, "=:<>(\"'");
    return *mark == '=' || *mark == ':' ? mark : NULL;
}

static status add_section(case_text *file, char *header, const char *place, failure *why)
{
    REQUIRE_MEMORY(place, why);
    if (file->section_count == MAX_CASE_ENTRIES)
        return FAIL(why, MHDREF_BAD_INPUT, "the case has more sections than the limit of %d",
                    MAX_CASE_ENTRIES);
    GROW(file->memory, file->section, file->section_count + 1, why);
    case_section *section = &file->section[file->section_count++];
    section->place = place;
    return case_section_read(file, section, header, why);
}

static status add_entry(case_text *file, case_entry entry, failure *why)
{
    if (file->entry_count == MAX_CASE_ENTRIES)
        return FAIL(why, MHDREF_BAD_INPUT, "the case has more keys than the limit of %d",
                    MAX_CASE_ENTRIES);
    entry.section = file->section_count - 1;
    TRY(case_key_read(file->section[entry.section].kind, entry.name, &entry.key, why));
    if (entry.key != KEY_DEFINITION)
        entry.name = KEY_NAMES[entry.key];
    for (int i = file->entry_count - 1;
         entry.key != KEY_DEFINITION && i >= 0 && file->entry[i].section == entry.section; i--)
        if (file->entry[i].key == entry.key)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s is repeated: it is given twice in this section, first on line %d",
                        entry.name, file->entry[i].line);
    GROW(file->memory, file->entry, file->entry_count + 1, why);
    file->entry[file->entry_count++] = entry;
    return MHDREF_OK;
}

typedef struct {
    int line;
    char *value_end; /* of the entry that can still be continued, or null */
    int value_line;  /* of that end */
} reader;

static status read_header(case_text *file, reader *in, char *text, failure *why)
{
    char *close = find_unquoted(text, "]");
    if (!close)
        return FAIL(why, MHDREF_BAD_INPUT, "a section's closing ] is missing");
    if (close[1])
        return FAIL(why, MHDREF_BAD_INPUT, "\"%s\" follows the section's ]: give it its own line",
                    text_show(text_trim(close + 1)).text);
    *close = 0;
    in->value_end = NULL;
    return add_section(file, text + 1, pool_format(file->memory, "%s:%d", file->path, in->line),
                       why);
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

static status read_line(case_text *file, reader *in, char *line, failure *why)
{
    char *comment = find_unquoted(line, "#;");
    if (comment)
        *comment = 0;
    bool indented = text_is_blank(*line);
    char *text = text_trim(line), *mark = find_assignment(text);
    if (!*text)
        return MHDREF_OK;
    if (*text == '[')
        return read_header(file, in, text, why);
    if (!mark && indented && in->value_end) {
        continue_value(in, text);
        return MHDREF_OK;
    }
    if (!mark || mark == text)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "\"%s\" is no [section] and no key = value; a line that continues a value is "
                    "indented",
                    text_show(text).text);
    *mark = 0;
    case_entry entry = {.name = text_trim(text), .value = text_trim(mark + 1), .line = in->line};
    if (!file->section_count)
        return FAIL(why, MHDREF_BAD_INPUT, "the key \"%s\" stands before any [section]",
                    text_show(entry.name).text);
    in->value_end = entry.value + strlen(entry.value);
    in->value_line = in->line;
    return add_entry(file, entry, why);
}

status case_text_parse(case_text *file, char *text, failure *why)
{
    reader in = {0};
    for (char *line; (line = text_next_line(&text));) {
        in.line++;
        status result = read_line(file, &in, line, why);
        if (result == MHDREF_BAD_INPUT)
            failure_prefix(why, "%s:%d: ", file->path, in.line);
        TRY(result);
    }
    for (int i = 0; i < file->entry_count; i++)
        if (!*file->entry[i].value)
            return CASE_FAIL(file, &file->entry[i], why, "the value is missing");
    return MHDREF_OK;
}

static status add_setting(case_text *file, const char *setting, failure *why)
{
    char *text;
    TRY(text_decode(file->memory, "the text", setting, strlen(setting), &text, why));
    char *equals = find_unquoted(text, "=");
    if (equals)
        *equals = 0;
    char *dot = strrchr(text, '.');
    if (!equals || !dot)
        return FAIL(why, MHDREF_BAD_INPUT, "a setting is section.key=value, as in scheme.dt=0.01");
    *dot = 0;
    const char *place = pool_format(file->memory, "--set %s", text_show(setting).text);
    TRY(add_section(file, text, place, why));
    return add_entry(
        file,
        (case_entry){.name = text_trim(dot + 1), .value = text_trim(equals + 1), .setting = place},
        why);
}

status case_text_set(case_text *file, const char *setting, failure *why)
{
    status result = add_setting(file, setting, why);
    if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "--set %s: ", text_show(setting).text);
    return result;
}

const case_entry *case_text_find(const case_text *file, case_key key)
{
    for (int i = file->entry_count - 1; i >= 0; i--)
        if (file->entry[i].key == key && !file->section[file->entry[i].section].name_count)
            return *file->entry[i].value ? &file->entry[i] : NULL;
    return NULL;
}

status case_blame(const case_text *file, const case_entry *entry, const char *at, status result,
                  failure *why)
{
    int line = entry->line;
    for (const char *c = entry->value; at && c < at; c++)
        line += *c == '\n';
    if (result == MHDREF_BAD_INPUT && entry->setting)
        failure_prefix(why, "%s: ", entry->setting);
    else if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s:%d: %s: ", file->path, line, text_show(entry->name).text);
    return result;
}

const char *case_origin(const case_text *file, const case_entry *entry)
{
    if (entry->setting)
        return pool_format(file->memory, "%s: %s", entry->setting, entry->name);
    return pool_format(file->memory, "%s:%d: %s", file->path, entry->line, entry->name);
}
