#include "fem/quadrature.h"

#include "fem/quadrature_orbits.h"
#include "linalg/lapack.h"

#include <string.h>

enum { MAX_LINE_POINTS = MAX_QUADRATURE_DEGREE / 2 + 1, LARGEST_ORBIT = 24 };

typedef struct {
    double point[MAX_LINE_POINTS], weight[MAX_LINE_POINTS];
} line_rule;

/* Gauss–Jacobi on [0, 1] with the weight (1 − x)^α: n points are exact to degree 2n − 1. After
 * Golub and Welsch, the points are the eigenvalues of the polynomials' three-term recurrence, and
 * the weights are ∫(1 − x)^α times the squares of the eigenvectors' first entries. GSL has this
 * too, but ends the host's process if it finds no memory. */
static status gauss_jacobi(int n, int alpha, line_rule *line, failure *why)
{
    double beside[MAX_LINE_POINTS], vectors[MAX_LINE_POINTS * MAX_LINE_POINTS],
        work[2 * MAX_LINE_POINTS];
    for (int k = 0; k < n; k++) {
        double s = 2 * k + alpha;
        line->point[k] = alpha ? -alpha * alpha / (s * (s + 2)) : 0;
        beside[k] = 2 * (k + 1) * (k + 1 + alpha) / ((s + 2) * sqrt((s + 1) * (s + 3)));
    }
    int info;
    dstev_("V", &n, line->point, beside, vectors, &n, work, &info, 1);
    for (int i = 0; i < n; i++) {
        line->point[i] = (1 + line->point[i]) / 2;
        line->weight[i] = vectors[i * n] * vectors[i * n] / (alpha + 1);
    }
    return info ? FAIL(why, MHDREF_STOPPED, "LAPACK found no Gauss rule of %d points", n)
                : MHDREF_OK;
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

/* Places count from the pattern's end. */
static int letter_at(orbit_pattern pattern, int place)
{
    return (int)pattern >> 4 * place & 0xf;
}

static void add_orbit(quadrature *rule, const quadrature_orbit *orbit, int vertices)
{
    int uses[4] = {0}, last = letter_at(orbit->pattern, 0);
    for (int v = 0; v < vertices; v++)
        uses[letter_at(orbit->pattern, v)]++;
    double value[4] = {0}, rest = 1;
    for (int letter = 0; letter < last; letter++) {
        value[letter] = orbit->value[letter];
        rest -= uses[letter] * value[letter];
    }
    value[last] = rest / uses[last];
    /* Of all words in four letters, those that use each letter as often as the pattern does. */
    for (int word = 0; word < 1 << 2 * vertices; word++) {
        int used[4] = {0};
        double lambda[4] = {0};
        for (int v = 0; v < vertices; v++) {
            int letter = word >> 2 * v & 3;
            used[letter]++;
            lambda[v] = value[letter];
        }
        if (memcmp(used, uses, sizeof uses) == 0)
            add_point(rule, lambda[1], lambda[2], lambda[3],
                      orbit->weight / (vertices == 4 ? 6 : 2));
    }
}

/* The first rule of a table that reaches the degree. */
static status symmetric_rule(pool *memory, const quadrature_orbit *orbit, int vertices, int degree,
                             quadrature *rule, failure *why)
{
    while (orbit->degree < degree)
        orbit++;
    int count = 0;
    while (orbit[count].degree == orbit->degree)
        count++;
    TRY(start_rule(memory, orbit->degree, LARGEST_ORBIT * count, rule, why));
    for (int i = 0; i < count; i++)
        add_orbit(rule, orbit + i, vertices);
    return MHDREF_OK;
}

static status check_degree(int degree, failure *why)
{
    if (degree < 0 || degree > MAX_QUADRATURE_DEGREE)
        return REFUSE(why, "the degree of quadrature must be 0 to %d, not %d",
                      MAX_QUADRATURE_DEGREE, degree);
    return MHDREF_OK;
}

status quadrature_tetrahedron(pool *memory, int degree, quadrature *rule, failure *why)
{
    TRY(check_degree(degree, why));
    if (degree <= MAX_SYMMETRIC_DEGREE)
        return symmetric_rule(memory, TETRAHEDRON_ORBITS, 4, degree, rule, why);
    return collapsed_tetrahedron(memory, degree / 2 + 1, rule, why);
}

status quadrature_triangle(pool *memory, int degree, quadrature *rule, failure *why)
{
    TRY(check_degree(degree, why));
    if (degree <= MAX_SYMMETRIC_DEGREE)
        return symmetric_rule(memory, TRIANGLE_ORBITS, 3, degree, rule, why);
    return collapsed_triangle(memory, degree / 2 + 1, rule, why);
}
