/* The two Krylov methods and the scaling, each against its theorem. */
#include "linalg/equilibrate.h"
#include "linalg/fgmres.h"
#include "linalg/sparse.h"
#include "support/random.h"
#include "support/trial.h"
#include "unit/linalg/saddle_point.h"

enum { SIZE = 60 };

/* A diagonal matrix with `context` distinct eigenvalues, of both signs. */
static void multiply(void *context, const double *x, double *product)
{
    for (int i = 0; i < SIZE; i++)
        product[i] = (i % *(int *)context - 1.4) * x[i];
}

static void halve(void *context, double *x)
{
    (void)context;
    for (int i = 0; i < SIZE; i++)
        x[i] /= 2;
}

TEST_EACH(gmres_ends_with_the_minimal_polynomial_and_tells_its_true_residual, 1, 6)
{
    failure why;
    int eigenvalues = _i < 6 ? _i : SIZE;
    fgmres solver = {SIZE, multiply, halve, .context = &eigenvalues};
    double *b = random_numbers(SIZE), allowed[SIZE], x[SIZE], product[SIZE], first = 0, left = 0;
    for (int i = 0; i < SIZE; i++)
        allowed[i] = 1e-10 * (1 + i % 7);
    assert_ok(fgmres_prepare(&solver, test_memory(), &why));
    fgmres_result result = fgmres_solve(&solver, b, allowed, x);
    multiply(&eigenvalues, x, product);
    for (int i = 0; i < SIZE; i++) {
        first = hypot(first, b[i] / allowed[i]);
        left = hypot(left, (b[i] - product[i]) / allowed[i]);
    }
    ck_assert_int_eq(result.steps, _i < 6 ? _i : FGMRES_STEPS);
    claim("the residuals that GMRES reports",
          hypot(result.first_residual - first, result.residual - left) / first, ROUND_OFF);
}

/* The mass matrix (1, 4, 1) of linear elements, with unknowns in units from 1e-6 to 1e6. */
TEST_EACH(conjugate_gradients_reach_round_off_in_any_units_from_any_guess, -1, 1)
{
    failure why;
    size_t start[SIZE + 1] = {0};
    int column[3 * SIZE];
    double value[3 * SIZE], unit[SIZE], exact[SIZE], b[SIZE], x[SIZE];
    for (int i = 0; i < SIZE; i++) {
        unit[i] = pow(1e6, random_number());
        exact[i] = pow(1e20, _i) * random_number() / unit[i];
        x[i] = pow(1e20, _i) * random_number() / unit[i];
    }
    for (int i = 0; i < SIZE; i++) {
        start[i + 1] = start[i];
        for (int j = i > 0 ? i - 1 : 0; j <= i + 1 && j < SIZE; j++) {
            column[start[i + 1]] = j;
            value[start[i + 1]++] = unit[i] * (i == j ? 4 : 1) * unit[j];
        }
    }
    sparse_matrix mass = {
        .rows = SIZE, .columns = SIZE, .start = start, .column = column, .value = value};
    sparse_multiply(&mass, exact, b);
    bool solved;
    assert_ok(conjugate_gradients(&mass, b, x, &solved, &why));
    ck_assert(solved);
    for (int i = 0; i < SIZE; i++)
        claim("the error of conjugate gradients", (x[i] - exact[i]) * unit[i] / pow(1e20, _i),
              1e-13);
}

/* A constraint's pivot is minus the product of its row and its column among the earlier kinds. */
TEST(scaling_makes_each_expected_pivot_one_and_pins_the_largest)
{
    const saddle_point *problem =
        saddle_point_create((saddle_plan){3, true, true, .coupling = 1, .contrast = 100});
    const sparse_matrix *a = &problem->system.matrix;
    double *room = test_allocate(5 * (size_t)a->rows, sizeof *room), *row = room,
           *column = row + a->rows;
    scaled_matrix scaled = {a, column + a->rows, column + 2 * a->rows, .pin = column + 3 * a->rows};
    equilibrate(&scaled, &problem->system);
    int definite = problem->kind_start[POTENTIAL_KIND], pins = 0;
    ck_assert_int_eq(scaled.definite_count, definite);
    for (int i = 0; i < a->rows; i++)
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++) {
            int j = a->column[e];
            double entry = scaled_entry(&scaled, i, e);
            if (i == j && i < definite)
                assert_close(fabs(entry), 1, ROUND_OFF);
            row[i] += j < definite ? entry * entry : 0;
            column[j] += i < definite ? entry * entry : 0;
        }
    double rows = 0, columns = 0, least = INFINITY, pinned = NAN;
    for (int i = definite; i < problem->kind_start[WALL_KIND]; i++) {
        claim("a scaled constraint's expected pivot", row[i] * column[i] - 1, ROUND_OFF);
        rows += row[i];
        columns += column[i];
    }
    for (int m = 0; m < problem->mean.count; m++) {
        int i = problem->mean.unknown[m];
        least = fmin(least, scaled.row_scale[i] * scaled.column_scale[i]);
        pins += scaled.pin[i] != 0;
        pinned = scaled.pin[i] != 0 ? scaled.row_scale[i] * scaled.column_scale[i] : pinned;
    }
    assert_close(log(rows / columns), 0, log(2));
    ck_assert(pins == 1 && pinned == least);
}
