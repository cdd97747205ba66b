/* Reads the JSON that mhdref writes. */
#ifndef NIGHTLY_DOCUMENT_H
#define NIGHTLY_DOCUMENT_H

#include "base/pool.h"

#include <stdbool.h>

typedef struct json_value {
    const char *key;  /* "" unless it is a member of an object */
    const char *text; /* null unless it is a string */
    double number;    /* NaN unless it is a number; true and false are 1 and 0 */
    const struct json_value *first, *next; /* of the members or items */
} json_value;

/* Refuses a file whose "format" is missing or later than `format`. */
status document_read(const json_value **document, pool *memory, const char *path, int format,
                     failure *why);

/* These take a null object. What is absent gives null, "" and NaN. */
const json_value *member(const json_value *object, const char *key);
const json_value *member_first(const json_value *object, const char *key);
const char *member_text(const json_value *object, const char *key);
double member_number(const json_value *object, const char *key);

/* The item of the array `key` whose "name" is `name`. */
const json_value *member_named(const json_value *object, const char *key, const char *name);

#endif
