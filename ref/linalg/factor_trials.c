
#include "linalg/residual.h"

#include <cblas.h>
#include <stdint.h>

/* So many steps must shrink an error by this much. */
enum { PROOF_STEPS = 6 };
#define PROOF_GAIN 1e-6

static void fill_at_random(double *x, int n)
{
    uint64_t bits = 1;
    for (int i = 0; i < n; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        x[i] = (double)(bits >> 11) * 0x1p-53 - 0.5;
    }
}

bool removes_errors(const fgmres *krylov, const linear_system *system, const double *column_scale,
                    double *error, double *step)
{
    int n = krylov->size;
    double left = 1;
    fill_at_random(error, n);
    for (int i = 0; i < n; i++)
        error[i] *= column_scale[i];
    remove_means(system, error);
    for (int iteration = 0; iteration < PROOF_STEPS && !(left < PROOF_GAIN); iteration++) {
        krylov->multiply(krylov->context, error, step);
        krylov->precondition(krylov->context, step);
        left = 0;
        for (int i = 0; i < n; i++) {
            error[i] -= step[i];
            left = worst_of(left, fabs(error[i]) / column_scale[i]);
        }
    }
    return left < PROOF_GAIN;
}

double find_weakest_mode(const lu_method *method, const lu_factors *lu, int n, double *x)
{
    double growth = 1;
    fill_at_random(x, n);
    for (int iteration = 0; iteration < 2; iteration++) {
        method->solve(lu, x);
        growth = fabs(x[cblas_idamax(n, x, 1)]);
        cblas_dscal(n, 1 / growth, x, 1);
    }
    return growth;
}
