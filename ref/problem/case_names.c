/* The names of sections and keys. */
#include "base/text.h"
#include "problem/case_reader.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const case_key PAPER_KEYS[] = {
    {"define", .names = 0},
    {"mesh", .names = 0},
    {"mesh", .name = "box"},
    {"mesh", .name = "cells"},
    {"mesh", .name = "planes_x"},
    {"mesh", .name = "planes_y"},
    {"mesh", .name = "planes_z"},
    {"mesh", .name = "file"},
    {"mesh", .name = "refine"},
    {"mesh", "warp", .formulas = 3},
    {"scheme", .names = 0},
    {"scheme", "order", .otherwise = "1"},
    {"scheme", .name = "dt"},
    {"scheme", .name = "end"},
    {"scheme", .name = "grad_div"},
    {"scheme", .name = "quadrature"},
    {"scheme", "motion", .otherwise = "lagrangian"},
    {"scheme", .name = "pressure"},
    {"physics", .names = 0},
    {"physics", "reynolds", .otherwise = "1"},
    {"physics", "stuart", .otherwise = "1"},
    {"physics", "magnetic_field", .otherwise = "0, 0, 0", .formulas = 3},
    {"physics", "body_force", .otherwise = "0, 0, 0", .formulas = 3},
    {"region", .names = 1},
    {"region", "where", .formulas = 1},
    {"patch", .names = 1},
    {"patch", "where", .formulas = 1},
    {"material", .names = ANY_NAMES},
    {"material", "density", .otherwise = "1", .formulas = 1},
    {"material", "conductivity", .otherwise = "1", .formulas = 1},
    {"material", "viscosity", .otherwise = "1", .formulas = 1},
    {"initial", .names = 0},
    {"initial", "velocity", .otherwise = "0, 0, 0", .formulas = 3},
    {"initial", "method", .otherwise = "interpolate"},
    {"boundary", .names = ANY_NAMES},
    {"boundary", "flow", .otherwise = "no-slip"},
    {"boundary", "velocity", .needs = "flow = velocity", .formulas = 3},
    {"boundary", "pressure", .needs = "an open or traction wall, in a case without [exact]",
     .formulas = 1},
    {"boundary", "electric", .otherwise = "potential"},
    {"boundary", "potential", .needs = "electric = potential", .is_electric = true, .formulas = 1},
    {"exact", .names = 0},
    {"exact", "velocity", .formulas = 3},
    {"exact", "pressure", .formulas = 1},
    {"exact", "current", .formulas = 3},
    {"exact", "potential", .formulas = 1},
    {"exact", "density", .formulas = 1},
    {"exact", "conductivity", .formulas = 1},
    {"exact", "viscosity", .formulas = 1},
    {"probe", .names = 1},
    {"probe", .name = "at"},
    {"solver", .names = 0},
    {"solver", "method", .otherwise = "auto"},
    {"solver", "reuse", .otherwise = "yes"},
    {"solver", .name = "engine"},
    {"output", .names = 0},
    {"output", .name = "every"},
    {"output", .name = "degree"}};

int case_keys(const case_key *keys[MAX_KEYS])
{
    int count = 0;
    for (; count < LENGTH(PAPER_KEYS); count++)
        keys[count] = &PAPER_KEYS[count];
    FOR_MODELS (each, MODELS_BEYOND, keys)
        for (const case_key *key = (*each)->keys; key->section; key++)
            keys[count++] = key;
    return count;
}

bool case_same_word(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "-_ \t\n");
        b += strspn(b, "-_ \t\n");
        if (tolower((unsigned char)*a) != tolower((unsigned char)*b) || !*a)
            return *a == *b;
    }
}

int quote_length(const char *text)
{
    static const char *const QUOTES[] = {"\"", "'", "“", "”", "„", "‘", "’"};
    for (int i = 0; i < LENGTH(QUOTES); i++)
        if (*text == *QUOTES[i] && !strncmp(text, QUOTES[i], strlen(QUOTES[i])))
            return (int)strlen(QUOTES[i]);
    return 0;
}

static status refuse_word(const char *what, const char *word, const char *const *names, int count,
                          failure *why)
{
    const char *nearest = text_nearest(word, names, count);
    if (nearest)
        return REFUSE(why, "unknown %s \"%s\"; did you mean \"%s\"?", what, text_show(word).text,
                      nearest);
    return REFUSE(why, "unknown %s \"%s\"; here there are %s", what, text_show(word).text,
                  list_words(names, count).text);
}

status case_key_read(const char *section, case_entry *entry, failure *why)
{
    const case_key *keys[MAX_KEYS];
    const char *names[MAX_SECTION_KEYS];
    char homes[100] = "";
    for (int k = 0, count = case_keys(keys), used = 0; k < count; k++) {
        bool is_here = keys[k]->name && !strcmp(keys[k]->section, section);
        bool is_meant = keys[k]->name && case_same_word(entry->name, keys[k]->name);
        if (is_here && is_meant) {
            entry->key = keys[k];
            entry->name = keys[k]->name;
            return MHDREF_OK;
        }
        if (is_here)
            names[entry->slot++] = keys[k]->name;
        if (is_meant)
            used += snprintf(homes + used, sizeof homes - (size_t)used, "%s[%s]",
                             used ? " or " : "", keys[k]->section);
    }
    if (*homes)
        return REFUSE(why, "unknown key \"%s\" in [%s]; it belongs in %s",
                      text_show(entry->name).text, section, homes);
    return refuse_word("key", entry->name, names, entry->slot, why);
}

/* Cuts the next name out of a list, and moves the cursor past it. */
static status cut_name(char **cursor, const char **name, failure *why)
{
    char *at = *cursor, *end;
    int mark = quote_length(at);
    *name = at + mark;
    if (!mark) {
        end = at + strcspn(at, " \t,");
        *cursor = *end ? end + 1 : end;
    } else {
        for (end = at + mark; *end && !(mark == 1 ? *end == *at : quote_length(end) > 1);)
            end++;
        if (!*end)
            return REFUSE(why, "a name's closing quote is missing");
        *cursor = end + quote_length(end);
    }
    *end = 0;
    return MHDREF_OK;
}

/* The kind of section that a word means, and how many names it takes. */
static status find_kind(const char *word, const char **kind, int *names, failure *why)
{
    const case_key *keys[MAX_KEYS];
    const char *kinds[MAX_KEYS];
    int kind_count = 0;
    for (int k = 0, count = case_keys(keys); k < count; k++) {
        if (keys[k]->name)
            continue;
        *kind = kinds[kind_count++] = keys[k]->section;
        *names = keys[k]->names;
        if (!strcasecmp(word, *kind))
            return MHDREF_OK;
    }
    return refuse_word("section", word, kinds, kind_count, why);
}

status case_section_read(case_source *file, case_section *section, char *header, failure *why)
{
    header = text_trim(header);
    size_t length = strcspn(header, " \t\"'");
    char *word = pool_format(file->memory, "%.*s", (int)length, header);
    char *rest = text_trim(header + length);
    section->title = pool_format(file->memory, "%s", rest);
    REQUIRE_MEMORY(word && section->title, why);
    int names;
    TRY(find_kind(word, &section->kind, &names, why));
    while (*(rest += strspn(rest, " \t,"))) {
        if (++file->name_count > MAX_CASE_NAMES)
            return REFUSE(why, "more regions and walls are named than the limit of %d",
                          MAX_CASE_NAMES);
        GROW(file->memory, section->name, section->name_count + 1, why);
        TRY(cut_name(&rest, &section->name[section->name_count++], why));
    }
    static const char *const FORMS[] = {
        "] takes no names", " NAME] takes one name, which goes in quotes if it has blanks",
        " A B] takes two names; one that has blanks goes in quotes"};
    if (names == ANY_NAMES || (section->name_count == names && (names != 1 || *section->name[0])))
        return MHDREF_OK;
    return REFUSE(why, "[%s%s", section->kind, FORMS[names]);
}
