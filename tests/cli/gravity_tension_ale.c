/* Every command takes a case with moving surfaces. */
#include "support/command.h"

TEST(ale_resumes_and_is_audited_compared_and_drawn)
{
    const char *path = project_path("cases/ladder/29-ale.ini");
    assert_outcome(MHDREF("run", path, "--out", "whole", "--verify"), 0, "results are in");
    assert_outcome(MHDREF("run", path, "--out", "parts", "--set", "scheme.end=0.1"), 0,
                   "results are in");
    assert_outcome(MHDREF("run", path, "--out", "parts", "--resume"), 0, "results are in");
    const char *whole = read_text("whole/regions.csv"), *parts = read_text("parts/regions.csv");
    ck_assert_int_eq(csv_row_count(parts), 10);
    static const char *const COLUMNS[] = {"volume", "z", "ux", "area"};
    for (int c = 0; c < LENGTH(COLUMNS); c++)
        claim("ale resumes",
              csv_number_at(parts, 9, COLUMNS[c]) / csv_number_at(whole, 9, COLUMNS[c]) - 1, 1e-11);
    assert_outcome(MHDREF("audit", "parts/history.csv"), 0, "mass_change");
    assert_outcome(MHDREF("plot", "parts"), 0, "from outlines.csv");
    assert_contains(read_text("parts/surfaces.svg"), "t = 0.2");
    ck_assert(file_exists("parts/region-uz.svg"));
    assert_outcome(MHDREF("export", path, "--out", "task"), 0, "");
    assert_outcome(MHDREF("compare", path, "task/samples.csv"), 0, "match");
    assert_outcome(
        MHDREF("compare", path, "task/samples.csv", "--set", "interface lower upper.tension=0.31"),
        1, "mismatch");
}

TEST(step_that_is_or_becomes_unstable_gets_a_shorter_one)
{
    assert_outcome(MHDREF("run", project_path("cases/sloshing.ini"), "--set", "scheme.order=1",
                          "--set", "scheme.dt=0.04", "--set", "scheme.end=0.28"),
                   2, "Use dt = 0.02");
    assert_outcome(MHDREF("run", project_path("tests/data/reported/shrinking-pool.ini"), "--set",
                          "scheme.dt=0.0025", "--set", "scheme.end=0.9"),
                   3, "Use dt = 0.00125");
}

TEST(step_0_has_no_pressure_and_no_potential)
{
    assert_outcome(MHDREF("run", project_path("tests/data/reported/step-zero.ini"), "--out", "a"),
                   0, "after 3");
    const char *probes = read_text("a/probes.csv");
    ck_assert(isnan(csv_number_at(probes, 0, "p")) && isnan(csv_number_at(probes, 0, "phi")) &&
              isnan(csv_number_at(read_text("a/walls.csv"), 0, "fz")));
    assert_close(csv_number_at(probes, 0, "ux"), 0, 0);
    assert_close(csv_number_at(probes, 1, "p"), 101325 + 6360 * 9.81 * 0.08, 1e-7);
    assert_close(csv_number_at(probes, 1, "phi"), 5, ROUND_OFF);
}

/* Nothing varies along two axes, and a row of single bricks would have a spurious pressure. */
TEST(level_liquids_get_automatic_bricks)
{
    assert_outcome(
        MHDREF("info", project_path("reports/known/resting-layers.ini"), "--set=mesh.cells=auto"),
        0, "in layers");
}
