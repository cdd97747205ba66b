#include "nightly/suite.h"

#include "base/ini.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_SUITE_BYTES = 1 << 20, MAX_SUITE_FILES = 16 };

const char *const JOB_KIND_NAMES[] = {"run",     "converge",  "compare",   "grade", "command",
                                      "mutants", "benchmark", "reference", "suite", "result"};

const char *const RESULT_TERMS[] = {"value", "minus", "over"};

bool is_plain_name(const char *name)
{
    size_t length =
        strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.");
    return length > 0 && length <= MAX_NAME_LENGTH && !name[length] && !strchr("-.", *name);
}

/* Letter case does not count, since it does not on every file system. */
static job *find_job(job *list, int count, const char *name)
{
    for (int i = 0; i < count; i++)
        if (!strcasecmp(list[i].name, name))
            return &list[i];
    return NULL;
}

const job *suite_job(const suite *plan, const char *name)
{
    return find_job(plan->jobs, plan->job_count, name);
}

const char *job_value(const job *work, const char *key, int index)
{
    for (int i = 0; i < work->entry_count; i++)
        if (strcmp(work->entry[i].key, key) == 0 && index-- == 0)
            return work->entry[i].value;
    return NULL;
}

const char *job_text(const job *work, const char *key, const char *otherwise)
{
    const char *value = job_value(work, key, 0);
    return value ? value : otherwise;
}

double job_number(const job *work, const char *key, double otherwise)
{
    double value = 0;
    return take_number(job_value(work, key, 0), &value) ? value : otherwise;
}

bool job_flag(const job *work, const char *key)
{
    return !strcasecmp(job_text(work, key, "no"), "yes");
}

const char *job_path(const job *work, pool *memory, const char *path)
{
    return *path == '/' ? path : pool_format(memory, "%s/%s", work->folder, path);
}

status job_read_case(const job *work, mhd_problem *problem, failure *why)
{
    const char *settings[MAX_JOB_ENTRIES + 1];
    int count = 0;
    while ((settings[count] = job_value(work, "set", count)))
        count++;
    SCRATCH pool memory = {0};
    const char *path = job_path(work, &memory, job_text(work, "case", ""));
    REQUIRE_MEMORY(path, why);
    return problem_read(problem, path, settings, count, why);
}

/* The sections of one file. */
typedef struct {
    pool *memory;
    job place; /* the file and its folder */
    int count;
    job *section;
} reader;

static status begin_section(void *context, char *header, int line, failure *why)
{
    reader *file = context;
    char word[MAX_NAME_LENGTH + 1] = "";
    const char *rest = take_word(header, word);
    job added = file->place;
    while (added.kind < SECTION_KIND_COUNT && strcasecmp(word, JOB_KIND_NAMES[added.kind]) != 0)
        added.kind++;
    if (!rest || added.kind == SECTION_KIND_COUNT)
        return REFUSE(why,
                      "unknown section [%s]: the kinds are suite, run, converge, compare, grade, "
                      "command, mutants, benchmark, reference and result",
                      text_show(header).text);
    added.name = text_trim(header + (rest - header));
    added.line = line;
    if (added.kind == SUITE_HEAD ? *added.name || file->count > 0 : !is_plain_name(added.name))
        return REFUSE(why,
                      "[suite] stands first and has no name; a job has a name of up to %d letters, "
                      "digits, '-', '_' and '.', as in [run my-pipe]",
                      MAX_NAME_LENGTH);
    if (file->count > MAX_JOBS)
        return REFUSE(why, "a suite has at most %d jobs", MAX_JOBS);
    GROW(file->memory, file->section, file->count + 1, why);
    file->section[file->count++] = added;
    return MHDREF_OK;
}

/* In a command, # is left to the shell. Elsewhere it starts a comment if a blank is before it. */
static char *without_comment(const char *key, char *value)
{
    for (char *c = value; *c && strcmp(key, "command") != 0; c++) {
        if (*c == '#' && (c == value || isspace((unsigned char)c[-1]))) {
            *c = 0;
            break;
        }
    }
    value = text_trim(value);
    size_t length = strlen(value);
    if (strcmp(key, "command") == 0 || length < 2 || !strchr("\"'", *value) ||
        strchr(value + 1, *value) != value + length - 1)
        return value;
    value[length - 1] = 0;
    return value + 1;
}

/* In place. Only a command keeps its line ends. */
static void join_lines(suite_entry *entry)
{
    char *rest = entry->value, *end = rest;
    for (char *line; (line = text_next_line(&rest));) {
        const char *part = without_comment(entry->key, line);
        size_t length = strlen(part);
        if (length && end > entry->value)
            *end++ = strcmp(entry->key, "command") ? ' ' : '\n';
        memmove(end, part, length);
        end += length;
    }
    *end = 0;
}

static status add_entry(void *context, char *key, char *value, int line, failure *why)
{
    reader *file = context;
    job *section = &file->section[file->count - 1];
    if (section->entry_count == MAX_JOB_ENTRIES)
        return REFUSE(why, "a job has at most %d keys", MAX_JOB_ENTRIES);
    for (char *c = key; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    GROW(file->memory, section->entry, section->entry_count + 1, why);
    section->entry[section->entry_count++] = (suite_entry){key, value, line, false};
    return MHDREF_OK;
}

static status at_line(status outcome, const char *path, int line, failure *why)
{
    if (outcome != MHDREF_OK)
        failure_prefix(why, "%s:%d: ", path, line);
    return outcome;
}

static status check_section(job *section, failure *why)
{
    job before = *section;
    for (before.entry_count = 0; before.entry_count < section->entry_count; before.entry_count++) {
        suite_entry *entry = &section->entry[before.entry_count];
        join_lines(entry);
        TRY(at_line(suite_check_entry(&before, entry, why), section->file, entry->line, why));
    }
    return at_line(suite_check_job(section, why), section->file, section->line, why);
}

static status read_sections(reader *file, const char *path, failure *why)
{
    char *text = NULL;
    TRY(text_read_file(file->memory, path, MAX_SUITE_BYTES, &text, why));
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return REFUSE(why, "%s: %s", path, strerror(errno));
    *strrchr(absolute, '/') = 0;
    file->place = (job){.file = path, .folder = pool_format(file->memory, "%s", absolute)};
    free(absolute);
    REQUIRE_MEMORY(file->place.folder, why);
    TRY(ini_parse(text, path, &(ini_handler){INI_VERBATIM, file, begin_section, add_entry}, why));
    for (int i = 0; i < file->count; i++)
        TRY(check_section(&file->section[i], why));
    return MHDREF_OK;
}

/* A job takes the place of an included one with its name. */
static status add_job(suite *plan, const job *added, failure *why)
{
    job **list = added->kind == SUITE_RESULT ? &plan->results : &plan->jobs;
    int *count = added->kind == SUITE_RESULT ? &plan->result_count : &plan->job_count;
    job *earlier = find_job(*list, *count, added->name);
    if (earlier && earlier->file == added->file)
        return REFUSE(why, "the name %s is taken on line %d", added->name, earlier->line);
    if (!earlier && *count == MAX_JOBS)
        return REFUSE(why, "a suite has at most %d jobs", MAX_JOBS);
    if (!earlier) {
        GROW(&plan->memory, *list, *count + 1, why);
        earlier = &(*list)[(*count)++];
    }
    *earlier = *added;
    return MHDREF_OK;
}

static status read_file(suite *plan, const char *path, int *file_count, failure *why)
{
    if (++*file_count > MAX_SUITE_FILES)
        return REFUSE(why, "%s: a suite has at most %d files; does one include itself?", path,
                      MAX_SUITE_FILES);
    reader file = {.memory = &plan->memory};
    TRY(read_sections(&file, path, why));
    bool has_head = file.count > 0 && file.section[0].kind == SUITE_HEAD;
    job head = has_head ? file.section[0] : file.place;
    const char *included = NULL;
    for (int i = 0; (included = job_value(&head, "include", i)); i++) {
        REQUIRE_MEMORY(included = job_path(&head, &plan->memory, included), why);
        TRY(read_file(plan, included, file_count, why));
    }
    plan->head = head;
    for (int i = has_head; i < file.count; i++)
        TRY(at_line(add_job(plan, &file.section[i], why), path, file.section[i].line, why));
    return MHDREF_OK;
}

status suite_read(suite *plan, const char *path, failure *why)
{
    int file_count = 0;
    TRY(read_file(plan, path, &file_count, why));
    if (plan->job_count == 0)
        return REFUSE(why, "%s: it lists no job, such as [run NAME]", path);
    const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
    const char *dot = strrchr(base, '.');
    size_t length = dot && dot != base ? (size_t)(dot - base) : strlen(base);
    REQUIRE_MEMORY(plan->name = pool_format(&plan->memory, "%.*s", (int)length, base), why);
    return suite_check_links(plan, why);
}
