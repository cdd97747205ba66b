#include "nightly/run_value.h"

#include "base/number.h"
#include "base/text.h"
#include "oracle/plot/plot.h"

#include <float.h>
#include <string.h>
#include <strings.h>

/* A time that is typed with nine digits still names its step. */
#define SAME_TIME 1e-8

static const char *const FROM_NAMES[FROM_COUNT] = {"history", "wall", "region", "probe", "line"};

/* Takes a word, which is quoted if it has blanks. False at the end, and for one that is too long.
 */
static bool take(const char **text, char word[MAX_VALUE_WORD])
{
    const char *start = *text + strspn(*text, " \t");
    bool quoted = *start == '"' && strchr(start + 1, '"');
    size_t length = strcspn(start + quoted, quoted ? "\"" : " \t");
    if (!length || length >= MAX_VALUE_WORD)
        return false;
    memcpy(word, start + quoted, length);
    word[length] = 0;
    *text = start + quoted + length + quoted;
    return true;
}

static bool skip(const char **text, const char *expected)
{
    char word[MAX_VALUE_WORD];
    const char *rest = *text;
    if (!take(&rest, word) || strcasecmp(word, expected) != 0)
        return false;
    *text = rest;
    return true;
}

static bool take_finite(const char **text, double *number)
{
    char word[MAX_VALUE_WORD];
    const char *end = NULL;
    return take(text, word) && isfinite(*number = number_read(word, &end)) && !*end;
}

static value_pick take_extreme(const char **text)
{
    return skip(text, "least") ? PICK_LEAST : skip(text, "greatest") ? PICK_GREATEST : PICK_LAST;
}

static bool take_source(run_value *wanted, const char **text)
{
    for (wanted->source = FROM_WALL; wanted->source < FROM_COUNT; wanted->source++)
        if (skip(text, FROM_NAMES[wanted->source]))
            return take(text, wanted->name);
    return false;
}

static bool parse(run_value *wanted, const char *text)
{
    bool last = skip(&text, "last");
    wanted->pick = last ? PICK_LAST : take_extreme(&text);
    if (!take(&text, wanted->shown))
        return false;
    memcpy(wanted->column, wanted->shown, sizeof wanted->column);
    const char *rest = text;
    if (!last && !wanted->pick && skip(&rest, "at") && (wanted->pick = take_extreme(&rest))) {
        text = rest;
        if (!take(&text, wanted->column))
            return false;
    }
    if (skip(&text, "of") && !take_source(wanted, &text))
        return false;
    if (wanted->pick != PICK_LAST) {
        if ((skip(&text, "from") && !take_finite(&text, &wanted->from)) ||
            (skip(&text, "to") && !take_finite(&text, &wanted->to)))
            return false;
    } else if (!last && skip(&text, "at")) {
        wanted->pick = PICK_AT;
        if (!take_finite(&text, &wanted->from))
            return false;
    }
    return !text[strspn(text, " \t")];
}

status run_value_parse(run_value *wanted, const char *text, failure *why)
{
    *wanted = (run_value){.from = -INFINITY, .to = INFINITY};
    if (parse(wanted, text))
        return MHDREF_OK;
    return REFUSE(
        why,
        "\"%s\" names no number of a run; examples are: kinetic at 0.5, flow of wall xmax, "
        "y at least ux of line middle",
        text_show(text).text);
}

bool known_answer_parse(known_answer *known, const char *text)
{
    *known = (known_answer){{.source = FROM_ANY}, .value = INFINITY};
    run_value *of = &known->of;
    char *dot = take(&text, of->name) ? strrchr(of->name, '.') : NULL;
    if (!dot || dot == of->name || !dot[1])
        return false;
    *dot = 0;
    snprintf(of->column, sizeof of->column, "%s", dot + 1);
    of->pick = skip(&text, "at") ? PICK_AT : PICK_LAST;
    if (of->pick == PICK_AT && !take_finite(&text, &of->from))
        return false;
    bool has_value = skip(&text, "inf") ||
                     (take_finite(&text, &known->value) && take_finite(&text, &known->uncertainty));
    return has_value && known->uncertainty >= 0 && !text[strspn(text, " \t")];
}

typedef struct {
    double place, key, shown; /* the time or distance, and the two columns */
} value_row;

/* The rows of the wanted wall, region or probe. A table without times takes them from the history.
 */
static status select_rows(const run_value *wanted, table *data, table *history, value_row **rows,
                          int *count, failure *why)
{
    bool is_line = wanted->source == FROM_LINE;
    double *place, *key, *shown = NULL, *time;
    int named = -1;
    TRY(table_numbers(history, "time", &time, why));
    TRY(table_numbers(data, is_line ? "distance" : "step", &place, why));
    TRY(table_numbers(data, wanted->column, &key, why));
    if (is_line || strcasecmp(wanted->shown, "time") != 0)
        TRY(table_numbers(data, wanted->shown, &shown, why));
    if (!is_line && wanted->source != FROM_HISTORY)
        TRY(table_find(data, FROM_NAMES[wanted->source], &named, why));
    ALLOCATE(&data->memory, *rows, data->row_count, why);
    for (int r = 0; r < data->row_count; r++) {
        if (named >= 0 && strcmp(table_text(data, r, named), wanted->name) != 0)
            continue;
        if (!is_line && !(place[r] >= 0 && place[r] < history->row_count))
            return REFUSE(why, "%s has a step that the history lacks", data->path);
        double at = is_line ? place[r] : time[(int)place[r]];
        (*rows)[(*count)++] = (value_row){at, key[r], shown ? shown[r] : at};
    }
    return *count ? MHDREF_OK
                  : REFUSE(why, "the run has no values of the %s \"%s\"",
                           FROM_NAMES[wanted->source], text_show(wanted->name).text);
}

static status pick(const run_value *wanted, const value_row *rows, int count, double *value,
                   failure *why)
{
    const value_row *last = &rows[count - 1], *best = wanted->pick == PICK_LAST ? last : NULL;
    /* A time is step × dt, which a typed time meets only to a few roundings. */
    double slack = 4 * DBL_EPSILON * fabs(last->place), sign = wanted->pick == PICK_LEAST ? -1 : 1;
    bool ends_in_time = isinf(wanted->to) || wanted->to <= last->place + slack;
    for (const value_row *row = rows; wanted->pick != PICK_LAST && row <= last; row++) {
        if (row->place < wanted->from - slack || row->place > wanted->to + slack)
            continue;
        if (wanted->pick != PICK_AT) {
            best = !best || isnan(row->key) || sign * row->key > sign * best->key ? row : best;
        } else if (row->place <= wanted->from + slack) {
            best = row;
        } else if (!best && row > rows) {
            double share = (wanted->from - row[-1].place) / (row->place - row[-1].place);
            *value = (1 - share) * row[-1].shown + share * row->shown;
            return MHDREF_OK;
        }
    }
    if (!best || !ends_in_time)
        return REFUSE(why, "the values reach only from %.9g to %.9g", rows->place, last->place);
    *value = isnan(best->key) ? NAN : best->shown;
    return MHDREF_OK;
}

status run_value_take(const char *text, const char *run, const char *lines, double *value,
                      failure *why)
{
    run_value wanted;
    SCRATCH_TABLE history = {0}, other = {0};
    char name[MAX_VALUE_WORD + 16];
    *value = NAN;
    TRY(run_value_parse(&wanted, text, why));
    bool is_line = wanted.source == FROM_LINE, apart = wanted.source != FROM_HISTORY;
    snprintf(name, sizeof name, is_line ? "line-%s.csv" : "%ss.csv",
             is_line ? wanted.name : FROM_NAMES[wanted.source]);
    TRY(plot_read(&history, run, "history.csv", why));
    if (apart)
        TRY(plot_read(&other, is_line ? lines : run, name, why));
    value_row *rows = NULL;
    int count = 0;
    TRY(select_rows(&wanted, apart ? &other : &history, &history, &rows, &count, why));
    return pick(&wanted, rows, count, value, why);
}

static bool is_wanted_row(const run_value *wanted, const char *kind, const char *name,
                          const char *quantity, double time)
{
    bool is_whose =
        wanted->source == FROM_HISTORY
            ? !strcmp(kind, "total")
            : !strcmp(name, wanted->name) &&
                  (wanted->source == FROM_ANY || !strcmp(kind, FROM_NAMES[wanted->source]));
    return is_whose && !strcasecmp(quantity, wanted->column) &&
           (wanted->pick == PICK_LAST ||
            (wanted->pick == PICK_AT && fabs(time - wanted->from) <= SAME_TIME * fabs(time)));
}

status run_value_take_barred(const run_value *wanted, table *values, bool *found,
                             barred_value *number, failure *why)
{
    int kind, name, quantity;
    double *time, *value, *bar;
    TRY(table_find(values, "kind", &kind, why));
    TRY(table_find(values, "name", &name, why));
    TRY(table_find(values, "quantity", &quantity, why));
    if (kind < 0 || name < 0 || quantity < 0)
        return REFUSE(why, "%s needs the columns kind, name and quantity", values->path);
    TRY(table_numbers(values, "time", &time, why));
    TRY(table_numbers(values, "value", &value, why));
    TRY(table_numbers(values, "error", &bar, why));
    int row = -1;
    for (int r = 0; r < values->row_count; r++) {
        if (!is_wanted_row(wanted, table_text(values, r, kind), table_text(values, r, name),
                           table_text(values, r, quantity), time[r]))
            continue;
        if (row >= 0 && time[r] == time[row])
            return REFUSE(why, "two things in %s are named \"%s\"", values->path,
                          text_show(wanted->name).text);
        row = r;
    }
    *found = row >= 0;
    *number =
        *found && bar[row] >= 0 ? (barred_value){value[row], bar[row]} : (barred_value){NAN, NAN};
    return MHDREF_OK;
}
