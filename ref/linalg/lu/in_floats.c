typedef float real;
#define BLAS(name) cblas_s##name
#define LARGEST cblas_isamax
#include "linalg/lu/elimination.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

/* Entries between distant unknowns underflow, and some processors are very slow with those. */
static void eliminate_without_subnormals(lu_front *front, int *swaps)
{
#ifdef __SSE__
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    eliminate(front, swaps);
    _mm_setcsr(mode);
#else
    eliminate(front, swaps);
#endif
}

const front_arithmetic IN_FLOATS = {sizeof(real), eliminate_without_subnormals, add_column};
