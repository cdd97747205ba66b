/* Each rule is exact to its degree, has positive weights, and has the symmetry of its cell. */
#include "fem/quadrature.h"
#include "fem/quadrature_orbits.h"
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
        for (int d = 0; d <= rule.degree; d++)
            worst = worst_of(worst, worst_monomial(&rule, _i, d));
        claim("quadrature integrates every monomial of its degree", worst, 1e-13);
        ck_assert(worst_monomial(&rule, _i, rule.degree + 1) > 1e-11);
        degree = rule.degree;
    }
    pool_release(&memory);
}

TEST_EACH(quadrature_has_positive_weights_well_inside, 2, 3)
{
    pool memory = {0};
    for (int degree = 0; degree <= MAX_QUADRATURE_DEGREE; degree++) {
        quadrature rule = rule_for(&memory, _i, degree);
        int faults = 0;
        for (int q = 0; q < rule.count; q++) {
            const double *x = rule.point[q].at, margin = 1e-7;
            faults += !(rule.weight[q] > 0 && x[0] > margin && x[1] > margin &&
                        (_i == 3 ? x[2] > margin : x[2] == 0) && x[0] + x[1] + x[2] < 1 - margin);
        }
        ck_assert_int_eq(faults, 0);
    }
    pool_release(&memory);
}

/* The integral of a function that no rule gets right, with vertex 0 and another swapped. These
 * swaps generate all permutations. */
static double rough_integral(const quadrature *rule, int other)
{
    double sum = 0;
    for (int q = 0; q < rule->count; q++) {
        vec3 x = rule->point[q];
        if (other)
            x.at[other - 1] = 1 - x.at[0] - x.at[1] - x.at[2];
        sum += rule->weight[q] * fabs(x.at[0] + 0.6 * x.at[1] + 0.3 * x.at[2] - 0.4);
    }
    return sum;
}

TEST_EACH(quadrature_ignores_the_order_of_the_vertices, 2, 3)
{
    pool memory = {0};
    int highest = _i == 3 ? MAX_SYMMETRIC_DEGREE : MAX_QUADRATURE_DEGREE;
    for (int degree = 0; degree <= highest; degree++) {
        quadrature rule = rule_for(&memory, _i, degree);
        for (int other = 1; other <= _i; other++)
            claim("quadrature does not depend on the order of the vertices",
                  rough_integral(&rule, other) / rough_integral(&rule, 0) - 1, 1e-14);
    }
    pool_release(&memory);
}

TEST(quadrature_has_the_published_numbers_of_points)
{
    pool memory = {0};
    static const int points[][2] = {{5, 14}, {7, 35}, {8, 46}, {10, 81}, {13, 145}, {16, 248}};
    for (int i = 0; i < LENGTH(points); i++)
        ck_assert_int_eq(rule_for(&memory, 3, points[i][0]).count, points[i][1]);
    pool_release(&memory);
}

TEST(quadrature_refuses_a_degree_out_of_range)
{
    failure why;
    pool memory = {0};
    quadrature rule;
    assert_fails(quadrature_tetrahedron(&memory, 31, &rule, &why), MHDREF_BAD_INPUT, "0 to 30");
    assert_fails(quadrature_triangle(&memory, -1, &rule, &why), MHDREF_BAD_INPUT, "not -1");
}
