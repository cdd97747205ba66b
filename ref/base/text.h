/* Text files as people and their editors save them, and users' words in messages. */
#pragma once

#include "base/pool.h"

#include <stdbool.h>
#include <stdio.h>

/* Opens a file or a pipe to read. */
status text_open(const char *path, FILE **stream, failure *why);

/* A whole file or pipe, with a zero after its last byte. More than `limit` bytes is bad input.
 * Messages start with the path. */
status text_read_bytes(pool *memory, const char *path, size_t limit, char **bytes, size_t *size,
                       failure *why);

/* UTF-8, UTF-16 (either with or without a byte order mark) or Windows-1252 as plain UTF-8. Every
 * line end becomes \n, the Unicode minus a hyphen and no-break spaces blanks; characters without
 * width go. Binary data is bad input. `name` is for messages. */
status text_decode(pool *memory, const char *name, const char *bytes, size_t size, char **text,
                   failure *why);

/* Both of the above. */
status text_read_file(pool *memory, const char *path, size_t limit, char **text, failure *why);

/* Cuts the next line out of decoded text and advances the cursor; null at the end. */
char *text_next_line(char **cursor);

/* Cuts blanks, tabs and line ends off both ends, in place. */
char *text_trim(char *text);

/* The name that `word` most likely misspells, or null if none is near. */
const char *text_nearest(const char *word, const char *const *names, int count);

/* A user's words for a message: control characters become '?', and a long text ends in "...". */
typedef struct {
    char text[128];
} shown_text;
shown_text text_show(const char *text);

/* "a, b and c", for a message. */
typedef struct {
    char text[512];
} word_list;
word_list list_words(const char *const *words, int count);

/* Appends as much as fits, after the separator unless the list is empty. */
void words_add(word_list *list, const char *separator, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* One that adds each warning to a list, as a line. */
listener collecting_listener(word_list *warnings);

/* printable.c: users' text, made safe to show on a terminal or to put on one line of a file. */

/* The number of bytes of the UTF-8 character at `text`; 0 for a control character, for the end
 * of the text, and for what is no UTF-8. */
int printable_length(const char *text);

/* Writes one character, or one byte as \x1b if it is not printable. Returns the rest. */
const char *printable_write_one(FILE *stream, const char *text);

/* Returns the number of characters written, for aligning columns. */
int printable_write(FILE *stream, const char *text);
