/* Every call that can fail returns a status and leaves its cause in a `failure`. */
#pragma once

#include "mhdref.h"

typedef mhdref_status status;
typedef mhdref_error failure;

/* An allocation failed. It has a status of its own, since a search that takes a failed trial for
 * an answer must still stop for this. */
#define NO_MEMORY ((status)(MHDREF_STOPPED + 1))

/* As a host, an exit code or a stored result has it. */
static inline mhdref_status public_status(status result)
{
    return result == NO_MEMORY ? MHDREF_STOPPED : result;
}

void failure_describe(failure *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts the place, such as "case.ini:12: ", in front of the cause. */
void failure_prefix(failure *why, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As in `return FAIL(why, MHDREF_STOPPED, "the mesh folds at t = %g", time);` */
#define FAIL(why, code, ...) (failure_describe(why, __VA_ARGS__), (code))

/* The commonest failure: bad input. */
#define REFUSE(why, ...) FAIL(why, MHDREF_BAD_INPUT, __VA_ARGS__)

/* Hands a failure on to the caller. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        status tried_ = (call);                                                                    \
        if (tried_ != MHDREF_OK)                                                                   \
            return tried_;                                                                         \
    } while (0)

/* The library does not print: it hands warnings to its host. `say` may be null. */
typedef struct {
    void (*say)(void *context, const char *message);
    void *context;
    void (*progress)(void *context, const char *message); /* within a long step; may be null too */
} listener;

void warn_host(const listener *host, const char *format, ...) __attribute__((format(printf, 2, 3)));

void tell_progress(const listener *host, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))
