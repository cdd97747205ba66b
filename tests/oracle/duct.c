#include "oracle/exact/exact.h"
#include "support/harness.h"

#include <gsl/gsl_integration.h>

static const double CONDUCTANCE[] = {0, 0.01, INFINITY};

/* Shercliff's and Hunt's series for the flow rate, to seven digits. */
TEST_EACH(duct_flow_rates_are_the_tabulated_ones, 0, 2)
{
    const double hartmann[] = {0, 10, 100, 500, 5000, 15000};
    const double rate[3][6] = {
        {0.5623081, 2.607848e-1, 3.621760e-2, 7.679892e-3, 7.902124e-4, 2.647959e-4},
        {0.5623081, 2.453557e-1, 1.930959e-2, 1.405351e-3, 1.907361e-5, 2.425047e-6},
        {0.5623081, 6.299048e-2, 1.561100e-3, 1.224101e-4, 3.541484e-6, 6.687697e-7}};
    for (int i = 0; i < LENGTH(hartmann); i++)
        assert_close(duct_flow_rate((duct){hartmann[i], CONDUCTANCE[_i], 0}) / rate[_i][i], 1,
                     5e-7);
}

/* By central differences, whose error of 1e-6 of the terms sets the tolerance. */
TEST_EACH(duct_fields_solve_the_equations, 0, 8)
{
    duct flow = {(const double[]){0, 3, 20}[_i / 3], CONDUCTANCE[_i % 3], 0};
    const double h = 1e-4, points[][2] = {{0.3, -0.4}, {-0.95, 0.2}, {0.1, 0.97}, {-0.9, -0.9}};
    for (int i = 0; i < LENGTH(points); i++) {
        double x = points[i][0], y = points[i][1];
        duct_values at = duct_at(flow, x, y), east = duct_at(flow, x + h, y),
                    west = duct_at(flow, x - h, y), north = duct_at(flow, x, y + h),
                    south = duct_at(flow, x, y - h);
        double laplacian =
            (east.u.at[2] + west.u.at[2] + north.u.at[2] + south.u.at[2] - 4 * at.u.at[2]) / h / h;
        assert_close(laplacian + flow.hartmann * flow.hartmann * at.j.at[0], -1, 1e-5);
        assert_close(at.j.at[0] + (east.phi - west.phi) / (2 * h) + at.u.at[2], 0, 1e-7);
        assert_close(at.j.at[1] + (north.phi - south.phi) / (2 * h), 0, 1e-7);
        assert_close((east.j.at[0] - west.j.at[0] + north.j.at[1] - south.j.at[1]) / (2 * h), 0,
                     1e-6);
    }
}

TEST_EACH(duct_fields_meet_the_walls, 0, 5)
{
    duct flow = {_i / 3 ? 1e5 : 7, CONDUCTANCE[_i % 3], 0};
    double speed = duct_flow_rate(flow), h = 1e-5;
    duct_values side = duct_at(flow, -1, 0.4), top = duct_at(flow, 0.6, 1);
    assert_close(side.u.at[2] / speed, 0, ROUND_OFF);
    assert_close(side.j.at[0] / speed, 0, ROUND_OFF);
    assert_close(top.u.at[2] / speed, 0, ROUND_OFF);
    if (isinf(flow.conductance)) {
        assert_close(top.phi / speed, 0, 1e-10);
    } else { /* what enters a thin wall flows on inside it: Jy = c ∂Jx/∂x */
        double slope = (duct_at(flow, 0.6 + h, 1).j.at[0] - duct_at(flow, 0.6 - h, 1).j.at[0]) / 2;
        assert_close((top.j.at[1] - flow.conductance * slope / h) / speed, 0, 1e-7);
    }
    ck_assert(isfinite(duct_at(flow, 1, -1).j.at[1]));
    ck_assert(isnan(duct_at(flow, 1.001, 0).u.at[2]));
}

/* Gauss's rule in log(1 − x) and log(1 − y) resolves the boundary layers. */
static void assert_velocity_adds_up(duct flow, int count)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(count);
    double sum = 0;
    for (int i = 0; i < count * count; i++) {
        double s, t, ds, dt;
        gsl_integration_glfixed_point(log(3e-4 / sqrt(flow.hartmann)), 0, (size_t)(i / count), &s,
                                      &ds, rule);
        gsl_integration_glfixed_point(log(1e-2 / flow.hartmann), 0, (size_t)(i % count), &t, &dt,
                                      rule);
        sum += 4 * exp(s + t) * ds * dt * duct_at(flow, 1 - exp(s), 1 - exp(t)).u.at[2];
    }
    gsl_integration_glfixed_table_free(rule);
    assert_close(sum / duct_flow_rate(flow), 1, 1e-4);
}

TEST_EACH(duct_velocity_adds_up_to_the_flow_rate, 0, 2)
{
    assert_velocity_adds_up((duct){30, CONDUCTANCE[_i], 0}, 20);
    ck_assert(isfinite(duct_at((duct){1e5, CONDUCTANCE[_i], 0}, 0.999, 0.99999).u.at[2]));
}

LONG_TEST_EACH(duct_velocity_adds_up_to_the_flow_rate_at_hartmann_1e5, 0, 2)
{
    assert_velocity_adds_up((duct){1e5, CONDUCTANCE[_i], 0}, 56);
}

TEST(duct_refuses_numbers_out_of_range)
{
    failure why;
    assert_ok(duct_check((duct){1e5, INFINITY, 0}, &why));
    assert_fails(duct_check((duct){-1, 0, 0}, &why), MHDREF_BAD_INPUT, "Hartmann");
    assert_fails(duct_check((duct){1e7, 0, 0}, &why), MHDREF_BAD_INPUT, "Hartmann");
    assert_fails(duct_check((duct){1, NAN, 0}, &why), MHDREF_BAD_INPUT, "conductance");
}

TEST(duct_with_thick_walls_has_the_flow_rate_of_sloan_and_smith)
{
    assert_close(duct_flow_rate((duct){100, 0.1, 0.1}) / 4.931841e-3, 1, 2e-7);
    assert_close(duct_flow_rate((duct){100, 0.1, 1e-7}) / duct_flow_rate((duct){100, 0.1, 0}), 1,
                 1e-9);
    assert_velocity_adds_up((duct){30, 0.5, 0.5}, 20);
    failure why;
    assert_fails(duct_check((duct){1, 1, -1}, &why), MHDREF_BAD_INPUT, "thickness");
    assert_fails(duct_check((duct){1, 0, 1}, &why), MHDREF_BAD_INPUT, "needs its conductance");
}

TEST(duct_takes_a_rounded_point_as_on_the_wall)
{
    duct flow = {20, 0.1, 0};
    ck_assert(duct_at(flow, 1.0000000001, 0).phi == duct_at(flow, 1, 0).phi);
    ck_assert(isnan(duct_at(flow, 0, -1.00001).phi));
}
