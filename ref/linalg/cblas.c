/* The CBLAS calls that we make, passed on to the Fortran BLAS. GSL brings a slow CBLAS of its own,
 * which would serve us in any host that links it before OpenBLAS; it has no Fortran names. These
 * definitions are hidden, so the host's own calls stay as they are.
 *
 * A matrix by rows is its transpose by columns. A trailing 1 is the length of a Fortran string. */
#include <cblas.h>
#include <stdbool.h>

_Static_assert(sizeof(blasint) == sizeof(int),
               "this OpenBLAS has 64-bit integers: build with one that has 32, such as Debian's "
               "libopenblas-dev. PKG_CONFIG_PATH selects it");

#define HIDDEN __attribute__((visibility("hidden")))

typedef const int *integer;
typedef const char *letter;

/* NOLINTBEGIN(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name) */

static letter transposed(bool is_transposed)
{
    return is_transposed ? "T" : "N";
}

static letter triangle(enum CBLAS_ORDER order, enum CBLAS_UPLO half)
{
    return (half == CblasLower) == (order == CblasColMajor) ? "L" : "U";
}

/* Those that the LU factors need in both precisions. */
#define IN_PRECISION(p, real)                                                                      \
    int i##p##amax_(integer, const real *, integer);                                               \
    HIDDEN CBLAS_INDEX cblas_i##p##amax(int n, const real *x, int step)                            \
    {                                                                                              \
        int place = i##p##amax_(&n, x, &step);                                                     \
        return place ? (CBLAS_INDEX)place - 1 : 0;                                                 \
    }                                                                                              \
                                                                                                   \
    void p##scal_(integer, const real *, real *, integer);                                         \
    HIDDEN void cblas_##p##scal(int n, real alpha, real *x, int step)                              \
    {                                                                                              \
        p##scal_(&n, &alpha, x, &step);                                                            \
    }                                                                                              \
                                                                                                   \
    void p##swap_(integer, real *, integer, real *, integer);                                      \
    HIDDEN void cblas_##p##swap(int n, real *x, int x_step, real *y, int y_step)                   \
    {                                                                                              \
        p##swap_(&n, x, &x_step, y, &y_step);                                                      \
    }                                                                                              \
                                                                                                   \
    void p##gemm_(letter, letter, integer, integer, integer, const real *, const real *, integer,  \
                  const real *, integer, const real *, real *, integer, size_t, size_t);           \
    HIDDEN void cblas_##p##gemm(enum CBLAS_ORDER order, enum CBLAS_TRANSPOSE of_a,                 \
                                enum CBLAS_TRANSPOSE of_b, int m, int n, int k, real alpha,        \
                                const real *a, int lda, const real *b, int ldb, real beta,         \
                                real *c, int ldc)                                                  \
    {                                                                                              \
        letter ta = transposed(of_a != CblasNoTrans), tb = transposed(of_b != CblasNoTrans);       \
        if (order == CblasColMajor)                                                                \
            p##gemm_(ta, tb, &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc, 1, 1);          \
        else                                                                                       \
            p##gemm_(tb, ta, &n, &m, &k, &alpha, b, &ldb, a, &lda, &beta, c, &ldc, 1, 1);          \
    }                                                                                              \
                                                                                                   \
    void p##trsm_(letter, letter, letter, letter, integer, integer, const real *, const real *,    \
                  integer, real *, integer, size_t, size_t, size_t, size_t);                       \
    HIDDEN void cblas_##p##trsm(enum CBLAS_ORDER order, enum CBLAS_SIDE side,                      \
                                enum CBLAS_UPLO half, enum CBLAS_TRANSPOSE of_a,                   \
                                enum CBLAS_DIAG diagonal, int m, int n, real alpha, const real *a, \
                                int lda, real *b, int ldb)                                         \
    {                                                                                              \
        bool by_columns = order == CblasColMajor;                                                  \
        p##trsm_((side == CblasLeft) == by_columns ? "L" : "R", triangle(order, half),             \
                 transposed(of_a != CblasNoTrans), diagonal == CblasUnit ? "U" : "N",              \
                 by_columns ? &m : &n, by_columns ? &n : &m, &alpha, a, &lda, b, &ldb, 1, 1, 1,    \
                 1);                                                                               \
    }

IN_PRECISION(s, float)
IN_PRECISION(d, double)

double dasum_(integer, const double *, integer);
HIDDEN double cblas_dasum(int n, const double *x, int step)
{
    return dasum_(&n, x, &step);
}

double dnrm2_(integer, const double *, integer);
HIDDEN double cblas_dnrm2(int n, const double *x, int step)
{
    return dnrm2_(&n, x, &step);
}

double ddot_(integer, const double *, integer, const double *, integer);
HIDDEN double cblas_ddot(int n, const double *x, int x_step, const double *y, int y_step)
{
    return ddot_(&n, x, &x_step, y, &y_step);
}

void dcopy_(integer, const double *, integer, double *, integer);
HIDDEN void cblas_dcopy(int n, const double *x, int x_step, double *y, int y_step)
{
    dcopy_(&n, x, &x_step, y, &y_step);
}

void daxpy_(integer, const double *, const double *, integer, double *, integer);
HIDDEN void cblas_daxpy(int n, double alpha, const double *x, int x_step, double *y, int y_step)
{
    daxpy_(&n, &alpha, x, &x_step, y, &y_step);
}

void dgemv_(letter, integer, integer, const double *, const double *, integer, const double *,
            integer, const double *, double *, integer, size_t);
HIDDEN void cblas_dgemv(enum CBLAS_ORDER order, enum CBLAS_TRANSPOSE of_a, int m, int n,
                        double alpha, const double *a, int lda, const double *x, int x_step,
                        double beta, double *y, int y_step)
{
    bool by_columns = order == CblasColMajor;
    dgemv_(transposed((of_a != CblasNoTrans) == by_columns), by_columns ? &m : &n,
           by_columns ? &n : &m, &alpha, a, &lda, x, &x_step, &beta, y, &y_step, 1);
}

void dsyrk_(letter, letter, integer, integer, const double *, const double *, integer,
            const double *, double *, integer, size_t, size_t);
HIDDEN void cblas_dsyrk(enum CBLAS_ORDER order, enum CBLAS_UPLO half, enum CBLAS_TRANSPOSE of_a,
                        int n, int k, double alpha, const double *a, int lda, double beta,
                        double *c, int ldc)
{
    dsyrk_(triangle(order, half), transposed((of_a != CblasNoTrans) == (order == CblasColMajor)),
           &n, &k, &alpha, a, &lda, &beta, c, &ldc, 1, 1);
}

/* NOLINTEND(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name) */
