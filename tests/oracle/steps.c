/* Each equation of each step, tested on complete samples with a planted fault. */
#include "oracle/diagnose/diagnose.h"
#include "oracle/export/export.h"
#include "support/command.h"
#include "support/trial.h"

/* Two regions, every kind of load, and a mesh that moves. */
static const char *write_case(void)
{
    return write_text("case.ini",
                      text_of("%s\n[region top]\nwhere = z > 0.4\n",
                              read_text(project_path("cases/ladder/15-changing-data.ini"))));
}

#define QUICK "scheme.quadrature=5", "scheme.end=0.15"

/* Complete samples of a variant, from a mesh that is numbered in another way. */
static void export_variant(trial *t, const variant *scheme)
{
    failure why;
    results_folder folder = {0};
    assert_ok(folder_claim(&folder, scratch_path("e"), FOLDER_OVERWRITE, NULL, &why));
    assert_ok(
        simulation_create(&t->run, &t->problem, &(simulation_options){.scheme = scheme}, &why));
    status result = export_run(&t->run, &(export_request){.complete = true}, &folder, &why);
    ck_assert_msg(result == MHDREF_OK || result == MHDREF_CHECK_FAILED, "%s", why.message);
    folder_release(&folder);
}

static trial *planted(const char *const *settings)
{
    return trial_read((trial_plan){.path = write_case(), SET(QUICK), settings});
}

static const char *verdict;

static outcome compared(const char *samples)
{
    outcome done = MHDREF("compare", "case.ini", samples, "--set", "scheme.quadrature=5", "--set",
                          "scheme.end=0.15", "--json", "v.json", "--overwrite", "--no-diagnosis");
    verdict = read_text("v.json");
    return done;
}

static void assert_only_failure(int step, const char *equation)
{
    ck_assert_int_eq((int)json_number_at(verdict, "equations.failed.0.step"), step);
    ck_assert_str_eq(json_text_at(verdict, "equations.failed.0.equation"), equation);
    ck_assert_msg(!json_at(verdict, "equations.failed.1"), "%s", json_at(verdict, "equations"));
}

static void assert_weight(int index, const char *term, double factor, double tolerance)
{
    const char *weight = text_of("equations.failed.0.weights.%d", index);
    ck_assert(!strncmp(json_at(verdict, "equations.failed.0.exact"), "true", 4));
    ck_assert_str_eq(json_text_at(verdict, text_of("%s.term", weight)), term);
    claim(text_of("a term's weight, fitted on complete samples that allow %g", tolerance),
          json_number_at(verdict, text_of("%s.factor", weight)) - factor, tolerance);
}

TEST_EACH(scaled_term_gets_its_weight_to_round_off, 0, 10)
{
    static const char *const TERMS[] = {"mass",      "viscous",   "grad-div", "pressure",
                                        "lorentz",   "force",     "traction", "resistance",
                                        "potential", "induction", "electrode"};
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){.term = TERMS[_i], .factor = _i % 2 ? 1.02 : 0.999};
    export_variant(planted(NULL), &wrong);
    assert_outcome(compared("e/samples.csv"), 1, text_of("the term %s times", TERMS[_i]));
    assert_only_failure(1, _i < 7 ? "momentum" : "ohm");
    assert_weight(0, TERMS[_i], wrong.factor[0].factor, 1e-10);
    ck_assert(!json_at(verdict, "equations.failed.0.weights.1"));
}

TEST(several_weights_and_their_places_are_found)
{
    trial *t = planted(NULL);
    const mesh *grid = &t->problem.grid;
    const mesh_group *top = grid->region + (strcmp(grid->region->name, "top") != 0);
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"viscous", 1.1, top, NULL};
    export_variant(t, &wrong);
    assert_outcome(compared("e/samples.csv"), 1, "momentum equation fails in the region top");
    assert_weight(0, "viscous", 1.1, 1e-10);
    ck_assert_str_eq(json_text_at(verdict, "equations.failed.0.weights.0.region"), "top");

    wrong.factor[0] = (term_factor){.term = "viscous", .factor = 2};
    wrong.factor[1] = (term_factor){.term = "grad-div", .factor = 0.5};
    wrong.factor[2] = (term_factor){.term = "lorentz", .factor = -1};
    export_variant(planted(NULL), &wrong);
    compared("e/samples.csv");
    for (int i = 0; i < 3; i++)
        assert_weight(i, wrong.factor[i].term, wrong.factor[i].factor, 1e-10);
}

TEST_EACH(mistake_shows_in_its_own_equation_and_step, 0, 4)
{
    static const struct {
        const char *mistake, *equation, *words;
        int step;
    } ROWS[] = {{"euler-mesh", "mesh-motion", "does not move by", 2},
                {"backward-euler", "momentum", "the term time-weights times 0;", 2},
                {"laplacian", "momentum", "No weights make it hold", 1},
                {"still-start", "mesh-motion", "does not move by", 1},
                {"electrode-sign", "ohm", "the term electrode times -1;", 1}};
    variant wrong = mistake_named(ROWS[_i].mistake);
    export_variant(planted(NULL), &wrong);
    assert_outcome(compared("e/samples.csv"), 1, ROWS[_i].words);
    assert_only_failure(ROWS[_i].step, ROWS[_i].equation);
}

TEST_EACH(wrong_wall_or_start_is_named, 0, 4)
{
    static const char *const ROWS[][3] = {
        {"boundary ymin.electric=potential", "wall-electric", "insulating wall on the wall ymin"},
        {"boundary zmin.velocity=0, 0, 0", "wall-flow", "condition on the wall zmin"},
        {"boundary xmin.electric=insulating", "ohm", "Ohm's law fails on the wall xmin"},
        {"boundary ymax.flow=no-slip", "start", "equation fails on the wall ymax"},
        {"initial.method=project", "start", "u⁰ is not ours"}};
    export_variant(planted(SET(ROWS[_i][0])), NULL);
    assert_outcome(compared("e/samples.csv"), 1, ROWS[_i][2]);
    ck_assert_str_eq(json_text_at(verdict, "equations.failed.0.equation"), ROWS[_i][1]);
    ck_assert(!json_at(verdict, _i == 3 ? "equations.failed.2" : "equations.failed.1"));
}

static const char *edited(const char *program)
{
    outcome done = shell(text_of("awk -F, -v OFS=, -v CONVFMT=%%.17g 'NR > 1 { %s } 1' "
                                 "e/samples.csv > s.csv",
                                 program));
    ck_assert_int_eq(done.code, 0);
    return "s.csv";
}

TEST(edited_samples_fail_where_they_were_edited)
{
    export_variant(planted(NULL), NULL);
    assert_outcome(compared("e/samples.csv"), 0, "match");
    compared(edited("if ($1 == 2) $16 *= 1.001"));
    assert_only_failure(2, "density");
    compared(edited("if ($1 == 3 && $2 > 0.55) $12 *= 1.001"));
    assert_only_failure(3, "space-j");
    assert_outcome(MHDREF("compare", "case.ini", edited("if ($1 == 1) $11 += 0.01"), "--set",
                          "scheme.quadrature=5", "--out", "plots", "--no-diagnosis"),
                   1, "momentum equation fails on the wall zmax");
    ck_assert(file_exists("plots/fails-xz.svg"));
    compared(edited("if (NR % 480 == 2) next; $8 *= 2"));
    ck_assert(!strncmp(json_at(verdict, "equations"), "null", 4));
}

TEST(few_digits_blur_a_weight_but_raise_no_other_alarm)
{
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){.term = "viscous", .factor = 1.02};
    export_variant(planted(NULL), &wrong);
    compared(edited("for (i = 2; i <= NF; i++) $i = sprintf(\"%.7e\", $i)"));
    assert_only_failure(1, "momentum");
    assert_weight(0, "viscous", 1.02, 2e-5);
}

TEST(offsets_in_si_units_hide_no_term)
{
    const char *path = project_path("tests/data/reported/atmosphere.ini");
    assert_outcome(
        MHDREF("export", path, "--set", "material.viscosity=2.244e-3", "--complete", "--out", "e"),
        0, "exported");
    assert_outcome(MHDREF("compare", path, "e/samples.csv", "--no-diagnosis", "--json", "v.json"),
                   1, "mismatch");
    verdict = read_text("v.json");
    assert_only_failure(1, "momentum");
    assert_weight(0, "viscous", 1.02, 1e-3);
}

TEST_EACH(coefficients_are_recovered_at_every_order, 2, 4)
{
    const char *order = text_of("scheme.order=%d", _i);
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){.term = "lorentz", .factor = 1.01};
    export_variant(trial_read((trial_plan){.path = write_case(),
                                           SET(order, "mesh.cells=1 1 1", "scheme.end=0.05",
                                               "scheme.quadrature=", "region top.where=z > 0.3")}),
                   &wrong);
    assert_outcome(
        MHDREF("compare", "e/case.ini", "e/samples.csv", "--no-diagnosis", "--json", "v.json"), 1,
        "mismatch");
    verdict = read_text("v.json");
    assert_only_failure(1, "momentum");
    assert_weight(0, "lorentz", 1.01, 1e-10);
}
