/* `verify` sees a fault in each constraint, even where the other equations hold, and its measure
 * of a fault has no units. */
#include "run/verify.h"
#include "support/walls.h"

#define CLOSED "mesh.cells=2 2 1", "boundary.flow=slip", "scheme.end=0.04"

/* The last step of one run, in the equations of another. It sets the first one's `verified`. */
static status verify_in(const trial *right, trial *wrong, failure *why)
{
    verifier *checker;
    ledger_sums sums;
    TRY(wrong->run.engine->integrate(wrong->run.engine_state, wrong->run.now, &sums, why));
    TRY(verifier_create(&checker, test_memory(), &right->run.discrete, why));
    return verifier_check(checker, wrong->run.now, &sums, &wrong->run.verified, why);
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
    static const form_term TERMS[][2] = {{{"leak", .right = source_of_volume}},
                                         {{"leak", .right = source_of_charge}}};
    static const model LEAKS[] = {{.terms = TERMS[0]},
                                  {.terms = TERMS[1]}}; /* they outlive the run */
    variant leaking = PAPER_SCHEME;
    leaking.model = &LEAKS[_i];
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
        SET("boundary zmin.flow=velocity", "boundary zmin.velocity=-3, 0, 0");
    trial *wrong = trial_finish(
        TRIAL(BLOB, .settings = driven,
              .more = SET(text_of("boundary zmin.velocity=-3 %c 1e-6, 0, 0", "-+"[_i]))));
    assert_fails(verify_in(TRIAL(BLOB, .settings = driven), wrong, &why), MHDREF_CHECK_FAILED,
                 "a wall's constraint");
    assert_close(wrong->run.verified * greatest_speed(wrong), 1e-6, 1e-14);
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

#define FRAME "tests/data/cases/frame.ini"

/* Powers of two, which change no rounding. */
static const char *const *const UNITS[] = {SET("define.L=1"),
                                           SET("define.L=1/64", "define.tau=4", "define.M=1024"),
                                           SET("define.L=16", "define.tau=1/256", "define.M=1/16")};

static double fault_in_units(int kind, const char *const *units)
{
    failure why;
    trial *t = trial_finish(TRIAL(FRAME, units,
                                  kind == SPACE_COUNT
                                      ? SET("boundary.flow=slip", "mesh.warp=L*x, L*y, L*z",
                                            "mesh.cells=2 2 1", "scheme.motion=frozen")
                                      : NULL));
    const int *start = t->run.discrete.space.start + (kind == SPACE_COUNT ? SPACE_P : kind);
    double *x = t->run.now->solution + start[0], size = largest(x, start[1] - start[0]);
    for (int i = 0; i < start[1] - start[0]; i++)
        x[i] += 1e-6 * size * (kind == SPACE_COUNT ? 1 : sin(i) * (x[i] != 0));
    ck_assert_int_eq(verify_in(t, t, &why), MHDREF_CHECK_FAILED);
    return t->run.verified;
}

/* One field is off by a millionth of its largest coefficient, or a free pressure's mean is. */
TEST_EACH(verify_measures_a_fault_in_a_field_alike_in_any_units, 0, SPACE_COUNT)
{
    double fault = fault_in_units(_i, UNITS[0]);
    ck_assert(fault < 1e-5);
    for (int units = 1; units < LENGTH(UNITS); units++)
        claim("verify's measure of a fault, in other units",
              fault_in_units(_i, UNITS[units]) / fault - 1, 1e-6);
}

/* A body at rest under the force f has A x = 0 and the residual −b, which is all of its terms. */
TEST(step_that_was_not_taken_is_off_by_all_of_its_terms)
{
    failure why;
    trial *t = trial_finish(
        TRIAL(BLOB, SET("scheme.end=0.04", "initial.velocity=0, 0, 0",
                        "physics.body_force=1, -2, 3", "material.density=2", "mesh.warp=")));
    memset(t->run.now->solution, 0, (size_t)t->run.discrete.space.size * sizeof(double));
    assert_fails(verify_in(t, t, &why), MHDREF_CHECK_FAILED, "the momentum equation");
    assert_close(t->run.verified, 1, ROUND_OFF);
}

static double fault_of_a_sum(trial *t, int sum)
{
    failure why;
    verifier *checker;
    ledger_sums sums;
    double worst = 0;
    assert_ok(t->run.engine->integrate(t->run.engine_state, t->run.now, &sums, &why));
    sums.integral[sum] *= 1 + 1e-6;
    assert_ok(verifier_create(&checker, test_memory(), &t->run.discrete, &why));
    assert_fails(verifier_check(checker, t->run.now, &sums, &worst, &why), MHDREF_CHECK_FAILED,
                 "the ledger");
    return worst;
}

TEST(verify_measures_a_fault_in_the_ledger_alike_in_any_units)
{
    const int sums[] = {SUM_VOLUME, SUM_MASS,   SUM_SPEED,     SUM_SPEED_AHEAD,
                        SUM_JERK,   SUM_STRAIN, SUM_DIV_U,     SUM_JOULE,
                        SUM_POWER,  SUM_FORCE,  SUM_STIFFNESS, SUM_HEAD};
    trial *t = trial_finish(TRIAL(FRAME, UNITS[0])), *scaled = trial_finish(TRIAL(FRAME, UNITS[1]));
    for (int i = 0; i < LENGTH(sums); i++)
        claim("and of a fault in the ledger",
              fault_of_a_sum(scaled, sums[i]) / fault_of_a_sum(t, sums[i]) - 1, 1e-4);
    for (int i = 0; i < 3; i++)
        assert_close(fault_of_a_sum(scaled, sums[i]), 1e-6, 1e-12);
}

/* With θx in place of x the residual is (θ − 1) b, and the terms are at least (θ + 1) |b|. */
TEST(terms_of_an_equation_add_up_in_size)
{
    failure why;
    trial *t = trial_finish(
        TRIAL(BLOB, SET("scheme.end=0.04", "initial.velocity=0, 0, 0",
                        "physics.body_force=1, -2, 3", "material.density=2", "mesh.warp=")));
    for (int i = 0; i < t->run.discrete.space.size; i++)
        t->run.now->solution[i] *= 1e-3;
    ck_assert(verify_in(t, t, &why) == MHDREF_CHECK_FAILED && t->run.verified <= 0.999 / 1.001);
}

TEST(fault_in_a_power_counts_against_the_scale_of_the_identity_and_its_floor)
{
    failure why;
    ledger_sums sums;
    ledger row = {0};
    trial *t = trial_finish(TRIAL(FRAME));
    assert_ok(t->run.engine->integrate(t->run.engine_state, t->run.now, &sums, &why));
    ledger_close(&t->problem, t->run.now, &sums, &row);
    assert_close(fault_of_a_sum(t, SUM_JOULE) *
                     (row.energy_scale + row.energy_floor / VERIFY_LIMIT) / row.ohmic,
                 1e-6, 1e-12);
}
