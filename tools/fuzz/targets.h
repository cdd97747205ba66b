/* The parsers, each behind one call that must survive any bytes. */
#pragma once

#include <stddef.h>

typedef struct {
    const char *name;
    /* A zero follows the bytes. `scratch` names a file that it may write. */
    void (*parse)(const char *bytes, size_t size, const char *scratch);
} fuzz_target;

/* Ends with a null name. */
extern const fuzz_target FUZZ_TARGETS[];
