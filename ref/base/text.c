#include "base/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_CHUNK = 1 << 16, LONGEST_WORD = 63, END_OF_FILE_MARK = 0x1a, REPLACEMENT = 0xfffd };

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
            return FAIL(why, MHDREF_BAD_INPUT, "cannot be read: %s", strerror(errno));
        too_large = *size > limit;
    }
    if (too_large)
        return FAIL(why, MHDREF_BAD_INPUT, "is larger than the limit of %zu bytes", limit);
    return MHDREF_OK;
}

status text_read_bytes(pool *memory, const char *path, size_t limit, char **bytes, size_t *size,
                       failure *why)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return errno == ENOMEM
                   ? OUT_OF_MEMORY(why)
                   : FAIL(why, MHDREF_BAD_INPUT, "%s: cannot be opened: %s", path, strerror(errno));
    status result = read_stream(memory, file, limit, bytes, size, why);
    fclose(file);
    if (result != MHDREF_OK)
        failure_prefix(why, "%s: ", path);
    return result;
}

typedef struct {
    const unsigned char *at, *end;
    enum { UTF8, UTF16_LITTLE, UTF16_BIG } encoding;
} decoder;

/* Without a mark, UTF-16 shows by the zero half of its first two characters. */
static decoder start_decoder(const unsigned char *bytes, size_t size)
{
    decoder in = {bytes, bytes + size, UTF8};
    if (size < 2 || size % 2)
        return in;
    const unsigned char *second = size >= 4 ? bytes + 2 : bytes;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1] && !second[1]))
        in.encoding = UTF16_LITTLE;
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (bytes[1] && !bytes[0] && !second[0]))
        in.encoding = UTF16_BIG;
    return in;
}

static uint32_t peek_unit(const decoder *in)
{
    int high = in->encoding == UTF16_LITTLE;
    return in->at < in->end ? (uint32_t)in->at[high] << 8 | in->at[!high] : 0;
}

static uint32_t next_utf16(decoder *in)
{
    uint32_t first = peek_unit(in);
    in->at += 2;
    if (first >> 11 != 0xd800 >> 11)
        return first;
    uint32_t second = peek_unit(in);
    if (first >= 0xdc00 || second >> 10 != 0xdc00 >> 10)
        return REPLACEMENT;
    in->at += 2;
    return 0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff));
}

/* Windows-1252 is Latin-1 but for 0x80 to 0x9f, of which people type the quotes and dashes. */
static uint32_t from_windows(unsigned char byte)
{
    static const uint32_t punctuation[] = {0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014};
    if (byte >= 0x91 && byte <= 0x97)
        return punctuation[byte - 0x91];
    return byte >= 0xa0 ? byte : REPLACEMENT;
}

static uint32_t next_utf8(decoder *in)
{
    static const uint32_t least[4] = {0, 0x80, 0x800, 0x10000};
    unsigned char lead = *in->at++;
    if (lead < 0x80)
        return lead;
    int more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    bool valid = lead >= 0xc2 && lead <= 0xf4 && in->end - in->at >= more;
    uint32_t code = lead & (0x3f >> more);
    for (int i = 0; valid && i < more; i++) {
        valid = in->at[i] >> 6 == 2;
        code = code << 6 | (in->at[i] & 0x3f);
    }
    if (!valid || code < least[more] || code > 0x10ffff || code >> 11 == 0xd800 >> 11)
        return from_windows(lead);
    in->at += more;
    return code;
}

static char *put_character(char *out, uint32_t code)
{
    if (code == 0xfeff || code == 0x200b || code == 0x2060)
        return out;
    if (code == 0x2212)
        code = '-';
    if (code == 0xa0 || code == 0x202f || code == 0x3000 || (code >= 0x2000 && code <= 0x200a))
        code = ' ';
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(more ? (0xff80 >> more & 0xff) | code >> 6 * more : code);
    while (more--)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    return out;
}

status text_decode(pool *memory, const char *name, const char *bytes, size_t size, char **text,
                   failure *why)
{
    decoder in = start_decoder((const unsigned char *)bytes, size);
    size_t room = size + size / 2 * (in.encoding != UTF8) + 1;
    for (size_t i = 0; i < size; i++)
        room += 2 * (in.at[i] >> 7);
    ALLOCATE(memory, *text, room, why);
    char *out = *text;
    long line = 1;
    for (uint32_t code, previous = 0; in.at < in.end; previous = code) {
        code = in.encoding == UTF8 ? next_utf8(&in) : next_utf16(&in);
        if (code >= ' ' && code < 0x80) {
            *out++ = (char)code;
        } else if (code == '\r' || code == '\n') {
            if (previous == '\r' && code == '\n')
                continue;
            *out++ = '\n';
            line++;
        } else if (code == 0) {
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s:%ld: a zero byte: this is not text in UTF-8 or UTF-16", name, line);
        } else if (code != END_OF_FILE_MARK || in.at < in.end) {
            out = put_character(out, code);
        }
    }
    return MHDREF_OK;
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
    while (text_is_blank(*text))
        text++;
    size_t length = strlen(text);
    while (length && text_is_blank(text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool text_same(const char *a, const char *b)
{
    for (; *a && text_lower(*a) == text_lower(*b); a++)
        b++;
    return !*a && !*b;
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
                last = least(cost[i - 1][j - 1] + (text_lower(a[i - 1]) != text_lower(b[j - 1])),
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
    size_t length = strnlen(text, 2 * sizeof shown.text);
    decoder in = {(const unsigned char *)text, (const unsigned char *)text + length, UTF8};
    char *out = shown.text;
    while (in.at < in.end && out < shown.text + sizeof shown.text - 8) {
        uint32_t code = next_utf8(&in);
        bool control = code < ' ' || (code >= 0x7f && code < 0xa0);
        out = put_character(out, code == '\t' || code == '\n' ? ' ' : control ? '?' : code);
    }
    if (in.at < in.end)
        memcpy(out, "...", 4);
    return shown;
}

word_list list_words(const char *const *words, int count)
{
    word_list list = {""};
    for (int i = 0; i < count; i++) {
        size_t used = strlen(list.text);
        const char *before = i == 0 ? "" : i < count - 1 ? ", " : " and ";
        snprintf(list.text + used, sizeof list.text - used, "%s%s", before, words[i]);
    }
    return list;
}
