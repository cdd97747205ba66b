/* The sections and keys of a case file, with the settings that change it, and the
 * formulas that they hold. */
#pragma once

#include "formula/field.h"
#include "formula/formula.h"

#include <stdbool.h>
#include <string.h>

enum { MAX_CASE_BYTES = 4000000, MAX_CASE_ENTRIES = 50000, MAX_CASE_NAMES = 10000 };

/* The most sections and keys that there may be in all, and keys in one section. */
enum { MAX_KEYS = 128, MAX_SECTION_KEYS = 24 };

enum { ANY_NAMES = -1, DEFINITION_BUCKETS = 4096 };

typedef struct case_source case_source;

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
    int formulas; /* that the value holds, if it is data of the problem; else 0 */
} case_key;

typedef struct {
    const char *kind;  /* as in "boundary" */
    const char *place; /* "case.ini:12", or the setting */
    const char *title; /* all that follows the kind */
    int name_count;
    const char **name; /* of regions or walls */
} case_section;

typedef struct {
    case_source *source;
    const case_key *key;   /* null for a definition */
    int section, slot;     /* `slot` is the key's place among those of its section */
    const char *name;      /* of the key, or what is defined */
    char *value;           /* with a line end for each line that it spans; "" unsets the key */
    int line;              /* 0 for a setting */
    const char *setting;   /* or null */
    const field *compiled; /* its value, once that is asked for */
    bool used;
    /* Of a definition: */
    formula meaning;
    int earlier;   /* 1 + the entry before it in its bucket, or 0 */
    bool replaces; /* a setting whose value has gone to an earlier definition */
} case_entry;

static inline bool section_is(const case_section *section, const char *kind)
{
    return !strcmp(section->kind, kind);
}

/* Settings are further sections after those of the file, so a later entry always overrides. */
struct case_source {
    pool *memory;
    const char *path;
    const char *text, **setting;   /* as they were given */
    int setting_count, laid_count; /* the last of them are the planes of `cells = auto` */
    int section_count, entry_count, name_count;
    case_section *section;
    case_entry *entry;
    formula_graph graph;
    case_entry **cut_by;  /* for each cell, a region's condition that cuts through it, or null */
    case_entry *cutting;  /* one such condition, or a patch's that cuts through a face */
    bool reads_capital_t; /* as the time, if it is not defined */
    int bucket[DEFINITION_BUCKETS]; /* 1 + the last definition with such a name, or 0 */
};

/* `text` is decoded, and is cut up in place. */
status case_text_parse(case_source *file, char *text, failure *why);
status case_text_set(case_source *file, const char *setting, failure *why);

/* The entry that holds for a key outside the named sections, or null. */
case_entry *case_text_find(const case_source *file, const char *section, const char *name);

/* Puts "case.ini:12: dt: " in front of a cause. `at` is null, or points into the value. */
status case_blame(case_entry *entry, const char *at, status result, failure *why);

#define REFUSE_ENTRY(entry, why, ...)                                                              \
    (failure_describe(why, __VA_ARGS__), case_blame(entry, NULL, MHDREF_BAD_INPUT, why),           \
     MHDREF_BAD_INPUT)

/* "case.ini:12: dt", or null without memory. */
const char *case_origin(case_entry *entry);

/* Equal but for letter case, blanks, `-` and `_`. */
bool case_same_word(const char *a, const char *b);

/* case_names.c */

/* The paper's sections and keys, and then each model's. Returns their number. */
int case_keys(const case_key *keys[MAX_KEYS]);

/* Reads what stands between the brackets of a header. */
status case_section_read(case_source *file, case_section *section, char *header, failure *why);

/* Finds the `key` and `slot` of an entry's name. */
status case_key_read(const char *section, case_entry *entry, failure *why);

/* The bytes of a quotation mark at `text`, straight or curly, or 0. */
int quote_length(const char *text);

/* definitions.c */

/* Reads [define]. A setting takes the place of the file's definition of its name. */
status case_read_definitions(case_source *source, failure *why);

/* The formula from `text` to `end` in an entry's value, which sees the definitions above it. */
status case_parse(case_entry *entry, const char *text, const char *end, formula *value,
                  failure *why);

/* Refuses a setting that defines a name which nothing uses: it is misspelled. */
status case_check_definitions(const case_source *source, failure *why);

/* case_values.c: formulas, numbers and words. A null entry leaves the default. */

/* One formula, or the three of a vector. */
status case_formulas(case_entry *entry, int count, formula *value, failure *why);

/* The same as a field, compiled once. */
status case_field(case_entry *entry, int count, const field **compiled, failure *why);

/* Finite constants, with blanks or commas between. */
status case_numbers(case_entry *entry, int count, double *value, failure *why);

/* Appends any number of them to a list in the case's pool. The entry is not null. */
status case_list(case_entry *entry, double **value, int *count, failure *why);

status case_integers(case_entry *entry, int count, int least, int most, int *value, failure *why);

status case_choice(case_entry *entry, const char *const *words, int count, int *choice,
                   failure *why);

/* `yes` or `no`, or another spelling of these. */
status case_answer(case_entry *entry, bool *yes, failure *why);

/* One constant. */
status case_positive(case_entry *entry, bool may_be_zero, double *value, failure *why);

/* The value without its quotes. */
const char *case_plain_value(case_entry *entry);
