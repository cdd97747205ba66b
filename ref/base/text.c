#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { READ_CHUNK = 1 << 16, LONGEST_WORD = 63, END_OF_FILE_MARK = 0x1a };

status text_open(const char *path, FILE **stream, failure *why)
{
    if ((*stream = fopen(path, "rbe")))
        return MHDREF_OK;
    return errno == ENOMEM ? OUT_OF_MEMORY(why)
                           : REFUSE(why, "%s: cannot be opened: %s", path, strerror(errno));
}

static status read_stream(pool *memory, FILE *file, size_t limit, char **bytes, size_t *size,
                          failure *why)
{
    struct stat facts;
    size_t room = READ_CHUNK;
    if (fstat(fileno(file), &facts) == 0 && S_ISREG(facts.st_mode) && facts.st_size > 0)
        room = (size_t)facts.st_size;
    bool too_large = room > limit && room != READ_CHUNK;
    *bytes = NULL;
    for (*size = 0; !too_large && !feof(file); room = READ_CHUNK) {
        GROW(memory, *bytes, *size + room + 2, why);
        *size += fread(*bytes + *size, 1, room + 1, file);
        if (ferror(file))
            return REFUSE(why, "cannot be read: %s", strerror(errno));
        too_large = *size > limit;
    }
    if (too_large)
        return REFUSE(why, "is larger than the limit of %zu bytes", limit);
    return MHDREF_OK;
}

status text_read_bytes(pool *memory, const char *path, size_t limit, char **bytes, size_t *size,
                       failure *why)
{
    FILE *file;
    TRY(text_open(path, &file, why));
    status result = read_stream(memory, file, limit, bytes, size, why);
    fclose(file);
    if (result != MHDREF_OK)
        failure_prefix(why, "%s: ", path);
    return result;
}

/* Without a mark, UTF-16 shows by the zero half of its first two characters. Null for all else. */
static const char *kind_of_utf16(const char *bytes, size_t size)
{
    if (size < 2 || size % 2)
        return NULL;
    const char *second = size >= 4 ? bytes + 2 : bytes;
    if (!memcmp(bytes, "\xfe\xff", 2) || (bytes[1] && !bytes[0] && !second[0]))
        return "UTF-16BE";
    if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1] && !second[1]))
        return "UTF-16LE";
    return NULL;
}

typedef struct {
    char *at;
    size_t left;
} span;

static void close_converter(iconv_t *converter)
{
    if (*converter && (intptr_t)*converter != -1)
        iconv_close(*converter);
}

/* Converts to UTF-8 up to the first bytes that are not of this encoding. A null converter is
 * opened first. */
static status convert(iconv_t *converter, const char *encoding, span *in, span *out, failure *why)
{
    if (!*converter && (intptr_t)(*converter = iconv_open("UTF-8", encoding)) == -1)
        return errno == ENOMEM ? OUT_OF_MEMORY(why)
                               : FAIL(why, MHDREF_STOPPED, "the C library cannot convert %s: %s",
                                      encoding, strerror(errno));
    iconv(*converter, &in->at, &in->left, &out->at, &out->left);
    return MHDREF_OK;
}

/* What stands in the place of a line end, or of a character that only looks like plain text. */
static const struct {
    const char *typed, *plain;
} PLAIN[] = {{"\r\n", "\n"},  {"\r", "\n"},    {"\ufeff", ""},  {"\u200b", ""},  {"\u2060", ""},
             {"\u2212", "-"}, {"\u00a0", " "}, {"\u202f", " "}, {"\u3000", " "}, {"\u2000", " "},
             {"\u2001", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2004", " "}, {"\u2005", " "},
             {"\u2006", " "}, {"\u2007", " "}, {"\u2008", " "}, {"\u2009", " "}, {"\u200a", " "}};

/* In place, up to the first zero. Returns where that stood. */
static const char *make_plain(char *text)
{
    const char *from = text;
    while (*from) {
        int p = *from == '\r' || *from & 0x80 ? 0 : LENGTH(PLAIN);
        while (p < LENGTH(PLAIN) && strncmp(from, PLAIN[p].typed, strlen(PLAIN[p].typed)) != 0)
            p++;
        if (p == LENGTH(PLAIN)) {
            *text++ = *from++;
        } else {
            from += strlen(PLAIN[p].typed);
            if (*PLAIN[p].plain)
                *text++ = *PLAIN[p].plain;
        }
    }
    *text = 0;
    return from;
}

status text_decode(pool *memory, const char *name, const char *bytes, size_t size, char **text,
                   failure *why)
{
    const char *utf16 = kind_of_utf16(bytes, size);
    size_t room = utf16 ? size / 2 * 3 : 0;
    for (size_t i = 0; !utf16 && i < size; i++) {
        room += bytes[i] & 0x80 ? 3 : 1;
        size = bytes[i] ? size : i + 1; /* binary data are refused at their first zero */
    }
    ALLOCATE(memory, *text, room + 1, why);
    span in = {(char *)bytes, size}, out = {*text, room};
    __attribute__((cleanup(close_converter))) iconv_t unicode = NULL, windows = NULL;
    for (;;) {
        TRY(convert(&unicode, utf16 ? utf16 : "UTF-8", &in, &out, why));
        if (!in.left)
            break;
        /* A byte that is no UTF-8 is one of Windows-1252. What is not even that becomes U+FFFD. */
        size_t width = utf16 ? 2 : 1;
        span odd = {in.at, width};
        if (!utf16)
            TRY(convert(&windows, "CP1252", &odd, &out, why));
        if (odd.left)
            out = (span){stpcpy(out.at, "\ufffd"), out.left - 3};
        in = (span){in.at + width, in.left - width};
    }
    if (out.at > *text && out.at[-1] == END_OF_FILE_MARK)
        *--out.at = 0;
    if (make_plain(*text) == out.at)
        return MHDREF_OK;
    long line = 1;
    for (const char *at = *text; *at; at++)
        line += *at == '\n';
    return REFUSE(why, "%s:%ld: a zero byte: this is not text in UTF-8 or UTF-16", name, line);
}

status text_read_file(pool *memory, const char *path, size_t limit, char **text, failure *why)
{
    char *bytes;
    size_t size;
    TRY(text_read_bytes(memory, path, limit, &bytes, &size, why));
    status result = text_decode(memory, path, bytes, size, text, why);
    pool_free(memory, bytes);
    return result;
}

char *text_next_line(char **cursor)
{
    char *line = *cursor;
    if (!*line)
        return NULL;
    *cursor = line + strcspn(line, "\n");
    if (**cursor)
        *(*cursor)++ = '\0';
    return line;
}

char *text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, int m, const char *b, int n)
{
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    int last = 0;
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            last = i + j;
            if (i && j)
                last = least(cost[i - 1][j - 1] + (strncasecmp(a + i - 1, b + j - 1, 1) != 0),
                             least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                last = least(last, cost[i - 2][j - 2] + 1);
            cost[i][j] = last;
        }
    return last;
}

/* A name is near if at most a third of it is wrong, or if it holds the word or the word it. */
const char *text_nearest(const char *word, const char *const *names, int count)
{
    const char *nearest = NULL;
    int m = (int)strnlen(word, LONGEST_WORD), best = LONGEST_WORD + 1;
    for (int i = 0; i < count; i++) {
        int n = (int)strnlen(names[i], LONGEST_WORD), shorter = least(m, n);
        int distance = edit_distance(word, m, names[i], n);
        bool holds = shorter >= 3 && (strstr(word, names[i]) || strstr(names[i], word));
        if (distance < best && (holds || (3 * distance <= m + n - shorter + 1 && shorter))) {
            best = distance;
            nearest = names[i];
        }
    }
    return nearest;
}

shown_text text_show(const char *text)
{
    shown_text shown = {{0}};
    char *out = shown.text;
    while (*text && out < shown.text + sizeof shown.text - 8) {
        int length = printable_length(text);
        out = length ? stpncpy(out, text, length)
                     : stpcpy(out, isspace((unsigned char)*text) ? " " : "?");
        text += length ? length : 1;
    }
    stpcpy(out, *text ? "..." : "");
    return shown;
}

word_list list_words(const char *const *words, int count)
{
    word_list list = {""};
    for (int i = 0; i < count; i++)
        words_add(&list, i < count - 1 ? ", " : " and ", "%s", words[i]);
    return list;
}

void words_add(word_list *list, const char *separator, const char *format, ...)
{
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s", used ? separator : "");
    used = strlen(list->text);
    va_list values;
    va_start(values, format);
    vsnprintf(list->text + used, sizeof list->text - used, format, values);
    va_end(values);
}

static void collect_warning(void *warnings, const char *message)
{
    words_add(warnings, "", "%s\n", message);
}

listener collecting_listener(word_list *warnings)
{
    return (listener){collect_warning, warnings, NULL};
}
