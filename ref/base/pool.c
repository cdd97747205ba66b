#define _DEFAULT_SOURCE /* NOLINT: the name is the C library's, and gives madvise */
#include "base/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)(address), (void)(size))
#endif

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Stands just before the memory that the caller sees. */
typedef struct pool_block {
    struct pool_block *previous, *next;
    void *allocation;
    size_t bytes;
} pool_block;

/* Large arrays are streamed through, which is faster with fewer pages. */
static void ask_for_huge_pages(char *allocation, size_t bytes)
{
    size_t skipped = HUGE_PAGE - (uintptr_t)allocation % HUGE_PAGE;
    if (bytes >= skipped + HUGE_PAGE)
        madvise(allocation + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void *pool_allocate(pool *memory, size_t count, size_t size)
{
    if (size && count > (SIZE_MAX / 4) / size)
        return NULL;
    size_t bytes = count * size;
    char *allocation = calloc(1, sizeof(pool_block) + CACHE_LINE + bytes);
    if (!allocation)
        return NULL;
    ask_for_huge_pages(allocation, bytes);
    size_t padding = CACHE_LINE - ((uintptr_t)allocation + sizeof(pool_block)) % CACHE_LINE;
    pool_block *block = (void *)(allocation + padding);
    *block = (pool_block){.next = memory->first, .allocation = allocation, .bytes = bytes};
    if (block->next)
        block->next->previous = block;
    memory->first = block;
    /* Without this the unused padding would hide small overruns from the sanitizer. */
    ASAN_POISON_MEMORY_REGION((char *)(block + 1) + bytes, CACHE_LINE - padding);
    return block + 1;
}

void *pool_grow(pool *memory, void *block, size_t count, size_t size)
{
    if (!block)
        return pool_allocate(memory, count, size);
    size_t capacity = ((pool_block *)block - 1)->bytes / size;
    if (count <= capacity)
        return block;
    void *larger = pool_allocate(memory, count > 2 * capacity ? count : 2 * capacity, size);
    if (larger) {
        memcpy(larger, block, capacity * size);
        pool_free(memory, block);
    }
    return larger;
}

void pool_free(pool *memory, void *block)
{
    if (!block)
        return;
    pool_block *header = (pool_block *)block - 1;
    if (header->previous)
        header->previous->next = header->next;
    else
        memory->first = header->next;
    if (header->next)
        header->next->previous = header->previous;
    free(header->allocation);
}

void pool_release(pool *memory)
{
    pool_block *block = memory->first;
    memory->first = NULL; /* first, since the pool may itself live in one of its blocks */
    while (block) {
        pool_block *next = block->next;
        free(block->allocation);
        block = next;
    }
}

char *pool_format(pool *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : pool_allocate(memory, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}
