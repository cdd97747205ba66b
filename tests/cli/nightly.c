/* Nights, as make runs them. */
#include "support/nights.h"

#define STUDY "[converge ladder]\ncase = a.ini\ncells = 2,4\n"

/* The suite expects nothing, so only the earlier nights can tell. A jump that the cells do not
 * follow costs J its order. */
TEST(planted_loss_of_order_turns_a_night_red)
{
    write_text("suite.ini", STUDY);
    write_case("");
    assert_outcome(night(), 0, "PASS");
    ck_assert(file_exists("history/suite/baseline.json") &&
              file_exists("page/ladder-convergence.pdf"));
    write_case("[exact]\ncurrent = if(z0 > 0.37, 1, 0), 0, 0\nvelocity = 1, 0, 0\n");
    assert_outcome(night(), 1, "rate of j_l2 fell");
    assert_contains(read_text("page/index.html"), "<header class=fail><h1>FAIL");
    ck_assert_str_eq(json_text_at(read_text("page/verdict.json"), "verdict"), "fail");
    assert_outcome(night(), 1, "in the baseline");
    assert_outcome(shell(STEP("pin suite.ini history")), 0, "the baseline is now");
    assert_outcome(night(), 0, "PASS");
}

TEST(slow_drift_shows_against_the_baseline)
{
    write_text("suite.ini", STUDY);
    for (int step = 0; step < 3; step++) {
        write_case(text_of("[exact]\npotential = %g*sin(z)\n", 1 + 0.007 * step));
        assert_outcome(night(), step == 2, step == 2 ? "phi_l2 grew" : "PASS");
    }
}

/* GaInSn in a box of side L, whose fields scale with U. */
static void write_small_flow(double speed, const char *more)
{
    write_text("a.ini", text_of("[define]\nU = %g\nL = 1e-3\n[mesh]\nbox = 0 0 0  1e-3 1e-3 1e-3\n"
                                "cells = 2 2 2\n[scheme]\nmotion = frozen\ndt = 0.01\nend = 0.02\n"
                                "[material]\ndensity = 6360\nconductivity = 3.3e6\n"
                                "viscosity = 2.2e-3\n%s",
                                speed, more));
}

/* The equations are linear on a frozen mesh, so errors grow with U and energies with U². */
TEST_EACH(drift_is_judged_alike_in_any_units, 0, 5)
{
    static const char *const JOBS[] = {STUDY, "[run a]\ncase = a.ini\n", "[run a]\ncase = a.ini\n"};
    static const char *const FAULTS[] = {"u_l2 grew", "u_l2 grew", "final kinetic moved"};
    const char *flow = _i % 3 < 2 ? "[exact]\nvelocity = U*sin(y/L), U*cos(z/L), 0\n"
                                  : "[physics]\nbody_force = U*sin(y/L), 0, 0\n";
    double speed = _i < 3 ? 1e-12 : 1e3;
    write_text("suite.ini", JOBS[_i % 3]);
    write_small_flow(speed, flow);
    assert_outcome(night(), 0, "PASS");
    write_small_flow(1.004 * speed, flow);
    assert_outcome(night(), 0, "PASS");
    write_small_flow(1.02 * speed, flow);
    assert_outcome(night(), 1, FAULTS[_i % 3]);
}

/* The pressure holds a uniform force exactly, so all motion is round-off, and grows with U. */
TEST_EACH(round_off_does_not_drift_in_any_units, 0, 3)
{
    const char *rest = text_of("[physics]\nmagnetic_field = 0, 1, 0\n%s",
                               _i % 2 ? "[exact]\npressure = U*z/L\n" : "body_force = 0, 0, U\n");
    double size = _i < 2 ? 1e-12 : 1e12;
    write_text("suite.ini", "[run a]\ncase = a.ini\n");
    write_small_flow(size, rest);
    assert_outcome(night(), 0, "PASS");
    write_small_flow(4 * size, rest);
    assert_outcome(night(), 0, "PASS");
    if (_i % 2)
        return;
    write_small_flow(size, "[physics]\nmagnetic_field = 0, 1, 0\nbody_force = 1e-7*U*y/L, 0, U\n");
    assert_outcome(night(), 1, "final kinetic moved");
}

TEST(job_that_fails_or_is_missing_never_passes)
{
    write_text("suite.ini", "[command good]\ncommand = echo >>../../ran\n[command bad]\ntitle = "
                            "<b>&\ncommand = echo '<i>oh'; exit 7\n"
                            "[command slow]\nminutes = 0.001\ncommand = sleep 100\n");
    assert_outcome(
        shell(text_of("%s; %s; %s", STEP("begin suite.ini work"), STEP("job suite.ini work good"),
                      STEP("page suite.ini work history page"))),
        1, "bad: it has no result");
    ck_assert_str_eq(json_text_at(read_text("page/verdict.json"), "jobs.1.status"), "missing");
    outcome done = night();
    assert_outcome(done, 1, "exit code 7");
    assert_contains(done.out, "stopped at its limit");
    ck_assert_str_eq(read_text("work/ran"),
                     "\n"); /* the night was resumed, so the good job ran once */
    const char *page = read_text("page/index.html");
    ck_assert(!strstr(page, "<b>") && !strstr(page, "<i>") &&
              !file_exists("history/suite/baseline.json"));
}

TEST(suite_runs_a_groups_cases_and_its_own_code)
{
    write_case("");
    write_text("suite.ini", "[run coarse]\ncase = a.ini\nseries = s\n[run fine]\ncase = a.ini\nset "
                            "= mesh.cells=4 4 4\nseries = s\nexpect = \"theory\"\n"
                            "figures = yes\nmatrices = yes\ntimes = 2e-4\nslice = z 0.5\n"
                            "[compare ours]\ncase = a.ini\nexport = yes\ncommand = cp "
                            "export/samples.csv rank-0.csv\nsamples = rank-*.csv\n"
                            "[grade other]\ncase = a.ini\nexpect = phi_l2=1\nlevel = 0.5 "
                            "2/samples.csv\nlevel = 0.25 4/samples.csv\n"
                            "command = for n in 2 4; do \"$MHDREF\" export \"$CASE\" --set "
                            "\"mesh.cells=$n $n $n\" --out $n; done\n");
    assert_outcome(night(), 0, "PASS");
    static const char *const FIGURES[] = {"s-convergence", "fine-invariants", "fine-matrices",
                                          "fine-slice-z0.5-t0.0002-j", "cost-memory"};
    for (int f = 0; f < LENGTH(FIGURES); f++) {
        assert_contains(read_text("page/index.html"), text_of("<img src=\"%s.svg\"", FIGURES[f]));
        ck_assert(file_exists(text_of("page/%s.gp", FIGURES[f])));
    }
}

TEST(unmet_expectations_and_bad_suites_are_named)
{
    write_case("");
    write_text("suite.ini",
               "[run a]\ncase = a.ini\npublished = u_h1=1\n" STUDY "expect = p_l2=3\n");
    outcome done = night();
    assert_outcome(done, 1, "u_h1 against the paper is");
    assert_contains(done.out, "rate of p_l2 is 1.9");
    write_text("suite.ini", "[run a]\ncaes = a.ini\n");
    assert_outcome(shell(STEP("begin suite.ini work")), 2,
                   "suite.ini:2: [run] has no key \"caes\"; did you mean case?");
    write_text("suite.ini", STUDY);
    assert_outcome(shell(STEP("begin suite.ini .")), 2, "a folder of its own");
}

TEST(jobs_that_do_not_fit_together_run_one_after_the_other)
{
    write_text("suite.ini",
               "[command a]\ngigabytes = 2\ncommand = mkdir ../busy; sleep 0.3; rmdir ../busy\n"
               "[command b]\ngigabytes = 2\ncommand = mkdir ../busy; sleep 0.3; rmdir ../busy\n");
    assert_outcome(
        shell(text_of("export GIGABYTES=3; %s; %s & %s; wait; %s", STEP("begin suite.ini work"),
                      STEP("job suite.ini work a"), STEP("job suite.ini work b"),
                      STEP("page suite.ini work history page"))),
        0, "PASS");
}

TEST(published_page_has_its_figures_and_no_dead_link)
{
    write_case("");
    write_text("suite.ini", "[run a]\ncase = a.ini\nfigures = yes\n");
    assert_outcome(night(), 0, "PASS");
    write_text("site/index.html", "<img src=\"stale.svg\">\n");
    write_text("site/stale.svg", "");
    write_text("site/mine.svg", "");
    const char *publish = project_path("tools/nightly/publish.sh");
    assert_outcome(shell(text_of("'%s' page site", publish)), 0, "site/index.html");
    ck_assert_str_eq(list_folder("site"),
                     "a-balance.svg a-energy.svg a-invariants.svg index.html mine.svg ");
    ck_assert_str_eq(shell("grep -o 'href=\"[^#][^\"]*' site/index.html | cut -c7- | sort").out,
                     "a-balance.svg\na-energy.svg\na-invariants.svg\n");
    assert_outcome(shell(text_of("'%s' page page", publish)), 2, "the destination itself");
}
