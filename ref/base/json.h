/* Writes and reads JSON. What is written is valid whatever the values: text is escaped, bytes that
 * are no UTF-8 become U+FFFD, and a number that is not finite is null. `key` is null inside an
 * array. */
#pragma once

#include "base/pool.h"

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
void json_vector(json_writer *json, const char *key, const double components[3]);

/* An object of `count` named numbers. */
void json_numbers(json_writer *json, const char *key, const char *const *names,
                  const double *values, int count);

/* json_read.c */

typedef struct json_value {
    const char *key;  /* "" unless it is a member of an object */
    const char *text; /* null unless it is a string */
    double number;    /* NaN unless it is a number; true and false are 1 and 0 */
    const struct json_value *first, *next; /* of the members or items */
} json_value;

/* Refuses a file whose "format" is missing or later than `format`. */
status json_read(const json_value **document, pool *memory, const char *path, int format,
                 failure *why);

/* These take a null object. What is absent gives null, "" and NaN. */
const json_value *member(const json_value *object, const char *key);
const json_value *member_first(const json_value *object, const char *key);
const char *member_text(const json_value *object, const char *key);
double member_number(const json_value *object, const char *key);

/* The item of the array `key` whose "name" is `name`. */
const json_value *member_named(const json_value *object, const char *key, const char *name);
