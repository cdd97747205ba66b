/* Verdicts that do not change with the units, with constants in p and φ, or with a strong field. */
#include "oracle/compare/compare.h"
#include "support/command.h"
#include "support/random.h"
#include "support/trial.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    mhd_problem problem;
    sample_set samples;
    comparison found;
    sample_row *right;
} judged_case;

static void release_case(void *thing)
{
    judged_case *one = thing;
    comparison_release(&one->found);
    samples_release(&one->samples);
    problem_release(&one->problem);
}

static bool matches(judged_case *one, bool with_diagnosis)
{
    failure why;
    comparison_release(&one->found);
    status result = compare_samples(&one->found, &one->problem, &one->samples,
                                    &(comparison_request){.skip_diagnosis = !with_diagnosis}, &why);
    if (result != MHDREF_OK)
        assert_contains(why.message, "cannot be judged");
    return result == MHDREF_OK && one->found.seen.match;
}

/* The samples come from another solver than ours, so they differ by their rounding. */
static judged_case *exported(const char *path, const char *method)
{
    failure why;
    judged_case *one = test_allocate(1, sizeof *one);
    at_test_end(release_case, one);
    assert_outcome(
        MHDREF("export", path, "--set", text_of("solver.method=%s", method), "--out", "e"), 0,
        "exported");
    assert_ok(problem_read(&one->problem, path, NULL, 0, &why));
    assert_ok(samples_read(&one->samples, scratch_path("e/samples.csv"), &one->problem,
                           &(sample_options){0}, &why));
    assert_ok(samples_sort(&one->samples, &why));
    one->right = test_allocate((size_t)one->samples.row_count, sizeof *one->right);
    memcpy(one->right, one->samples.row, (size_t)one->samples.row_count * sizeof *one->right);
    return one;
}

/* Scales one field about `offset`, and returns the largest change. Of a field with a free constant,
 * half the range of the change is sure to remain. */
static double scale_field(judged_case *one, int quantity, double factor, double offset,
                          bool is_free)
{
    double largest = 0, low = INFINITY, high = -INFINITY;
    for (int r = 0; r < one->samples.row_count; r++) {
        sample_row *row = &one->samples.row[r];
        double change[VALUE_COUNT] = {0};
        *row = one->right[r];
        for (int v = QUANTITY_START[quantity]; v < QUANTITY_START[quantity + 1]; v++)
            row->value[v] += change[v] = (factor - 1) * (row->value[v] - offset);
        bool same_step = r && row->step == row[-1].step;
        low = fmin(same_step ? low : INFINITY, change[QUANTITY_START[quantity]]);
        high = fmax(same_step ? high : -INFINITY, change[QUANTITY_START[quantity]]);
        largest = fmax(largest, is_free ? (high - low) / 2 : quantity_length(change, quantity));
    }
    return largest;
}

static double decades(double low, double high)
{
    return pow(10, low + (high - low) * (random_number() + 1) / 2);
}

/* A driven channel, in units of length, time, mass and current that each range over 12 decades. */
static const char *random_case(int draw, double offset[QUANTITY_COUNT])
{
    for (int i = 0; i < draw; i++)
        random_numbers(16);
    double l = decades(-6, 6), s = decades(-6, 6), kg = decades(-6, 6), amp = decades(-6, 6);
    double hartmann = draw % 5 ? decades(-1, 4) : 1e4, alpha = hartmann * hartmann;
    double pascal = kg / (l * s * s), volt = kg * l * l / (s * s * s * amp);
    bool is_open = draw % 2, moves = !is_open && draw % 3, insulated = draw % 4 == 2;
    offset[QUANTITY_P] = is_open && draw % 3 ? decades(0, 8) * (1 + alpha) * pascal : 0;
    offset[QUANTITY_PHI] = !insulated && draw % 7 > 2 ? decades(0, 8) * volt : 0;
    const char *text =
        text_of("[define]\nl = %.17g\ns = %.17g\nkg = %.17g\namp = %.17g\nalpha = %.17g\n"
                "volt = kg*l^2/(s^3*amp)\ntesla = volt*s/l^2\npush = %.17g*l/s^2\n"
                "[mesh]\nbox = 0 0 0 %.17g %.17g %.17g\ncells = 2 2 2\n"
                "[scheme]\nmotion = %s\ndt = %.17g\nend = %.17g\ngrad_div = %.17g\n"
                "[physics]\nstuart = %.17g\nmagnetic_field = 0.3*tesla, tesla, 0.2*tesla*x/l\n"
                "body_force = push*y/l, push*sin(3*z/l), 0\n"
                "[material]\ndensity = kg/l^3*(1 + 0.5*x/l)\nviscosity = kg/(l*s)\n"
                "conductivity = amp/(volt*l)\n[boundary]\nelectric = insulating\n",
                l, s, kg, amp, alpha, moves ? 1 + hartmann / 1e4 : 1 + alpha, 1.3 * l, 0.9 * l, l,
                moves ? "lagrangian" : "frozen", 0.05 * s, 0.15 * s, 0.25 * kg / (l * s), alpha);
    if (is_open)
        text = text_of("%s[boundary xmin xmax]\nflow = open\npressure = %.17g - %.17g*x\n", text,
                       offset[QUANTITY_P], (1 + alpha) * pascal / l);
    if (!insulated)
        text = text_of("%s[boundary zmin zmax]\nelectric = potential\n"
                       "potential = %.17g + %g*volt*z/l\n",
                       text, offset[QUANTITY_PHI], moves ? 0.1 / (1 + alpha) : 0.1);
    return write_text("case.ini", text);
}

static void check_random_case(int draw)
{
    static const double FACTORS[] = {0, -1, 1.001};
    double offset[QUANTITY_COUNT] = {0};
    judged_case *one = exported(random_case(draw, offset), draw % 3 ? "band" : "block");
    assert_outcome(MHDREF("audit", "e/history.csv"), 0, "holds");
    ck_assert(matches(one, false));
    gap_set right = one->found.gaps;
    bool has_offset = offset[QUANTITY_P] != 0 || offset[QUANTITY_PHI] != 0;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        claim(text_of("the difference in %s of two solvers, over its rounding floor",
                      QUANTITY_NAMES[q]),
              one->found.seen.difference[q] * right.size[q] / right.floor[q], 1);
        claim("a rounding floor over its field's size, without offsets and up to Ha = 1e4",
              has_offset ? 0 : right.floor[q] / right.size[q], 1e-4);
    }
    for (int q = QUANTITY_U; q < QUANTITY_COUNT; q++)
        for (int f = 0; f < LENGTH(FACTORS); f++) {
            double change = scale_field(one, q, FACTORS[f], offset[q], right.is_free[q]);
            /* The right samples may themselves lie a floor away, on the other side. And beside a
             * large constant, a double has few digits left. */
            bool match = matches(one, false);
            double allowed = fmin(right.floor[q], WIDEST_FLOOR * right.size[q]) +
                             one->found.seen.rounding[q] * right.size[q];
            ck_assert_msg(!match || change < 2 * allowed, "%s times %g matches", QUANTITY_NAMES[q],
                          FACTORS[f]);
        }
}

TEST_EACH(right_samples_pass_and_changed_ones_fail_in_any_units, 0, 15)
{
    check_random_case(_i);
}

LONG_TEST_EACH(right_samples_pass_and_changed_ones_fail_in_many_more_cases, 16, 119)
{
    check_random_case(_i);
}

TEST_EACH(zeros_match_neither_in_a_strong_field_nor_under_offsets, 0, 1)
{
    judged_case *one = exported(project_path(_i ? "tests/data/reported/atmosphere.ini"
                                                : "tests/data/reported/strong-field.ini"),
                                _i ? "band" : "block");
    ck_assert(matches(one, false));
    for (int q = QUANTITY_U; q <= QUANTITY_PHI; q++) {
        scale_field(one, q, 0,
                    !_i                 ? 0
                    : q == QUANTITY_P   ? 101325
                    : q == QUANTITY_PHI ? 230
                                        : 0,
                    false);
        ck_assert(!matches(one, false) && one->found.seen.stands[q] == DIFFERS);
    }
}

static const char *rewritten(const char *format)
{
    return write_text("short.csv",
                      shell(text_of("awk -F, -v OFS=, 'NR > 1 { for (i = 2; i <= NF; i++) "
                                    "$i = sprintf(\"%s\", $i) } 1' e/samples.csv",
                                    format))
                          .out);
}

TEST(too_few_digits_are_named_as_the_cause)
{
    const char *path = project_path("tests/data/reported/atmosphere.ini");
    assert_outcome(MHDREF("export", path, "--out", "e"), 0, "exported");
    assert_outcome(MHDREF("compare", path, rewritten("%.4f"), "--json", "v.json"), 1, "few-digits");
    ck_assert_str_eq(json_text_at(read_text("v.json"), "allowances.phi.decided_by"),
                     "too-few-digits");
    assert_outcome(MHDREF("compare", path, rewritten("%g")), 1, "few-digits");
    assert_outcome(MHDREF("compare", path, rewritten("%.11e")), 0, "ok, by its few digits");
    outcome wrong =
        MHDREF("compare", path, rewritten("%.4f"), "--set", "material.conductivity=3e6");
    assert_outcome(wrong, 1, "diagnosis unknown");
}

TEST_EACH(single_precision_counts_as_few_digits_however_it_is_printed, 0, 1)
{
    const char *text = read_text(project_path("cases/ladder/05-lorentz.ini"));
    write_text("case.ini", text_of("%s[boundary zmax]\nflow = traction\npressure = 1e4\n", text));
    assert_outcome(MHDREF("export", "case.ini", "--out", "e"), 0, "exported");
    for (int wrong = 0; wrong < 2; wrong++) {
        const char *right = read_text("e/samples.csv");
        char *at = strchr(right, '\n');
        FILE *stream = fopen(scratch_path("s.csv"), "w");
        fwrite(right, 1, (size_t)(at - right), stream);
        for (int column = 0; at[1]; column = (column + 1) % 16) {
            fputc(*at, stream);
            double value = strtod(at + 1, &at) + (wrong && column == 10 ? 0.005 : 0);
            fprintf(stream, _i ? "%.9g" : "%.17g", column < 7 ? value : (double)(float)value);
        }
        fclose(stream);
        assert_outcome(MHDREF("compare", "case.ini", "s.csv", "--no-diagnosis"), wrong,
                       wrong ? "DIFFERS" : "ok, by its few digits");
    }
}

TEST(samples_that_test_nothing_are_no_match)
{
    static const char *const ROWS[][2] = {
        {"step,x0,y0,z0,rho\n1,.3,.4,.2,1.4\n", "no field"},
        {"step,x0,y0,z0,ux,p\n0,.3,.4,.2,0,7\n0,.5,.4,.2,0,9\n", "step 0"},
        {"step,x0,y0,z0,p\n1,.3,.4,.2,7\n", "two points"},
        {"step,x0,y0,z0,p\n1,.3,.4,.2,7\n1,.3,.4,.2,7\n", "two points"}};
    for (int i = 0; i < LENGTH(ROWS); i++)
        assert_outcome(MHDREF("compare", project_path("cases/ladder/01-stokes.ini"),
                              write_text("s.csv", ROWS[i][0])),
                       2, ROWS[i][1]);
}

/* Our own rounding does not grow with an outer pressure, but that of another code may. */
TEST(code_that_keeps_the_outer_pressure_in_its_equations_matches)
{
    trial *theirs = TRIAL("tests/data/reported/atmosphere.ini", .options.without_datums = true);
    FILE *stream = fopen(scratch_path("s.csv"), "w");
    sample_rows_header(stream, false);
    while (trial_step(theirs))
        for (int cell = 0; cell < theirs->problem.grid.cell_count; cell++) {
            point_values at = trial_probe(theirs, cell, random_reference_point(0.01));
            sample_rows_write(stream, theirs->run.now->step, &at, NULL);
        }
    fclose(stream);
    assert_outcome(MHDREF("compare", project_path("tests/data/reported/atmosphere.ini"), "s.csv",
                          "--no-diagnosis", "--tolerance=1e-8"),
                   0, "ok, by its rounding floor");
}

TEST(floors_of_our_own_results_do_not_grow_with_an_outer_pressure)
{
    double floor[2];
    for (int i = 0; i < 2; i++) {
        assert_outcome(MHDREF("run", project_path("tests/data/reported/poiseuille.ini"), "--out=a",
                              "--overwrite", i ? "--set=define.P=1.55e7" : "--set=define.P=0"),
                       0, "");
        floor[i] = json_number_at(read_text("a/summary.json"), "floors.u_l2");
    }
    assert_close(floor[1] / floor[0], 1, 1e-3);
}
