/* `export` and `compare`, on the samples of an independent code and on our own with planted faults.
 */
#include "oracle/diagnose/diagnose.h"
#include "oracle/samples/samples.h"
#include "support/command.h"
#include "support/random.h"
#include "support/walls.h"

#include <stdio.h>
#include <stdlib.h>

#define LAYERS project_path("cases/stirred-layers.ini")

static const char *diagnosis_in(const char *name)
{
    const char *verdict = read_text(name), *all = "";
    for (int i = 0; json_at(verdict, text_of("diagnosis.%d", i)); i++)
        all =
            text_of("%s%s%s", all, i ? " " : "", json_text_at(verdict, text_of("diagnosis.%d", i)));
    return all;
}

TEST_EACH(samples_of_an_independent_code_match, 0, 1)
{
    const char *name = _i ? "stirred-layers" : "free-blob";
    assert_outcome(MHDREF("compare", project_path(text_of("cases/%s.ini", name)),
                          project_path(text_of("tests/data/expected/%s/samples.csv", name)),
                          "--tolerance", "1e-8", "--json", "v.json"),
                   0, "match");
    for (int q = 0; q < QUANTITY_COUNT; q++)
        claim("samples of free-blob and stirred-layers against an independent code",
              json_number_at(read_text("v.json"), text_of("fields.%s", QUANTITY_NAMES[q])), 1e-8);
}

#define LOADED "boundary.potential=0.4*x + t", "scheme.quadrature=12"
#define COMPARE(...)                                                                               \
    MHDREF("compare", project_path(BLOB), "--set", "boundary.potential=0.4*x + t", "--set",        \
           "scheme.quadrature=12", "--json", "v.json", "--overwrite", __VA_ARGS__)

typedef struct {
    const char *format;  /* of each number */
    const char *columns; /* a letter for each column of the samples: x to write it */
    void (*change)(point_values *at, int step);
} sample_style;

static const char *samples_of(trial *t, sample_style style)
{
    const char *columns = style.columns ? style.columns : "xxxxxxxxxxxxxxxx";
    FILE *stream = fopen(scratch_path("s.csv"), "w");
    for (int c = 0; columns[c]; c++)
        if (columns[c] == 'x')
            fprintf(stream, "%s,", SAMPLE_COLUMNS[c]);
    fputs("note\n", stream);
    vec3 reference[24];
    for (int i = 0; i < LENGTH(reference); i++)
        reference[i] =
            i % 4 ? random_reference_point(0.01) : reference_face_point(i / 4 % 4, 0.3, 0.2);
    while (trial_step(t))
        for (int i = 0; i < LENGTH(reference); i++) {
            point_values at = trial_probe(t, i % t->problem.grid.cell_count, reference[i]);
            if (style.change)
                style.change(&at, t->run.now->step);
            double row[4 + VALUE_COUNT] = {t->run.now->step, at.start.at[0], at.start.at[1],
                                           at.start.at[2]};
            memcpy(row + 4, at.value, sizeof at.value);
            for (int c = 0; columns[c]; c++)
                if (columns[c] == 'x')
                    fprintf(stream, text_of("%s,", style.format ? style.format : "%.17g"), row[c]);
            fputs("a\n", stream);
        }
    fclose(stream);
    return "s.csv";
}

static const char *our_samples(sample_style style)
{
    return samples_of(TRIAL(BLOB, .settings = SET(LOADED)), style);
}

TEST(choices_and_loose_solvers_are_told_from_mistakes)
{
    const sample_style plain = {0};
    assert_outcome(
        COMPARE(samples_of(TRIAL(BLOB, .settings = SET(LOADED, "initial.method=project")), plain)),
        1, "--set initial.method=project");
    ck_assert_str_eq(diagnosis_in("v.json"), "projected-start");
    assert_outcome(COMPARE(our_samples(plain), "--set", "scheme.quadrature=5"), 1, "no mistake");
    ck_assert_str_eq(diagnosis_in("v.json"), "quadrature");
    assert_outcome(
        COMPARE(samples_of(TRIAL(BLOB, .settings = SET(LOADED, "scheme.quadrature=5")), plain)), 1,
        "default rule");
    variant wrong = mistake_named("lorentz-sign");
    assert_outcome(
        COMPARE(samples_of(TRIAL(BLOB, .settings = SET(LOADED), .options.scheme = &wrong), plain),
                "--set", "scheme.quadrature=5"),
        1, "sign");
    ck_assert_str_eq(diagnosis_in("v.json"), "lorentz-sign quadrature");
    trial *loose = TRIAL(BLOB, .settings = SET(LOADED, "solver.method=block", "scheme.end=0.2"),
                         .options = {.scheme = &PAPER_SCHEME, .tolerance = 1e-5});
    assert_outcome(COMPARE(samples_of(loose, plain), "--set", "scheme.end=0.2"), 1, "stops early");
    assert_outcome(
        COMPARE(samples_of(TRIAL(BLOB, .settings = SET(LOADED, "physics.reynolds=6.501")), plain)),
        1, "unknown");
    ck_assert_str_eq(diagnosis_in("v.json"), "unknown");
}

static void spoil_current_on_one_side(point_values *at, int step)
{
    at->j.at[1] += step >= 2 && at->start.at[0] > 0.6 ? 1e-4 : 0;
}

TEST(small_unknown_mistake_is_never_excused)
{
    const char *const *settings =
        SET("physics.stuart=2.7003", "scheme.grad_div=0.3701", "define.speed=1.0001",
            "material.density=1.4001 + 0.5*x*z - 0.3*y", "boundary.pressure=1e-4*x*t");
    for (; *settings; settings++)
        assert_outcome(
            COMPARE(samples_of(TRIAL(BLOB, .settings = SET(LOADED, *settings, "scheme.end=0.16")),
                               (sample_style){0}),
                    "--set", "scheme.end=0.16"),
            1, "diagnosis unknown");
}

/* Some change always fits a trace of one wild value. */
TEST(fit_that_explains_nothing_accuses_no_term)
{
    assert_outcome(MHDREF("export", project_path(BLOB), "--points=24", "--out=e"), 0, "exported");
    assert_outcome(MHDREF("compare", project_path(BLOB), "e/samples.csv", "--json=v.json",
                          write_text("b.csv", "x0,y0,z0,p\n.5,.5,.5,1\n")),
                   1, "too little for a suspect");
    ck_assert_ptr_null(json_at(read_text("v.json"), "suspects.0"));
}

TEST(mismatch_tells_the_first_step_the_field_and_the_place)
{
    assert_outcome(
        COMPARE(our_samples((sample_style){.change = spoil_current_on_one_side}), "--out", "plots"),
        1, "at step 2 (t = 0.08), in j\n");
    const char *verdict = read_text("v.json");
    ck_assert(json_number_at(verdict, "where.low.0") > 0.6 &&
              json_number_at(verdict, "fields.u") < 1e-10);
    ck_assert_str_eq(diagnosis_in("v.json"), "unknown");
    ck_assert(file_exists("plots/differences.svg") && file_exists("plots/where.pdf") &&
              file_exists("plots/comparison.json"));
    assert_outcome(COMPARE("s.csv", "--tolerance", "1e-3"), 0, "match");
}

static void scale_velocity(point_values *at, int step)
{
    (void)step;
    at->u = vec3_scale(at->u, 1.01);
}

TEST(few_digits_are_allowed_for_but_hide_no_mistake)
{
    static const char *const FORMATS[] = {"%g", "%.4e", "%.5f"};
    for (int f = 0; f < LENGTH(FORMATS); f++) {
        assert_outcome(COMPARE(our_samples((sample_style){.format = FORMATS[f]})), 0, "match");
        assert_outcome(COMPARE(our_samples((sample_style){FORMATS[f], NULL, scale_velocity}),
                               "--no-diagnosis"),
                       1, "DIFFERS");
    }
}

TEST(any_subset_of_columns_serves_and_the_rest_is_listed)
{
    assert_outcome(COMPARE(our_samples((sample_style){.columns = "x...xxxx..x...x"})), 0,
                   "uncovered x, y, z, uy, uz, jx, jy, jz, rho");
    assert_outcome(COMPARE(our_samples((sample_style){.columns = "xxxx...........x"})), 0,
                   "72 rows, in 3 of 3 steps and 6 of 6 cells");
}

static void shift_constants(point_values *at, int step)
{
    at->p += 10 * step;
    at->phi -= 3;
}

TEST(only_free_constants_are_allowed_for)
{
    const sample_style shifted = {.change = shift_constants};
    assert_outcome(COMPARE(our_samples(shifted), "--no-diagnosis"), 1, "in p, phi");
    assert_outcome(
        MHDREF("compare", LAYERS, samples_of(TRIAL("cases/stirred-layers.ini"), shifted)), 0,
        "up to a constant");
}

TEST(field_that_is_zero_is_measured_against_the_problems_scale)
{
#define UNDRIVEN "--set", "boundary.potential=0", "--set", "physics.magnetic_field=0, 0, 0"
    samples_of(TRIAL(BLOB, .settings = SET(LOADED, "boundary.potential=0",
                                           "physics.magnetic_field=0, 0, 0")),
               (sample_style){.columns = "xxxx...xxx"});
    write_text("z.csv", "time,x0,y0,z0,jx,phi\n0.08,.5,.4,.3,1e-12,-1e-13\n");
    assert_outcome(COMPARE("s.csv", "z.csv", UNDRIVEN), 0, "ours is zero");
    assert_outcome(COMPARE("z.csv", UNDRIVEN), 2, "zero or constant");
    write_text("z.csv", "time,x0,y0,z0,jx\n0.08,.5,.4,.3,1e-4\n");
    assert_outcome(COMPARE("s.csv", "z.csv", "--no-diagnosis", UNDRIVEN), 1, "DIFFERS");
}

TEST(nan_outside_points_and_empty_files_never_pass)
{
    static const struct {
        const char *text;
        int code;
        const char *words;
    } ROWS[] = {{"", 2, "b.csv"},
                {"step,x0,y0,z0,p\n", 2, "is empty"},
                {"x0,y0,z0\n.5,.5,.5\n", 2, "names no field"},
                {"x0,y0,p\n1,2,3\n", 2, "all of x0, y0, z0"},
                {"step,x0,y0,z0,p\n4,.5,.5,.5,1\n", 2, "b.csv:2: step 4 is none"},
                {"time,x0,y0,z0,p\n0.05,.5,.5,.5,1\n", 2, "time 0.05 is none"},
                {"step,time,x,y,z,p\n1,0.08,.5,.5,.5,1\n", 2, "not at t = 0.08"},
                {"x0,y0,z0,p\n.5,.5,.5,nan\n", 1, "not finite"},
                {"x0,y0,z0,p\n.5,.5,.5,\n", 1, "missing"},
                {"x0,y0,z0,p\n.5,nan,.5,1\n", 1, "outside"},
                {"x0,y0,z0,p\n.5,1.001,.5,1\n", 1, "outside"}};
    our_samples((sample_style){0});
    for (int i = 0; i < LENGTH(ROWS); i++)
        assert_outcome(COMPARE("s.csv", write_text("b.csv", ROWS[i].text)), ROWS[i].code,
                       ROWS[i].words);
}

TEST_EACH(export_holds_the_same_problem_and_its_answers, 0, 2)
{
    static const char *const CASES[] = {"cases/unsteady.ini", "cases/free-blob.ini",
                                        "cases/two-liquid-cell.ini"};
    const char *path = project_path(CASES[_i]);
    assert_outcome(MHDREF("export", path, "--set", "scheme.end=0.04", "--set",
                          "scheme.quadrature=", "--out", "e", "--blocks"),
                   0, "exported");
    assert_outcome(MHDREF("compare", "e/case.ini", "e/samples.csv", "--tolerance", "1e-8"), 0,
                   "match");
    assert_outcome(MHDREF("audit", "e/history.csv"), 0, "energy_identity  holds");
    assert_contains(read_text("e/Q_u.mtx"), "%%MatrixMarket matrix coordinate real general\n");
    assert_contains(read_text("e/sources.py"), "def drive_0(x, y, z, t, x0, y0, z0):");
    assert_outcome(MHDREF("export", path, "--out", "e"), 2, "--overwrite");
}

TEST(exported_c_computes_the_sources)
{
    failure why;
    double expected[SOURCE_COUNT];
    vec3 x = {{0.3, 0.6, 0.9}};
    assert_ok(field_evaluate(
        trial_read((trial_plan){.path = "cases/sheared-layers.ini"})->problem.materials->sources, 1,
        &x, &x, 0.2, expected, &why));
    assert_outcome(
        MHDREF("export", project_path("cases/sheared-layers.ini"), "--out", "e", "--no-answers"), 0,
        "exported");
    write_text("a.c", "#include \"e/sources.c\"\n#include <stdio.h>\nint main(void) { double v[9]; "
                      "case_drive_0(.3, .6, .9, .2, .3, .6, .9, v);\n"
                      "puts(\"v\"); for (int i = 0; i < 9; i++) printf(\"%.17g\\n\", v[i]); }\n");
    outcome done = shell("cc -Wall -Wextra -Werror a.c -lm && ./a.out");
    assert_outcome(done, 0, "v\n");
    for (int i = 0; i < SOURCE_COUNT; i++)
        assert_close(csv_number_at(done.out, i, "v"), expected[i], 1e-13);
}
