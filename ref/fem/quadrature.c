#include "fem/quadrature.h"

#include <gsl/gsl_integration.h>

enum { MAX_LINE_POINTS = MAX_QUADRATURE_DEGREE / 2 + 1 };

typedef struct {
    double point[MAX_LINE_POINTS], weight[MAX_LINE_POINTS];
} line_rule;

/* Gauss–Jacobi on [0, 1] with the weight (1 − x)^α: n points are exact to degree 2n − 1. */
static status gauss_jacobi(int n, int alpha, line_rule *line, failure *why)
{
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, n, 0, 1, alpha, 0);
    REQUIRE_MEMORY(rule, why);
    for (int i = 0; i < n; i++) {
        line->point[i] = gsl_integration_fixed_nodes(rule)[i];
        line->weight[i] = gsl_integration_fixed_weights(rule)[i];
    }
    gsl_integration_fixed_free(rule);
    return MHDREF_OK;
}

static status start_rule(pool *memory, int degree, int capacity, quadrature *rule, failure *why)
{
    *rule = (quadrature){.degree = degree};
    ALLOCATE(memory, rule->point, capacity, why);
    ALLOCATE(memory, rule->weight, capacity, why);
    return MHDREF_OK;
}

static void add_point(quadrature *rule, double x, double y, double z, double weight)
{
    rule->point[rule->count] = (vec3){{x, y, z}};
    rule->weight[rule->count++] = weight;
}

/* The cube's product rule under (a, b, c) ↦ (a (1 − b)(1 − c), b (1 − c), c). */
static status collapsed_tetrahedron(pool *memory, int n, quadrature *rule, failure *why)
{
    line_rule line[3];
    for (int axis = 0; axis < 3; axis++)
        TRY(gauss_jacobi(n, axis, line + axis, why));
    TRY(start_rule(memory, 2 * n - 1, n * n * n, rule, why));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++) {
                double a = line[0].point[i], b = line[1].point[j], c = line[2].point[k];
                add_point(rule, a * (1 - b) * (1 - c), b * (1 - c), c,
                          line[0].weight[i] * line[1].weight[j] * line[2].weight[k]);
            }
    return MHDREF_OK;
}

/* The square collapsed onto one vertex has a mirror symmetry, so its mean over the three vertices
 * has them all. */
static status collapsed_triangle(pool *memory, int n, quadrature *rule, failure *why)
{
    line_rule line[2];
    for (int axis = 0; axis < 2; axis++)
        TRY(gauss_jacobi(n, axis, line + axis, why));
    TRY(start_rule(memory, 2 * n - 1, 3 * n * n, rule, why));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double a = line[0].point[i], b = line[1].point[j];
            double lambda[3] = {a * (1 - b), b, (1 - a) * (1 - b)};
            for (int v = 0; v < 3; v++)
                add_point(rule, lambda[v], lambda[(v + 1) % 3], 0,
                          line[0].weight[i] * line[1].weight[j] / 3);
        }
    return MHDREF_OK;
}

static status check_degree(int degree, failure *why)
{
    if (degree < 0 || degree > MAX_QUADRATURE_DEGREE)
        return FAIL(why, MHDREF_BAD_INPUT, "the degree of quadrature must be 0 to %d, not %d",
                    MAX_QUADRATURE_DEGREE, degree);
    return MHDREF_OK;
}

status quadrature_tetrahedron(pool *memory, int degree, quadrature *rule, failure *why)
{
    TRY(check_degree(degree, why));
    return collapsed_tetrahedron(memory, degree / 2 + 1, rule, why);
}

status quadrature_triangle(pool *memory, int degree, quadrature *rule, failure *why)
{
    TRY(check_degree(degree, why));
    return collapsed_triangle(memory, degree / 2 + 1, rule, why);
}
