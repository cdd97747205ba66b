/* A night is green only on its own evidence. */
#include "support/nights.h"

static void use_reported(const char *name)
{
    write_text("suite.ini", read_text(project_path(text_of("tests/data/reported/%s.ini", name))));
    write_text("small.ini", read_text(project_path("tests/data/reported/small.ini")));
}

TEST(night_with_fewer_rows_is_red)
{
    use_reported("shrinking");
    assert_outcome(night_with("ROWS=300"), 0, "PASS");
    assert_outcome(night_with("ROWS=2"), 1, "the coverage fell");
}

TEST(night_without_an_earlier_job_is_red_until_it_is_pinned)
{
    write_text("suite.ini", "[command a]\ncommand = true\n[command b]\ncommand = true\n");
    assert_outcome(night_with("MHDREF_COMMIT=abc"), 0, "Jobs run at commit abc: 2.");
    write_text("suite.ini", "[command a]\ncommand = true\n");
    assert_outcome(night(), 1, "the job b of the baseline is gone");
    assert_outcome(shell(STEP("pin suite.ini history")), 0, "the baseline is now");
    assert_outcome(night(), 0, "PASS");
}

TEST(night_without_an_earlier_limit_is_red)
{
    write_case("");
    write_text("suite.ini", "[run a]\ncase = a.ini\npublished = u_h1=0.15\ntolerance = 0.1\n");
    assert_outcome(night(), 0, "PASS");
    write_text("suite.ini", "[run a]\ncase = a.ini\n");
    assert_outcome(night(), 1, "checked u_h1 against the paper, and tonight does not");
}

#define COMPARED                                                                                   \
    "[compare a]\ncase = a.ini\nexport = yes\ncommand = cp export/samples.csv s.csv\nsamples = "   \
    "s.csv\n"

/* Each suite first has the weak value, then the strict one, and then the weak one again. */
TEST_EACH(night_may_grow_stricter_but_not_weaker, 0, 4)
{
    static const char *const SUITES[][4] = {
        {COMPARED "tolerance = %s\n", "1e-2", "1e-6", "limit of tolerance was loosened"},
        {"[run a]\ncase = a.ini\npublished = u_h1=0.15\ntolerance = %s\n", "100", "0.1",
         "was loosened"},
        {"[converge a]\ncase = a.ini\ncells = 2,3\nexpect = u_l2=%s\n", "-5", "2", "was loosened"},
        {COMPARED "set = mesh.cells=2 2 %s\n", "1", "2", "the coverage fell"},
        {"[benchmark a]\ncommand = (echo n; seq %s) >t.csv\ntable = t.csv\n", "1", "20",
         "the coverage fell"}};
    write_case("");
    for (int n = 0; n < 3; n++) {
        write_text("suite.ini", text_of(SUITES[_i][0], SUITES[_i][1 + n % 2]));
        assert_outcome(night(), n == 2, n == 2 ? SUITES[_i][3] : "PASS");
    }
}

TEST_EACH(work_of_another_commit_or_build_is_done_again, 0, 1)
{
    const char *change = _i ? "MHDREF_COMMIT=a MHDREF=/bin/true" : "MHDREF_COMMIT=b";
    use_reported("two-jobs");
    shell(text_of("export MHDREF_COMMIT=a STATUS=0; %s; %s", BEGIN,
                  STEP("job suite.ini work first")));
    assert_outcome(
        shell(text_of("export %s; %s; %s", change, STEP("job suite.ini work second"), PAGE)), 1,
        "first: its result comes from another commit or build");
    assert_outcome(night_with(text_of("%s STATUS=1", change)), 1, "first: exit code 1");
}

TEST(table_that_tonights_command_did_not_write_is_no_evidence)
{
    write_text("old.csv", "mistake,unit\nsign,caught\n");
    write_text("suite.ini", "[mutants m]\ncommand = true\ntable = ../../../old.csv\n");
    assert_outcome(shell("sleep 0.02"), 0, "");
    assert_outcome(night(), 1, "is older than the job");
    write_text("suite.ini",
               "[mutants m]\ncommand = ln -s \"$SUITE_DIR\" here\ntable = here/old.csv\n");
    assert_outcome(night(), 1, "is older than the job");
    write_text("suite.ini",
               "[mutants m]\ncommand = ln \"$SUITE_DIR\"/old.csv .\ntable = old.csv\n");
    assert_outcome(night(), 1, "is older than the job");
}

TEST(our_own_export_is_no_evidence)
{
    use_reported("self-comparison");
    write_text("poiseuille.ini", read_text(project_path("tests/data/reported/poiseuille.ini")));
    assert_outcome(night(), 1, "export/samples.csv is mhdref's own export");
}

TEST_EACH(our_own_export_is_no_evidence_under_another_name, 0, 4)
{
    static const char *const COMMANDS[] = {"ln -s", "ln", "mv", "ln -s", "cp -p"};
    write_case("");
    write_text("suite.ini",
               text_of("[%s a]\ncase = a.ini\nexport = yes\ncommand = %s export/samples.csv s.csv\n"
                       "%s s.csv\n",
                       _i == 3 ? "grade" : "compare", COMMANDS[_i],
                       _i == 3 ? "level = 0.5" : "samples ="));
    assert_outcome(night(), _i < 4, _i < 4 ? "own export" : "PASS");
}

TEST(expectation_that_nothing_could_check_is_refused)
{
    static const char *const SUITES[][2] = {
        {"[run a]\ncase = a.ini\nseries = s\nexpect = theory\n[run b]\ncase = a.ini\nseries = s\n",
         "stands before it"},
        {"[converge a]\ncase = a.ini\ncells = 2,3\nexpect = u_h1=1, u_h1=9\n",
         "no value for expect"},
        {"[converge a]\ncase = a.ini\ncells = 2,3\nmargin = 0.1\n", "needs a key such as expect"},
        {"[run a]\ncase = a.ini\ntolerance = 0.1\n", "needs a key such as published"}};
    use_reported("lone-series");
    assert_outcome(shell(BEGIN), 2, "only has no rate to expect");
    for (int s = 0; s < LENGTH(SUITES); s++) {
        write_text("suite.ini", SUITES[s][0]);
        assert_outcome(shell(BEGIN), 2, SUITES[s][1]);
    }
}

TEST(expectation_that_a_night_did_not_check_turns_it_red)
{
    write_case("");
    write_text("b.ini",
               "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\ndt = 0.1\nend = 0.1\n");
    write_text(
        "suite.ini",
        "[run a]\ncase = b.ini\nseries = s\n[run b]\ncase = b.ini\nseries = s\nexpect = theory\n"
        "[run c]\ncase = a.ini\nseries = t\nreference = u_h1=0.15\npublished = p_l2=7\ntolerance = "
        "0.1\n"
        "[run d]\ncase = a.ini\nseries = t\nset = scheme.end=1e-4\n"
        "[run e]\ncase = a.ini\ntimes = 5\nslice = z 0.5\n");
    outcome done = night();
    assert_outcome(done, 1, "b: `expect` checks nothing");
    assert_contains(done.out, "c: p_l2 against the paper is");
    assert_contains(done.out, "d: it has no rate against c");
    assert_contains(done.out, "e: `times` has 5");
}

/* A pressure that is 1e5 times too large stands for a blow-up. Its rate is then high enough. */
TEST(series_whose_coarser_level_has_blown_up_is_red)
{
    write_case("");
    const char *suite = "[run coarse]\ncase = a.ini\nseries = s\n%s[run fine]\ncase = a.ini\n"
                        "set = mesh.cells=3 3 3\nseries = s\nexpect = p_l2=2\n";
    write_text("suite.ini", text_of(suite, ""));
    assert_outcome(night(), 0, "PASS");
    write_text("suite.ini", text_of(suite, "set = exact.pressure=1e5*cos(x + 2*y - z)\n"));
    assert_outcome(night(), 1, "so level coarse has blown up");
}

TEST(command_that_fails_within_a_pipe_is_red)
{
    write_text("suite.ini", "[command a]\ncommand = sh -c 'exit 4' | tee log\n");
    assert_outcome(night(), 1, "a: exit code 4");
}

TEST(failed_job_is_shown_with_its_cause)
{
    write_case("");
    write_text(
        "suite.ini",
        "[command a]\ncommand = echo no mesh >&2; echo tidied up; exit 1\n"
        "[command b]\ncommand = echo Error: diverged; echo warning: old >&2; echo bye; exit 1\n"
        "[command c]\ncommand = echo step 5; kill -9 $$\n"
        "[compare d]\ncase = a.ini\nexport = yes\ncommand = exit 4\nsamples = none.csv\n");
    outcome done = night();
    assert_outcome(done, 1, "a: exit code 1: its last words were: no mesh\n");
    assert_contains(done.out, "b: exit code 1: Error: diverged\n");
    assert_contains(done.out, "c: exit code 137: it was ended by a signal (Killed)");
    assert_contains(done.out, "d: exit code 4: it gave no cause\n");
    ck_assert_str_eq(read_text("work/jobs/a/log.txt"), "tidied up\nno mesh\n");
}

TEST(verdict_of_format_1_still_serves_as_the_baseline)
{
    write_case("");
    write_text("suite.ini",
               "[run a]\ncase = a.ini\n[converge ladder]\ncase = a.ini\ncells = 2,3\n");
    write_text("history/suite/baseline.json",
               read_text(project_path("tests/data/format-1/verdict.json")));
    outcome done = night();
    assert_outcome(done, 0, "PASS");
    assert_contains(done.out, "against earlier nights: 15;");
}

TEST(night_leaves_the_files_of_others_alone)
{
    write_case("");
    write_text("suite.ini", "[command a]\ncommand = true\n");
    assert_outcome(MHDREF("run", "a.ini", "--out", "page"), 0, "");
    ck_assert_int_eq(night().code, 2);
    ck_assert(file_exists("page/history.csv"));
    write_text("work/night", "my notes\n");
    assert_outcome(shell(BEGIN), 2, "a folder of its own");
}

TEST(our_own_suites_are_valid)
{
    assert_outcome(
        shell(text_of("%s \"%s\" work", STEP("begin"), project_path("reports/nightly.ini"))), 0,
        "accuracy-k1-16");
}
