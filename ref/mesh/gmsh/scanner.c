#include "mesh/gmsh/scanner.h"

#include "base/number.h"
#include "base/text.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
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
    in->stream = NULL;
    in->at = in->end;
    return in->result = MHDREF_BAD_INPUT;
}

static bool refill(scanner *in)
{
    if (!in->stream || feof(in->stream))
        return false;
    size_t count = fread(in->buffer, 1, in->buffer_size, in->stream);
    in->at = in->buffer;
    in->end = in->buffer + count;
    in->end_offset += (long long)count;
    if (ferror(in->stream))
        scan_fail(in, "cannot be read: %s", strerror(errno));
    return in->at < in->end;
}

static inline int peek(scanner *in)
{
    return in->at < in->end || refill(in) ? (unsigned char)*in->at : EOF;
}

static bool ends_line(int byte)
{
    return byte == '\n' || byte == '\r' || byte == EOF;
}

/* Takes a byte of text, or both of a CRLF. */
static void advance(scanner *in)
{
    char byte = *in->at++;
    in->breaks += ends_line(byte);
    if (byte == '\r' && peek(in) == '\n')
        in->at++;
}

static void mark_place(scanner *in)
{
    in->line = in->breaks + 1;
    in->offset = in->end_offset - (in->end - in->at);
}

int scan_peek(scanner *in)
{
    while (peek(in) != EOF && text_is_blank(*in->at))
        advance(in);
    return peek(in);
}

static bool ends_word(int byte)
{
    return byte == EOF || text_is_blank((char)byte);
}

static bool ends_quotation(int byte)
{
    return byte == '"' || ends_line(byte);
}

static inline const char *take_until(scanner *in, bool (*ends)(int))
{
    int length = 0;
    for (int byte = peek(in); !ends(byte); byte = peek(in)) {
        if (byte == 0)
            scan_fail(in, "a zero byte stands where text should");
        else if (length == MAX_GMSH_WORD)
            scan_fail(in, "a word or name is longer than the limit of %d bytes", MAX_GMSH_WORD);
        else
            in->word[length++] = *in->at++;
    }
    in->word[in->result == MHDREF_OK ? length : 0] = '\0';
    return in->word;
}

const char *scan_word(scanner *in)
{
    if (scan_peek(in) != EOF)
        mark_place(in);
    return take_until(in, ends_word);
}

bool scan_at_line_end(scanner *in)
{
    while (!ends_line(peek(in)) && text_is_blank(*in->at))
        in->at++;
    return ends_line(peek(in));
}

void scan_skip_line(scanner *in)
{
    while (!ends_line(peek(in)))
        in->at++;
    if (peek(in) != EOF)
        advance(in);
}

const char *scan_name(scanner *in)
{
    bool quoted = !scan_at_line_end(in) && peek(in) == '"';
    mark_place(in);
    in->at += quoted;
    take_until(in, quoted ? ends_quotation : ends_line);
    if (quoted && peek(in) != '"')
        scan_fail(in, "the name \"%s\" has no closing quote", text_show(in->word).text);
    scan_skip_line(in);
    return text_trim(in->word);
}

bool scan_skip_past(scanner *in, const char *mark)
{
    size_t matched = 0;
    for (; mark[matched] && peek(in) != EOF; advance(in))
        matched = *in->at == mark[matched] ? matched + 1 : *in->at == '$';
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
        if (peek(in) == EOF) {
            fail_to_find(in, what, "");
            memset(value, 0, width);
            return;
        }
        ((char *)value)[in->swapped ? width - 1 - i : i] = *in->at++;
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
    const char *word = scan_word(in), *first = word + (*word == '-' || *word == '+'), *at = first;
    long long value = 0;
    for (; *at >= '0' && *at <= '9'; at++) {
        if (value > (LLONG_MAX - (*at - '0')) / 10) {
            scan_fail(in, "%s is too large for %s", text_show(word).text, what);
            return 0;
        }
        value = 10 * value + (*at - '0');
    }
    if (*at || at == first) {
        fail_to_find(in, what, word);
        return 0;
    }
    return *word == '-' ? -value : value;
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
