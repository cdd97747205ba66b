/* The JSON and CSV functions of command.h. They share no code with the product's readers and
 * writers, which they check. */
#include "support/command.h"

#include <stdio.h>
#include <stdlib.h>

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \n\r\t");
}

static const char *skip_digits(const char *at)
{
    size_t count = strspn(at, "0123456789");
    ck_assert_msg(count > 0, "no JSON value at %.40s", at);
    return at + count;
}

static const char *skip_number(const char *at)
{
    at += *at == '-';
    at = *at == '0' ? at + 1 : skip_digits(at);
    if (*at == '.')
        at = skip_digits(at + 1);
    if (*at == 'e' || *at == 'E')
        at = skip_digits(at + 1 + (at[1] == '+' || at[1] == '-'));
    return at;
}

static const char *skip_string(const char *at)
{
    ck_assert_msg(*at == '"', "no JSON string at %.40s", at);
    for (at++; *at != '"'; at++) {
        if ((unsigned char)*at < ' ')
            ck_abort_msg("a control character or the end stands in a JSON string");
        if (*at != '\\')
            continue;
        at++;
        ck_assert_msg(*at && strchr("\"\\/bfnrtu", *at), "a bad JSON escape at %.40s", at);
        ck_assert(*at != 'u' || strspn(at + 1, "0123456789abcdefABCDEF") >= 4);
    }
    return at + 1;
}

/* The rest of the path if its first part is this name, or null. */
static const char *follow(const char *path, const char *name, size_t length)
{
    if (!path || strncmp(path, name, length) != 0 || (path[length] && path[length] != '.'))
        return NULL;
    return path + length + (path[length] == '.');
}

static const char *skip_value(const char *at, const char *path, const char **found);

static const char *skip_members(const char *at, const char *path, const char **found)
{
    char closer = *at == '{' ? '}' : ']';
    at = skip_blanks(at + 1);
    for (int index = 0; index > 0 || *at != closer; index++) {
        char number[16];
        size_t length = (size_t)snprintf(number, sizeof number, "%d", index);
        const char *name = number;
        if (closer == '}') {
            name = at + 1;
            at = skip_string(at);
            length = (size_t)(at - 1 - name);
            at = skip_blanks(at);
            ck_assert_msg(*at == ':', "no colon at %.40s", at);
            at = skip_blanks(at + 1);
        }
        at = skip_blanks(skip_value(at, follow(path, name, length), found));
        if (*at == closer)
            break;
        ck_assert_msg(*at == ',', "no comma at %.40s", at);
        at = skip_blanks(at + 1);
    }
    return at + 1;
}

static const char *skip_value(const char *at, const char *path, const char **found)
{
    static const char *const WORDS[] = {"true", "false", "null"};
    if (path && !*path)
        *found = at;
    for (int i = 0; i < LENGTH(WORDS); i++)
        if (!strncmp(at, WORDS[i], strlen(WORDS[i])))
            return at + strlen(WORDS[i]);
    if (*at == '{' || *at == '[')
        return skip_members(at, path && *path ? path : NULL, found);
    return *at == '"' ? skip_string(at) : skip_number(at);
}

const char *json_at(const char *document, const char *path)
{
    const char *found = NULL;
    const char *end = skip_blanks(skip_value(skip_blanks(document), path, &found));
    ck_assert_msg(!*end, "text after the JSON document: %.40s", end);
    return found;
}

double json_number_at(const char *document, const char *path)
{
    const char *at = json_at(document, path);
    ck_assert_msg(at && strchr("-0123456789n", *at), "no number %s in %.3000s", path, document);
    return *at == 'n' ? NAN : strtod(at, NULL);
}

const char *json_text_at(const char *document, const char *path)
{
    const char *at = json_at(document, path);
    ck_assert_msg(at, "no %s in %.3000s", path, document);
    return text_of("%.*s", (int)(skip_string(at) - at - 2), at + 1);
}

int csv_row_count(const char *table)
{
    int count = -1;
    for (; *table; table++)
        count += *table == '\n';
    return count;
}

static const char *next_cell(const char *at)
{
    for (bool quoted = false; *at && (quoted || (*at != ',' && *at != '\n')); at++)
        quoted ^= *at == '"';
    return *at == ',' ? at + 1 : NULL;
}

double csv_number_at(const char *table, int row, const char *column)
{
    ck_assert_msg(row >= 0 && row < csv_row_count(table), "the table has no row %d", row);
    const char *name = table, *cell = table;
    for (int line = 0; line <= row; line++)
        cell = strchr(cell, '\n') + 1;
    while (strncmp(name, column, strlen(column)) != 0 || !strchr(",\n", name[strlen(column)])) {
        name = next_cell(name);
        cell = next_cell(cell);
        ck_assert_msg(name && cell, "row %d has no column %s", row, column);
    }
    return *cell == ',' || *cell == '\n' ? NAN : strtod(cell, NULL);
}
