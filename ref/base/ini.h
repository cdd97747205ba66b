/* The syntax of INI files: [sections], keys with values, comments and continued lines. What they
 * mean is the caller's business. */
#pragma once

#include "base/status.h"

typedef enum {
    /* For formulas. # and ; start a comment anywhere outside quotes, and : can stand for =. An
     * indented line continues a value unless it has a key of its own. */
    INI_FORMULAS,
    /* For shell commands, which hold all those marks. Only a whole line is a comment, and any line
     * that is indented further than a key continues its value. */
    INI_VERBATIM
} ini_dialect;

typedef struct {
    ini_dialect dialect;
    void *context;
    /* `header` is what stands between the brackets. */
    status (*section)(void *context, char *header, int line, failure *why);
    /* `value` grows in place while its later lines are read, with a line end for each. */
    status (*entry)(void *context, char *key, char *value, int line, failure *why);
} ini_handler;

/* `text` is decoded, and is cut up in place. The cause of bad input starts with "path:line: ". */
status ini_parse(char *text, const char *path, const ini_handler *handler, failure *why);

/* The first of these marks that stands outside quotes, or null. */
char *ini_find_unquoted(char *text, const char *marks);
