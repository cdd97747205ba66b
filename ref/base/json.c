#include "base/json.h"

#include "base/number.h"
#include "base/text.h"
#include "mhdref.h"

#include <math.h>

static void write_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    while (*text) {
        const unsigned char *byte = (const unsigned char *)text;
        if (printable_length(text)) {
            if (*text == '"' || *text == '\\')
                fputc('\\', stream);
            text = printable_write_one(stream, text);
        } else if (byte[0] == 0xc2 && (byte[1] & 0xc0) == 0x80) {
            fprintf(stream, "\\u%04x", byte[1]);
            text += 2;
        } else {
            fprintf(stream, "\\u%04x", byte[0] < 0x80 ? byte[0] : 0xfffdu);
            text++;
        }
    }
    fputc('"', stream);
}

static void begin_value(json_writer *json, const char *key)
{
    fprintf(json->stream, "%s\n%*s", json->empty ? "" : ",", 2 * json->depth, "");
    json->empty = false;
    if (key) {
        write_string(json->stream, key);
        fputs(": ", json->stream);
    }
}

static void open_container(json_writer *json, char opener, char closer)
{
    fputc(opener, json->stream);
    json->closer[json->depth++] = closer;
    json->empty = true;
}

json_writer json_document(FILE *stream, int format)
{
    json_writer json = {.stream = stream};
    open_container(&json, '{', '}');
    json_integer(&json, "format", format);
    json_text(&json, "version", MHDREF_VERSION);
    return json;
}

void json_object(json_writer *json, const char *key)
{
    begin_value(json, key);
    open_container(json, '{', '}');
}

void json_array(json_writer *json, const char *key)
{
    begin_value(json, key);
    open_container(json, '[', ']');
}

void json_close(json_writer *json)
{
    json->depth--;
    if (!json->empty)
        fprintf(json->stream, "\n%*s", 2 * json->depth, "");
    fprintf(json->stream, "%c%s", json->closer[json->depth], json->depth ? "" : "\n");
    json->empty = false;
}

void json_text(json_writer *json, const char *key, const char *text)
{
    begin_value(json, key);
    if (text)
        write_string(json->stream, text);
    else
        fputs("null", json->stream);
}

void json_number(json_writer *json, const char *key, double value)
{
    begin_value(json, key);
    fputs(isfinite(value) ? number_exact(value).text : "null", json->stream);
}

void json_integer(json_writer *json, const char *key, long long value)
{
    begin_value(json, key);
    fprintf(json->stream, "%lld", value);
}

void json_bool(json_writer *json, const char *key, bool value)
{
    begin_value(json, key);
    fputs(value ? "true" : "false", json->stream);
}

void json_vector(json_writer *json, const char *key, const double components[3])
{
    json_array(json, key);
    for (int c = 0; c < 3; c++)
        json_number(json, NULL, components[c]);
    json_close(json);
}

void json_numbers(json_writer *json, const char *key, const char *const *names,
                  const double *values, int count)
{
    json_object(json, key);
    for (int i = 0; i < count; i++)
        json_number(json, names[i], values[i]);
    json_close(json);
}
