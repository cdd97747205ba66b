/* `run` and `info`, as a user calls them. */
#include "base/machine.h"
#include "support/command.h"
#include "support/reading.h"
#include "support/walls.h"

#define BLOB_PATH project_path(BLOB)

TEST(run_writes_its_results_after_the_case_file)
{
    outcome done = MHDREF("run", project_path("cases/smooth.ini"));
    assert_outcome(done, 0, "xmin: traction");
    assert_contains(done.out, "perfect conductor");
    assert_contains(done.out, "u_h1");
    ck_assert_str_eq(list_folder("results/smooth"),
                     ".mhdref checkpoint.bin fields.pvd fields_000000.vtu fields_000003.vtu "
                     "history.csv outlines.csv regions.csv summary.json walls.csv ");
    const char *summary = read_text("results/smooth/summary.json"),
               *history = read_text("results/smooth/history.csv");
    ck_assert_str_eq(json_text_at(summary, "status"), "done");
    ck_assert(json_number_at(summary, "format") == 1 && json_number_at(summary, "cells") == 48);
    ck_assert(json_number_at(summary, "unknowns.u") == 3 * 125 &&
              json_number_at(summary, "unknowns.p") == 27);
    ck_assert(json_number_at(summary, "unknowns.j") == 3 * 120 &&
              json_number_at(summary, "unknowns.phi") == 48);
    ck_assert(json_number_at(summary, "errors.p_l2") > 0);
    assert_contains(history,
                    "step,time,kinetic,energy,viscous,ohmic,numerical,power,supplied,"
                    "energy_residual,mass,volume,div_j,div_u,"
                    "charge_residual,jacobian_bound,energy_defect,energy_scale,energy_floor,"
                    "jacobian_least,surface,mass_change\n0,0,");
    ck_assert_int_eq(csv_row_count(history), 4);
    ck_assert(csv_number_at(history, 0, "kinetic") == csv_number_at(history, 0, "energy"));
    ck_assert_int_eq(csv_row_count(read_text("results/smooth/walls.csv")), 4 * 6);
    assert_contains(read_text("results/smooth/fields.pvd"),
                    "timestep=\"0.0003\" file=\"fields_000003.vtu\"");
}

/* How the printed table ends a row of a/walls.csv. */
static const char *as_printed(int row)
{
    const char *table = read_text("a/walls.csv");
    return text_of("%13.5e%15.5e%15.5e\n", csv_number_at(table, row, "flow"),
                   csv_number_at(table, row, "current"), csv_number_at(table, row, "pressure"));
}

TEST(run_prints_the_walls_of_its_last_step)
{
    outcome start = MHDREF("run", BLOB_PATH, "--out", "a", "--set", "scheme.end=0");
    assert_outcome(start, 0, "flow out\n");
    assert_contains(start.out,
                    text_of("%.5e\n  xmax", csv_number_at(read_text("a/walls.csv"), 0, "flow")));
    /* The second time, no step is left to take. */
    for (int again = 0; again < 2; again++) {
        outcome done = MHDREF("run", BLOB_PATH, "--out", "a", "--resume");
        assert_outcome(done, 0, text_of("  %-16s%s", "ymin", as_printed(3 * 6 + 2)));
    }
}

TEST(of_many_walls_run_prints_those_with_the_largest_flows_and_currents)
{
    enum { PATCHES = 20, WALLS = 5 + PATCHES }; /* they replace ymax */
    const char *text = read_text(BLOB_PATH);
    for (int p = 0; p < PATCHES; p++)
        text = text_of("%s[patch p%d]\nwhere = (y > 0.99)*(abs(%d*x - %d.5) < 0.5)\n", text, p,
                       PATCHES, p);
    outcome done = MHDREF("run", write_text("a.ini", text), "--out", "a", "--set",
                          "mesh.cells=20 1 1", "--set", "mesh.warp=", "--set", "scheme.end=0.04");
    assert_outcome(done, 0, "more in walls.csv");
    const char *table = read_text("a/walls.csv");
    int shown = 0;
    for (int row = WALLS; row < 2 * WALLS; row++) {
        int flows = 0, currents = 0; /* that are larger */
        for (int other = WALLS; other < 2 * WALLS; other++) {
            flows +=
                fabs(csv_number_at(table, other, "flow")) > fabs(csv_number_at(table, row, "flow"));
            currents += fabs(csv_number_at(table, other, "current")) >
                        fabs(csv_number_at(table, row, "current"));
        }
        bool is_shown = strstr(done.out, as_printed(row));
        ck_assert_msg(is_shown == (flows < 6 || currents < 6), "row %d of\n%s", row, done.out);
        shown += is_shown;
    }
    assert_contains(done.out, text_of("and %d more", WALLS - shown));
}

TEST(earlier_results_go_only_when_asked_and_never_mix)
{
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a", "--set", "output.every=1"), 0,
                   "results are in a");
    write_text("a/notes.txt", "mine");
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a"), 2, "--overwrite");
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a", "--overwrite", "--set", "scheme.order=9"),
                   2, "order");
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a", "--overwrite", "--set",
                          "boundary.flow=no-slip", "--set", "mesh.warp="),
                   2, "spurious");
    ck_assert(file_exists("a/fields_000002.vtu"));
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a", "--overwrite", "--set", "output.every=0"),
                   0, "results");
    ck_assert_str_eq(list_folder("a"), ".mhdref checkpoint.bin history.csv notes.txt outlines.csv "
                                       "regions.csv summary.json walls.csv ");
}

TEST(mesh_that_folds_exits_3_and_keeps_the_finished_steps)
{
    assert_outcome(MHDREF("run", BLOB_PATH, "--out", "a", "--set",
                          "physics.body_force=if(t > 0.05, 1e5*sin(9*y), 0), 0, 0"),
                   3, "folds at t = 0.12");
    ck_assert_int_eq(csv_row_count(read_text("a/history.csv")), 3);
    ck_assert_str_eq(json_text_at(read_text("a/summary.json"), "status"), "stopped");
    ck_assert(file_exists("a/fields_000002.vtu"));
}

/* In so long a step nothing holds a free body, and the solution loses its digits. */
TEST(flow_that_loses_its_digits_stops)
{
    outcome done = MHDREF("run", BLOB_PATH, "--out", "a", "--set", "scheme.motion=frozen", "--set",
                          "scheme.dt=1e16", "--set", "scheme.end=1e16", "--set",
                          "physics.magnetic_field=0, 0, 0", "--set", "physics.body_force=0, 0, 0");
    assert_outcome(done, 3, "singular to working precision");
}

TEST(full_disk_leaves_no_half_written_file_and_the_run_resumes)
{
    const char *words[] = {"run",   BLOB_PATH,        "--out",    "a", "--set", "scheme.dt=0.0004",
                           "--set", "output.every=0", "--resume", NULL};
    assert_outcome(command_wait(command_start(words, &(command_limits){.file_size = 2000})), 3,
                   "checkpoint.bin");
    ck_assert(!file_exists("a/checkpoint.bin"));
    assert_outcome(command_wait(command_start(words, &(command_limits){.file_size = 50000})), 3,
                   "cannot write");
    const char *history = read_text("a/history.csv");
    ck_assert(history[strlen(history) - 1] == '\n');
    ck_assert_int_eq(6 * csv_row_count(history), csv_row_count(read_text("a/walls.csv")));
    assert_outcome(command_wait(command_start(words, NULL)), 0, "resumed");
    ck_assert_int_eq(csv_row_count(read_text("a/history.csv")), 301);
    write_text("file", "");
    ck_assert_int_ge(MHDREF("run", BLOB_PATH, "--out", "file/a").code, 2);
}

TEST(case_that_will_not_fit_is_refused_at_once)
{
    assert_outcome(MHDREF("run", BLOB_PATH, "--set", "mesh.cells=100 100 100", "--memory", "24G"),
                   2, "of memory");
    assert_outcome(MHDREF("run", BLOB_PATH, "--set", "mesh.cells=8 8 8", "--set",
                          "solver.method=dense", "--memory", "1GiB"),
                   2, "solver.method = block");
    assert_outcome(MHDREF("info", BLOB_PATH, "--set", "mesh.cells=8 8 8", "--set",
                          "solver.method=dense", "--memory", "1G"),
                   2, "at the peak");
    ck_assert(!file_exists("results"));
}

TEST(limit_of_a_control_group_is_found)
{
    write_text("root/proc/self/cgroup", "0::/jobs/7\n");
    write_text("root/sys/fs/cgroup/jobs/7/memory.max", "max\n");
    write_text("root/sys/fs/cgroup/jobs/memory.max", "123456789\n");
    ck_assert(machine_memory_limit(scratch_path("root")).bytes == 123456789);
}

TEST(info_lists_the_groups_and_the_quality)
{
    outcome done = MHDREF("info", project_path("cases/two-liquid-cell.ini"), "--json", "a.json");
    assert_outcome(done, 0, "region    salt");
    assert_contains(done.out, "anode");
    assert_contains(done.out, "angles between faces");
    assert_close(json_number_at(read_text("a.json"), "volume"), M_PI * 0.05 * 0.05 * 0.06, 1e-6);
    assert_contains(
        MHDREF("info", write_text("b.ini", SMALL_CASE), "--set", "boundary.flow=traction").out,
        "45.0 to 90.0 degrees");
    assert_outcome(MHDREF("info", "b.ini"), 2, "spurious");
}

TEST(usage_is_explained)
{
    assert_outcome(MHDREF("--version"), 0, "mhdref " MHDREF_VERSION);
    assert_outcome(MHDREF("--help"), 0, "converge");
    assert_outcome(MHDREF("compare", "--help"), 0, "--tolerance T");
    assert_outcome(MHDREF("rnu"), 2, "did you mean run?");
    assert_outcome(MHDREF("run"), 2, "the case file is missing");
    assert_outcome(MHDREF("run", "absent.ini"), 2, "absent.ini");
    assert_outcome(MHDREF("run", BLOB_PATH, "--owerwrite"), 2, "did you mean --overwrite?");
    assert_outcome(MHDREF("run", BLOB_PATH, "--set", "mesh.cells=2", "2", "2"), 2, "in quotes");
    assert_outcome(MHDREF("run", BLOB_PATH, "--resume", "--overwrite"), 2, "exclude each other");
    assert_outcome(MHDREF("run", BLOB_PATH, "--memory", "16"), 2, "with its unit");
}

TEST(names_from_a_mesh_stay_text)
{
    write_text("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 \"=`touch "
                        "ran`,\033[2J\"\n$EndPhysicalNames\n"
                        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n$Elements\n2\n1 "
                        "4 0 1 2 3 4\n2 2 2 1 1 1 2 3\n$EndElements\n");
    outcome done =
        MHDREF("run", BLOB_PATH, "--out", "a", "--set", "mesh.file=a.msh", "--set", "mesh.warp=");
    ck_assert(done.code == 0 && !strchr(done.out, '\033'));
    assert_contains(done.out, "\n  =`touch ran`,\\x1b[2J ");
    assert_contains(read_text("a/walls.csv"), "\"'=`touch ran`,");
    assert_outcome(MHDREF("plot", "a", "--title", "`touch ran`"), 0, "energy");
    ck_assert(file_exists("a/current.svg") && file_exists("a/invariants.pdf") &&
              !file_exists("a/ran") && !file_exists("ran"));
    assert_outcome(MHDREF("plot", "."), 2, "no history.csv");
}
