/* `verify` sees a fault in each constraint, even where the other equations hold. */
#include "run/verify.h"
#include "support/walls.h"

#define CLOSED "mesh.cells=2 2 1", "boundary.flow=slip", "scheme.end=0.04"

/* The last step of one run, in the equations of another. */
static status verify_in(const trial *right, trial *wrong, failure *why)
{
    verifier *checker;
    ledger_sums sums;
    double worst = 0;
    TRY(wrong->run.engine->integrate(wrong->run.engine_state, wrong->run.now, &sums, why));
    TRY(verifier_create(&checker, test_memory(), &right->run.discrete, why));
    return verifier_check(checker, wrong->run.now, &sums, &worst, why);
}

static fields source_of_volume(const quadrature_point *at)
{
    return (fields){.p = 1e-6 * at->position.at[0]};
}

static fields source_of_charge(const quadrature_point *at)
{
    return (fields){.phi = 1e-6 * at->position.at[0]};
}

TEST_EACH(verify_fails_a_divergence_of_a_millionth, 0, 1)
{
    failure why;
    const form_term terms[] = {{"leak", .right = _i ? source_of_charge : source_of_volume}, {0}};
    variant leaking = PAPER_SCHEME;
    leaking.model = &(model){.terms = terms};
    assert_fails(
        verify_in(TRIAL(BLOB), trial_finish(TRIAL(BLOB, .options.scheme = &leaking)), &why),
        MHDREF_CHECK_FAILED, _i ? "div J = 0" : "div u = 0");
}

TEST(verify_fails_a_pressure_whose_mean_is_not_zero)
{
    failure why;
    trial *t = trial_finish(TRIAL(BLOB, .settings = SET(CLOSED, "mesh.warp=x, y, z")));
    assert_ok(verify_in(t, t, &why));
    const int *start = t->run.discrete.space.start;
    for (int i = start[SPACE_P]; i < start[SPACE_PHI]; i++)
        t->run.now->solution[i] -= 1e-6;
    assert_fails(verify_in(t, t, &why), MHDREF_CHECK_FAILED, "zero mean");
}

TEST_EACH(verify_fails_a_wall_that_is_too_slow_or_too_fast, 0, 1)
{
    failure why;
    const char *const *driven =
        SET("boundary zmin.flow=velocity", "boundary zmin.velocity=1, 0, 0");
    trial *wrong = trial_finish(
        TRIAL(BLOB, .settings = driven,
              .more = SET(text_of("boundary zmin.velocity=1 %c 1e-6, 0, 0", "-+"[_i]))));
    assert_fails(verify_in(TRIAL(BLOB, .settings = driven), wrong, &why), MHDREF_CHECK_FAILED,
                 "a wall's constraint");
}

/* u×B is a gradient, and leaves J as round-off; or the whole flow is next to underflow. */
TEST_EACH(verify_passes_fields_that_have_no_digits, 0, 1)
{
    failure why;
    assert_ok(TRIAL_STATUS(
        BLOB, .order = 2, .options.verify = true,
        .settings = SET("mesh.warp=x, y, z", "scheme.end=0.04", "physics.body_force=0, 0, 0",
                        "physics.magnetic_field=0.2, 0.5, 1", "boundary.electric=insulating",
                        _i ? "define.speed=1e-158" : "initial.velocity=1, 0.3, 0")));
}
