/* The profile ρ′ that gravity takes out of a liquid's density, as a function of ψ = g·x: when there
 * is one, its integral, and its slope. Gravity is 5 along −z, so ψ = −5Z. */
#include "beyond/gravity/gravity.h"
#include "support/brick.h"

/* The lower cells are 0.1 high, and the upper ones 0.3. */
#define GRADED "mesh.warp=x, y, z + abs(Z)/2 - 0.1"

static const stratification *layers_of(const char *const *settings)
{
    failure why;
    trial *t =
        TRIAL(BRICK, SET("physics.gravity=0, 0, -5"), settings, .options.without_guards = true);
    mesh_element on;
    stratification *found;
    assert_ok(element_create(&on, test_memory(), &t->run.discrete, t->problem.quadrature_degree, 1,
                             &why));
    assert_ok(stratification_find(&found, test_memory(), &on, 0,
                                  mean_density(on.discrete->problem, 0),
                                  gravity_of(on.discrete->problem)->g, &why));
    return found;
}

static vec3 at_height(double z)
{
    return vec3_add(brick.centre, (vec3){{0.1, -0.2, z}});
}

/* ρ′ around a particle that has come from one height to another. */
static double around(const stratification *layers, double density, double from, double to)
{
    return stratification_around(layers, &(quadrature_point){.start = at_height(from),
                                                             .position = at_height(to),
                                                             .density = density / 1.25,
                                                             .jacobian = 1.25});
}

/* ρ = 3 + Z² − 2Z has the mean 3 + h²/12. */
TEST(smooth_profile_has_its_integral_and_its_slope_and_is_constant_beyond_its_ends)
{
    const stratification *layers = layers_of(SET("material.density=3 + Z^2 - 2*Z"));
    double offset = brick.z * brick.z / 12, level = stratification_head(layers, at_height(0));
    for (int i = -3; i <= 3; i++) {
        double z = 0.061 * i, excess = z * z - 2 * z - offset;
        claim("the head of a smooth stratification",
              stratification_head(layers, at_height(z)) - level +
                  5 * (z * z * z / 3 - z * z - offset * z),
              ROUND_OFF);
        assert_close(stratification_slope(layers, at_height(z)), (2 * z - 2) / -5, 1e-9);
        assert_close(around(layers, 3 + 0.01 - 0.2, 0.1, z), excess, ROUND_OFF);
    }
    assert_close(around(layers, 3, 0, 0.3), 0.04 - 0.4 - offset, 1e-8);
    assert_close(around(layers, 3, 0, -0.3), 0.04 + 0.4 - offset, 1e-8);
}

/* ∫ of the hat with the half-width 1 and the area 1. */
static double ramp(double s)
{
    return s < -1 ? 0 : s < 0 ? (1 + s) * (1 + s) / 2 : 1 - ramp(-s - 1e-300);
}

/* The midpoint rule takes the kinks of the hat in pieces of an eighth of its width. */
TEST_EACH(jump_is_spread_as_a_hat_over_the_height_of_its_cells, 0, 1)
{
    double jump = _i ? 0.04 : -0.15, h = _i ? 0.3 : 0.1;
    const stratification *layers =
        layers_of(SET(GRADED, text_of("material.density=if(Z < %g, 3, 2)", jump)));
    double first = around(layers, 3, jump - 0.3 * h, jump - 0.3 * h);
    for (int i = -2; i <= 6; i++) {
        double s = 0.23 * i, z = jump + s * h;
        claim("the slope of a jump in the density, as a hat",
              stratification_slope(layers, at_height(z)) * 5 * h - fmax(0, 1 - fabs(s)), 1e-10);
        assert_close(around(layers, 3, jump - 0.3 * h, z) - first, ramp(-0.3) - ramp(s), 1.0 / 170);
    }
}

/* ±tanh(aZ) crosses its range of 2 within half a cell if a h = 4. */
TEST_EACH(layer_is_spread_once_it_is_thinner_than_half_a_cell, 0, 3)
{
    double h = brick.z / 3, a = 4 / h * (_i % 2 ? 1.01 : 0.99), half_jump = _i / 2 ? -0.5 : 0.5;
    const stratification *layers =
        layers_of(SET(with_a(a), "mesh.cells=2 2 3",
                      text_of("material.density=3 - (%g)*tanh(a*(Z - 0.001))", half_jump)));
    double slope = _i % 2 ? 2 * log(cosh(a * h)) / (a * h * h) : a;
    assert_close(stratification_slope(layers, at_height(0.001)) / (half_jump * slope / 5), 1, 1e-4);
}

/* The variances of aX and of Z are as (0.6 a)² to 0.4². */
TEST_EACH(profile_must_hold_three_quarters_of_the_variance, 0, 1)
{
    double limit = brick.z / brick.x / sqrt(3);
    const char *const *tilted =
        SET(with_a(limit * (_i ? 1.001 : 0.999)), "material.density=3 - Z + a*X");
    ck_assert((layers_of(tilted) == NULL) == _i);
}

/* The jump is 4, and the density is off its profile by a·0.3 at the ends of the box. */
TEST_EACH(steep_layer_on_a_moving_mesh_must_be_level_to_a_millionth, 0, 3)
{
    double limit = 4e-6 / (brick.x / 2);
    const char *const *tilted =
        SET(with_a(limit * (_i % 2 ? 1.01 : 0.99)), "material.density=if(Z < 0.03, 7, 3) + a*X",
            _i / 2 ? "scheme.motion=lagrangian" : NULL);
    ck_assert((layers_of(tilted) == NULL) == (_i == 3));
}

/* It is a hundredth of the box's height, and lies between the points of any one rule. */
TEST(thin_layer_has_its_whole_weight_in_the_head)
{
    const stratification *layers =
        layers_of(SET("material.density=3 - 2*Z + 0.3*(abs(Z - 0.0731) < 0.002)"));
    double head[3];
    for (int i = 0; i < 3; i++)
        head[i] = stratification_head(layers, at_height(0.1 * (i - 1)));
    claim("the head across a thin layer",
          head[0] - 2 * head[1] + head[2] + 5 * (0.3 * 0.004 - 2 * 0.01), ROUND_OFF);
}
