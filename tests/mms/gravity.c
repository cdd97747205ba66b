/* Gravity against what is known of it: liquids at rest with their hydrostatic pressure, the same
 * flow as under a body force, and the frequency of internal waves. */
#include "support/brick.h"
#include "support/reading.h"
#include "support/walls.h"

#define LEVEL "tests/data/cases/level-liquids.ini"
#define CHANNEL "tests/data/cases/channel.ini"
#define CASE(name) "tests/data/reported/" name ".ini"
#define FINISH(name, ...)                                                                          \
    trial_finish(TRIAL(CASE(name), .settings = SET(__VA_ARGS__), .unshuffled = true))

/* One rounding of the weight leaves ε g dt = 2e-17 m/s in each step. */
TEST_EACH(level_liquids_stay_at_rest_with_the_whole_pressure, 0, 2)
{
    const char *motion = text_of("scheme.motion=%s", SET("lagrangian", "eulerian", "frozen")[_i]);
    trial *t = trial_finish(TRIAL(LEVEL, .settings = SET(motion)));
    claim("two level liquids stay at rest, in m/s", greatest_speed(t), 1e-13);
    /* The mean of the head from the interface is g (2300 − 2100) 0.05/4. */
    for (int side = -1; side <= 1; side += 2)
        assert_close(trial_at(t, (vec3){{0.03, 0.06, 0.05 + side * 0.02}}).p,
                     -9.81 * ((side < 0 ? 2300 : 2100) * side * 0.02 + 200 * 0.05 / 4), 1e-6);
    t = trial_finish(
        TRIAL(LEVEL, .settings = SET(motion, "boundary zmax.flow=traction",
                                     "material metal bath.density=6360", "scheme.dt=0.01")));
    claim("GaInSn under a free surface stays at rest, in m/s", greatest_speed(t), 1e-13);
    assert_close(trial_at(t, (vec3){{0.03, 0.06, 0.02}}).p, 6360 * 9.81 * 0.08, 1e-6);
}

TEST(control_with_the_weight_in_the_volume_moves_and_is_refused)
{
    failure why;
    const char *const *weight = SET("physics.gravity=", "physics.body_force=0, 0, -9.81");
    trial *t = TRIAL(LEVEL, .settings = weight, .options.without_guards = true);
    trial_step(t);
    claim_at_least("control: body_force moves them, in m/s", greatest_speed(t), 1e-5);
    assert_fails(TRIAL_STATUS(LEVEL, .settings = weight), MHDREF_BAD_INPUT, "[physics] gravity");
}

/* On straight cells that stay, the head is in the pressure's space, so nothing may differ. */
TEST(gravity_is_the_physics_of_a_constant_body_force)
{
    const char *const *stirred =
        SET("mesh.warp=", "scheme.motion=eulerian", "initial.velocity=0.1*y, 0, 0.2*x",
            "material metal.density=2300 + 900*x", "scheme.pressure=by-region", "scheme.end=0.06");
    trial *with_gravity = trial_finish(TRIAL(LEVEL, .settings = stirred));
    trial *with_force =
        trial_finish(TRIAL(LEVEL, .settings = stirred,
                           .more = SET("physics.gravity=", "physics.body_force=0, 0, -9.81")));
    claim("gravity equals a body force on straight cells",
          trial_difference(with_gravity, with_force), 1e-9);
    assert_close(with_gravity->run.ledger.power / with_force->run.ledger.power, 1, 1e-9);
}

/* 1 cm of water under 1 Pa. */
TEST(floor_bears_the_weight_of_a_fluid_at_rest)
{
    trial *t = trial_finish(
        TRIAL(CHANNEL, .settings = SET("physics.gravity=0, -9.81, 0", "initial.velocity=0, 0, 0",
                                       "boundary xmin xmax.flow=no-slip",
                                       "boundary ymax.flow=traction", "boundary ymax.pressure=1")));
    wall_numbers floor = reading_of(t, "ymin");
    const double gaps[] = {
        floor.pressure / 99.1 - 1,
        vec3_norm(vec3_sub(floor.load.force, (vec3){{0, -0.0991, 0}})) / 0.0991,
        vec3_norm(vec3_sub(reading_of(t, "xmax").load.force, (vec3){{50.05 * 2e-4, 0, 0}})) /
            0.0991};
    claim("hydrostatic pressure and force", largest(gaps, LENGTH(gaps)), 1e-10);
}

/* A plate parts two tanks, each with two liquids. The left one is closed, and the right one too, or
 * open at the top under a pressure of 7. */
TEST_EACH(each_tank_has_a_hydrostatic_pressure_of_its_own, 0, 1)
{
    trial *t = trial_finish(
        TRIAL(BRICK,
              SET("mesh.cells=5 2 2", "physics.gravity=0, 0, -5",
                  "region plate.where=abs(X) < 0.06", "material plate.solid=yes",
                  "region left.where=(X < -0.06)*(Z > 0)", "material left.density=1",
                  "region right.where=(X > 0.06)*(Z > 0)", "material right.density=0.4"),
              _i ? SET("patch top.where=(X > 0.06)*(Z >= 0.2)", "boundary top.flow=traction",
                       "boundary top.pressure=7")
                 : NULL,
              .unshuffled = true));
    claim("two tanks stay at rest", greatest_speed(t), 1e-14);
    for (int right = 0; right < 2; right++) {
        double light = right ? 0.4 : 1, x = right ? 0.7 : 0.3;
        double between = right && _i ? 7 + 5 * light * 0.2 : -5 * (brick.density - light) * 0.2 / 4;
        claim("and have their own hydrostatic pressures",
              hypot(trial_at(t, (vec3){{x, 0.1, 1}}).p - (between - 5 * light * 0.1),
                    trial_at(t, (vec3){{x, 0.1, 0.75}}).p - (between + 5 * brick.density * 0.15)),
              ROUND_OFF);
    }
    ck_assert(trial_at(t, (vec3){{0.5, 0.1, 1}}).p == 0);
}

/* The outer pressure is the liquids' own head, from a lid or a floor with a given pressure. */
TEST_EACH(layers_rest_against_an_upright_outlet_with_no_flow, 0, 1)
{
    trial *t = trial_finish(TRIAL(
        BRICK,
        SET("mesh.cells=2 2 4", "physics.gravity=0, 0, -5", "region oil.where=abs(Z - 0.05) < 0.05",
            "material oil.density=1", "region gas.where=Z > 0.1", "material gas.density=0.4",
            "boundary xmax.flow=traction", "boundary xmax.flow_rate=0"),
        _i ? SET("boundary zmax.flow=open", "boundary zmax.pressure=7")
           : SET("boundary zmin.flow=open", "boundary zmin.pressure=9.5")));
    claim("three layers rest against an outlet", greatest_speed(t), 1e-13);
    assert_close(trial_at(t, (vec3){{0.7, 0.1, 0.95}}).p, 7 + 5 * (0.4 * 0.1 + 0.05), ROUND_OFF);
    assert_close(reading_of(t, "xmax").load.force.at[0],
                 brick.y * (0.1 * 7.1 + 0.1 * 7.45 + 0.2 * 8.6), ROUND_OFF);
}

TEST(stratified_liquid_that_is_carried_sideways_takes_its_pressure_along)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET("scheme.motion=lagrangian", "physics.gravity=0, 0, -5",
                         "material.density=2 - 3*Z", "scheme.order=2", "boundary.flow=velocity",
                         "boundary.velocity=0.3, 0, 0", "initial.velocity=0.3, 0, 0")));
    claim("the pressure in a stratified liquid that is carried along",
          trial_at(t, (vec3){{0.4, 0.1, 1}}).p + 5 * (2 * 0.1 - 1.5 * (0.01 - 0.16 / 12)),
          ROUND_OFF);
}

/* Between walls 1 apart and over a width of 0.5, u = 12 Q z (1 − z). */
TEST_EACH(flow_rate_through_an_upright_outlet_keeps_the_head, 0, 2)
{
    trial *t = FINISH("upright-outlet", _i ? "boundary xmax.pressure=" : NULL,
                      _i == 2 ? "material.density=2 - z" : NULL,
                      "boundary xmin.pressure=-10*(2*z - z^2/2)");
    for (int i = 0; i < 2; i++)
        claim("Poiseuille's flow through an upright outlet",
              trial_at(t, (vec3){{2, 0.25, 0.25 + 0.5 * i}}).u.at[0] / 0.0225 - 1, 1e-10);
}

/* Each has the density, and its integral from z = 0. */
static const char *const LAYERS[][2] = {
    {"9800*(1 - 0.12*z)", "9800*(z - 0.06*z^2)"},
    {"9800 - 900*tanh(200*(z - 0.04))", "9800*z - 4.5*log(cosh(200*(z - 0.04)))"},
    {"9800 - 900*tanh(1e4*(z - 0.04))", "9800*z - 0.09*log(cosh(1e4*(z - 0.04)))"},
    {"if(z < 0.05, 9800, 2000 - 100*z)", "if(z < 0.05, 9800*z, 390.125 + 2000*z - 50*z^2)"},
    {"if(z < 0.033, 9800, 9000)", "if(z < 0.033, 9800*z, 26.4 + 9000*z)"}};

TEST_EACH(stratified_liquid_stays_at_rest, 0, 2 * LENGTH(LAYERS) - 1)
{
    const char *const *layers = LAYERS[_i / 2];
    trial *t = FINISH("stratified", "mesh.cells=2 2 4", "scheme.dt=0.01", "scheme.end=0.1",
                      text_of("material.density=%s", layers[0]),
                      _i % 2 ? "scheme.motion=lagrangian" : NULL);
    claim("a stratified liquid stays at rest, in m/s",
          sqrt(2 * t->run.ledger.kinetic / t->run.ledger.mass), 1e-13);
    failure why;
    const vec3 x[] = {{{0.03, 0.02, 0.011}}, {{0.06, 0.07, 0.093}}};
    double column[6];
    assert_ok(field_evaluate(
        case_of(SMALL_CASE, SET(text_of("initial.velocity=%s, 0, 0", layers[1])))->initial_velocity,
        2, x, x, 0, column, &why));
    claim("and has its hydrostatic pressure",
          (trial_at(t, x[0]).p - trial_at(t, x[1]).p) / (9.81 * (column[3] - column[0])) - 1,
          1e-10);
}

/* For ρ = ρ₀ exp(−2az) between slip walls, w = exp(az) sin(mz) cos(κx) has the frequency
 * ω² = 2ag κ²/(κ² + m² + a²). A jump between deep layers has ω² = gκ (ρ₁ − ρ₂)/(ρ₁ + ρ₂) tanh(κH).
 */
TEST_EACH(internal_wave_has_its_frequency, 0, 3)
{
    double omega = _i ? sqrt(10 * M_PI * 0.1 * tanh(M_PI / 2))
                      : sqrt(10 * M_PI * M_PI / (2 * M_PI * M_PI + 0.25));
    const char *const *wave =
        _i ? SET(_i == 3 ? "material.density=1 - 0.1*tanh(1e4*(z - 0.5))"
                         : "material.density=if(z < 0.5, 1.1, 0.9)",
                 _i % 2 ? "mesh.cells=2 1 8" : "mesh.cells=2 1 11",
                 "initial.velocity=1e-6*sin(pi*x)*if(z < 0.5, -cosh(pi*z), cosh(pi*(1 - z))), 0, "
                 "1e-6*cos(pi*x)*sinh(pi*min(z, 1 - z))")
           : SET("material.density=exp(-z)", "mesh.cells=2 1 3",
                 "initial.velocity=-1e-6*exp(z/2)*sin(pi*x)*(cos(pi*z) + sin(pi*z)/(2*pi)), 0, "
                 "1e-6*exp(z/2)*sin(pi*z)*cos(pi*x)");
    trial *t =
        TRIAL(CASE("stratified"), .order = 2, .more = wave, .unshuffled = true,
              .settings =
                  SET("mesh.box=0 0 0 1 0.3 1", "mesh.warp=", "scheme.motion=lagrangian",
                      "boundary.flow=slip", "physics.gravity=0, 0, -10", "material.viscosity=1e-6",
                      "initial.method=project", text_of("scheme.dt=%.17g", 1 / omega / 20),
                      text_of("scheme.end=%.17g", 1 / omega)));
    trial_step(t);
    double first = t->run.ledger.kinetic / pow(cos(1. / 20), 2);
    double phase = acos(sqrt(trial_finish(t)->run.ledger.kinetic / first));
    note("phase %g", phase);
    if (_i < 2)
        claim("the frequency of an internal wave", phase - 1, 0.02);
    else
        claim("and of one on a layer that is thinner than the cells", phase - 1, 0.15);
}
