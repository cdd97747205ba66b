/* Allocations that fail, or are counted. The tests are linked with --wrap=calloc and --wrap=free,
 * and all of the library's memory comes from calloc. */
#pragma once

#include "base/status.h"

/* Runs `work` with its first allocation failing, then its second, and so on until none is left to
 * fail; that last run must succeed. Each other must stop with "out of memory", and every run must
 * free all that it took. Returns the number of allocations. */
int fail_each_allocation(status (*work)(void *context, failure *why), void *context);

/* The most bytes that were held at once, since the first call. */
void watch_the_peak_of_memory(void);
double peak_of_memory(void);
