/* The ready cases that use gravity, tension and ale together, against what is known of them: rest,
 * Laplace's law, rates, and waves. Each model alone has files of its own name. */
#include "run/regions.h"
#include "support/command.h"
#include "support/studies.h"

#include <complex.h>

#define LEVEL "tests/data/cases/level-liquids.ini"
#define SURFACES "cases/moving-surfaces.ini"
#define FREE_GAINSN                                                                                \
    "boundary zmax.flow=traction", "material metal.density=6360", "material bath.density=6360"

static const char *const MOTIONS[] = {"scheme.motion=lagrangian", "scheme.motion=ale"};

TEST_EACH(level_liquids_with_a_tension_stay_at_rest, 0, 1)
{
    trial *t = trial_finish(
        TRIAL(LEVEL, .settings = SET(MOTIONS[_i], "interface metal bath.tension=0.5")));
    claim("two level liquids stay at rest, in m/s", greatest_speed(t), 1e-13);
    assert_close(trial_at(t, (vec3){{0.03, 0.06, 0.03}}).p, 9.81 * (2300 * 0.02 - 200 * 0.05 / 4),
                 1e-6);
    t = trial_finish(TRIAL(LEVEL, .settings = SET(MOTIONS[_i], FREE_GAINSN, "scheme.dt=0.01")));
    claim("GaInSn under a free surface stays at rest, in m/s", greatest_speed(t), 1e-13);
}

/* An outlet bears the head, and a jump in that would drive the liquids through it. */
TEST(head_is_continuous_across_an_interface_that_has_risen)
{
    trial *t = trial_finish(TRIAL(
        LEVEL, .settings = SET("scheme.motion=ale", "mesh.warp=", "boundary.flow=slip",
                               "boundary zmin.flow=velocity", "boundary zmin.velocity=0, 0, 0.01",
                               "initial.velocity=0, 0, 0.01", "boundary zmax.flow=traction",
                               "scheme.dt=0.01", "scheme.end=0.1")));
    int cell[2] = {t->problem.grid.region[0].member[0], t->problem.grid.region[1].member[0]};
    vec3 x = trial_at(t, (vec3){{0.03, 0.04, 0.05}}).position;
    claim_at_least("the interface has risen, in m", x.at[2] - 0.05, 9e-4);
    assert_close(simulation_known_pressure(&t->run, cell[0], x),
                 simulation_known_pressure(&t->run, cell[1], x), 1e-6);
}

/* In cells of 2 m, whose waves allow long steps: a warped box, and a round one from Gmsh. */
LONG_TEST_EACH(level_liquids_stay_at_rest_for_100_seconds, 0, 7)
{
    const char *shape =
        _i & 2 ? "mesh.file=../meshes/layers.msh"
               : "mesh.warp=20*x + 0.1*sin(pi*x/0.1)*cos(30*y + 20*z), 20*y + "
                 "0.1*sin(pi*y/0.1)*cos(30*x + 20*z), 12*z + 0.04*sin(2*pi*z/0.1)*cos(30*x + 20*y)";
    const char *const *liquids = _i & 4 ? SET(FREE_GAINSN, "scheme.dt=0.1") : SET("scheme.dt=0.5");
    trial *t = TRIAL(
        LEVEL,
        .settings = SET(MOTIONS[_i & 1], "scheme.end=100", "mesh.warp=", shape,
                        "region metal.where=z < 0.6", "region bath.where=z > 0.6",
                        _i & 2 ? "mesh.box=" : "mesh.file=", _i & 2 ? "mesh.cells=" : "mesh.file="),
        .more = liquids);
    double speed = 0;
    while (trial_step(t))
        speed = worst_of(speed, greatest_speed(t));
    claim("level liquids stay at rest for 100 s, in m/s", speed, 1e-9);
}

/* The viscous loss is 2ν‖D(u)‖², and grad-div's. */
TEST_EACH(drop_has_laplaces_pressure_and_its_flow_falls_with_the_mesh, 1, 2)
{
    double flow[2], error = 0;
    for (int fine = 0; fine < 2; fine++) {
        trial *t = trial_finish(TRIAL(
            "cases/drop.ini", .order = _i,
            .settings = SET(fine ? "mesh.cells=4 4 4" : "mesh.cells=2 2 2", "scheme.dt=1e-3",
                            "scheme.end=1e-3", "material.viscosity=100", "scheme.motion=frozen")));
        flow[fine] = sqrt(t->run.ledger.viscous);
        error = trial_at(t, (vec3){{5e-4, 6e-4, 7e-4}}).p / 533 - 1;
        assert_close(t->run.ledger.surface / (0.533 * M_PI / 2 * 4e-6), 1, 2e-3);
    }
    claim("a drop has Laplace's pressure", error, 1e-3);
    claim_at_least("its spurious flow falls in H1, order less k", log2(flow[0] / flow[1]) - _i, 0);
}

TEST(rates_in_space_with_moving_surfaces)
{
    claim_rates("gravity, tension and ale", run_study(SURFACES, 1, STUDY_CELLS, LEVELS(2, 4), NULL),
                COARSE_SLACK);
}

LONG_TEST_EACH(rates_of_higher_orders_with_moving_surfaces, 2, 3)
{
    claim_rates("gravity, tension and ale",
                run_study(SURFACES, _i, STUDY_CELLS, LEVELS(2, 4),
                          SET("scheme.dt=1e-3", "scheme.end=2e-3")),
                COARSE_SLACK);
}

LONG_TEST(rates_in_space_after_the_surfaces_have_moved_far)
{
    claim_rates("ale, after the surfaces have moved far",
                run_study(SURFACES, 1, STUDY_CELLS, LEVELS(2, 4),
                          SET("scheme.dt=0.0125", "scheme.end=0.3")),
                COARSE_SLACK);
}

TEST_EACH(second_order_in_time_with_moving_surfaces, 0, 1)
{
    const case_study *result =
        run_study(SURFACES, 1, STUDY_STEPS, LEVELS(8, 16, 32),
                  SET("mesh.cells=1 1 2", "scheme.end=0.4", "scheme.dt=0.1", MOTIONS[_i]));
    for (int m = 0; m < ERROR_COUNT; m++)
        claim_at_least("rate in time with moving surfaces", finest_rate(result, m),
                       2 - COARSE_SLACK);
}

/* How far the first region's centre x + iy moves in each of four intervals of `stride` steps,
 * once BDF2 has forgotten its start. */
static void follow_centre(trial *t, int stride, double complex shift[4])
{
    failure why;
    region_measures before[2], after[2];
    while (t->run.now->step < 5)
        trial_step(t);
    for (int i = 0; i < 4; i++) {
        assert_ok(regions_measure(&t->run.discrete, t->run.now, before, &why));
        for (int step = 0; step < stride; step++)
            ck_assert(trial_step(t));
        assert_ok(regions_measure(&t->run.discrete, t->run.now, after, &why));
        vec3 moved = vec3_sub(after->centre, before->centre);
        shift[i] = moved.at[0] + I * moved.at[1];
    }
}

/* Prony's method: the two s with which four values, `interval` apart, are a sum of exp(s t). The
 * one of greater frequency comes first. */
static void find_exponents(const double complex z[4], double interval, double complex s[2])
{
    double complex determinant = z[1] * z[1] - z[0] * z[2];
    double complex sum = (z[1] * z[2] - z[0] * z[3]) / determinant;
    double complex root = csqrt(sum * sum - 4 * (z[2] * z[2] - z[1] * z[3]) / determinant);
    bool swap = carg(sum + root) < carg(sum - root);
    s[swap] = clog((sum + root) / 2) / interval;
    s[!swap] = clog((sum - root) / 2) / interval;
}

/* The root of s² + g q tanh(q h) = 0, with q = κ√(s/(s + σB²/ρ)). */
static double complex sloshing_theory(void)
{
    double complex s = 17 * I;
    for (int i = 0; i < 50; i++) {
        double complex q = M_PI / 0.1 * csqrt(s / (s + 3.3e6 * 0.08 * 0.08 / 6360));
        s = I * csqrt(9.81 * q * ctanh(q * 0.05));
    }
    return s;
}

static void claim_sloshing(trial *t, int stride, double tolerance)
{
    double complex shift[4], s[2];
    follow_centre(t, stride, shift);
    find_exponents(shift, stride * t->problem.dt, s);
    claim(text_of("sloshing has the frequency and damping of theory, to %g", tolerance),
          worst_of(fabs(cimag(s[0]) / cimag(sloshing_theory()) - 1),
                   fabs(creal(s[0]) / creal(sloshing_theory()) - 1)),
          tolerance);
}

TEST(coarse_sloshing_is_near_linear_theory)
{
    claim_sloshing(
        TRIAL("cases/sloshing.ini", .settings = SET("mesh.cells=2 1 1", "scheme.dt=0.01")), 9,
        0.01);
}

LONG_TEST_EACH(sloshing_meets_linear_theory, 0, 1)
{
    claim_sloshing(TRIAL("cases/sloshing.ini", .settings = SET(MOTIONS[_i])), 25, 0.005);
}

/* Prosperetti's amplitude at ωt = 1. The report follows it further. */
TEST(capillary_wave_starts_as_prosperetti_found)
{
    failure why;
    region_measures first[2], last[2];
    trial *t =
        TRIAL("cases/capillary-wave.ini",
              .settings = SET("mesh.cells=1 1 4", "scheme.dt=0.1/omega", "scheme.end=1/omega"));
    assert_ok(regions_measure(&t->run.discrete, t->run.now, first, &why));
    trial_finish(t);
    assert_ok(regions_measure(&t->run.discrete, t->run.now, last, &why));
    claim("a coarse capillary wave has Prosperetti's amplitude",
          last->centre.at[0] / first->centre.at[0] - 0.607383, 0.005);
}

/* With M = Σρ/h, shallow-water theory has ω = (π/L)√(Δρ g/M). The two senses of rotation grow and
 * decay by 4JB/(π² h₁h₂ M ω), beside a damping that they share. */
LONG_TEST_EACH(metal_pad_rolls_above_a_threshold_in_the_sense_of_the_field, 0, 2)
{
    double tesla = (double[]){1e-3, -1e-3, 5e-5}[_i], inertia = 2100 / 0.05 + 2300 / 0.25;
    double omega = M_PI / 2 * sqrt(200 * 9.81 / inertia);
    double drive = 4 * 8000 * tesla / (M_PI * M_PI * 0.05 * 0.25 * inertia * omega);
    double complex shift[4], s[2];
    follow_centre(
        TRIAL("cases/metal-pad-roll.ini", .settings = SET(text_of("define.field=%g", tesla))), 12,
        shift);
    find_exponents(shift, 6, s);
    claim("the pad roll's drive is that of shallow-water theory",
          creal(s[0] - s[1]) / 2 / drive - 1, 0.05);
    ck_assert((fmax(creal(s[0]), creal(s[1])) > 0) == (_i < 2));
}
