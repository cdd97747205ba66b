/* The energy identity and the balances of flow and current, with each of the real walls. Every step
 * of a trial claims the identity and div J = 0. */
#include "support/walls.h"

#define FIXED "scheme.motion=eulerian", "mesh.cells=2 1 2"
#define INSULATED "boundary.electric=insulating"
#define SHEETS "boundary ymin zmax.electric=thin-wall", "boundary ymin zmax.conductance=0.3 + x*t"
#define ELECTRODES(in, out)                                                                        \
    "boundary xmin.electric=electrode", "boundary xmin.current=" in,                               \
        "boundary xmax.electric=electrode", "boundary xmax.current=" out
#define FLOOR                                                                                      \
    "mesh.warp=x + 0.1*sin(y + z), y, z", "region floor.where=z < 0.5", "material floor.solid=yes"
#define STEADY "scheme.steady=yes", "scheme.dt=", "scheme.end=", "boundary ymax.flow=no-slip"

enum { XMIN, XMAX, YMIN, YMAX, ZMIN, ZMAX };

static const char *const *const DEVICES[] = {
    SET(FIXED),
    SET(FIXED, "boundary xmin.flow=velocity", "boundary xmin.velocity=1 + t*y, 0.2, z",
        "boundary ymin.flow=slip", "boundary zmin.flow=no-slip", "boundary xmax.flow=open",
        "boundary xmax.pressure=0.7"),
    SET(SHEETS, "boundary.potential=x - z*t"), /* on a moving mesh */
    SET(SHEETS, INSULATED, ELECTRODES("-1 - t", "1 + t")),
    SET(FIXED, SHEETS, INSULATED, FLOOR, "boundary xmin.electric=current-density",
        "boundary xmin.current_density=sin(2*y)*z", "boundary zmin.electric=potential"),
    SET("boundary zmin.electric=current-density", "boundary zmin.current_density=x + t",
        "boundary xmax.flow_rate=0.3 + t"),
    SET(FIXED, STEADY, SHEETS, INSULATED, FLOOR, ELECTRODES("-2", "2"),
        "boundary xmax.flow_rate=0.4"),
    SET(STEADY, "scheme.motion=frozen", SHEETS)};

/* A user may not move a sheet through a field, but the identity holds there too. */
TEST_EACH(energy_identity_holds_with_real_walls, 0, 2 * LENGTH(DEVICES) - 1)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .order = 1 + _i % 2, .settings = DEVICES[_i / 2],
              .options = {.verify = true, .without_guards = _i / 2 == 2 || _i / 2 == 3}));
    claim("energy_residual with convection, sheets, solids, electrodes and outlets",
          t->run.ledger.energy_residual, ROUND_OFF);
    ck_assert(t->run.ledger.ohmic > 0 && (t->run.ledger.numerical == 0) == t->problem.steady);
}

TEST_EACH(control_with_a_wrong_term_breaks_the_identity, 0, 3)
{
    static const char *const TERMS[] = {"convection-on-walls", "sheet", "wall-current",
                                        "flow-rate"};
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){TERMS[_i], .factor = 1.001};
    ck_assert(!ledger_holds(
        &trial_finish(TRIAL(BLOB, .settings = DEVICES[6], .options.scheme = &wrong))->run.ledger));
}

static double flux_through(const trial *t, int wall, bool of_current)
{
    double flux[2];
    monitor_wall_flux(&t->run.checks, t->run.now, wall, &flux[0], &flux[1]);
    return flux[of_current];
}

TEST(outlets_and_electrodes_carry_what_they_are_given)
{
    trial *t = trial_finish(TRIAL(BLOB, .settings = SET(INSULATED, ELECTRODES("-1 - t", "1 + t"),
                                                        "boundary ymax.flow_rate=0.3 + t")));
    const double gaps[] = {flux_through(t, XMIN, true) + 1.12, flux_through(t, XMAX, true) - 1.12,
                           flux_through(t, YMAX, false) - 0.42};
    claim("given currents and flow rates", largest(gaps, LENGTH(gaps)), ROUND_OFF);
}

/* A copper bar under a resting liquid, with a steel lid: three conductors side by side, in SI. */
TEST(conductors_side_by_side_share_a_current_by_ohms_law)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .settings =
                  SET(FIXED, STEADY, FLOOR, INSULATED, ELECTRODES("-300", "300"),
                      "mesh.warp=x, y, z", "mesh.box=0 0 0.49 0.2 0.05 0.51", "physics.stuart=1",
                      "physics.magnetic_field=0, 0, 0", "physics.body_force=0, 0, 0",
                      "material.conductivity=3.3e6", "material floor.conductivity=5.8e7",
                      "boundary zmax.electric=thin-wall", "boundary zmax.conductance=1.4e6*2e-3")));
    double resistance = 0.2 / (0.05 * (0.01 * 3.3e6 + 0.01 * 5.8e7 + 1.4e6 * 2e-3));
    claim("Joule's heat of a liquid, a solid and a sheet",
          t->run.ledger.ohmic / (300 * 300 * resistance) - 1, ROUND_OFF);
}

/* The rule leaves a little of the density's integral, which must not become a divergence. */
TEST(currents_must_balance_without_a_potential_wall)
{
    failure why;
    const char *const *density =
        SET(INSULATED, "scheme.motion=frozen", "boundary xmin.electric=current-density",
            "boundary xmin.current_density=-exp(3*y)*3/(exp(3) - 1)",
            "boundary xmax.electric=electrode");
    trial *t =
        trial_finish(TRIAL(BLOB, .settings = density, .more = SET("boundary xmax.current=1")));
    assert_close(flux_through(t, XMIN, true), -1, ROUND_OFF);
    t = trial_finish(TRIAL(BLOB, .settings = density, .more = SET("boundary xmax.current=1.0005")));
    assert_close(flux_through(t, XMIN, true), -1.0005, ROUND_OFF);
    assert_fails(
        TRIAL_STATUS(BLOB, .settings = density, .more = SET("boundary xmax.current=1.002")),
        MHDREF_BAD_INPUT, "do not balance");
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(INSULATED, ELECTRODES("-1", "1 + 1e-10"))),
                 MHDREF_BAD_INPUT, "do not balance");
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(INSULATED, ELECTRODES("-1", "1 + t"))),
                 MHDREF_BAD_INPUT, "at t = 0.04");
    assert_fails(
        TRIAL_STATUS(BLOB, .settings = SET(FIXED, SHEETS, "boundary zmax.conductance=0.1 - t")),
        MHDREF_BAD_INPUT, "must be positive");
}

/* Under a force along z, p = z less its mean in each of the two parts. */
TEST(each_part_that_solids_leave_has_its_own_free_pressure)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .unshuffled = true,
        .settings = SET(FIXED, STEADY, "mesh.cells=2 2 6", "mesh.warp=x, y, z",
                        "boundary.flow=no-slip", "material.density=1", "physics.body_force=0, 0, 1",
                        "region plate.where=abs(z - 0.5) < 1/6", "material plate.solid=yes")));
    const double gaps[] = {trial_at(t, (vec3){{0.3, 0.4, 0.1}}).p - (0.1 - 1.0 / 6),
                           trial_at(t, (vec3){{0.3, 0.4, 0.4}}).p,
                           trial_at(t, (vec3){{0.3, 0.4, 0.9}}).p - (0.9 - 5.0 / 6)};
    claim("p in two parts of the fluid, and in the solid between", largest(gaps, LENGTH(gaps)),
          ROUND_OFF);
}

TEST(steady_flow_that_nothing_holds_is_refused)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(FIXED, STEADY, "boundary ymax.flow=traction",
                                                    "physics.stuart=0")),
                 MHDREF_BAD_INPUT, "rigid body");
}

/* 0.1 + 0.2 is not 0.3 in binary, and the run's own rule misses the integral of y⁶ by 0.3%. */
TEST(currents_that_balance_but_for_rounding_or_quadrature_are_accepted)
{
    failure why;
    assert_ok(TRIAL_STATUS(BLOB, .settings = SET(INSULATED, ELECTRODES("-0.3", "0.1 + 0.2"))));
    assert_ok(
        TRIAL_STATUS(BLOB, .settings = SET(INSULATED, "scheme.motion=frozen", "mesh.warp=x, y, z",
                                           "boundary xmin.electric=current-density",
                                           "boundary xmin.current_density=y^6 - 1/7")));
}

/* φ = 3 (1 − x) needs k = 2. The fluid has the conductance 0.7, and the sheet 0.2. */
TEST(sheet_between_given_potentials_carries_its_own_current)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .order = 2,
        .settings = SET(INSULATED, "define.speed=0", "mesh.warp=x, y, z", "scheme.end=0.04",
                        "physics.magnetic_field=0, 0, 0", "material.conductivity=0.7",
                        "boundary xmin xmax.electric=potential", "boundary xmin.potential=3",
                        "boundary zmax.electric=thin-wall", "boundary zmax.conductance=0.2")));
    claim("Joule's heat of a sheet between given potentials",
          t->run.ledger.ohmic / (t->problem.stuart * 9 * (0.7 + 0.2)) - 1, ROUND_OFF);
}

TEST(start_has_no_current_and_the_lift_only_what_is_fixed)
{
    failure why;
    simulation *run = &TRIAL(BLOB, .settings = DEVICES[5])->run;
    const spaces *space = &run->discrete.space;
    int first = space->start[SPACE_J];
    ck_assert(largest(run->now->solution + first, space->size - first) == 0);
    double *lift = test_allocate((size_t)space->size, sizeof *lift);
    memcpy(lift, run->now->solution, (size_t)space->size * sizeof *lift);
    assert_ok(discretisation_lift(&run->discrete, run->now, lift, &why));
    ck_assert(largest(lift, first) == 0 && largest(lift, space->size) > 0);
}

TEST(solid_stays_at_rest_beside_a_driven_wall)
{
    trial *t = trial_finish(TRIAL(BLOB, .settings = SET(FIXED, FLOOR, "boundary ymin.flow=velocity",
                                                        "boundary ymin.velocity=1, 0, 0")));
    assert_close(vec3_norm(trial_at(t, (vec3){{0.5, 0.1, 0.45}}).u), 0, 0);
    assert_close(trial_at(t, (vec3){{0.1 * sin(1), 0, 1}}).u.at[0], 1, 1e-9);
}
