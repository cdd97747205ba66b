/* The problem that was posed is the one that runs, or the run says why not. */
#include "output/summary.h"
#include "support/command.h"
#include "support/walls.h"

#define CASE(name) "tests/reported/" name ".ini"

static double flow_through(const trial *t, int wall)
{
    double flow, current;
    monitor_wall_flux(&t->run.checks, t->run.now, wall, &flow, &current);
    return flow;
}

/* On each of the lid's four edge bricks, the quadratic that is 1 on the edge integrates to a third
 * of the triangle that has this edge: 4 · (1/32) / 3. */
TEST(lid_that_leaks_is_named_and_corners_at_rest_cure_it)
{
    trial *t = trial_finish(TRIAL(CASE("lid")));
    assert_close(flow_through(t, 1), 1.0 / 24, ROUND_OFF);
    assert_contains(t->warnings, "0.042 passes through the no-slip wall xmin");
    assert_contains(t->warnings, "corners = rest");
    t = trial_finish(TRIAL(CASE("lid"), .settings = SET("boundary zmax.corners=rest")));
    assert_close(fabs(flow_through(t, 0)) + fabs(flow_through(t, 1)), 0, ROUND_OFF);
    ck_assert_ptr_null(strstr(t->warnings, "passes through"));
}

TEST(slip_wall_takes_only_its_normal_from_corners_at_rest)
{
    trial *t = TRIAL(CASE("lid"),
                     .settings = SET("boundary zmax.corners=rest", "boundary ymin ymax.flow=slip",
                                     "boundary zmax.velocity=1, 0.5, 0"));
    vec3 on_slip = trial_at(t, (vec3){{0.5, 0, 1}}).u,
         on_no_slip = trial_at(t, (vec3){{0, 0.5, 1}}).u;
    assert_close(vec3_norm(vec3_sub(on_slip, (vec3){{1, 0, 0}})) + vec3_norm(on_no_slip), 0,
                 ROUND_OFF);
}

TEST(leak_that_begins_later_is_named)
{
    trial *t =
        TRIAL(CASE("lid"), .settings = SET("scheme.dt=1", "scheme.end=3", "mesh.cells=2 2 2",
                                           "boundary zmax.velocity=if(t > 1.5, 1e-9, 0), 0, 0"));
    ck_assert_ptr_null(strstr(t->warnings, "passes through"));
    assert_contains(trial_finish(t)->warnings, "passes through");
}

TEST(frozen_says_when_the_convection_that_it_drops_matters)
{
    assert_contains(trial_finish(TRIAL(CASE("lid")))->warnings, "motion = eulerian");
    trial *creeping = trial_finish(TRIAL(CASE("lid"), .settings = SET("physics.reynolds=1")));
    trial *straight =
        trial_finish(TRIAL("cases/duct.ini", .settings = SET("define.Ha=10", "mesh.cells=6 6 1")));
    ck_assert(!strstr(creeping->warnings, "convection") &&
              !strstr(straight->warnings, "convection"));
}

TEST_EACH(flow_across_a_change_of_material_is_named_on_a_fixed_mesh, 0, 4)
{
    static const char *const MATERIALS[] = {
        "material.density=if(x > 0.5, 2, 1)", "material.conductivity=1 + x",
        "material.density=if(z > 0.5, 2, 1)", "material.viscosity=1 + z", "material.density=3"};
    trial *t = trial_finish(
        TRIAL(CASE("driven"),
              .settings = SET("scheme.motion=eulerian", "mesh.cells=2 2 2", "physics.stuart=0",
                              "physics.reynolds=1", "boundary.velocity=1, 0.3, 0", MATERIALS[_i])));
    ck_assert_msg((strstr(t->warnings, "crosses a change") != NULL) == (_i < 2), "%s", t->warnings);
}

TEST(slip_wall_that_leaves_its_plane_stops_the_run)
{
    failure why;
    assert_fails(TRIAL_STATUS(CASE("lifted-floor")), MHDREF_BAD_INPUT,
                 "slip wall zmin out of its plane");
    assert_fails(TRIAL_STATUS(CASE("lifted-floor"),
                              .settings = SET("boundary xmin.velocity=0, 0, if(t > 0.12, 0.3, 0)")),
                 MHDREF_STOPPED, "at t = 0.2 ");
    assert_ok(TRIAL_STATUS(CASE("lifted-floor"),
                           .settings = SET("boundary xmin.corners=rest", "scheme.end=0.1")));
}

TEST(flat_walls_of_a_file_with_six_decimals_can_slip)
{
    failure why;
    assert_ok(TRIAL_STATUS(BLOB, .settings = SET("mesh.file=../meshes/six-decimals.msh",
                                                 "mesh.warp=", "boundary.flow=slip",
                                                 "scheme.motion=frozen")));
}

/* The Jacobian 1 − 1.04 x is negative only in a sliver that no quadrature point lies in. */
TEST(inverted_cell_ends_a_run_with_exit_1)
{
    outcome done = MHDREF("run", project_path(BLOB), "--out", "a", "--set", "mesh.warp=x, y, z",
                          "--set", "initial.velocity=-13*x^2, 0, 0", "--set", "scheme.end=0.04");
    assert_outcome(done, 1, "a cell is inverted");
    ck_assert_str_eq(json_text_at(read_text("a/summary.json"), "status"), "check-failed");
    assert_close(csv_number_at(read_text("a/history.csv"), 1, "jacobian_least"), -0.04, 1e-4);
}

TEST(inverted_cell_fails_the_librarys_check)
{
    failure why;
    trial *t = trial_finish(
        TRIAL(BLOB, .settings = SET("mesh.warp=x, y, z", "initial.velocity=-13*x^2, 0, 0",
                                    "scheme.end=0.04")));
    assert_fails(simulation_check(&t->run, &why), MHDREF_CHECK_FAILED, "a cell is inverted");
}

TEST(broken_invariant_fails_a_run_for_good)
{
    failure why;
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"lorentz", .factor = 1.001};
    trial *t = TRIAL(BLOB, .options.scheme = &wrong);
    run_record record = {0};
    record_step(&record, &t->run);
    assert_ok(record_check(&record, &why));
    record_step(&record, &trial_finish(t)->run);
    assert_fails(simulation_check(&t->run, &why), MHDREF_CHECK_FAILED, "an invariant is broken");
    record_step(&record, &trial_finish(TRIAL(BLOB))->run);
    assert_fails(record_check(&record, &why), MHDREF_CHECK_FAILED, "broken in 1 step");
}

TEST(advice_on_a_fold_fits_its_cause)
{
    failure why;
    assert_fails(TRIAL_STATUS(CASE("rest")), MHDREF_STOPPED, "weight");
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("scheme.dt=5", "scheme.end=50",
                                                    "initial.velocity=-x^2, y^2, 0")),
                 MHDREF_STOPPED, "a long step");
    assert_fails(
        TRIAL_STATUS(BLOB,
                     .settings = SET("mesh.cells=2 2 2", "boundary.flow=slip", "physics.stuart=0",
                                     "scheme.dt=0.005", "scheme.end=20", "initial.velocity=0, 0, 0",
                                     "physics.body_force=20*(y - 0.5), 20*(0.5 - x), 0")),
        MHDREF_STOPPED, "shear");
}

TEST(conductivity_ratio_of_1e13_is_solved)
{
    trial *t = trial_finish(
        TRIAL(CASE("contrast"), .settings = SET("mesh.cells=2 2 2", "scheme.end=0.02")));
    /* Whatever current the near insulator carries is too small to change the metal's. */
    trial *milder = trial_finish(
        TRIAL(CASE("contrast"), .settings = SET("mesh.cells=2 2 2", "scheme.end=0.02",
                                                "material.conductivity=if(z > 0.5, 1e-8, 1)")));
    assert_close(t->run.ledger.ohmic / milder->run.ledger.ohmic, 1, 1e-6);
}

TEST(slip_wall_is_held_to_its_plane_far_from_the_origin)
{
    failure why;
    assert_fails(TRIAL_STATUS(CASE("lifted-floor"), .settings = SET("mesh.warp=x + 1e4, y, z")),
                 MHDREF_BAD_INPUT, "out of its plane");
}

/* A flow that starts within 1e-3 is all acceleration. */
TEST_EACH(frozen_weighs_the_convection_against_the_acceleration_too, 0, 1)
{
    trial *t = trial_finish(TRIAL(CASE("lid"), .settings = SET("mesh.cells=2 2 2"),
                                  .more = _i ? SET("scheme.dt=1e-3", "scheme.end=1e-3") : NULL));
    ck_assert((strstr(t->warnings, "convection") == NULL) == _i);
}

TEST_EACH(slow_flow_across_materials_is_named_but_round_off_is_not, 0, 1)
{
    trial *t = trial_finish(TRIAL(
        CASE("driven"),
        .settings =
            SET("scheme.motion=eulerian", "mesh.cells=2 2 2", "physics.stuart=0",
                "physics.reynolds=1", "material.viscosity=1 + x", "physics.body_force=0, 0, -1",
                _i ? "boundary.velocity=0, 0, 0" : "boundary.velocity=1e-3*(1 + z), 0, 0")));
    ck_assert_msg((strstr(t->warnings, "crosses a change") == NULL) == _i, "%s", t->warnings);
}

TEST(weight_is_not_blamed_for_a_flow_that_was_there_from_the_start)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("scheme.dt=5", "scheme.end=50",
                                                    "physics.body_force=0, 0, -50",
                                                    "initial.velocity=-x^2, y^2, 0")),
                 MHDREF_STOPPED, "a long step");
}

#define CHANNEL(...)                                                                               \
    trial_finish(TRIAL(CASE("atmosphere"),                                                         \
                       .settings = SET("scheme.end=0.1", "mesh.cells=2 2 2", __VA_ARGS__)))
#define PLUG "boundary xmin xmax.flow=velocity", "boundary xmin xmax.velocity=1e-3, 0, 0"

TEST(fluid_that_a_closed_domain_makes_is_named)
{
    assert_contains(CHANNEL(PLUG, "boundary xmin.corners=rest")->warnings, "fluid is made");
    assert_contains(CHANNEL(PLUG, "boundary xmax.corners=rest")->warnings, "fluid is lost");
    ck_assert(!strstr(CHANNEL(PLUG, "boundary xmin xmax.corners=rest")->warnings, "net flux"));
}

TEST(wall_with_a_zero_velocity_is_meant_to_hold)
{
    trial *t =
        TRIAL(CASE("lid"), .settings = SET("boundary.flow=velocity", "boundary.velocity=0, 0, 0"));
    assert_contains(t->warnings, "0.042 passes through the resting wall xmin");
}

TEST(default_of_one_beside_a_real_material_is_named)
{
#define LOWER "region a.where=z < 0.5", "material a.density=6360", "material a.conductivity=3.3e6"
    assert_contains(
        TRIAL(CASE("lid"), .settings = SET(LOWER, "material a.viscosity=2e-3"))->warnings,
        "no [material] gives a density near");
    ck_assert(!strstr(TRIAL(CASE("lid"), .settings = SET(LOWER))->warnings, "no [material]"));
    assert_contains(CHANNEL("material.viscosity=2e-3*(1 + t)")->warnings,
                    "viscosity is read at t = 0");
}

TEST(uniform_pressure_on_an_upright_opening_is_named_under_gravity)
{
#define DOWN "physics.gravity=0, 0, -9.81"
    assert_contains(CHANNEL(DOWN, "boundary xmax.pressure=0")->warnings, "xmax is not level");
    ck_assert(
        !strstr(CHANNEL(DOWN, "boundary xmin xmax.pressure=-6360*9.81*z")->warnings, "level"));
    ck_assert(!strstr(CHANNEL("physics.gravity=9.81, 0, 0", "boundary xmax.pressure=0")->warnings,
                      "level"));
}
