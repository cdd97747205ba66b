/* The LAPACK routines that we call: Debian's OpenBLAS has no LAPACKE. Matrices are stored by
 * columns. A trailing size_t is the hidden length of a Fortran string. */
#pragma once

#include <stddef.h>

void dgetrf_(const int *rows, const int *columns, double *a, const int *lda, int *pivot, int *info);
void dgetrs_(const char *transpose, const int *n, const int *sides, const double *a, const int *lda,
             const int *pivot, double *b, const int *ldb, int *info, size_t);
void dgbtrf_(const int *rows, const int *columns, const int *below, const int *above, double *band,
             const int *ldab, int *pivot, int *info);
void dgbtrs_(const char *transpose, const int *n, const int *below, const int *above,
             const int *sides, const double *band, const int *ldab, const int *pivot, double *b,
             const int *ldb, int *info, size_t);
void dgelss_(const int *rows, const int *columns, const int *sides, double *a, const int *lda,
             double *b, const int *ldb, double *singular, const double *least_ratio, int *rank,
             double *work, const int *work_size, int *info);
void dsterf_(const int *n, double *diagonal, double *beside, int *info);
void dstev_(const char *job, const int *n, double *diagonal, double *beside, double *vectors,
            const int *ldv, double *work, int *info, size_t);
void dpotrf_(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
void dposv_(const char *triangle, const int *n, const int *sides, double *a, const int *lda,
            double *b, const int *ldb, int *info, size_t);
void dpstrf_(const char *triangle, const int *n, double *a, const int *lda, int *pivot, int *rank,
             const double *threshold, double *work, int *info, size_t);
