/* A table's columns by name: ours, or another code's as the user maps them. */
#include "base/number.h"
#include "base/text.h"
#include "import/table_parts.h"

#include <string.h>

static const char LEFT_OUT[] = "none";

likeness compare_names(const char *written, const char *name)
{
    for (;; written++, name++) {
        written += strspn(written, " _-:");
        name += strspn(name, " _-:");
        if (!*name)
            return !*written ? SAME_NAME : is_unit(written) ? SAME_BUT_FOR_UNIT : OTHER_NAME;
        if (text_lower(*written) != text_lower(*name))
            return OTHER_NAME;
    }
}

/* 0 for no match. The case tells apart only single letters: t is a time, and T a temperature. */
static int rank_column(const table *sheet, int column, const char *name)
{
    const char *role = sheet->role ? sheet->role[column] : NULL;
    if (role)
        return strcmp(role, name) ? 0 : 8;
    int rank = (int)compare_names(sheet->name[column], name);
    bool by_case = *name && strchr("tuvTUV", *name) && !name[1];
    return rank && by_case && *sheet->name[column] == *name ? rank + SAME_NAME : rank;
}

status table_find(const table *sheet, const char *name, int *column, failure *why)
{
    int best = 0, rival = -1;
    *column = -1;
    for (int i = 0; i < sheet->column_count; i++) {
        int rank = rank_column(sheet, i, name);
        if (rank > best) {
            best = rank;
            *column = i;
            rival = -1;
        } else if (rank == best && rank) {
            rival = i;
        }
    }
    if (rival >= 0)
        return FAIL(why, MHDREF_BAD_INPUT, "%s:%d: columns %d and %d are both named %s",
                    sheet->path, sheet->header_line, *column + 1, rival + 1, name);
    return MHDREF_OK;
}

status table_add_constant(table *sheet, const char *name, const char *text, failure *why)
{
    size_t old = (size_t)sheet->column_count, width = old + 1;
    GROW(&sheet->memory, sheet->name, width, why);
    GROW(&sheet->memory, sheet->role, width, why);
    GROW(&sheet->memory, sheet->cell, (size_t)sheet->row_count * width, why);
    REQUIRE_MEMORY(text = pool_format(&sheet->memory, "%s", text), why);
    for (size_t row = (size_t)sheet->row_count; row-- > 0;) {
        memmove(sheet->cell + row * width, sheet->cell + row * old, old * sizeof *sheet->cell);
        sheet->cell[row * width + old] = text;
    }
    sheet->name[old] = sheet->role[old] = name;
    sheet->column_count++;
    return MHDREF_OK;
}

status table_list_unused(table *sheet, const int *used, int count, const char **list, failure *why)
{
    enum { MOST_LISTED = 40 };
    *list = "";
    for (int column = 0, listed = 0; column < sheet->column_count; column++) {
        bool is_used = !*sheet->name[column] || (sheet->role && sheet->role[column] == LEFT_OUT);
        for (int i = 0; i < count; i++)
            is_used = is_used || used[i] == column;
        if (is_used || listed++ > MOST_LISTED)
            continue;
        *list = pool_format(&sheet->memory, "%s%s%s", *list, **list ? ", " : "",
                            listed > MOST_LISTED ? "..." : text_show(sheet->name[column]).text);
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
        return FAIL(why, MHDREF_BAD_INPUT, "--column needs OURS=THEIRS, not \"%s\"",
                    text_show(text).text);
    *equals = '\0';
    pair->ours = text_same(text_trim(copy), LEFT_OUT) ? LEFT_OUT : look_up(copy, names);
    if (pair->ours)
        return MHDREF_OK;
    failure_describe(why, "%s", LEFT_OUT);
    for (int i = count_names(names) - 1; i >= 0; i--)
        failure_prefix(why, "%s, ", names[i]);
    failure_prefix(why, "--column %s: our name comes first, and is one of ", text_show(text).text);
    return MHDREF_BAD_INPUT;
}

/* A name that is spelled exactly so comes before one that is only alike. */
static status find_theirs(table *sheet, const char *name, int *column, failure *why)
{
    int exact = 0;
    for (int i = 0; i < sheet->column_count; i++)
        if (!strcmp(sheet->name[i], name) && !exact++)
            *column = i;
    table as_written = *sheet;
    as_written.role = NULL;
    return exact == 1 ? MHDREF_OK : table_find(&as_written, name, column, why);
}

static status apply_pair(table *sheet, const table_vocabulary *words, column_pair pair, bool *used,
                         failure *why)
{
    int column = -1;
    const char *end;
    double number = number_read(pair.theirs, &end);
    bool is_number = !*end && isfinite(number);
    bool is_value = is_number && look_up(pair.ours, words->constant);
    if (!is_number || !pair.theirs[strspn(pair.theirs, "0123456789")])
        TRY(find_theirs(sheet, pair.theirs, &column, why));
    if (column < 0 && is_number && !is_value && number == floor(number) && number >= 1 &&
        number <= sheet->column_count)
        column = (int)number - 1;
    *used = column >= 0 || is_value;
    for (int i = 0; *used && i < sheet->column_count; i++)
        if (sheet->role[i] &&
            (i == column || (sheet->role[i] == pair.ours && pair.ours != LEFT_OUT)))
            return FAIL(why, MHDREF_BAD_INPUT, "%s: --column names %s twice", sheet->path,
                        i == column ? text_show(pair.theirs).text : pair.ours);
    if (column >= 0)
        sheet->role[column] = pair.ours;
    return column < 0 && is_value ? table_add_constant(sheet, pair.ours, pair.theirs, why)
                                  : MHDREF_OK;
}

status table_read_mapped(table *sheet, const char *path, const table_vocabulary *words,
                         failure *why)
{
    if (words->map.count > MAX_COLUMN_PAIRS)
        return FAIL(why, MHDREF_BAD_INPUT, "--column is given more than %d times",
                    MAX_COLUMN_PAIRS);
    column_pair pair[MAX_COLUMN_PAIRS];
    const char **expected;
    int count = 0;
    ALLOCATE(&sheet->memory, expected,
             count_names(words->ours) + count_names(words->others) + words->map.count + 1, why);
    for (const char *const *name = words->ours; *name; name++)
        expected[count++] = *name;
    for (const char *const *name = words->others; name && *name; name++)
        expected[count++] = *name;
    for (int i = 0; i < words->map.count; i++) {
        TRY(split_pair(&sheet->memory, words->map.pair[i], words->ours, &pair[i], why));
        const char *end;
        number_read(pair[i].theirs, &end);
        if (*end)
            expected[count++] = pair[i].theirs;
    }
    char *text;
    REQUIRE_MEMORY(sheet->path = pool_format(&sheet->memory, "%s", path), why);
    TRY(text_read_file(&sheet->memory, path, MAX_TABLE_BYTES, &text, why));
    TRY(table_split(sheet, text, expected, true, why));
    GROW(&sheet->memory, sheet->role, sheet->column_count, why);
    for (int i = 0; i < words->map.count; i++) {
        bool used;
        TRY(apply_pair(sheet, words, pair[i], &used, why));
        sheet->pairs_used |= (uint64_t)used << i;
    }
    return MHDREF_OK;
}

status table_check_pairs(const column_map *map, uint64_t used, failure *why)
{
    for (int i = 0; i < map->count; i++)
        if (!(used >> i & 1))
            return FAIL(why, MHDREF_BAD_INPUT, "--column %s: there is no such column",
                        text_show(map->pair[i]).text);
    return MHDREF_OK;
}
