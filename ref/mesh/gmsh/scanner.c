#include "mesh/gmsh/scanner.h"

#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

status scan_fail(scanner *in, const char *format, ...)
{
    if (in->result != MHDREF_OK)
        return in->result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(in->why->message, sizeof in->why->message, format, arguments);
    va_end(arguments);
    if (in->binary_file)
        failure_prefix(in->why, "%s: byte %lld: ", in->path, in->offset);
    else
        failure_prefix(in->why, "%s:%lld: ", in->path, in->line);
    in->next = EOF;
    return in->result = MHDREF_BAD_INPUT;
}

int scan_byte(scanner *in)
{
    int byte = in->next;
    if (byte == EOF)
        return EOF;
    in->taken++;
    if ((in->next = getc_unlocked(in->stream)) == EOF && ferror(in->stream))
        scan_fail(in, "cannot be read: %s", strerror(errno));
    return byte;
}

static int ends_line(int byte)
{
    return byte == '\n' || byte == '\r' || byte == EOF;
}

static int ends_quotation(int byte)
{
    return byte == '"' || ends_line(byte);
}

/* Takes a byte of text, or both of a CRLF. */
static void advance(scanner *in)
{
    in->breaks += in->next == '\n' || in->next == '\r';
    if (scan_byte(in) == '\r' && in->next == '\n')
        scan_byte(in);
}

static void mark_place(scanner *in)
{
    in->line = in->breaks + 1;
    in->offset = in->taken;
}

int scan_peek(scanner *in)
{
    while (isspace(in->next))
        advance(in);
    return in->next;
}

static const char *take_until(scanner *in, int (*ends)(int))
{
    int length = 0;
    while (in->next != EOF && !ends(in->next))
        if (in->next == 0)
            scan_fail(in, "a zero byte stands where text should");
        else if (length == MAX_GMSH_WORD)
            scan_fail(in, "a word or name is longer than the limit of %d bytes", MAX_GMSH_WORD);
        else
            in->word[length++] = (char)scan_byte(in);
    in->word[in->result == MHDREF_OK ? length : 0] = '\0';
    return in->word;
}

const char *scan_word(scanner *in)
{
    if (scan_peek(in) != EOF)
        mark_place(in);
    return take_until(in, isspace);
}

bool scan_at_line_end(scanner *in)
{
    while (!ends_line(in->next) && isspace(in->next))
        scan_byte(in);
    return ends_line(in->next);
}

void scan_skip_line(scanner *in)
{
    while (!ends_line(in->next))
        scan_byte(in);
    advance(in);
}

const char *scan_name(scanner *in)
{
    bool quoted = !scan_at_line_end(in) && in->next == '"';
    mark_place(in);
    if (quoted)
        scan_byte(in);
    take_until(in, quoted ? ends_quotation : ends_line);
    if (quoted && in->next != '"')
        scan_fail(in, "the name \"%s\" has no closing quote", text_show(in->word).text);
    scan_skip_line(in);
    return text_trim(in->word);
}

bool scan_skip_past(scanner *in, const char *mark)
{
    size_t matched = 0;
    for (; mark[matched] && in->next != EOF; advance(in))
        matched = (char)in->next == mark[matched] ? matched + 1 : in->next == '$';
    return !mark[matched];
}

static void fail_to_find(scanner *in, const char *what, const char *found)
{
    if (*found)
        scan_fail(in, "expected %s, but found \"%s\"", what, text_show(found).text);
    else
        scan_fail(in, "the file ends where %s should follow: is it cut short?", what);
}

static void take_bytes(scanner *in, const char *what, void *value, int width)
{
    mark_place(in);
    for (int i = 0; i < width; i++) {
        if (in->next == EOF) {
            fail_to_find(in, what, "");
            memset(value, 0, width);
            return;
        }
        ((char *)value)[in->swapped ? width - 1 - i : i] = (char)scan_byte(in);
    }
}

static long long scan_integer(scanner *in, const char *what, int width)
{
    if (in->binary) {
        int32_t narrow = 0;
        uint64_t wide = 0;
        take_bytes(in, what, width == 4 ? (void *)&narrow : &wide, width);
        return width == 4 ? narrow : wide > LLONG_MAX ? LLONG_MAX : (long long)wide;
    }
    const char *word = scan_word(in);
    char *end;
    long long value = strtoll(word, &end, 10);
    if (*end || end == word)
        fail_to_find(in, what, word);
    else if (value == LLONG_MAX || value == LLONG_MIN)
        scan_fail(in, "%s is too large for %s", text_show(word).text, what);
    return in->result == MHDREF_OK ? value : 0;
}

int scan_int(scanner *in, const char *what)
{
    long long value = scan_integer(in, what, 4);
    if (value >= -INT_MAX && value <= INT_MAX)
        return (int)value;
    scan_fail(in, "%lld is too large for %s", value, what);
    return 0;
}

long long scan_size(scanner *in, const char *what)
{
    return scan_integer(in, what, in->size_width);
}

int scan_count(scanner *in, const char *things, int limit)
{
    char what[64];
    snprintf(what, sizeof what, "the number of %s", things);
    long long count = scan_size(in, what);
    if (count >= 0 && count <= limit)
        return (int)count;
    if (count < 0)
        scan_fail(in, "%s is negative: %lld", what, count);
    else
        scan_fail(in, "the file claims %lld %s; the limit is %d", count, things, limit);
    return 0;
}

double scan_real(scanner *in, const char *what)
{
    double value = 0;
    if (in->binary) {
        take_bytes(in, what, &value, sizeof value);
        return value;
    }
    const char *word = scan_word(in), *end;
    value = number_read(word, &end);
    if (*end == ',')
        scan_fail(in, "\"%s\" has a comma: numbers need a decimal point, and blanks between them",
                  text_show(word).text);
    if (*end || end == word)
        fail_to_find(in, what, word);
    return in->result == MHDREF_OK ? value : 0;
}
