/* Interval arithmetic encloses a formula's values, and closes in on them. */
#include "support/random.h"
#include "support/reading.h"

static const char *const FORMULAS[] = {
    "sin(9*x)*cos(7*y + t)",        "tan(3*x) + 1/y",
    "abs(x - y)^1.5 - cosh(4*z)",   "atan2(y, x)",
    "sqrt(abs(x))*log(abs(y))",     "if(x*y < z, exp(x0), min(y0, t))",
    "asin(x/2) - acos(y/2)*erf(z)", "max(x, -y)^3/(1 + z^2) + tanh(30*x)*atan(y)*sinh(z)"};

TEST_EACH(bounds_enclose_a_formula_and_shrink_with_the_box, 0, LENGTH(FORMULAS) - 1)
{
    failure why;
    const field *f =
        case_of(SMALL_CASE,
                (const char *[]){text_of("initial.velocity=%s, 0, 0", FORMULAS[_i]), NULL})
            ->initial_velocity;
    value_range *room = test_allocate((size_t)field_bounds_room(f), sizeof *room), box[3],
                bounds[3];
    for (int trial = 0; trial < 200; trial++) {
        vec3 centre = random_vec3();
        double radius = trial % 2 ? 0.5 : 1e-9, value[3];
        for (int c = 0; c < 3; c++)
            box[c] = (value_range){centre.at[c] - radius, centre.at[c] + radius};
        field_bounds(f, box, box, 0.3, room, bounds);
        for (int i = 0; i < 20; i++) {
            vec3 x = vec3_add_scaled(centre, radius, random_vec3());
            assert_ok(field_evaluate(f, 1, &x, &x, 0.3, value, &why));
            double slack = ROUND_OFF * (1 + fabs(*value));
            ck_assert(bounds->low - slack <= *value && *value <= bounds->high + slack);
        }
        ck_assert(trial % 2 || bounds->high - bounds->low < 1e-6 * (1 + *value * *value));
    }
}
