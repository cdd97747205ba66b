#include "support/allocation.h"

#include "support/harness.h"

enum { MAX_LIVE_BLOCKS = 1 << 16 };

static bool watching;
static int allocations, doomed, live_count;
static void *live[MAX_LIVE_BLOCKS];

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void real_free(void *block) __asm__("__real_free");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void watched_free(void *block) __asm__("__wrap_free");

void *watched_calloc(size_t count, size_t size)
{
    if (!watching)
        return real_calloc(count, size);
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
    real_free(block);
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
