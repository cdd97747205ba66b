#include "base/text.h"

#include <stdbool.h>

int printable_length(const char *text)
{
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0x80)
        return byte[0] >= ' ' && byte[0] != 0x7f;
    int length = byte[0] < 0xc0 ? 0 : byte[0] < 0xe0 ? 2 : byte[0] < 0xf0 ? 3 : 4;
    unsigned code = byte[0] & (0xffu >> length);
    for (int i = 1; i < length; i++) {
        if ((byte[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (byte[i] & 0x3fu);
    }
    /* Below these lie overlong forms, and from U+0080 to U+009F more control characters. */
    static const unsigned LEAST[] = {0, 0, 0xa0, 0x800, 0x10000};
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= LEAST[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

const char *printable_write_one(FILE *stream, const char *text)
{
    int length = printable_length(text);
    if (length)
        fwrite(text, 1, (size_t)length, stream);
    else
        fprintf(stream, "\\x%02x", (unsigned char)*text);
    return text + (length ? length : 1);
}

int printable_write(FILE *stream, const char *text)
{
    int width = 0;
    for (; *text; text = printable_write_one(stream, text))
        width += printable_length(text) ? 1 : 4;
    return width;
}
