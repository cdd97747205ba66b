/* From text with separators to its header and its cells. */
#include "import/formats.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { MAX_HEADER_BYTES = 1 << 16 };

/* A blank stands for any run of blanks and tabs. */
static const char SEPARATORS[] = ",;\t| ";

/* Where a header stands, and how it is split. */
typedef struct {
    char *text;
    int line, score;
    char separator;
} header;

/* A spreadsheet's error value starts a row, which must not go unseen. */
static bool is_comment(const char *line)
{
    static const char *const errors[] = {"#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"};
    line += strspn(line, " \t\"");
    for (int i = 0; *line == '#' && i < LENGTH(errors); i++)
        if (!strncmp(line, errors[i], strlen(errors[i])))
            return false;
    return *line == '#' || *line == '%' || *line == '!';
}

static char *skip_padding(char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t'))
        at++;
    return at;
}

/* Moves the quoted text that starts at *from down to *to. Returns false if it is never closed. */
static bool unquote(char **from, char **to, int *line)
{
    char *at = *from + 1;
    for (; *at && (*at != '"' || at[1] == '"'); at++) {
        at += *at == '"';
        *line += *at == '\n';
        *(*to)++ = *at;
    }
    *from = at + (*at == '"');
    return *at == '"';
}

/* Cuts the next row into cells, in place, and returns their number, or -1 for an open quote. Cells
 * beyond `capacity` are counted, but empty ones at the end are not. */
static int split_row(char **cursor, char separator, const char **cell, int capacity, int *line)
{
    int count = 0, used = 0;
    for (char end = separator; end && end != '\n'; count++) {
        char *at = skip_padding(*cursor, separator), *start = at, *to = at;
        if (*at == '"' && !unquote(&at, &to, line))
            return -1;
        while (*at && *at != '\n' && *at != separator && !(separator == ' ' && *at == '\t'))
            *to++ = *at++;
        end = *at;
        *cursor = at + (end != '\0');
        *to = '\0';
        start = text_trim(start);
        if (count < capacity)
            cell[count] = start;
        if (*start)
            used = count + 1;
    }
    ++*line;
    return used;
}

/* Whether a word belongs to the name before it, as in "u (m s^-1) @ 2: t=0.3, Ha=10". */
static bool continues(const char *name, const char *word)
{
    const char *unit = strpbrk(name, "[(");
    return is_unit(word) || *word == '@' || (unit && !strpbrk(unit, "])")) ||
           (strchr(name, '@') && strpbrk(word, "=:"));
}

/* Like split_row, without the comment's mark, and with each name that blanks have cut in one piece.
 */
static int split_header(char **cursor, char separator, const char **name, int *line)
{
    bool marked = is_comment(*cursor);
    if (marked)
        *cursor += strspn(*cursor, " #%!");
    if (marked && **cursor == '\t')
        ++*cursor;
    int count = split_row(cursor, separator, name, MAX_TABLE_COLUMNS, line), kept = 0;
    if (count > MAX_TABLE_COLUMNS || count <= 0)
        return count;
    name[0] += strspn(name[0], " #%!");
    for (int i = 0; i < count; i++)
        if (separator == ' ' && kept && continues(name[kept - 1], name[i])) {
            char *end = strchr(name[kept - 1], '\0');
            *end = ' ';
            memmove(end + 1, name[i], strlen(name[i]) + 1);
        } else {
            name[kept++] = name[i];
        }
    return kept;
}

/* How many expected names a line has or, with no list, how many names. */
static int score_header(char *copy, char separator, const char *const *expected, int *width)
{
    const char *name[MAX_TABLE_COLUMNS];
    int line = 0, count = split_header(&copy, separator, name, &line), score = 0;
    *width = count;
    if (!expected)
        return separator == ' ' && count > 2 ? 2 : count; /* blanks may be part of a name */
    for (int i = 0; i < count && i < MAX_TABLE_COLUMNS; i++)
        for (const char *const *known = expected; *known; known++)
            if (compare_names(name[i], *known) != OTHER_NAME) {
                score++;
                break;
            }
    return score;
}

static bool starts_with_number(const char *line)
{
    line += strspn(line, " \t\"+-.");
    return *line >= '0' && *line <= '9';
}

static char *copy_line(char *copy, const char *text)
{
    size_t length = strcspn(text, "\n");
    length = length < MAX_HEADER_BYTES ? length : 0;
    memcpy(copy, text, length);
    copy[length] = '\0';
    return copy;
}

/* The width of a line that starts with a number, or else 0. */
static int count_numbers(const char *text, char separator, char *copy)
{
    int line = 0;
    copy_line(copy, text);
    return starts_with_number(text) ? split_row(&copy, separator, NULL, 0, &line) : 0;
}

/* Of lines that score alike the first is taken, since later ones repeat it; but a comment gives
 * way to the header that it describes, and to one that fits the numbers below it. */
static header find_header(char *text, char *copy, const char *const *expected)
{
    header best = {0};
    size_t searched = 0;
    for (int line = 1; *text && line <= MAX_TABLE_PREAMBLE + 1; line++) {
        size_t length = strcspn(text, "\n");
        if (best.text && (!expected || (best.score > 2 && starts_with_number(text))))
            break;
        bool candidate = expected || (!is_comment(text) && strncmp(text, "sep=", 4) != 0);
        for (const char *s = SEPARATORS; *s && candidate && length < MAX_HEADER_BYTES; s++) {
            int width, score = score_header(copy_line(copy, text), *s, expected, &width);
            bool yields = best.text && best.text != text && is_comment(best.text);
            bool fits =
                score > 2 && text[length] && count_numbers(text + length + 1, *s, copy) == width;
            if (score > best.score || (yields && (score == best.score || fits)))
                best = (header){text, line, score, *s};
        }
        text += length + (text[length] == '\n');
        searched += length;
        if (searched > 16 * (size_t)MAX_HEADER_BYTES)
            break;
    }
    return best;
}

static status refuse_headless(const table *data, const char *text, const char *const *expected,
                              failure *why)
{
    if (!text[strspn(text, " \t\n")])
        return REFUSE(why, "%s: the file is empty", data->path);
    int count = 0;
    while (expected && expected[count] && count < 16)
        count++;
    return REFUSE(why, "%s: the first %d lines have no header%s%s", data->path, MAX_TABLE_PREAMBLE,
                  count ? " with names such as " : "", list_words(expected, count).text);
}

/* The header again, where files were joined, or a row of units or dashes below it. */
static bool is_heading(const table *data, const char *const *cell, int count)
{
    bool repeated = data->header_line && count == data->column_count,
         decoration = data->row_count == 0;
    for (int i = 0; i < count && (repeated || decoration); i++) {
        repeated = repeated && !strcasecmp(cell[i], data->name[i]);
        decoration = decoration && (is_unit(cell[i]) || !cell[i][strspn(cell[i], "-=:")]);
    }
    return repeated || decoration;
}

static status refuse_row(const table *data, int line, int count, char separator, failure *why)
{
    if (count < 0)
        return REFUSE(why, "%s:%d: a quote is never closed", data->path, line);
    const char *hint = count < data->column_count ? "; is the file cut short?"
                       : separator == ','         ? "; decimal commas need semicolons between "
                                                    "the values, or quotes around them"
                                                  : "";
    if (!data->header_line)
        return REFUSE(why, "%s:%d: %d values, but the first row has %d%s", data->path, line, count,
                      data->column_count, hint);
    return REFUSE(why, "%s:%d: %d value%s, but the header on line %d has %d names%s", data->path,
                  line, count, count == 1 ? "" : "s", data->header_line, data->column_count, hint);
}

static void note_decimal_marks(table *data, const char *const *cell, int line)
{
    for (int i = 0; i < data->column_count; i++) {
        const char *mark = cell[i] + strspn(cell[i], "+-0123456789");
        if (*mark != '.' && *mark != ',')
            continue;
        int *first = *mark == '.' ? &data->point_line : &data->comma_line;
        if (!*first && mark[1] && !mark[1 + strspn(mark + 1, "+-0123456789eEdD")])
            *first = line;
    }
}

static status read_rows(table *data, char *cursor, char separator, int line, failure *why)
{
    int width = data->column_count;
    while (*cursor) {
        if (is_comment(cursor)) {
            text_next_line(&cursor);
            line++;
            continue;
        }
        GROW(&data->memory, data->cell, ((size_t)data->row_count + 1) * (size_t)width, why);
        GROW(&data->memory, data->line, data->row_count + 1, why);
        const char **cell = data->cell + (size_t)data->row_count * (size_t)width;
        cell[width - 1] = NULL;
        int first_line = line, count = split_row(&cursor, separator, cell, width, &line);
        if (count >= 0 && count <= width && (count == 0 || is_heading(data, cell, count)))
            continue;
        if (count < 0 || count > width || !cell[width - 1] || (separator == ' ' && count < width))
            return refuse_row(data, first_line, count, separator, why);
        note_decimal_marks(data, cell, first_line);
        data->line[data->row_count++] = first_line;
    }
    return MHDREF_OK;
}

/* The first row of a file that has only comments above its numbers. Its score is its width. */
static header find_first_row(char *text, char *copy)
{
    header first = {text, 1, 0, ' '};
    for (; *first.text && (is_comment(first.text) || first.text[strspn(first.text, " \t")] == '\n');
         first.line++) {
        first.text += strcspn(first.text, "\n");
        first.text += *first.text == '\n';
    }
    for (const char *s = ";\t, "; *s && first.score < 2; s++)
        first.score = count_numbers(first.text, first.separator = *s, copy);
    return first;
}

static status name_columns(table *data, header *top, bool by_number, failure *why)
{
    ALLOCATE(&data->memory, data->name, MAX_TABLE_COLUMNS, why);
    int line = top->line;
    int count =
        by_number ? top->score : split_header(&top->text, top->separator, data->name, &top->line);
    if (count > MAX_TABLE_COLUMNS)
        return REFUSE(why, "%s:%d: more than %d columns", data->path, line, MAX_TABLE_COLUMNS);
    for (int i = 0; by_number && i < count; i++)
        REQUIRE_MEMORY(data->name[i] = pool_format(&data->memory, "%d", i + 1), why);
    data->header_line = by_number ? 0 : line;
    data->column_count = count;
    return MHDREF_OK;
}

status delimited_split(table *data, char *text, const char *const *expected, failure *why)
{
    char *copy;
    ALLOCATE(&data->memory, copy, MAX_HEADER_BYTES, why);
    header top = find_header(text, copy, expected), first = find_first_row(text, copy);
    pool_free(&data->memory, copy);
    bool by_number = expected && first.score > 1 && !top.text;
    if (!top.text && !by_number)
        return refuse_headless(data, text, expected, why);
    top = by_number ? first : top;
    TRY(name_columns(data, &top, by_number, why));
    return read_rows(data, top.text, top.separator, top.line, why);
}
