/* The sections and keys of a case file, with the settings that change it, still as text. */
#ifndef PROBLEM_CASE_TEXT_H
#define PROBLEM_CASE_TEXT_H

#include "base/pool.h"

#include <stdbool.h>
#include <string.h>

enum { MAX_CASE_BYTES = 4000000, MAX_CASE_ENTRIES = 50000, MAX_CASE_NAMES = 10000 };

/* The most sections and keys that there may be in all, and keys in one section. */
enum { MAX_KEYS = 128, MAX_SECTION_KEYS = 24 };

enum { ANY_NAMES = -1 };

/* A key of a section or, without a name, that section itself. */
typedef struct case_key {
    const char *section, *name;
    const char *otherwise; /* the default, as a case that we write gives it; may be null */
    const char *neutral;   /* or one that it gives only to undo another section's value */
    int names;             /* of a section: how many its header takes */
    /* Of a wall's key: what it needs to have an effect, and whether that is a kind of `electric`
     * or else of `flow`. */
    const char *needs;
    bool is_electric;
    int formulas; /* that the value of such a key holds; 0 for a word */
} case_key;

typedef struct {
    const char *kind;  /* as in "boundary" */
    const char *place; /* "case.ini:12", or the setting */
    const char *title; /* all that follows the kind */
    int name_count;
    const char **name; /* of regions or walls */
} case_section;

typedef struct {
    const case_key *key; /* null for a definition */
    int section, slot;   /* `slot` is the key's place among those of its section */
    const char *name;    /* of the key, or what is defined */
    char *value;         /* with a line end for each line that it spans; "" unsets the key */
    int line;            /* 0 for a setting */
    const char *setting; /* or null */
} case_entry;

static inline bool section_is(const case_section *section, const char *kind)
{
    return !strcmp(section->kind, kind);
}

/* Settings are further sections after those of the file, so a later entry always overrides. */
typedef struct {
    pool *memory;
    const char *path;
    int section_count, entry_count, name_count;
    case_section *section;
    case_entry *entry;
} case_text;

/* `text` is decoded, and is cut up in place. */
status case_text_parse(case_text *file, char *text, failure *why);
status case_text_set(case_text *file, const char *setting, failure *why);

/* The entry that holds for a key outside the named sections, or null. */
const case_entry *case_text_find(const case_text *file, const char *section, const char *name);

/* Puts "case.ini:12: dt: " in front of a cause. `at` is null, or points into the value. */
status case_blame(const case_text *file, const case_entry *entry, const char *at, status result,
                  failure *why);

#define CASE_FAIL(file, entry, why, ...)                                                           \
    (failure_describe(why, __VA_ARGS__), case_blame(file, entry, NULL, MHDREF_BAD_INPUT, why),     \
     MHDREF_BAD_INPUT)

/* "case.ini:12: dt", or null without memory. */
const char *case_origin(const case_text *file, const case_entry *entry);

/* Equal but for letter case, blanks, `-` and `_`. */
bool case_same_word(const char *a, const char *b);

/* case_names.c */

/* The paper's sections and keys, and then each model's. Returns their number. */
int case_keys(const case_key *keys[MAX_KEYS]);

/* Reads what stands between the brackets of a header. */
status case_section_read(case_text *file, case_section *section, char *header, failure *why);

/* Finds the `key` and `slot` of an entry's name. */
status case_key_read(const char *section, case_entry *entry, failure *why);

/* The bytes of a quotation mark at `text`, straight or curly, or 0. */
int quote_length(const char *text);

#endif
