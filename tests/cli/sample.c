/* Probes, `sample`, and the profiles that `plot` draws of them. */
#include "support/command.h"

#define CHANNEL project_path("tests/data/cases/channel.ini")
#define BLOB project_path("cases/free-blob.ini")
#define PROBES "--set", "probe mid.at=0.125 0.0025 0.005", "--set", "probe rim.at=0.15 0.005 0.02"

static void claim_channel(const char *table, int row, double x, double y, double z)
{
    const char *what = "probes and samples of a channel's closed form";
    ck_assert(csv_number_at(table, row, "x") == x && csv_number_at(table, row, "y0") == y);
    claim(what, (csv_number_at(table, row, "ux") - 2000 * y * (0.01 - y)) / 0.05, 1e-10);
    claim(what, csv_number_at(table, row, "p") - (1.4 - 4 * x), 1e-10);
    claim(what, csv_number_at(table, row, "phi") - (2 - 0.6 * z), 1e-10);
    claim(what, csv_number_at(table, row, "jz") - 3, 1e-10);
}

TEST(probes_have_a_row_at_each_step_and_resume)
{
#define RUN(...) MHDREF("run", CHANNEL, "--set", "scheme.order=2", PROBES, __VA_ARGS__)
    assert_outcome(RUN("--out", "whole", "--set", "scheme.end=1"), 0, "");
    const char *table = read_text("whole/probes.csv");
    assert_contains(table, "step,x0,y0,z0,x,y,z,ux,uy,uz,p,jx,jy,jz,phi,rho,probe\n");
    ck_assert_int_eq(csv_row_count(table), 6);
    claim_channel(table, 4, 0.125, 0.0025, 0.005);
    claim_channel(table, 5, 0.15, 0.005, 0.02);
    assert_outcome(RUN("--out", "parts"), 0, "");
    assert_outcome(shell("echo 2,torn >> parts/probes.csv; rm parts/.mhdref"), 0, "");
    assert_outcome(RUN("--out", "parts", "--set", "scheme.end=1", "--resume"), 0, "resumed");
    ck_assert_int_eq(csv_row_count(read_text("parts/probes.csv")), 6);
    claim_channel(read_text("parts/probes.csv"), 5, 0.15, 0.005, 0.02);
    assert_outcome(MHDREF("plot", "whole"), 0, "probes-u");
    assert_contains(read_text("whole/probes-p.csv"), "p, rim");
    ck_assert(file_exists("whole/fx.svg") && file_exists("whole/probes-phi.svg"));
}

TEST(a_probe_outside_the_mesh_is_bad_input)
{
    outcome result = MHDREF("run", CHANNEL, "--set", "probe far.at=0.125 0.01001 0.01");
    assert_outcome(result, 2, "of the probe far: the point (0.125, 0.01001, 0.01) lies outside");
    ck_assert(!file_exists("results"));
    assert_outcome(MHDREF("info", CHANNEL, "--set", "probe near.at=0.125 0.01000001 0.01"), 0, "");
}

/* The pipe's cells only approximate its circle. */
TEST(a_probe_may_lie_on_a_curved_wall)
{
    for (int i = 0; i < 2; i++)
        assert_outcome(MHDREF("sample", project_path("cases/pipe.ini"), "--set", "scheme.order=1",
                              "--from", "none", "--line",
                              i ? "0.606 0.808 0.1, 0 0 0.1" : "0.6 0.8 0.1, -0.96 0.28 0.1"),
                       2, i ? "outside the mesh" : "none does not exist");
}

TEST(sample_reads_a_finished_run_as_it_would_compute_it)
{
    write_text("here.csv", "X;Y;Z\r\n0,3;0,4;0,35\r\n0,5;0,3;0,2\r\n");
    outcome computed = MHDREF("sample", BLOB, "--points", "here.csv");
    assert_outcome(computed, 0, "step,x0");
    ck_assert(csv_number_at(computed.out, 1, "x") == 0.5);
    ck_assert(fabs(csv_number_at(computed.out, 1, "x0") - 0.5) > 1e-4);
    assert_outcome(MHDREF("run", BLOB, "--out", "a"), 0, "");
    ck_assert_str_eq(MHDREF("sample", BLOB, "--points", "here.csv", "--from", "a").out,
                     computed.out);

    /* An independent code's file gives the points, and then judges the answer. */
    const char *theirs = project_path("tests/data/expected/free-blob/samples.csv");
    const char *ours = MHDREF("sample", BLOB, "--points", theirs, "--from", "a").out;
    int last = csv_row_count(ours) - 1;
    ck_assert_int_eq(last + 1, csv_row_count(read_text(theirs)));
    static const char *const COLUMNS[] = {"step", "x", "uy", "p", "jz", "phi", "rho"};
    for (int c = 0; c < LENGTH(COLUMNS); c++)
        assert_close(csv_number_at(ours, last, COLUMNS[c]),
                     csv_number_at(read_text(theirs), last, COLUMNS[c]), 1e-8);
}

TEST(sample_names_what_is_wrong)
{
#define SAMPLE(...) MHDREF("sample", CHANNEL, "--points", "p.csv", __VA_ARGS__)
    assert_outcome(MHDREF("run", CHANNEL, "--out", "a"), 0, "");
    write_text("p.csv", "x,y\n0.12,0.001\n0.12,0.1\n");
    assert_outcome(SAMPLE("--from", "a"), 2, "needs all of x, y, z");
    outcome result = SAMPLE("--from", "a", "--column", "z=0.01");
    assert_outcome(result, 2, "p.csv:3: the point (0.12, 0.1, 0.01) lies outside");
    ck_assert_str_eq(result.out, "");
    write_text("p.csv", "x,y,z\n0.12,,0\n");
    assert_outcome(SAMPLE("--from", "a"), 2, "p.csv:2: a coordinate is missing");
    write_text("p.csv", "x,y,z\n0.12,0,0\n");
    assert_outcome(SAMPLE("--from", "a", "--set", "scheme.end=1"), 2, "at step 1 of 2");
    assert_outcome(SAMPLE("--from", "a", "--set", "material.density=2"), 2, "another case");
    assert_outcome(SAMPLE("--from", "."), 2, "holds no checkpoint.bin");
    assert_outcome(SAMPLE("--line", "0 0 0, 1 1 1"), 2, "either");
    assert_outcome(MHDREF("sample", CHANNEL, "--line", "0 0 0, 1 1"), 2, "two points");
}

TEST(a_line_is_drawn_beside_another_codes_points)
{
    const char *line = MHDREF("sample", CHANNEL, "--set", "scheme.order=2", "--line",
                              "0.11 0 0.004, 0.11 0.01 0.004", "--count", "5")
                           .out;
    claim_channel(line, 2, 0.11, 0.005, 0.004);
    write_text("ours.csv", line);
    write_text("foam.csv", "x,y,z,U_0,U_1,U_2\n0.11,0.007,0.004,0.0417,0,0\n");
    assert_outcome(MHDREF("plot", "ours.csv", "foam.csv", "--out", "f"), 0, "are in f");
    const char *drawn = read_text("f/profile-u.csv");
    assert_contains(drawn, "0.007,0.0417");
    ck_assert(!strstr(drawn, "uy") && file_exists("f/profile-phi.svg"));
    write_text("foam.csv", "x,y,z,p\n0.11,0.007,0.004,1\n0.14,0.007,0.004,1\n");
    assert_outcome(MHDREF("plot", "ours.csv", "foam.csv"), 2, "foam.csv:3: the points do not lie");
}

/* A fluid over a solid, at p = 7; and a box with a curved wall, which its cells only approximate.
 */
static const char *const LAYERS =
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 4 2\n[scheme]\nmotion = frozen\ndt = 1\nend = 1\n"
    "[region floor]\nwhere = y < 0.5\n[material floor]\nsolid = yes\n"
    "[boundary ymax]\nflow = traction\npressure = 7\n"
    "[boundary xmin xmax]\nelectric = potential\npotential = x*y*y\n";
static const char *const BULGE =
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\nwarp = x*(1 + 0.2*sin(3*y)), y, z\n"
    "[scheme]\nmotion = frozen\ndt = 1\nend = 1\n[boundary ymax]\nflow = traction\npressure = 7\n"
    "[boundary xmin xmax]\nelectric = potential\npotential = x*y*y\n";

/* The points lie on the face between fluid and solid, at a vertex of that face, just outside a wall
 * in the fluid, the face and the solid, and where fluid cells meet. The last is on the true curved
 * wall, which the mesh's parabola misses there by 0.004. */
TEST_EACH(all_that_read_a_point_give_one_answer, 0, 6)
{
    const double points[][3] = {{0.3, 0.5, 0.4},
                                {0.5, 0.5, 0.5},
                                {-1e-7, 0.8, 0.3},
                                {1 + 1e-7, 0.5, 0.3},
                                {0.3, -1e-7, 0.3},
                                {0.5, 0.75, 0.5},
                                {1 + 0.2 * sin(3 * 0.4), 0.4, 0.3}};
    const double *x = points[_i];
    bool is_curved = _i == 6;
    const char *point = text_of("%.17g %.17g %.17g", x[0], x[1], x[2]);
    const char *path =
        write_text("a.ini", text_of("%s[probe a]\nat = %s\n", is_curved ? BULGE : LAYERS, point));
    assert_outcome(MHDREF("run", "a.ini", "--out", "a"), 0, "");
    const char *tables[] = {
        read_text("a/probes.csv"),
        MHDREF("sample", "a.ini", "--line", text_of("0.1 0.9 0.2, %s", point), "--count", "2").out};
    failure why;
    mhdref_run *run;
    mhdref_point at[2];
    double phi;
    assert_ok(mhdref_open(&run, path, NULL, 0, &why));
    assert_ok(mhdref_step(run, &why));
    assert_ok(mhdref_evaluate(run, x, &at[0], &why));
    assert_ok(mhdref_evaluate_at(run, x, &at[1], &why));
    assert_ok(mhdref_sample(run, "phi", 1, x, false, &phi, &why));
    ck_assert(phi == at[0].phi);
    for (int i = 0; i < 4; i++) {
        const char *table = tables[i % 2];
        int last = csv_row_count(table) - 1;
        assert_close(at[i / 2].p, x[1] < 0.5 && !is_curved ? 0 : 7, 1e-10);
        assert_close(at[i / 2].p, csv_number_at(table, last, "p"), 1e-10);
        assert_close(at[i / 2].phi, csv_number_at(table, last, "phi"), 1e-10);
        assert_close(at[i / 2].j[2], csv_number_at(table, last, "jz"), 1e-10);
        ck_assert(at[i / 2].x[0] == x[0] && at[i / 2].x0[1] == x[1]);
    }
    write_text("s.csv", tables[1]);
    assert_outcome(MHDREF("compare", "a.ini", "s.csv", "--no-diagnosis"), is_curved,
                   is_curved ? "outside" : "match"); /* its samples come from our mesh */
    ck_assert(!strstr(MHDREF("grade", "a.ini", "--level", "1", "s.csv").err, "outside"));

    /* Further out than digits or the wall's curve explain, all but `grade` refuse it. */
    const double beyond[] = {is_curved ? x[0] + 0.015 : -1e-5, is_curved ? x[1] : 0.8, 0.3};
    assert_fails(mhdref_evaluate(run, beyond, at, &why), MHDREF_BAD_INPUT, "outside");
    write_text("s.csv", text_of("x,y,z,p\n%.16e,%.16e,0.3,7\n", beyond[0], beyond[1]));
    assert_outcome(MHDREF("sample", "a.ini", "--points", "s.csv"), 2, "outside");
    assert_outcome(MHDREF("compare", "a.ini", "s.csv", "--no-diagnosis"), 1, "outside");
    mhdref_close(run);
}
