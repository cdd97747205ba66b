/* A case as one file, with its settings applied and its defaults written out. */
#include "base/number.h"
#include "problem/case_reader.h"

static void write_entry(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, "%s = ", name);
    for (value += strspn(value, " \n"); *value; value++)
        fputc(*value == '\n' ? ' ' : *value, stream);
    fputc('\n', stream);
}

static bool key_is(const case_key *key, const char *section, const char *name)
{
    return !strcmp(key->section, section) && !strcmp(key->name, name);
}

/* A wall's key that no wall takes, since a later section has changed their kind. */
static bool is_idle(case_entry *entry)
{
    return entry->key->needs && *entry->value && !entry->used;
}

/* As the case has it, or else as [exact] has it, or else the default. Null for none at all. */
static const char *unnamed_value(const mhd_problem *problem, const case_key *key)
{
    case_entry *entry = problem_entry(problem, key->section, key->name);
    if (!entry && (!strcmp(key->section, "material") || !strcmp(key->section, "initial")))
        entry = problem_entry(problem, "exact", key->name);
    if (entry)
        return is_idle(entry) ? NULL : entry->value;
    if (key_is(key, "scheme", "pressure") && problem->pressure_by_region)
        return "by-region";
    if (problem->exact && key_is(key, "boundary", "flow"))
        return "velocity";
    if (problem->exact && key_is(key, "physics", "body_force"))
        return NULL;
    return key->otherwise;
}

/* Whether a setting with an empty value takes this entry back. */
static bool is_withdrawn(const case_source *text, case_entry *entry)
{
    for (case_entry *later = text->entry + text->entry_count - 1; later > entry && later->setting;
         later--)
        if (!*later->value && later->key == entry->key &&
            !strcmp(text->section[later->section].title, text->section[entry->section].title))
            return true;
    return false;
}

/* An empty value, which a file cannot hold, restores that of the unnamed section or the default. */
static const char *named_value(const mhd_problem *problem, case_entry *entry)
{
    if (is_withdrawn(problem->source, entry) || is_idle(entry))
        return NULL;
    const char *value = *entry->value ? entry->value : unnamed_value(problem, entry->key);
    return value ? value : entry->key->neutral;
}

static void write_named_sections(FILE *stream, const mhd_problem *problem, const char *kind)
{
    const case_source *text = problem->source;
    for (int e = 0, open = -1; e < text->entry_count; e++) {
        case_entry *entry = &text->entry[e];
        const case_section *section = &text->section[entry->section];
        const char *value = entry->key && section_is(section, kind) && section->name_count
                                ? named_value(problem, entry)
                                : NULL;
        if (!value)
            continue;
        if (open != entry->section)
            fprintf(stream, "\n[%s %s]\n", kind, section->title);
        open = entry->section;
        write_entry(stream, entry->name, value);
    }
}

static void write_unnamed_section(FILE *stream, const mhd_problem *problem, const char *kind,
                                  bool for_export)
{
    const case_key *keys[MAX_KEYS];
    number_text degree = number_exact(problem->quadrature_degree);
    number_text grad_div = number_exact(problem->grad_div);
    for (int k = 0, count = case_keys(keys), listed = 0; k < count; k++) {
        if (!keys[k]->name || strcmp(keys[k]->section, kind) != 0)
            continue;
        const char *value = unnamed_value(problem, keys[k]);
        if (for_export && key_is(keys[k], "scheme", "quadrature"))
            value = degree.text;
        if (for_export && key_is(keys[k], "scheme", "grad_div"))
            value = grad_div.text;
        if (key_is(keys[k], "mesh", "file"))
            value = problem->mesh_path ? EXPORT_MESH_NAME : NULL;
        else if (problem->mesh_path && !strcmp(kind, "mesh") && !key_is(keys[k], kind, "refine") &&
                 !key_is(keys[k], kind, "warp"))
            value = NULL; /* a setting has replaced the box */
        if (value && !listed++)
            fprintf(stream, "\n[%s]\n", kind);
        if (value)
            write_entry(stream, keys[k]->name, value);
    }
}

static status write_case(FILE *stream, const mhd_problem *problem, bool for_export)
{
    const case_source *text = problem->source;
    for (int e = 0, listed = 0; e < text->entry_count; e++)
        if (!text->entry[e].key && !problem->source->entry[e].replaces) {
            fputs(listed++ ? "" : "\n[define]\n", stream);
            write_entry(stream, text->entry[e].name, text->entry[e].value);
        }
    if (for_export)
        fputs("\n[mesh]\nfile = " EXPORT_MESH_NAME "\n", stream);
    const case_key *keys[MAX_KEYS];
    for (int k = 0, count = case_keys(keys); k < count; k++) {
        const char *kind = keys[k]->section;
        /* An exported mesh holds the regions and patches. */
        if (keys[k]->name || (for_export && (!strcmp(kind, "mesh") || !strcmp(kind, "region") ||
                                             !strcmp(kind, "patch"))))
            continue;
        write_unnamed_section(stream, problem, kind, for_export);
        write_named_sections(stream, problem, kind);
    }
    return MHDREF_OK;
}

status problem_write_case(FILE *stream, const void *problem, failure *why)
{
    (void)why;
    fputs("# Written by mhdref export. The mesh is already refined and warped.\n", stream);
    return write_case(stream, problem, true);
}

status problem_write_own_case(FILE *stream, const void *problem, failure *why)
{
    (void)why;
    fputs("# Written by mhdref: the case of the run in this folder.\n", stream);
    return write_case(stream, problem, false);
}
