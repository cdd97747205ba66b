/* What OpenBLAS shares across the whole process. */
#pragma once

#include "base/status.h"

/* For programs, not the library. Selects one thread: with more, the last digits of results would
 * vary. OpenBLAS takes a processor that is newer than itself for a Pentium 4, and is then five
 * times slower; this corrects it. */
void blas_prepare(void);

/* Refuses an OpenBLAS with 64-bit integers, which a module may have put in the place of ours. */
status blas_check(failure *why);

/* Has OpenBLAS take its work buffer now, and fails if `ulimit` leaves no room for it. When it finds
 * none later, it tries again for ever. */
status blas_take_buffer(failure *why);

/* The version, and the kernels in use. */
const char *blas_description(void);

/* A serial OpenBLAS hands out its work buffers without a lock, so two threads can get the same one.
 * With such a build, threads take turns between these two calls, which do not nest. */
void blas_enter(void);
void blas_leave(void);
