/* The set-up of OpenBLAS. It concerns the whole process, so programs call it, not the library. */
#ifndef LINALG_BLAS_H
#define LINALG_BLAS_H

/* Selects one thread: with more, the last digits of results would vary. OpenBLAS takes a processor
 * that is newer than itself for a Pentium 4, and is then five times slower; this corrects it. */
void blas_prepare(void);

/* The version, and the kernels in use. */
const char *blas_description(void);

#endif
