/* The problem that was posed is the one that runs, or the run says why not. */
#include "output/summary.h"
#include "support/command.h"
#include "support/walls.h"

#define CASE(name) "tests/data/reported/" name ".ini"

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
                              "physics.reynolds=1", "boundary.velocity=1 + z, 0.3, 0",
                              "scheme.steady=yes", "scheme.dt=", "scheme.end=", MATERIALS[_i])));
    ck_assert_msg((strstr(t->warnings, "crosses a change") != NULL) == (_i < 2), "%s", t->warnings);
}

#define DRAGS SET("boundary xmin.corners=move")

TEST(slip_wall_that_leaves_its_plane_stops_the_run)
{
    failure why;
    assert_fails(TRIAL_STATUS(CASE("lifted-floor"), .more = DRAGS), MHDREF_BAD_INPUT,
                 "slip wall zmin out of its plane");
    assert_fails(TRIAL_STATUS(CASE("lifted-floor"),
                              .settings = SET("boundary xmin.velocity=0, 0, if(t > 0.12, 0.3, 0)"),
                              .more = DRAGS),
                 MHDREF_STOPPED, "at t = 0.2 ");
    assert_ok(TRIAL_STATUS(CASE("lifted-floor"), .settings = SET("scheme.end=0.1")));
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
    assert_fails(TRIAL_STATUS(CASE("lifted-floor"), .settings = SET("mesh.warp=x + 1e4, y, z"),
                              .more = DRAGS),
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
