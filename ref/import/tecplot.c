/* Tecplot's ASCII format: VARIABLES, and zones whose values come point by point or variable by
 * variable. Line ends mean nothing in it. */
#include "base/text.h"
#include "import/formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_REPEATED_VALUES = 1 << 24 };

static const char BETWEEN[] = " \t\n,";

typedef struct {
    table *data;
    char *at;
    int line, variables;
    const char *word; /* null at the end */
    int word_line;
    bool is_key;              /* `=` follows it */
    bool is_quoted, is_group; /* in quotes; in parentheses */
    long repeats, repeated;   /* how often the word still counts, as in 3*0.5; in all so far */
    int timed_zones, zones;
} scanner;

typedef struct {
    int line;
    double points; /* 0 if the zone does not say */
    const char *packing, *time;
    bool has_elements;
    bool is_shared[MAX_TABLE_COLUMNS]; /* the values are those of an earlier zone */
} zone;

static bool starts_with(const char *text, const char *key)
{
    size_t length = strlen(key);
    return !strncasecmp(text, key, length) && text[length + strspn(text + length, " \t")] == '=';
}

bool is_tecplot(const char *text)
{
    for (int line = 0; *text && line < MAX_TABLE_PREAMBLE; line++) {
        text += strspn(text, " \t\n");
        if (starts_with(text, "VARIABLES"))
            return true;
        if (*text != '#' && !starts_with(text, "TITLE") && !starts_with(text, "FILETYPE"))
            return false;
        text += strcspn(text, "\n");
    }
    return false;
}

static void skip_between(scanner *in)
{
    for (; *in->at && (strchr(BETWEEN, *in->at) || *in->at == '#'); in->at++) {
        if (*in->at == '#')
            in->at += strcspn(in->at, "\n") - 1;
        else
            in->line += *in->at == '\n';
    }
}

static void advance(scanner *in)
{
    if (in->repeats > 1) {
        in->repeats--;
        return;
    }
    skip_between(in);
    char *start = in->at, *end;
    in->word_line = in->line;
    in->is_quoted = *start == '"' || *start == '\'';
    in->is_group = *start == '(';
    in->word = *start ? start + (in->is_quoted || in->is_group) : NULL;
    if (in->is_quoted || in->is_group)
        end = start + 1 + strcspn(start + 1, in->is_group ? ")\n" : *start == '"' ? "\"\n" : "'\n");
    else
        end = start + strcspn(start, " \t\n,=");
    in->at = end + (*end && (in->is_quoted || in->is_group) && *end != '\n');
    in->at += strspn(in->at, " \t,");
    in->is_key = *in->at == '=';
    in->line += *in->at == '\n';
    in->at += in->is_key || *in->at == '\n';
    *end = '\0';
    size_t digits = strspn(start, "0123456789");
    if (digits && digits < 8 && start[digits] == '*' && in->repeated < MAX_REPEATED_VALUES) {
        in->repeats = strtol(start, NULL, 10);
        in->repeated += in->repeats;
        in->word = start + digits + 1;
    }
}

static bool at_word(const scanner *in, const char *word)
{
    return in->word && !in->is_quoted && !strcasecmp(in->word, word);
}

static bool at_value(const scanner *in)
{
    return in->word && !in->is_quoted && !in->is_group && !in->is_key &&
           (strchr("+-.*0123456789", *in->word) || at_word(in, "nan") || at_word(in, "inf") ||
            at_word(in, "infinity"));
}

static bool at_record(const scanner *in)
{
    static const char *const RECORDS[] = {"ZONE",           "TEXT",       "GEOMETRY",
                                          "DATASETAUXDATA", "VARAUXDATA", "CUSTOMLABELS"};
    for (int i = 0; i < LENGTH(RECORDS); i++)
        if (at_word(in, RECORDS[i]))
            return true;
    return !in->word || (in->is_key && (at_word(in, "TITLE") || at_word(in, "VARIABLES")));
}

static status read_variables(scanner *in, failure *why)
{
    table *data = in->data;
    int count = 0;
    bool same = true;
    for (advance(in); in->word && !at_record(in) && !at_value(in) && !in->is_key; advance(in)) {
        if (count && !in->is_quoted && (in->is_group || is_unit(in->word)))
            continue;
        if (count == MAX_TABLE_COLUMNS - 1)
            return REFUSE(why, "%s:%d: more than %d columns", data->path, in->word_line, count);
        same = same && count < in->variables && !strcmp(data->name[count], in->word);
        data->name[count++] = in->word + strspn(in->word, " ");
    }
    if (!count || (in->variables && !(same && count == in->variables)))
        return REFUSE(why, "%s:%d: VARIABLES %s", data->path, in->word_line,
                      count ? "differ from the first" : "names nothing");
    in->variables = count;
    data->name[count] = "time";
    data->column_count = count + 1;
    return MHDREF_OK;
}

/* As in VARSHARELIST=([1-3,5]=1). Returns false unless the values are those of the last zone. */
static bool read_shared(const scanner *in, const char *text, const zone *last, zone *here)
{
    while ((text = strchr(text, '['))) {
        const char *close = text + strcspn(text, "]"), *equals = close + strspn(close, "] ");
        long source = *equals == '=' ? strtol(equals + 1, NULL, 10) : in->zones;
        for (char *end; text < close; text = end + strspn(end, " ")) {
            long first = strtol(text + 1, &end, 10);
            long final = *end == '-' ? strtol(end + 1, &end, 10) : first;
            if (first < 1 || final > in->variables || !in->zones)
                return false;
            for (long v = first - 1; v < final; v++) {
                here->is_shared[v] = true;
                if (source != in->zones && !last->is_shared[v])
                    return false;
            }
        }
    }
    return true;
}

static status read_zone_header(scanner *in, const zone *last, zone *here, failure *why)
{
    for (; !at_record(in) && !at_value(in); advance(in)) {
        const char *key = in->word;
        if (!in->is_key)
            continue;
        advance(in);
        const char *value = in->word ? in->word : "";
        if (!strcasecmp(key, "I") || !strcasecmp(key, "J") || !strcasecmp(key, "K") ||
            !strcasecmp(key, "N") || !strcasecmp(key, "NODES"))
            here->points = (here->points ? here->points : 1) * (double)strtol(value, NULL, 10);
        if (!strcasecmp(key, "F") || !strcasecmp(key, "DATAPACKING"))
            here->packing = value + (strncasecmp(value, "FE", 2) ? 0 : 2);
        if (!strcasecmp(key, "SOLUTIONTIME"))
            here->time = value;
        here->has_elements |= !strcasecmp(key, "E") || !strcasecmp(key, "ELEMENTS");
        if ((!strcasecmp(key, "VARLOCATION") && (strstr(value, "CELL") || strstr(value, "cell"))) ||
            !strcasecmp(key, "PASSIVEVARLIST") || !strcasecmp(key, "D") ||
            (!strcasecmp(key, "VARSHARELIST") && !read_shared(in, value, last, here)))
            return REFUSE(why,
                          "%s:%d: %s=(%s) is not read; write every variable at the zone's points",
                          in->data->path, in->word_line, key, text_show(value).text);
    }
    return MHDREF_OK;
}

typedef struct {
    const char *text;
    int line;
} zone_value;

/* Copies the values of a zone into rows, and those that it shares from the rows before. */
static status add_rows(scanner *in, const zone *here, const zone_value *value, size_t points,
                       bool by_block, failure *why)
{
    table *data = in->data;
    size_t width = (size_t)data->column_count, first = (size_t)data->row_count, given = 0;
    GROW(&data->memory, data->cell, (first + points) * width, why);
    GROW(&data->memory, data->line, first + points, why);
    for (int v = 0; v < in->variables; v++)
        given += !here->is_shared[v];
    for (size_t p = 0; p < points; p++) {
        const char **cell = data->cell + (first + p) * width;
        const zone_value *next = value + (by_block ? p : p * given);
        data->line[data->row_count++] = next->line;
        for (size_t v = 0, k = 0; v < width - 1; v++)
            cell[v] = here->is_shared[v] ? (cell - points * width)[v]
                                         : next[k++ * (by_block ? points : 1)].text;
        cell[width - 1] = here->time;
    }
    return MHDREF_OK;
}

/* A zone that does not name its packing is read by points if its first line holds one point. */
static status read_zone(scanner *in, zone *last, failure *why)
{
    table *data = in->data;
    zone here = {.line = in->word_line};
    if (at_word(in, "ZONE"))
        advance(in);
    TRY(read_zone_header(in, last, &here, why));
    size_t given = 0, count = 0, on_first_line = 0;
    for (int v = 0; v < in->variables; v++)
        given += !here.is_shared[v];
    zone_value *value = NULL;
    for (; at_value(in); advance(in), count++) {
        GROW(&data->memory, value, count + 1, why);
        value[count] = (zone_value){in->word, in->word_line};
        on_first_line += in->word_line == value->line;
    }
    bool by_block = here.packing && !strcasecmp(here.packing, "BLOCK");
    if (!here.packing && on_first_line != given && here.points != 1 && count)
        return REFUSE(why, "%s:%d: the zone needs DATAPACKING=POINT or DATAPACKING=BLOCK",
                      data->path, here.line);
    if (!at_record(in))
        return REFUSE(why, "%s:%d: \"%s\" is not a number", data->path, in->word_line,
                      text_show(in->word).text);
    if (!here.points && given)
        here.points = ceil((double)count / (double)given);
    double needed = here.points * (double)given;
    if (!given || here.points < 0 || (double)count < needed ||
        ((double)count > needed && !here.has_elements) ||
        (given < (size_t)in->variables && here.points != last->points))
        return REFUSE(why,
                      "%s:%d: the zone has %zu values, but %.0f points of %zu variables need %.0f",
                      data->path, here.line, count, here.points, given, needed);
    if (value)
        TRY(add_rows(in, &here, value, (size_t)here.points, by_block, why));
    pool_free(&data->memory, value);
    in->zones++;
    in->timed_zones += here.time != NULL;
    *last = here;
    return MHDREF_OK;
}

/* The zones' times stay as a column if they have them, and no variable has that name. */
static status settle_times(const scanner *in, failure *why)
{
    table *data = in->data;
    size_t width = (size_t)in->variables;
    bool named = false;
    for (int v = 0; v < in->variables; v++)
        named = named || compare_names(data->name[v], "time") != OTHER_NAME;
    if (!named && in->timed_zones && in->timed_zones < in->zones)
        return REFUSE(why, "%s: only %d of its %d zones have a SOLUTIONTIME", data->path,
                      in->timed_zones, in->zones);
    if (!named && in->timed_zones)
        return MHDREF_OK;
    for (size_t row = 0; row < (size_t)data->row_count; row++)
        memmove(data->cell + row * width, data->cell + row * (width + 1),
                width * sizeof *data->cell);
    data->column_count--;
    return MHDREF_OK;
}

status tecplot_split(table *data, char *text, failure *why)
{
    scanner in = {.data = data, .line = 1};
    zone last = {0};
    in.at = text;
    ALLOCATE(&data->memory, data->name, MAX_TABLE_COLUMNS, why);
    for (advance(&in); in.word;) {
        if (in.is_key && at_word(&in, "VARIABLES")) {
            data->header_line = in.word_line;
            TRY(read_variables(&in, why));
        } else if (in.variables && (at_word(&in, "ZONE") || at_value(&in))) {
            TRY(read_zone(&in, &last, why));
        } else {
            do /* a title, a text or a drawing */
                advance(&in);
            while (!at_record(&in));
        }
    }
    if (!in.variables)
        return REFUSE(why, "%s: VARIABLES names nothing", data->path);
    return settle_times(&in, why);
}
