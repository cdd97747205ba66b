#include "problem/case_text.h"

#include "base/ini.h"
#include "base/text.h"

#include <string.h>

static status add_section(case_source *file, char *header, const char *place, failure *why)
{
    REQUIRE_MEMORY(place, why);
    if (file->section_count == MAX_CASE_ENTRIES)
        return REFUSE(why, "the case has more sections than the limit of %d", MAX_CASE_ENTRIES);
    GROW(file->memory, file->section, file->section_count + 1, why);
    case_section *section = &file->section[file->section_count++];
    section->place = place;
    return case_section_read(file, section, header, why);
}

static status add_entry(case_source *file, case_entry entry, failure *why)
{
    if (file->entry_count == MAX_CASE_ENTRIES)
        return REFUSE(why, "the case has more keys than the limit of %d", MAX_CASE_ENTRIES);
    entry.source = file;
    entry.section = file->section_count - 1;
    if (!section_is(&file->section[entry.section], "define"))
        TRY(case_key_read(file->section[entry.section].kind, &entry, why));
    for (int i = file->entry_count - 1;
         entry.key && i >= 0 && file->entry[i].section == entry.section; i--)
        if (file->entry[i].key == entry.key)
            return REFUSE(why,
                          "%s is repeated: it is given twice in this section, first on line %d",
                          entry.name, file->entry[i].line);
    GROW(file->memory, file->entry, file->entry_count + 1, why);
    file->entry[file->entry_count++] = entry;
    return MHDREF_OK;
}

static status read_section(void *context, char *header, int line, failure *why)
{
    case_source *file = context;
    return add_section(file, header, pool_format(file->memory, "%s:%d", file->path, line), why);
}

static status read_entry(void *file, char *key, char *value, int line, failure *why)
{
    return add_entry(file, (case_entry){.name = key, .value = value, .line = line}, why);
}

status case_text_parse(case_source *file, char *text, failure *why)
{
    TRY(ini_parse(text, file->path, &(ini_handler){INI_FORMULAS, file, read_section, read_entry},
                  why));
    for (int i = 0; i < file->entry_count; i++)
        if (!*file->entry[i].value)
            return REFUSE_ENTRY(&file->entry[i], why, "the value is missing");
    return MHDREF_OK;
}

static status add_setting(case_source *file, const char *setting, failure *why)
{
    char *text;
    TRY(text_decode(file->memory, "the text", setting, strlen(setting), &text, why));
    char *equals = ini_find_unquoted(text, "=");
    if (equals)
        *equals = 0;
    char *dot = strrchr(text, '.');
    if (!equals || !dot)
        return REFUSE(why, "a setting is section.key=value, as in scheme.dt=0.01");
    *dot = 0;
    const char *place = pool_format(file->memory, "--set %s", text_show(setting).text);
    TRY(add_section(file, text, place, why));
    return add_entry(
        file,
        (case_entry){.name = text_trim(dot + 1), .value = text_trim(equals + 1), .setting = place},
        why);
}

status case_text_set(case_source *file, const char *setting, failure *why)
{
    status result = add_setting(file, setting, why);
    if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "--set %s: ", text_show(setting).text);
    return result;
}

case_entry *case_text_find(const case_source *file, const char *section, const char *name)
{
    for (int i = file->entry_count - 1; i >= 0; i--) {
        const case_section *in = &file->section[file->entry[i].section];
        if (section_is(in, section) && !in->name_count && !strcmp(file->entry[i].name, name))
            return *file->entry[i].value ? &file->entry[i] : NULL;
    }
    return NULL;
}

status case_blame(case_entry *entry, const char *at, status result, failure *why)
{
    int line = entry->line;
    for (const char *c = entry->value; at && c < at; c++)
        line += *c == '\n';
    if (result == MHDREF_BAD_INPUT && entry->setting)
        failure_prefix(why, "%s: ", entry->setting);
    else if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s:%d: %s: ", entry->source->path, line, text_show(entry->name).text);
    return result;
}

const char *case_origin(case_entry *entry)
{
    const case_source *file = entry->source;
    if (entry->setting)
        return pool_format(file->memory, "%s: %s", entry->setting, entry->name);
    return pool_format(file->memory, "%s:%d: %s", file->path, entry->line, entry->name);
}
