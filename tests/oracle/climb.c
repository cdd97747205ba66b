/* `climb`, with our own `export` in the place of the other code. */
#include "support/command.h"

/* It runs the exported case, with some settings on the cases whose path holds `where`. */
static const char *other_code(const char *where, const char *settings)
{
    return write_text(
        "other code.sh",
        text_of(
            "[ -e \"$1/samples.csv\" ] && exit 9\nmore=\n"
            "case $1 in *%s*) more='%s';; esac\n"
            "exec '%s/mhdref' export \"$1/case.ini\" $more --complete --out \"$2\" >/dev/null\n",
            where, settings, build_directory()));
}

LONG_TEST(right_code_climbs_every_case)
{
    assert_outcome(MHDREF("climb", "--", "sh", other_code("none", "")), 0, "all 29 cases match");
}

TEST(climb_stops_at_the_first_case_that_fails)
{
    const char *code = other_code("02-", "--set physics.reynolds=3");
    outcome done = MHDREF("climb", "--out", "up", "--json", "v.json", "--", "sh", code);
    assert_outcome(done, 1, "01-stokes.ini: match in x, u, p, j, phi, rho, at 1 of 1 steps");
    assert_outcome(done, 1, "the term viscous times 2;");
    ck_assert_str_eq(json_text_at(read_text("v.json"), "failed"), "02-time-steps.ini");
    ck_assert_str_eq(json_text_at(read_text("v.json"), "comparison.verdict"), "mismatch");
    ck_assert(file_exists("up/fails-xy.svg") && !file_exists("up/03-grad-div"));
    assert_outcome(MHDREF("climb", "--out", "up", "--", "sh", code), 2, "--overwrite");
    /* The samples of the last climb are not taken for those of a program that writes none. */
    assert_outcome(MHDREF("climb", "--out", "up", "--overwrite", "--", "true"), 1,
                   "wrote no samples");
}

TEST(climb_takes_other_cases_and_tells_how_a_program_failed)
{
    write_text("mine/a.ini", read_text(project_path("cases/ladder/01-stokes.ini")));
    assert_outcome(MHDREF("climb", "--cases", "mine", "--", "sh", other_code("none", "")), 0,
                   "all 1 cases match");
    assert_outcome(MHDREF("climb", "--from", "7", "--", "false", "--help"), 1,
                   "stopped at 07-electrodes.ini: false ended with exit code 1");
    assert_outcome(MHDREF("climb", "--from", "77", "--", "true"), 2, "no case 77");
    assert_outcome(MHDREF("climb", "--", "./absent; touch made"), 2, "cannot run");
    ck_assert(!file_exists("made"));
}

/* Each filter drops a part of the right samples. */
TEST_EACH(climb_needs_every_field_at_every_point_and_step, 0, 4)
{
    static const char *const FILTERS[][2] = {
        {"sed -n '1p;$p'", "at step 1 the samples give ux at 0 of"},
        {"sed '$d'", "points of points.csv"},
        {"awk -F, '$1 != 1'", "at step 1"},
        {"awk 'NR == 1 || NR % 2 { print } NR > 1 && NR % 2'", "points of points.csv"},
        {"cut -d, -f1-11", "give jx at 0 of"}};
    write_text(
        "part.sh",
        text_of("sh '%s' \"$1\" \"$2/all\" && %s <\"$2/all/samples.csv\" >\"$2/samples.csv\"",
                other_code("none", ""), FILTERS[_i][0]));
    assert_outcome(MHDREF("climb", "--from=5", "--to=5", "--json=v.json", "--", "sh", "part.sh"), 1,
                   FILTERS[_i][1]);
    ck_assert_str_eq(json_text_at(read_text("v.json"), "verdict"), "failed");
}

TEST(climb_takes_no_single_row_for_a_case)
{
    write_text("row.sh", text_of("cp '%s' \"$2/samples.csv\"",
                                 project_path("tests/data/reported/one-row.csv")));
    assert_outcome(MHDREF("climb", "--", "sh", "row.sh"), 1, "stopped at 01-stokes.ini");
}
