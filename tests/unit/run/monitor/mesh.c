/* A folded cell or a broken invariant fails a run, and the advice fits the cause. */
#include "output/summary.h"
#include "support/brick.h"
#include "support/walls.h"

#define CASE(name) "tests/data/reported/" name ".ini"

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

/* The first step moves x to x − 5 X dt. */
TEST(fold_in_a_long_step_names_the_strain_and_a_step_that_strains_by_a_tenth)
{
    const char *told = TOLD(BRICK, SET("scheme.motion=lagrangian", "boundary.flow=traction",
                                       "initial.velocity=-5*X, 0, 0"));
    assert_close(number_after(told, "gradient is "), 5 * brick.dt, 1e-15);
    assert_close(number_after(told, "Try dt = "), 0.1 / 5, 1e-15);
}
