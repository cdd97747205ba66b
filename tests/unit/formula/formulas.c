/* Formulas and their derivatives, against C's own functions. */
#include "formula/tape.h"
#include "support/random.h"
#include "support/reading.h"
#include "support/trial.h"

static const vec3 NOW = {{0.3, 0.7, 1.1}}, START_AT = {{2, 3, 5}};
#define WHEN 0.25

static double value_of(const char *text)
{
    failure why;
    double value[3];
    const mhd_problem *problem =
        case_of(SMALL_CASE, SET(text_of("initial.velocity=%s, 0, 0", text)));
    assert_ok(field_evaluate(problem->initial_velocity, 1, &NOW, &START_AT, WHEN, value, &why));
    return value[0];
}

TEST(formulas_have_the_values_of_mathematics)
{
    const double x = 0.3, y = 0.7, z = 1.1;
    const struct {
        const char *text;
        double value;
    } rows[] = {{"-x^2", -x * x},
                {"2^3^2", 512},
                {"min(y, z, x) + 2*max(x, z) + pow(x, y)", x + 2 * z + pow(x, y)},
                {"asin(x) + 2*acos(y) + 3*erf(z)", asin(x) + 2 * acos(y) + 3 * erf(z)},
                {"atan2(x, -y)", atan2(x, -y)},
                {"1/2", 0.5},
                {"2**-1", 0.5},
                {"x - y - z", x - y - z},
                {"x/y/z", x / y / z},
                {"1 + 2*3", 7},
                {"--x + +y", x + y},
                {"x0 + 10*y0 + 100*z0 + t", 532.25},
                {"1d-3 + .5E1 + 2.", 7.001},
                {"PI + π", 2 * M_PI},
                {"x² × y³", x * x * y * y * y},
                {"−X", -x},
                {"x^-3", pow(x, -3)},
                {"x^y", pow(x, y)},
                {"x^2.5 + y^0.5 + z^0", pow(x, 2.5) + sqrt(y) + 1},
                {"sqrt(x)^3*sqrt(y)*sqrt(y)", pow(x, 1.5) * y},
                {"sin(x) + cos(x)*tan(y)", sin(x) + cos(x) * tan(y)},
                {"exp(x)*log(y)/sqrt(z)", exp(x) * log(y) / sqrt(z)},
                {"tanh(x) + 2*sinh(y) + 3*cosh(z)", tanh(x) + 2 * sinh(y) + 3 * cosh(z)},
                {"atan(z) + abs(x - y)", atan(z) + y - x},
                {"if(x < 0.3, 1, 2) + if(x <= 0.3, 10, 20)", 12},
                {"if(y > 0.7, 1, 2) + if(y >= 0.7, 10, 20)", 12},
                {"if(x < 1, x, log(-x))", x},
                {"if(1 < 2, y, z) + if(2 < 1, y, z) + if(x < y, 4, 4)", y + z + 4},
                {"(0 - x)*1 + 0*y + 0/z + x/1", 0},
                {"sin(3*t)*x", sin(0.75) * x}};
    for (int i = 0; i < LENGTH(rows); i++)
        claim("values of formulas",
              (value_of(rows[i].text) - rows[i].value) / fmax(1, fabs(rows[i].value)), 1e-15);
}

TEST(derivatives_are_those_of_calculus)
{
    const double y = 0.7;
    const struct {
        const char *text;
        double slope;
    } rows[] = {{"sin(2*y)", 2 * cos(2 * y)},
                {"cos(y^2)", -2 * y * sin(y * y)},
                {"tan(y)", pow(cos(y), -2)},
                {"exp(-y)", -exp(-y)},
                {"log(2 + y)", 1 / (2 + y)},
                {"sqrt(1 + y)", 0.5 / sqrt(1 + y)},
                {"tanh(y)", pow(cosh(y), -2)},
                {"sinh(y)", cosh(y)},
                {"cosh(y)", sinh(y)},
                {"atan(3*y)", 3 / (1 + 9 * y * y)},
                {"abs(y - 2) + 3*abs(y + 1)", 2},
                {"y/(1 + y)", pow(1 + y, -2)},
                {"(1 + y)^1.7", 1.7 * pow(1 + y, 0.7)},
                {"2^y", log(2) * pow(2, y)},
                {"(1 + y)^y", pow(1 + y, y) * (log(1 + y) + y / (1 + y))},
                {"if(t < 9, y^3, y) - y*z", 3 * y * y - 1.1}};
    for (int i = 0; i < LENGTH(rows); i++) {
        failure why;
        double exact[EXACT_COUNT];
        const mhd_problem *problem =
            case_of(SMALL_CASE, SET(text_of("exact.velocity=%s, 0, 0", rows[i].text)));
        assert_ok(field_evaluate(problem->exact, 1, &NOW, &NOW, WHEN, exact, &why));
        claim("derivatives of formulas", exact[EXACT_GRAD_U + 1] / rows[i].slope - 1, 1e-14);
    }
}

TEST(sines_are_those_of_the_c_library)
{
    enum { COUNT = 100 * ROW_GROUP };
    double angle[COUNT], sine[COUNT], cosine[COUNT];
    for (int i = 0; i < COUNT; i++)
        angle[i] = i < 50 ? i * M_PI / 2 : random_number() * pow(10, i % 24 - 8);
    sines_and_cosines(COUNT, angle, sine, cosine);
    for (int i = 0; i < COUNT; i++)
        claim("sines and cosines against the C library",
              fabs(sine[i] - sin(angle[i])) + fabs(cosine[i] - cos(angle[i])), 5e-16);
}

TEST(field_gives_each_of_many_points_its_own_value)
{
    enum { COUNT = 1001 };
    failure why;
    const mhd_problem *problem =
        case_of(SMALL_CASE, SET("initial.velocity=x*t + y0, 4, log(z + 1)"));
    vec3 *points = (vec3 *)random_numbers(3 * COUNT), *values = test_allocate(COUNT, sizeof(vec3));
    for (int time = 0; time < 2; time++) {
        assert_ok(field_evaluate(problem->initial_velocity, COUNT, points, points, time,
                                 (double *)values, &why));
        for (int i = 0; i < COUNT; i++) {
            const double *x = points[i].at;
            assert_close(
                vec3_norm(vec3_sub(values[i], (vec3){{x[0] * time + x[1], 4, log(x[2] + 1)}})), 0,
                1e-15);
        }
    }
    points[700] = (vec3){{0.5, 0, -2}};
    assert_fails(
        field_evaluate(problem->initial_velocity, COUNT, points, points, 0, (double *)values, &why),
        MHDREF_BAD_INPUT, "is not finite at (0.5, 0, -2)");
}

TEST(bad_formulas_are_refused_with_their_cause)
{
    static const char *const ROWS[][2] = {{"2x", "write * for a product"},
                                          {"1,5", "decimal comma"},
                                          {"(1 + x", "closing parenthesis"},
                                          {"1 +", "the formula ends"},
                                          {"sinn(x)", "did you mean \"sin\""},
                                          {"ln(x)", "\"log\""},
                                          {"frobnicate(x)", "there are sin"},
                                          {"rho", "unknown name \"rho\""},
                                          {"if(x, 1, 2)", "must be a comparison"},
                                          {"if(x < 1, 2)", "next argument"},
                                          {"0 < x < 1", "cannot be chained"},
                                          {"if(x == 1, 1, 2)", "conditions have"},
                                          {"1e999", "too large"},
                                          {"1/0", "not finite"},
                                          {"sqrt(-1)", "not finite"},
                                          {"x $ y", "\"$\""}};
    for (int i = 0; i < LENGTH(ROWS); i++) {
        const char *text = text_of(SMALL_CASE "[material]\ndensity = %s\n", ROWS[i][0]);
        assert_refused(text, NULL, ROWS[i][1]);
        assert_refused(text, NULL, "a.ini:8: density: ");
    }
}

TEST(formulas_past_the_limits_are_refused)
{
    assert_refused(
        SMALL_CASE,
        SET(text_of("material.density=%s1%s", repeated("(", 100000), repeated(")", 100000))),
        "nested deeper");
    assert_refused(SMALL_CASE, SET(text_of("material.density=%s", repeated("a", 101))),
                   "longer than the limit");
    assert_refused(SMALL_CASE, SET(text_of("material.density=x%s", repeated("+x", 300000))),
                   "pass the limit");
    assert_close(value_of(text_of("x%s", repeated("+x", 19999))), 6000, 1e-8);
}
