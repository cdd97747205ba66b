#include "support/harness.h"

#include "support/records.h"

#include <stdarg.h>
#include <stdlib.h>

enum { MAX_TESTS = 4096 };

typedef struct cleanup {
    void (*release)(void *);
    void *thing;
    struct cleanup *next;
} cleanup;

static cleanup *cleanups;
static registration registry[MAX_TESTS];
static int registry_count;
static test_record *current;
static bool printing_notes;
static pool memory;

void register_test(const TTest *test, int first, int last, bool is_long)
{
    if (registry_count == MAX_TESTS || last < first) {
        fprintf(stderr, "%s: too many tests, or an empty range\n", test->name);
        exit(EXIT_FAILURE);
    }
    registry[registry_count++] = (registration){test, first, last, is_long};
}

const registration *registered_tests(int *count)
{
    *count = registry_count;
    return registry;
}

void begin_test(test_record *record, bool verbose)
{
    current = record;
    printing_notes = verbose;
}

void at_test_end(void (*release)(void *), void *thing)
{
    cleanup *entry = test_allocate(1, sizeof(cleanup));
    *entry = (cleanup){release, thing, cleanups};
    cleanups = entry;
}

void end_test(void)
{
    for (; cleanups; cleanups = cleanups->next)
        cleanups->release(cleanups->thing);
    pool_release(&memory);
    current->reached_its_end = true;
}

void assert_close_at(const char *file, int line, const char *text, double value, double expected,
                     double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        ck_abort_msg("%s:%d: %s is %.17g, not %.17g within %g", file, line, text, value, expected,
                     tolerance);
}

/* The share of its allowance that a claim uses. A lower bound may be negative. */
static double strain(const check *entry)
{
    if (entry->outcome != HOLDS)
        return INFINITY;
    if (entry->at_least)
        return entry->limit == 0 ? -entry->value
                                 : 1 - (entry->value - entry->limit) / fabs(entry->limit);
    return entry->value == 0 ? 0 : entry->value / entry->limit;
}

bool claims_merge(check *list, int *count, int capacity, const check *entry)
{
    for (int i = 0; i < *count; i++)
        if (strcmp(list[i].name, entry->name) == 0) {
            if (strain(entry) > strain(&list[i]))
                list[i] = *entry;
            return true;
        }
    if (*count == capacity)
        return false;
    list[(*count)++] = *entry;
    return true;
}

void claim_at(const char *file, int line, const char *text, double value, double bound,
              bool at_least)
{
    check entry =
        at_least ? check_at_least(text, value, bound) : check_at_most(text, fabs(value), bound);
    if (!claims_merge(current->claims, &current->claim_count, MAX_CLAIMS_OF_A_TEST, &entry))
        ck_abort_msg("%s:%d: too many claims in one test", file, line);
    if (entry.outcome != HOLDS)
        ck_abort_msg("%s:%d: %s: %.6g is not at %s %g", file, line, text, entry.value,
                     at_least ? "least" : "most", bound);
}

void note(const char *format, ...)
{
    if (!printing_notes)
        return;
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    printf("%s: %s\n", current->name, line);
    fflush(stdout);
}

pool *test_memory(void)
{
    return &memory;
}

void *test_allocate(size_t count, size_t size)
{
    void *block = pool_allocate(&memory, count, size);
    if (!block)
        ck_abort_msg("out of memory");
    return block;
}

const char *text_of(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = test_allocate(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}
