/* JSON that is valid whatever the values: text is escaped, bytes that are no UTF-8 become U+FFFD,
 * and a number that is not finite is null. `key` is null inside an array. */
#ifndef OUTPUT_JSON_H
#define OUTPUT_JSON_H

#include <stdbool.h>
#include <stdio.h>

enum { JSON_MAX_DEPTH = 16 };

typedef struct {
    FILE *stream;
    int depth;
    char closer[JSON_MAX_DEPTH];
    bool empty; /* whether the innermost object or array still is */
} json_writer;

/* Opens the outermost object, with the members "format" and "version" (the program's). */
json_writer json_document(FILE *stream, int format);

void json_object(json_writer *json, const char *key);
void json_array(json_writer *json, const char *key);

/* Closes the innermost object or array, and at last the document. */
void json_close(json_writer *json);

/* A null `text` is null. */
void json_text(json_writer *json, const char *key, const char *text);
void json_number(json_writer *json, const char *key, double value);
void json_integer(json_writer *json, const char *key, long long value);
void json_bool(json_writer *json, const char *key, bool value);

/* An object of `count` named numbers. */
void json_numbers(json_writer *json, const char *key, const char *const *names,
                  const double *values, int count);

#endif
