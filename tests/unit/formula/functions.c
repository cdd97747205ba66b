/* The functions that a definition can hide, and the causes of values that are not finite. */
#include "formula/tape.h"
#include "support/command.h"
#include "support/reading.h"
#include "support/trial.h"

static status evaluate(const char *text, double *value, failure *why)
{
    const vec3 at = {{0.3, 0.8, 1.1}};
    const mhd_problem *problem = case_of(text_of("[define]\nmax = 4\n%s", SMALL_CASE),
                                         SET(text_of("initial.velocity=%s, 0, 0", text)));
    return field_evaluate(problem->initial_velocity, 1, &at, &at, 0.25, value, why);
}

TEST(functions_give_way_to_definitions_and_name_their_faults)
{
    failure why;
    double value[3];
    assert_ok(evaluate("max*x", value, &why));
    ck_assert_double_eq(value[0], 4 * 0.3);
    static const char *const ROWS[][2] = {
        {"cosh(1000*y)/cosh(1000)", "cosh(800) overflowed"},
        {"x*exp(1000)", "exp(1000) overflowed"},
        {"if(x > 1, log(-x), 2*cos(asin(z)))", "asin(1.1) is outside"},
        {"min(x, sqrt(-t))", "sqrt(-0.25) is outside"},
        {"1/(x - 0.3)", "division by zero"}};
    for (int r = 0; r < LENGTH(ROWS); r++)
        assert_fails(evaluate(ROWS[r][0], value, &why), MHDREF_BAD_INPUT, ROWS[r][1]);
}

TEST(place_or_time_that_is_not_finite_is_named)
{
    failure why;
    double value[3];
    const field *velocity = case_of(SMALL_CASE, SET("initial.velocity=z, t, 0"))->initial_velocity;
    const vec3 near = {{0}}, far = {{0, 0, NAN}};
    assert_fails(field_evaluate(velocity, 1, &far, &far, 0, value, &why), MHDREF_BAD_INPUT,
                 "itself has overflowed");
    assert_fails(field_evaluate(velocity, 1, &near, &near, INFINITY, value, &why), MHDREF_BAD_INPUT,
                 "itself has overflowed");
}

/* First and second derivatives, against central differences of step h, which are off by O(h²). */
TEST(functions_have_their_derivatives)
{
    for (operation op = OP_ASIN; op <= OP_MAX; op++) {
        pool memory = {0};
        formula_graph graph;
        failure why;
        assert_ok(graph_start(&graph, &memory, &why));
        formula f[3], square = formula_join(&graph, POSITION, OP_MULTIPLY, POSITION);
        f[0] = formula_join(&graph, square, op,
                            operand_count(op) == 2 ? formula_call(&graph, OP_COS, POSITION) : ZERO);
        for (int i = 0; i < 2; i++)
            formula_derive(&graph, f + i, 1, POSITION, f + i + 1);
        const field *all;
        assert_ok(field_compile(&graph, f, 3, "f", &all, &why));
        const double h = 1e-5;
        const vec3 at[3] = {{{0.6 - h}}, {{0.6}}, {{0.6 + h}}};
        double value[9];
        assert_ok(field_evaluate(all, 3, at, at, 0, value, &why));
        for (int i = 0; i < 2; i++)
            ck_assert_double_eq_tol((value[6 + i] - value[i]) / (2 * h), value[4 + i], 100 * h * h);
        pool_release(&memory);
    }
}
