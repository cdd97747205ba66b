/* The keys of a suite file, and what their values look like. */
#include "base/number.h"
#include "base/text.h"
#include "nightly/run_value.h"
#include "nightly/suite.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char BETWEEN[] = " \t,", BETWEEN_WORDS[] = " \t,=";

const char *take_number(const char *text, double *value)
{
    if (!text)
        return NULL;
    text += strspn(text, BETWEEN_WORDS);
    const char *end = NULL;
    *value = number_read(text, &end);
    return end != text && strchr(BETWEEN, *end) && !isnan(*value) ? end : NULL;
}

const char *take_word(const char *text, char word[MAX_NAME_LENGTH + 1])
{
    if (!text)
        return NULL;
    text += strspn(text, BETWEEN);
    size_t length = strcspn(text, BETWEEN_WORDS);
    if (length == 0 || length > MAX_NAME_LENGTH)
        return NULL;
    memcpy(word, text, length);
    word[length] = 0;
    return text + length;
}

const char *take_plane(const char *text, int *axis, double *position)
{
    char word[MAX_NAME_LENGTH + 1];
    text = take_number(take_word(text, word), position);
    if (!text || word[1] || !isfinite(*position))
        return NULL;
    *axis = tolower((unsigned char)*word) - 'x';
    return *axis >= 0 && *axis < 3 ? text : NULL;
}

const char *take_line(const char *text, char name[MAX_NAME_LENGTH + 1], vec3 ends[2])
{
    text = take_word(text, name);
    for (int i = 0; i < 6; i++)
        if (!(text = take_number(text, &ends[i / 3].at[i % 3])) || !isfinite(ends[i / 3].at[i % 3]))
            return NULL;
    return text;
}

double named_number(const char *list, const char *name)
{
    char word[MAX_NAME_LENGTH + 1];
    for (double value = 0; (list = take_number(take_word(list, word), &value));)
        if (!strcasecmp(word, name))
            return value;
    return NAN;
}

static bool is_end(const char *rest)
{
    return rest && !rest[strspn(rest, BETWEEN)];
}

static bool is_text(const char *value)
{
    return *value;
}

static bool is_flag(const char *value)
{
    return !strcasecmp(value, "yes") || !strcasecmp(value, "no");
}

static bool is_number(const char *value)
{
    double number = 0;
    return is_end(take_number(value, &number)) && isfinite(number);
}

static bool is_amount(const char *value)
{
    return is_number(value) && number_read(value, &(const char *){0}) >= 0;
}

static bool is_amounts(const char *value)
{
    double number = 0;
    do
        value = take_number(value, &number);
    while (value && number >= 0 && isfinite(number) && !is_end(value));
    return value && number >= 0 && isfinite(number);
}

/* A name that stood twice would hide one of its numbers. */
static bool is_named_numbers(const char *value)
{
    char word[MAX_NAME_LENGTH + 1];
    double number = 0;
    do
        value = take_number(take_word(value, word), &number);
    while (value && isfinite(number) && isnan(named_number(value, word)) && !is_end(value));
    return is_end(value) && isfinite(number);
}

static bool is_rates(const char *value)
{
    return !strcasecmp(value, "theory") || is_named_numbers(value);
}

static bool is_plane(const char *value)
{
    int axis = 0;
    double position = 0;
    return is_end(take_plane(value, &axis, &position));
}

static bool is_line(const char *value)
{
    char name[MAX_NAME_LENGTH + 1];
    vec3 ends[2];
    return is_end(take_line(value, name, ends)) && is_plain_name(name);
}

static bool is_run_value(const char *value)
{
    return run_value_parse(&(run_value){0}, value, &(failure){""}) == MHDREF_OK;
}

static bool is_known_answer(const char *value)
{
    return known_answer_parse(&(known_answer){0}, value);
}

static bool is_region_column(const char *value)
{
    return !strcmp(value, "volume") || !strcmp(value, "area") ||
           (strlen(value += *value == 'u') == 1 && strchr("xyz", *value));
}

static bool is_duct(const char *value)
{
    double hartmann = 0, conductance = 0;
    return is_end(take_number(take_number(value, &hartmann), &conductance)) && hartmann >= 0 &&
           conductance >= 0;
}

static bool is_level(const char *value)
{
    double size = 0;
    value = take_number(value, &size);
    return value && *value != ',' && !is_end(value) && size > 0;
}

enum {
    RUN = 1 << JOB_RUN,
    CONVERGE = 1 << JOB_CONVERGE,
    COMPARE = 1 << JOB_COMPARE,
    GRADE = 1 << JOB_GRADE,
    COMMAND = 1 << JOB_COMMAND,
    TABLES = 1 << JOB_MUTANTS | 1 << JOB_BENCHMARK,
    REFERENCE = 1 << JOB_REFERENCE,
    HEAD = 1 << SUITE_HEAD,
    RESULT = 1 << SUITE_RESULT,
    CASES = RUN | CONVERGE | COMPARE | GRADE | REFERENCE,
    JOBS = CASES | COMMAND | TABLES
};

enum { DECIDES = 1, REPEATS = 2 };

typedef struct {
    const char *name;
    int kinds, needed_by, traits;
    bool (*accepts)(const char *value);
    const char *example;
} key;

static const key KEYS[] = {
    {"format", HEAD, 0, 0, is_amount, "1"},
    {"include", HEAD, 0, REPEATS, is_text, "other.ini"},
    {"title", HEAD | JOBS | RESULT, 0, 0, is_text, "Pipe flow"},
    {"note", HEAD | JOBS, 0, 0, is_text, "A sentence for the page."},
    {"drift", HEAD | JOBS, 0, 0, is_amount, "0.01"},
    {"minutes", HEAD | JOBS, 0, 0, is_amount, "90"},
    {"gigabytes", JOBS, 0, 0, is_amount, "2.5"},
    {"case", CASES, CASES, DECIDES, is_text, "pipe.ini"},
    {"set", CASES, 0, DECIDES | REPEATS, is_text, "mesh.cells=8 8 8"},
    {"series", RUN, 0, 0, is_plain_name, "pipe-k2"},
    {"expect", RUN | CONVERGE | GRADE, 0, 0, is_rates, "theory, or u_h1=2, p_l2=2"},
    {"margin", RUN | CONVERGE | GRADE, 0, 0, is_amount, "0.4"},
    {"published", RUN, 0, 0, is_named_numbers, "u_h1=1.8913e-1, p_l2=1.1433e-1"},
    {"reference", RUN, 0, 0, is_named_numbers, "u_h1=1.8913e-1, p_l2=1.1433e-1"},
    {"tolerance", RUN | RESULT, 0, 0, is_amount, "0.005"},
    {"history", RUN, 0, 0, is_text, "expected/history.csv"},
    {"history_scale", RUN, 0, 0, is_amount, "4"},
    {"columns", RUN, 0, 0, is_named_numbers, "kinetic=0.002, viscous=0.02"},
    {"figures", RUN, 0, 0, is_flag, "yes"},
    {"outlines", RUN, 0, 0, is_flag, "yes"},
    {"regions", RUN, 0, REPEATS, is_region_column, "uz"},
    {"matrices", RUN, 0, DECIDES, is_flag, "yes"},
    {"duct", RUN, 0, DECIDES, is_duct, "100 inf"},
    {"times", RUN, 0, DECIDES, is_amounts, "0.45 3.25"},
    {"slice", RUN, 0, DECIDES | REPEATS, is_plane, "x 0.5"},
    {"surface", RUN, 0, DECIDES | REPEATS, is_plane, "z 0"},
    {"edges", RUN, 0, DECIDES | REPEATS, is_plane, "y 0.5"},
    {"line", RUN | REFERENCE, 0, DECIDES | REPEATS, is_line, "middle 0.5 0 0, 0.5 1 0"},
    {"accuracy", REFERENCE, 0, DECIDES, is_amount, "1e-4"},
    {"for", REFERENCE, 0, DECIDES | REPEATS, is_text, "zmax.flow"},
    {"known", REFERENCE, 0, REPEATS, is_known_answer,
     "zmax.flow 1.405351e-3 5e-10, or total.kinetic at 0.5 0.25 0, or ymax.fx inf"},
    {"cells", CONVERGE, 0, DECIDES, is_text, "4,8,16"},
    {"refine", CONVERGE, 0, DECIDES, is_text, "0,1,2"},
    {"steps", CONVERGE, 0, DECIDES, is_text, "4,8,16"},
    {"command", COMPARE | GRADE | COMMAND | TABLES, COMPARE | GRADE | COMMAND, DECIDES, is_text,
     "\"$SUITE_DIR\"/our-code"},
    {"export", COMPARE | GRADE, 0, DECIDES, is_flag, "yes"},
    {"samples", COMPARE, COMPARE, DECIDES | REPEATS, is_text, "samples-*.csv"},
    {"tolerance", COMPARE, 0, DECIDES, is_amount, "1e-6"},
    {"level", GRADE, GRADE, DECIDES | REPEATS, is_level, "0.05 fine-*.csv"},
    {"table", TABLES, TABLES, DECIDES, is_text, "table.csv"},
    {"job", RESULT, RESULT, 0, is_plain_name, "cavity"},
    {"value", RESULT, RESULT, 0, is_run_value, "kinetic at 0.5, or y at least ux of line middle"},
    {"minus", RESULT, 0, 0, is_run_value, "p of probe back"},
    {"over", RESULT, 0, 0, is_run_value, "greatest flow of wall xmax"},
    {"factor", RESULT, 0, 0, is_number, "-500"},
    {"published", RESULT, 0, 0, is_number, "5.5795"},
    {"source", RESULT, 0, 0, is_text, "Hunt (1965), table 1"},
    {"within", RESULT, 0, 0, is_amount, "1e-9"},
};

static status refuse_key(const job *work, const char *name, failure *why)
{
    const char *names[LENGTH(KEYS)];
    int count = 0;
    for (int i = 0; i < LENGTH(KEYS); i++)
        if (KEYS[i].kinds >> work->kind & 1)
            names[count++] = KEYS[i].name;
    const char *near = text_nearest(name, names, count);
    return REFUSE(why, "[%s] has no key \"%s\"%s%s%s", JOB_KIND_NAMES[work->kind],
                  text_show(name).text, near ? "; did you mean " : "", near ? near : "",
                  near ? "?" : "");
}

status suite_check_entry(const job *work, suite_entry *entry, failure *why)
{
    const key *rule = KEYS;
    while (!(rule->kinds >> work->kind & 1) || strcmp(rule->name, entry->key) != 0)
        if (++rule == KEYS + LENGTH(KEYS))
            return refuse_key(work, entry->key, why);
    if (!(rule->traits & REPEATS) && job_value(work, entry->key, 0))
        return REFUSE(why, "the key %s is repeated", entry->key);
    if (!rule->accepts(entry->value))
        return REFUSE(why, "\"%s\" is no value for %s; an example is: %s",
                      text_show(entry->value).text, entry->key, rule->example);
    entry->decides = rule->traits & DECIDES;
    if (strcmp(entry->key, "format") == 0 &&
        number_read(entry->value, &(const char *){0}) > SUITE_FORMAT)
        return REFUSE(why, "format %s needs a later release of mhdref", entry->value);
    return MHDREF_OK;
}

status suite_check_needs(const job *work, failure *why)
{
    for (const key *rule = KEYS; rule < KEYS + LENGTH(KEYS); rule++)
        if (rule->needed_by >> work->kind & 1 && !job_value(work, rule->name, 0))
            return REFUSE(why, "%s needs the key %s, as in: %s = %s", work->name, rule->name,
                          rule->name, rule->example);
    return MHDREF_OK;
}
