#include "base/number.h"
#include "oracle/export/export.h"
#include "problem/reading.h"

#include <string.h>

static void write_entry(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, "%s = ", name);
    for (value += strspn(value, " \n"); *value; value++)
        fputc(*value == '\n' ? ' ' : *value, stream);
    fputc('\n', stream);
}

/* A wall's key that no wall takes, since a later section has changed their kind. */
static bool is_idle(const mhd_problem *problem, const case_entry *entry)
{
    return problem->source->text.section[entry->section].kind == SECTION_BOUNDARY &&
           entry->key != KEY_FLOW && entry->key != KEY_ELECTRIC && *entry->value &&
           !problem->source->state[entry - problem->source->text.entry].used;
}

/* As the case has it, or else as another key has it, or else the default. Null for none at all. */
static const char *resolved_value(const mhd_problem *problem, case_key key)
{
    static const char *const DEFAULTS[KEY_COUNT] = {[KEY_ORDER] = "1",
                                                    [KEY_MOTION] = "lagrangian",
                                                    [KEY_REYNOLDS] = "1",
                                                    [KEY_STUART] = "1",
                                                    [KEY_MAGNETIC_FIELD] = "0, 0, 0",
                                                    [KEY_BODY_FORCE] = "0, 0, 0",
                                                    [KEY_DENSITY] = "1",
                                                    [KEY_CONDUCTIVITY] = "1",
                                                    [KEY_VISCOSITY] = "1",
                                                    [KEY_INITIAL_VELOCITY] = "0, 0, 0",
                                                    [KEY_INITIAL_METHOD] = "interpolate",
                                                    [KEY_FLOW] = "no-slip",
                                                    [KEY_ELECTRIC] = "potential",
                                                    [KEY_SOLVER_METHOD] = "auto",
                                                    [KEY_REUSE] = "yes"};
    const case_entry *entry = problem_entry(problem, key);
    if (!entry && key >= KEY_DENSITY && key <= KEY_VISCOSITY)
        entry = problem_entry(problem, (case_key)(KEY_EXACT_DENSITY + key - KEY_DENSITY));
    if (!entry && key == KEY_INITIAL_VELOCITY)
        entry = problem_entry(problem, KEY_EXACT_VELOCITY);
    if (entry)
        return is_idle(problem, entry) ? NULL : entry->value;
    if (key == KEY_PRESSURE_SPACE && problem->pressure_by_region)
        return "by-region";
    if (problem->exact && (key == KEY_FLOW || key == KEY_BODY_FORCE))
        return key == KEY_FLOW ? "velocity" : NULL;
    return DEFAULTS[key];
}

/* Whether a setting with an empty value takes this entry back. */
static bool is_withdrawn(const case_text *text, const case_entry *entry)
{
    for (const case_entry *later = text->entry + text->entry_count - 1;
         later > entry && later->setting; later--)
        if (!*later->value && later->key == entry->key &&
            !strcmp(text->section[later->section].title, text->section[entry->section].title))
            return true;
    return false;
}

/* An empty value, which a file cannot hold, restores that of the unnamed section or the default. */
static const char *named_value(const mhd_problem *problem, const case_entry *entry)
{
    static const char *const DEFAULTS[KEY_COUNT] = {[KEY_SOLID] = "no",
                                                    [KEY_INTERFACE_TENSION] = "0",
                                                    [KEY_CORNERS] = "normal",
                                                    [KEY_WALL_TENSION] = "0"};
    if (is_withdrawn(&problem->source->text, entry) || is_idle(problem, entry))
        return NULL;
    const char *value = *entry->value ? entry->value : resolved_value(problem, entry->key);
    return value ? value : DEFAULTS[entry->key];
}

static void write_named_sections(FILE *stream, const mhd_problem *problem, section_kind kind)
{
    const case_text *text = &problem->source->text;
    for (int e = 0, open = -1; e < text->entry_count; e++) {
        const case_entry *entry = &text->entry[e];
        const case_section *section = &text->section[entry->section];
        const char *value =
            section->kind == kind && section->name_count ? named_value(problem, entry) : NULL;
        if (!value)
            continue;
        if (open != entry->section)
            fprintf(stream, "\n[%s %s]\n", SECTION_NAMES[kind], section->title);
        open = entry->section;
        write_entry(stream, entry->name, value);
    }
}

status export_case(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const mhd_problem *problem = context;
    const case_text *text = &problem->source->text;
    fputs("# Written by mhdref export. The mesh is already refined and warped.\n", stream);
    for (int e = 0, listed = 0; e < text->entry_count; e++)
        if (text->entry[e].key == KEY_DEFINITION && !problem->source->state[e].replaces) {
            fputs(listed++ ? "" : "\n[define]\n", stream);
            write_entry(stream, text->entry[e].name, text->entry[e].value);
        }
    fputs("\n[mesh]\nfile = " EXPORT_MESH_NAME "\n", stream);
    for (section_kind kind = SECTION_SCHEME; kind < SECTION_COUNT; kind++) {
        if (kind == SECTION_REGION || kind == SECTION_PATCH)
            continue; /* the mesh holds them */
        int listed = 0;
        for (case_key key = FIRST_KEY[kind]; key < FIRST_KEY[kind + 1]; key++) {
            number_text number = number_exact(key == KEY_QUADRATURE ? problem->quadrature_degree
                                                                    : problem->grad_div);
            const char *value = key == KEY_QUADRATURE || key == KEY_GRAD_DIV
                                    ? number.text
                                    : resolved_value(problem, key);
            if (value && !listed++)
                fprintf(stream, "\n[%s]\n", SECTION_NAMES[kind]);
            if (value)
                write_entry(stream, KEY_NAMES[key], value);
        }
        write_named_sections(stream, problem, kind);
    }
    return MHDREF_OK;
}
