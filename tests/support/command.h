/* For tests that run the command, or need files. Each test has a temporary folder of its own, which
 * goes when the test passes. Text that these functions return lasts until the test ends. */
#pragma once

#include "support/harness.h"

#include <stdbool.h>
#include <sys/types.h>

/* The absolute path of a file in the temporary folder; "" gives the folder. In all that follows, a
 * relative name is in that folder too. */
const char *scratch_path(const char *name);

/* The absolute path of a file of the project, such as "cases/energy.ini". Tests start in its top
 * folder. */
const char *project_path(const char *name);

/* These make the folders on the way, and return the absolute path. */
const char *write_text(const char *name, const char *text);
const char *write_bytes(const char *name, const void *bytes, size_t count);

const char *read_text(const char *name);
char *read_bytes(const char *name, size_t *count);
bool file_exists(const char *name);

/* The names in a folder, hidden ones too, sorted and each followed by a blank. */
const char *list_folder(const char *name);

typedef struct {
    int code; /* 128 + the signal, if one ended it */
    const char *out, *err;
} outcome;

/* Runs mhdref in the temporary folder, with no shell between: MHDREF("run", "a.ini"). */
#define MHDREF(...) command_wait(command_start((const char *[]){__VA_ARGS__, NULL}, NULL))

/* Limits for the process, in bytes; 0 for none. A small file_size acts as a full disk. */
typedef struct {
    long file_size, address_space;
} command_limits;

/* `words` ends with a null. `limits` may be null. */
pid_t command_start(const char *const *words, const command_limits *limits);
outcome command_wait(pid_t process);

/* A shell script, likewise in the temporary folder. */
outcome shell(const char *script);

/* Asserts the exit code, and that `words` stand in the standard output or the standard error. */
#define assert_outcome(result, code, words)                                                        \
    assert_outcome_at(__FILE__, __LINE__, result, code, words)
void assert_outcome_at(const char *file, int line, outcome result, int code, const char *words);

#define assert_contains(text, words) assert_contains_at(__FILE__, __LINE__, text, words)
void assert_contains_at(const char *file, int line, const char *text, const char *words);

/* The text from the value at a path such as "errors.u_h1" or "levels.2.size" on; null if there is
 * none. The test fails if the document is no valid JSON. */
const char *json_at(const char *document, const char *path);

/* NaN for null. These fail the test if there is no such value. Escapes stay as they are. */
double json_number_at(const char *document, const char *path);
const char *json_text_at(const char *document, const char *path);

/* The rows below the header of a CSV text, and the number in one of them, counted from 0. NaN for
 * an empty cell. */
int csv_row_count(const char *table);
double csv_number_at(const char *table, int row, const char *column);
