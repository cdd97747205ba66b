/* A table's columns by name: ours, or another code's as the user maps them. */
#include "base/number.h"
#include "base/text.h"
#include "import/formats.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char LEFT_OUT[] = "none";

likeness compare_names(const char *written, const char *name)
{
    for (;; written++, name++) {
        written += strspn(written, " _-:");
        name += strspn(name, " _-:");
        if (!*name)
            return !*written ? SAME_NAME : is_unit(written) ? SAME_BUT_FOR_UNIT : OTHER_NAME;
        if (tolower((unsigned char)*written) != tolower((unsigned char)*name))
            return OTHER_NAME;
    }
}

/* 0 for no match. The case tells apart only single letters: t is a time, and T a temperature. */
static int rank_column(const table *data, int column, const char *name)
{
    const char *role = data->role ? data->role[column] : NULL;
    if (role)
        return strcmp(role, name) ? 0 : 8;
    int rank = (int)compare_names(data->name[column], name);
    bool by_case = *name && strchr("tuvTUV", *name) && !name[1];
    return rank && by_case && *data->name[column] == *name ? rank + SAME_NAME : rank;
}

status table_find(const table *data, const char *name, int *column, failure *why)
{
    int best = 0, rival = -1;
    *column = -1;
    for (int i = 0; i < data->column_count; i++) {
        int rank = rank_column(data, i, name);
        if (rank > best) {
            best = rank;
            *column = i;
            rival = -1;
        } else if (rank == best && rank) {
            rival = i;
        }
    }
    if (rival >= 0)
        return REFUSE(why, "%s:%d: columns %d and %d are both named %s", data->path,
                      data->header_line, *column + 1, rival + 1, name);
    return MHDREF_OK;
}

/* Appends a column with the same text in each row. */
static status add_constant(table *data, const char *name, const char *text, failure *why)
{
    size_t old = (size_t)data->column_count, width = old + 1;
    GROW(&data->memory, data->name, width, why);
    GROW(&data->memory, data->role, width, why);
    GROW(&data->memory, data->cell, (size_t)data->row_count * width, why);
    REQUIRE_MEMORY(text = pool_format(&data->memory, "%s", text), why);
    for (size_t row = (size_t)data->row_count; row-- > 0;) {
        memmove(data->cell + row * width, data->cell + row * old, old * sizeof *data->cell);
        data->cell[row * width + old] = text;
    }
    data->name[old] = data->role[old] = name;
    data->column_count++;
    return MHDREF_OK;
}

status table_list_unused(table *data, const int *used, int count, const char **list, failure *why)
{
    enum { MOST_LISTED = 40 };
    *list = "";
    for (int column = 0, listed = 0; column < data->column_count; column++) {
        bool is_used = !*data->name[column] || (data->role && data->role[column] == LEFT_OUT);
        for (int i = 0; i < count; i++)
            is_used = is_used || used[i] == column;
        if (is_used || listed++ > MOST_LISTED)
            continue;
        *list = pool_format(&data->memory, "%s%s%s", *list, **list ? ", " : "",
                            listed > MOST_LISTED ? "..." : text_show(data->name[column]).text);
        REQUIRE_MEMORY(*list, why);
    }
    return MHDREF_OK;
}

static int count_names(const char *const *names)
{
    int count = 0;
    while (names && names[count])
        count++;
    return count;
}

static const char *look_up(const char *name, const char *const *names)
{
    for (; names && *names; names++)
        if (compare_names(name, *names) == SAME_NAME)
            return *names;
    return NULL;
}

typedef struct {
    const char *ours, *theirs;
} column_pair;

static status split_pair(pool *memory, const char *text, const char *const *names,
                         column_pair *pair, failure *why)
{
    char *copy = pool_format(memory, "%s", text);
    REQUIRE_MEMORY(copy, why);
    char *equals = strchr(copy, '=');
    if (!equals || !*(pair->theirs = text_trim(equals + 1)))
        return REFUSE(why, "--column needs OURS=THEIRS, not \"%s\"", text_show(text).text);
    *equals = '\0';
    pair->ours = !strcasecmp(text_trim(copy), LEFT_OUT) ? LEFT_OUT : look_up(copy, names);
    if (pair->ours)
        return MHDREF_OK;
    return REFUSE(why, "--column %s: our name comes first, and is none or one of %s",
                  text_show(text).text, list_words(names, count_names(names)).text);
}

/* A name that is spelled exactly so comes before one that is only alike. */
static status find_theirs(table *data, const char *name, int *column, failure *why)
{
    int exact = 0;
    for (int i = 0; i < data->column_count; i++)
        if (!strcmp(data->name[i], name) && !exact++)
            *column = i;
    table as_written = *data;
    as_written.role = NULL;
    return exact == 1 ? MHDREF_OK : table_find(&as_written, name, column, why);
}

static status apply_pair(table *data, const table_vocabulary *words, column_pair pair, bool *used,
                         failure *why)
{
    int column = -1;
    const char *end;
    double number = number_read(pair.theirs, &end);
    bool is_number = !*end && isfinite(number);
    bool is_value = is_number && look_up(pair.ours, words->constant);
    if (!is_number || !pair.theirs[strspn(pair.theirs, "0123456789")])
        TRY(find_theirs(data, pair.theirs, &column, why));
    if (column < 0 && is_number && !is_value && number == floor(number) && number >= 1 &&
        number <= data->column_count)
        column = (int)number - 1;
    *used = column >= 0 || is_value;
    for (int i = 0; *used && i < data->column_count; i++)
        if (data->role[i] && (i == column || (data->role[i] == pair.ours && pair.ours != LEFT_OUT)))
            return REFUSE(why, "%s: --column names %s twice", data->path,
                          i == column ? text_show(pair.theirs).text : pair.ours);
    if (column >= 0)
        data->role[column] = pair.ours;
    return column < 0 && is_value ? add_constant(data, pair.ours, pair.theirs, why) : MHDREF_OK;
}

status table_read_mapped(table *data, const char *path, const table_vocabulary *words, failure *why)
{
    if (words->map.count > MAX_COLUMN_PAIRS)
        return REFUSE(why, "--column is given more than %d times", MAX_COLUMN_PAIRS);
    column_pair pair[MAX_COLUMN_PAIRS];
    const char **expected;
    int count = 0;
    ALLOCATE(&data->memory, expected,
             count_names(words->ours) + count_names(words->others) + words->map.count + 1, why);
    for (const char *const *name = words->ours; *name; name++)
        expected[count++] = *name;
    for (const char *const *name = words->others; name && *name; name++)
        expected[count++] = *name;
    for (int i = 0; i < words->map.count; i++) {
        TRY(split_pair(&data->memory, words->map.pair[i], words->ours, &pair[i], why));
        const char *end;
        number_read(pair[i].theirs, &end);
        if (*end)
            expected[count++] = pair[i].theirs;
    }
    TRY(table_read(data, path, expected, why));
    GROW(&data->memory, data->role, data->column_count, why);
    for (int i = 0; i < words->map.count; i++) {
        bool used;
        TRY(apply_pair(data, words, pair[i], &used, why));
        data->pairs_used |= (uint64_t)used << i;
    }
    return MHDREF_OK;
}

status table_check_pairs(const column_map *map, uint64_t used, failure *why)
{
    for (int i = 0; i < map->count; i++)
        if (!(used >> i & 1))
            return REFUSE(why, "--column %s: there is no such column",
                          text_show(map->pair[i]).text);
    return MHDREF_OK;
}
