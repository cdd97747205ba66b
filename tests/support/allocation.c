#include "support/allocation.h"

#include "support/harness.h"

#include <malloc.h>

enum { MAX_LIVE_BLOCKS = 1 << 16 };

static bool watching, counting;
static double held, peak;
static int allocations, doomed, live_count;
static void *live[MAX_LIVE_BLOCKS];

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void real_free(void *block) __asm__("__real_free");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void watched_free(void *block) __asm__("__wrap_free");

void *watched_calloc(size_t count, size_t size)
{
    if (!watching) {
        void *block = real_calloc(count, size);
        if (counting)
            peak = fmax(peak, held += (double)malloc_usable_size(block));
        return block;
    }
    if (allocations++ == doomed || live_count == MAX_LIVE_BLOCKS)
        return NULL;
    return live[live_count++] = real_calloc(count, size);
}

void watched_free(void *block)
{
    for (int i = live_count - 1; i >= 0; i--)
        if (live[i] == block) {
            live[i] = live[--live_count];
            break;
        }
    if (counting)
        held -= (double)malloc_usable_size(block);
    real_free(block);
}

void watch_the_peak_of_memory(void)
{
    counting = true;
    held = peak = 0;
}

double peak_of_memory(void)
{
    return peak;
}

int fail_each_allocation(status (*work)(void *context, failure *why), void *context)
{
    for (doomed = 0;; doomed++) {
        failure why = {{0}};
        allocations = 0;
        watching = true;
        status result = work(context, &why);
        watching = false;
        ck_assert_msg(live_count == 0, "%d blocks leak when allocation %d fails", live_count,
                      doomed);
        if (allocations <= doomed) {
            ck_assert_msg(result == MHDREF_OK, "with no allocation failing: %s", why.message);
            return allocations;
        }
        ck_assert_msg(
            public_status(result) == MHDREF_STOPPED && strstr(why.message, "out of memory"),
            "allocation %d failed, and the call returned %d: %s", doomed, result, why.message);
    }
}
