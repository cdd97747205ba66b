/* The two engines share no term, so each is a check on the other. */
#include "run/verify.h"
#include "support/random.h"
#include "support/walls.h"

#include <glob.h>

#define AGREEMENT 1e-10

/* Of each kind of coefficient, and of the nodes. A field that is zero is only round-off in both. */
static void claim_agreement(const char *text, const char *path, int order,
                            const char *const *settings)
{
    trial *plain = trial_finish(
        TRIAL(path, .order = order, .settings = settings, .more = SET("solver.engine=plain")));
    trial *fast = trial_finish(
        TRIAL(path, .order = order, .settings = settings, .more = SET("solver.engine=fast")));
    ck_assert_str_eq(plain->run.engine->name, "plain");
    ck_assert_str_eq(fast->run.engine->name, "fast");
    claim(text, trial_difference(plain, fast), AGREEMENT);
}

enum { PAPER_RUNGS = 14 };

TEST_EACH(engines_agree_on_the_ladder, 1, PAPER_RUNGS)
{
    glob_t found;
    ck_assert_int_eq(glob(text_of("cases/ladder/%02d-*.ini", _i), 0, NULL, &found), 0);
    const char *path = text_of("%s", found.gl_pathv[0]);
    globfree(&found);
    claim_agreement("the engines agree on the ladder", path, 0, NULL);
}

TEST(engines_agree_on_the_free_blob)
{
    claim_agreement("they agree on the independent code's cases", "cases/free-blob.ini", 0, NULL);
}

LONG_TEST(engines_agree_on_the_stirred_layers)
{
    claim_agreement("they agree on the independent code's cases", "cases/stirred-layers.ini", 0,
                    NULL);
}

/* A batch of cells holds several materials, whose sources depend on where a point started. */
TEST(engines_agree_where_materials_and_sources_change_within_a_batch)
{
    claim_agreement("they agree with regions, and sources of x0", BLOB, 1,
                    SET("mesh.cells=2 1 2", "region a.where=x + z > 0.9", "material a.density=3",
                        "material a.conductivity=2 + z", "physics.magnetic_field=x0, y - z0, 1",
                        "physics.body_force=y0, x*z0, t", "boundary.potential=x0*y",
                        "boundary.pressure=z0 - x"));
}

static double random_size(double decades)
{
    return pow(10, decades * random_number());
}

static void agree_on_a_random_case(int index)
{
    for (int skipped = 0; skipped < 16 * index; skipped++)
        random_number();
    const char **settings = test_allocate(32, sizeof *settings);
    int count = 0;
    while (WALL_SETTINGS[walls_of(index)][count]) {
        settings[count] = WALL_SETTINGS[walls_of(index)][count];
        count++;
    }
    double dt = 0.01 * random_size(0.5);
    vec3 b = random_vec3();
    settings[count++] = text_of("scheme.dt=%.17g", dt);
    settings[count++] = text_of("scheme.end=2*%.17g", dt);
    settings[count++] = text_of("scheme.grad_div=%g", random_size(1));
    settings[count++] = text_of("physics.reynolds=%g", 10 * random_size(1.5));
    settings[count++] = text_of("physics.stuart=%g", 10 * random_size(2));
    settings[count++] =
        text_of("physics.magnetic_field=%g + y*t, %g, %g*x", b.at[0], b.at[1], b.at[2]);
    settings[count++] = text_of("material.conductivity=%g*(1 + x*y)", random_size(1));
    settings[count++] = text_of("material.density=%g*(1 + z)", random_size(1));
    int order = index < 2 * WALLS_COUNT ? 1 + index / WALLS_COUNT : 3 + index % 2;
    claim_agreement("they agree on random cases, with every kind of wall", BLOB, order, settings);
}

TEST_EACH(engines_agree_on_random_cases, 0, LAST_WALLS_AND_ORDER)
{
    agree_on_a_random_case(_i);
}

LONG_TEST_EACH(engines_agree_on_large_random_cases, LAST_WALLS_AND_ORDER + 1,
               LAST_LONG_WALLS_AND_ORDER)
{
    agree_on_a_random_case(_i);
}

TEST_EACH(fast_steps_verify_with_every_kind_of_wall, 0, WALLS_COUNT + 1)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i < WALLS_COUNT ? 1 : _i - WALLS_COUNT + 2,
                                  .settings = WALL_SETTINGS[_i < WALLS_COUNT ? _i : WALLS_MIXED],
                                  .options.verify = true));
    ck_assert(t->run.verified > 0);
    claim("the fast engine's steps in the plain engine's equations", t->run.verified, ROUND_OFF);
}

/* A fast engine with a mistake of its own, judged by a verifier that has the paper's terms. */
static status verify_against_the_paper(const variant *scheme,
                                       void (*spoil)(simulation *, ledger_sums *), failure *why)
{
    const char *const *settings = WALL_SETTINGS[WALLS_MIXED];
    simulation *wrong =
        &trial_finish(TRIAL(BLOB, .settings = settings, .options.scheme = scheme))->run;
    ck_assert_str_eq(wrong->engine->name, "fast");
    verifier *checker;
    ledger_sums sums;
    double worst = 0;
    TRY(wrong->engine->integrate(wrong->engine_state, wrong->now, &sums, why));
    if (spoil)
        spoil(wrong, &sums);
    TRY(verifier_create(
        &checker, test_memory(),
        &TRIAL(BLOB, .settings = settings, .options.without_datums = true)->run.discrete, why));
    return verifier_check(checker, wrong->now, &sums, &worst, why);
}

TEST_EACH(verify_fails_a_term_that_is_wrong_by_a_millionth, 0, 4)
{
    static const char *const TERMS[][2] = {{"viscous", "momentum"},
                                           {"grad-div", "momentum"},
                                           {"lorentz", "momentum"},
                                           {"induction", "Ohm"},
                                           {"electrode", "Ohm"}};
    failure why;
    variant scheme = PAPER_SCHEME;
    assert_ok(verify_against_the_paper(&scheme, NULL, &why));
    scheme.factor[0] = (term_factor){TERMS[_i][0], .factor = 1 + 1e-6};
    assert_fails(verify_against_the_paper(&scheme, NULL, &why), MHDREF_CHECK_FAILED, TERMS[_i][1]);
}

static void spoil_the_ledger(simulation *run, ledger_sums *sums)
{
    (void)run;
    sums->integral[SUM_JOULE] *= 1 + 1e-6;
}

static void spoil_with_nan(simulation *run, ledger_sums *sums)
{
    (void)sums;
    run->now->solution[run->discrete.space.size - 1] = NAN;
}

TEST(verify_fails_a_wrong_ledger_and_a_nan)
{
    failure why;
    assert_fails(verify_against_the_paper(&PAPER_SCHEME, spoil_the_ledger, &why),
                 MHDREF_CHECK_FAILED, "the ledger");
    assert_fails(verify_against_the_paper(&PAPER_SCHEME, spoil_with_nan, &why), MHDREF_CHECK_FAILED,
                 "does not verify");
}

TEST(dense_band_and_new_terms_mean_the_plain_engine)
{
    failure why;
    ck_assert_str_eq(TRIAL(BLOB)->run.engine->name, "fast");
    ck_assert_str_eq(TRIAL(BLOB, .settings = SET("solver.method=dense"))->run.engine->name,
                     "plain");
    ck_assert_str_eq(TRIAL(BLOB, .settings = SET("solver.method=band"))->run.engine->name, "plain");
    ck_assert_str_eq(TRIAL(BLOB, .settings = SET("scheme.motion=eulerian"))->run.engine->name,
                     "plain");
    assert_fails(
        TRIAL_STATUS(BLOB, .settings = SET("scheme.motion=eulerian", "solver.engine=fast")),
        MHDREF_BAD_INPUT, "engine = auto");
}
