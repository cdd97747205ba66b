/* A pool owns blocks of memory and frees them together, so a function can return from any failed
 * allocation without a leak. An empty pool is all zeros. All of the library's memory comes from
 * here. */
#pragma once

#include "base/status.h"

#include <stddef.h>

typedef struct {
    struct pool_block *first;
} pool;

/* Zeroed and aligned to a cache line; null only on failure, even for a count of 0. */
void *pool_allocate(pool *memory, size_t count, size_t size);

/* Room for `count` items, with the old ones kept and the rest zero. Capacity at least doubles, so
 * appending is linear. `block` may be null. On failure the pool still owns the old block. */
void *pool_grow(pool *memory, void *block, size_t count, size_t size);

/* Frees one block early. `block` may be null. */
void pool_free(pool *memory, void *block);

void pool_release(pool *memory);

/* `SCRATCH pool memory = {0};` is released on every way out of its block. */
#define SCRATCH __attribute__((cleanup(pool_release)))

/* A formatted string that the pool owns, or null. */
char *pool_format(pool *memory, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define OUT_OF_MEMORY(why) FAIL(why, NO_MEMORY, "out of memory")

/* These return from the calling function on failure. */
#define REQUIRE_MEMORY(pointer, why)                                                               \
    do {                                                                                           \
        if (!(pointer))                                                                            \
            return OUT_OF_MEMORY(why);                                                             \
    } while (0)
#define ALLOCATE(memory, pointer, count, why)                                                      \
    REQUIRE_MEMORY((pointer) = pool_allocate(memory, (size_t)(count), ITEM_SIZE(pointer)), why)
#define GROW(memory, pointer, count, why)                                                          \
    REQUIRE_MEMORY((pointer) = pool_grow(memory, pointer, (size_t)(count), ITEM_SIZE(pointer)), why)
#define ITEM_SIZE(pointer) sizeof(__typeof__(*(pointer)))
