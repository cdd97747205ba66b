#include "linalg/blas.h"

#include "base/machine.h"
#include "linalg/lapack.h"

#include <cblas.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Only a build for several processors has these. */
void gotoblas_dynamic_init(void) __attribute__((weak));
void gotoblas_dynamic_quit(void) __attribute__((weak));

static const char *best_kernels(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512vl"))
        return "SkylakeX";
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return "Haswell";
#endif
    return NULL;
}

void blas_prepare(void)
{
    openblas_set_num_threads(1);
    const char *best = best_kernels();
    if (!best || !gotoblas_dynamic_init || !gotoblas_dynamic_quit || getenv("OPENBLAS_CORETYPE") ||
        strcmp(openblas_get_corename(), "Prescott") != 0)
        return;
    setenv("OPENBLAS_CORETYPE", best, 1);
    gotoblas_dynamic_quit();
    gotoblas_dynamic_init();
}

status blas_take_buffer(failure *why)
{
    memory_limit limit = machine_memory_limit("");
    if (limit.bytes > 0 && limit.bytes < machine_peak_bytes())
        return FAIL(why, MHDREF_STOPPED, "OpenBLAS's buffer does not fit in %s", limit.source);
    int one = 1, pivot, info;
    dgetrf_(&one, &one, &(double){1}, &one, &pivot, &info);
    return MHDREF_OK;
}

const char *blas_description(void)
{
    return openblas_get_config();
}

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

status blas_check(failure *why)
{
    /* Each call writes the description anew, to the same place. */
    static pthread_mutex_t describing = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&describing);
    bool is_wide = strstr(blas_description(), "USE64BITINT");
    pthread_mutex_unlock(&describing);
    return is_wide ? REFUSE(why,
                            "the OpenBLAS in use has 64-bit integers: load or link one that has 32")
                   : MHDREF_OK;
}

void blas_enter(void)
{
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        pthread_mutex_lock(&turn);
}

void blas_leave(void)
{
    if (openblas_get_parallel() == OPENBLAS_SEQUENTIAL)
        pthread_mutex_unlock(&turn);
}
