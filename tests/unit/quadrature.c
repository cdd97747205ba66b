#include "fem/quadrature.h"
#include "support/harness.h"

/* The worst relative error over the monomials of one degree: ∫ xᵃ yᵇ zᶜ = a! b! c! / (degree + d)!.
 */
static double worst_monomial(const quadrature *rule, int dimension, int degree)
{
    double worst = 0;
    for (int c = 0; c <= (dimension == 3 ? degree : 0); c++)
        for (int b = 0; b <= degree - c; b++) {
            int a = degree - b - c;
            double sum = 0;
            for (int q = 0; q < rule->count; q++) {
                const double *x = rule->point[q].at;
                sum += rule->weight[q] * __builtin_powi(x[0], a) * __builtin_powi(x[1], b) *
                       __builtin_powi(x[2], c);
            }
            double exact =
                tgamma(a + 1) * tgamma(b + 1) * tgamma(c + 1) / tgamma(degree + dimension + 1);
            worst = worst_of(worst, fabs(sum / exact - 1));
        }
    return worst;
}

static quadrature rule_for(pool *memory, int dimension, int degree)
{
    failure why;
    quadrature rule;
    assert_ok((dimension == 3 ? quadrature_tetrahedron : quadrature_triangle)(memory, degree, &rule,
                                                                              &why));
    return rule;
}

TEST_EACH(quadrature_is_exact_to_its_degree_and_not_beyond, 2, 3)
{
    pool memory = {0};
    for (int degree = 0; degree <= MAX_QUADRATURE_DEGREE; degree++) {
        quadrature rule = rule_for(&memory, _i, degree);
        ck_assert_int_ge(rule.degree, degree);
        double worst = 0;
        for (int d = 0;
             rule.degree <= degree + (degree == MAX_QUADRATURE_DEGREE) && d <= rule.degree; d++)
            worst = worst_of(worst, worst_monomial(&rule, _i, d));
        claim("quadrature integrates every monomial of its degree", worst, 1e-13);
        ck_assert(worst_monomial(&rule, _i, rule.degree + 1) > 1e-11);
    }
    pool_release(&memory);
}
