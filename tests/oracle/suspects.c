/* The suspects of `compare`: on an independent code's samples, and on runs of a changed case file,
 * which know nothing of the changes that the search tries. */
#include "oracle/diagnose/diagnose.h"
#include "support/command.h"
#include "support/trial.h"

#define STRATA project_path("tests/data/cases/strata.ini")

/* `factor` is NaN and `place` null where the suspect has none. */
static void assert_suspect(const char *path, const char *term, double factor, const char *place)
{
    const char *json = read_text("v.json");
    ck_assert_str_eq(json_text_at(json, text_of("%s.term", path)), term);
    double found = json_number_at(json, text_of("%s.factor", path));
    if (isnan(factor))
        ck_assert(isnan(found));
    else
        claim("error of a suspect's factor, as a share of its distance from 1",
              (found - factor) / (factor - 1), 1e-3);
    if (place)
        ck_assert_str_eq(json_text_at(json, text_of("%s.place", path)), place);
    else
        ck_assert(!strncmp(json_at(json, text_of("%s.place", path)), "null", 4));
}

static void assert_suspect_count(int count)
{
    const char *json = read_text("v.json");
    ck_assert_ptr_nonnull(json_at(json, count ? text_of("suspects.%d", count - 1) : "suspects"));
    ck_assert_ptr_null(json_at(json, text_of("suspects.%d", count)));
}

/* Degree 7 is within 4e-9 of that code's degree 15. */
TEST_EACH(unlisted_mistakes_of_an_independent_code_are_found, 0, 2)
{
    const char *const NAMES[] = {"viscous-and-salt", "piola", "front-slips"};
    assert_outcome(MHDREF("compare", project_path("tests/data/expected/unlisted/case.ini"),
                          project_path(text_of("tests/data/expected/unlisted/%s.csv", NAMES[_i])),
                          "--set", "scheme.quadrature=7", "--json", "v.json"),
                   1, _i ? "this explains" : "is 1.250 times ours, in the region salt");
    assert_suspect_count(_i ? 1 : 2);
    if (_i == 0) {
        assert_suspect("suspects.0", "resistance", 1.25, "salt");
        assert_suspect("suspects.1", "viscous", 1.02, NULL);
    } else {
        assert_suspect("suspects.0", _i == 1 ? "piola" : "wall-flow", NAN,
                       _i == 1 ? NULL : "front");
    }
    claim_at_least("share of the difference that suspects explain",
                   json_number_at(read_text("v.json"), "explained"), 0.9999);
}

/* Compares the case with an export of it that has other settings. `columns` are as `cut` takes
 * them, and the first `shared` settings hold for both. */
static outcome compare_with(const char *columns, int shared, const char *const *settings)
{
    const char *export[24] = {"export", STRATA, "--out", "theirs", "--overwrite"};
    const char *compare[24] = {"compare", STRATA, "s.csv", "--json", "v.json", "--overwrite"};
    for (int i = 0; settings[i]; i++) {
        export[5 + 2 * i] = "--set";
        export[6 + 2 * i] = settings[i];
    }
    memcpy(compare + 6, export + 5, 2 * (size_t)shared * sizeof *compare);
    ck_assert_int_eq(command_wait(command_start(export, NULL)).code, 0);
    ck_assert_int_eq(shell(text_of("cut -d, -f%s theirs/samples.csv >s.csv", columns)).code, 0);
    return command_wait(command_start(compare, NULL));
}

TEST(match_and_choice_have_no_suspect)
{
    assert_outcome(compare_with("1-", 0, SET("scheme.order=1")), 0, "match");
    assert_suspect_count(0);
    assert_outcome(compare_with("1-", 0, SET("initial.method=project")), 1, "projected-start");
    assert_suspect_count(0);
    assert_outcome(compare_with("1-", 0, SET("initial.method=project", "physics.stuart=2")), 1,
                   "u⁰ is the projection, which is no mistake");
    assert_suspect_count(1);
    assert_suspect("suspects.0", "lorentz", 0.8, NULL);
}

TEST(listed_mistake_has_its_suspect_too)
{
    assert_outcome(compare_with("1-", 0, SET("scheme.grad_div=0")), 1, "diagnosis no-grad-div");
    assert_suspect_count(1);
    assert_suspect("suspects.0", "grad-div", 0, NULL);
}

TEST(factor_far_from_one_is_found_in_a_steady_flow)
{
    assert_outcome(compare_with("1-", 4,
                                SET("scheme.motion=eulerian", "scheme.steady=yes",
                                    "scheme.dt=", "scheme.end=", "physics.reynolds=0.14")),
                   1, "the viscous term is 50.000 times ours");
    assert_suspect("suspects.0", "viscous", 50, NULL);
}

TEST(layer_without_a_name_has_no_place)
{
    assert_outcome(compare_with("1-", 1,
                                SET("material upper.density=if(x > 0.6, 0.6, 0.8)",
                                    "material upper.conductivity=if(x > 0.6, 0.2, 0.4)")),
                   1, "in the material that starts at");
    assert_suspect_count(1);
    assert_suspect("suspects.0", "resistance", 2, NULL);
}

TEST(best_fit_is_named_where_nothing_fits_exactly)
{
    assert_outcome(compare_with("1-", 0, SET("material lower.viscosity=0.9*(1 + 0.05*x)")), 1,
                   "nothing fits exactly. The best fit lies in the momentum equation");
    const char *json = read_text("v.json");
    ck_assert_str_eq(json_text_at(json, "suspects.0.term"), "viscous");
    double explained = json_number_at(json, "explained");
    ck_assert(explained > 0.5 && explained < 0.999);
}

/* Dividing σ by f and multiplying α by f divides J by f, and leaves all else as it was. */
TEST(causes_that_the_samples_cannot_tell_apart_are_both_named)
{
    assert_outcome(compare_with("1-4,8-10", 0, SET("physics.stuart=2")), 1, "To decide, sample j");
    const char *json = read_text("v.json");
    bool first = !strcmp(json_text_at(json, "suspects.0.term"), "lorentz");
    assert_suspect(first ? "suspects.0" : "alternatives.0.suspects.0", "lorentz", 0.8, NULL);
    assert_suspect(first ? "alternatives.0.suspects.0" : "suspects.0", "resistance", 1.25, NULL);
    assert_outcome(compare_with("1-4,8-10,12-14", 0, SET("physics.stuart=2")), 1, "lorentz");
    assert_suspect("suspects.0", "lorentz", 0.8, NULL);
    ck_assert_ptr_null(json_at(read_text("v.json"), "alternatives.0"));
}

/* A nearby run takes one Newton step with another run's factors, and a rerun solves its own system.
 * Their difference quotients agree to the order of the nudge, 1e-5. */
TEST(derivatives_agree_with_reruns)
{
    failure why;
    compare_with("1-", 0, SET("physics.stuart=2"));
    const mhd_problem *problem = &trial_read((trial_plan){.path = STRATA})->problem;
    sample_set samples = {0};
    gap_set gaps;
    pool *memory = test_memory();
    assert_ok(samples_read(&samples, scratch_path("s.csv"), problem, &(sample_options){0}, &why));
    assert_ok(samples_sort(&samples, &why));
    assert_ok(gaps_measure(&gaps, memory, problem, &samples, &(gap_plan){0}, &why));
    mismatch asked = {problem, &samples, &gaps, .tolerance = DEFAULT_TOLERANCE};
    objective goal;
    const change_set none = {0};
    assert_ok(objective_create(&goal, memory, &asked, problem, &none, &gaps, &why));
    const scheme_change by[] = {{TERM_FACTOR, .term = "mass"},
                                {.kind = MESH_SPEED},
                                {.kind = DATA_LAGGED},
                                {.kind = PIOLA_DETERMINANT}};
    const int count = LENGTH(by);
    linear_model linear;
    assert_ok(objective_linearise(&goal, &none, by, count, 2 * count, &linear, memory, &why));
    ck_assert(goal.reruns < 2); /* none of them took a rerun of its own */
    for (int i = 0, again = count; i < count; i++, again++) {
        assert_ok(objective_extend(&goal, &none, &by[i], &linear, &why));
        double square = linear_product(&linear, i, i);
        double apart =
            square - 2 * linear_product(&linear, i, again) + linear_product(&linear, again, again);
        claim("derivatives of the samples by a change, against reruns", sqrt(fabs(apart) / square),
              1e-4);
    }
    samples_release(&samples);
}

/* The samples are a channel's closed form, u = y(1 − y)/(2ν), with a ν that is 3% too high. That
 * lies in the space of u on any mesh, so reruns on a coarser one than the case's find the factor.
 */
TEST(search_serves_samples_of_any_method_with_reruns_on_a_coarser_mesh)
{
    const char *path = write_text(
        "a.ini",
        "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 1\n[scheme]\nmotion = frozen\nsteady = yes\n"
        "[physics]\nbody_force = 0.5, 0, 0\n[boundary zmin zmax]\nflow = slip\n"
        "[boundary xmin]\nflow = open\npressure = 0.5\n[boundary xmax]\nflow = open\n");
    const char *rows = "x,y,z,ux\n";
    for (int i = 1; i < 10; i++)
        rows = text_of("%s0.37000001,%.9f,0.61000001,%.16e\n", rows, i / 10.0,
                       i * (10 - i) / (200 * 1.03));
    const mhd_problem *fine =
        &trial_read((trial_plan){.path = path, SET("mesh.cells=3 4 2")})->problem;
    const mhd_problem *coarse = &trial_read((trial_plan){.path = path})->problem;
    failure why;
    pool *memory = test_memory();
    __attribute__((cleanup(samples_release))) sample_set samples = {0};
    gap_set gaps;
    assert_ok(samples_read(&samples, write_text("s.csv", rows), fine, &(sample_options){0}, &why));
    assert_ok(gaps_measure(&gaps, memory, fine, &samples, &(gap_plan){0}, &why));
    mismatch asked = {fine, &samples, &gaps, .tolerance = DEFAULT_TOLERANCE};
    const change_set none = {0};
    objective goal;
    change_list candidates;
    hypothesis tried[MAX_HYPOTHESES];
    assert_ok(objective_create(&goal, memory, &asked, coarse, &none, &gaps, &why));
    assert_ok(list_changes(&candidates, memory, coarse, &why));
    goal.most_reruns = 100;
    search work = {&goal, &candidates, goal.exact, .price = 2, .tried = tried};
    assert_ok(search_from(&work, &none, &why));
    change_set found = search_best(&work).changes;
    ck_assert_int_eq(found.count, 1);
    ck_assert_str_eq(change_term(found.item), "viscous");
    claim("error of a suspect's factor, as a share of its distance from 1",
          found.item->amount / 0.03 - 1, 1e-3);
}
