/* The oracle's commands on steady flows, solids, thin walls and electrodes. */
#include "support/command.h"

#define LADDER_CASE(name) project_path(text_of("cases/ladder/%s.ini", name))

/* Both files have a row for each step and wall, in their own orders. */
static double wall_value(const char *table, int step, const char *wall, const char *column)
{
    const char *at = strstr(table, text_of("\n%d,%s,", step, wall));
    ck_assert(at);
    int row = 0;
    for (const char *c = table; c < at; c++)
        row += *c == '\n';
    return csv_number_at(table, row, column);
}

TEST_EACH(fixed_meshes_match_an_independent_code, 0, 1)
{
    static const char *const WALLS[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    const char *folder =
        project_path(_i ? "tests/data/expected/fixed/pump" : "tests/data/expected/fixed/entry");
    const char *path = text_of("%s/case.ini", folder);
    assert_outcome(MHDREF("compare", path, text_of("%s/samples.csv", folder), "--tolerance", "1e-8",
                          "--no-diagnosis"),
                   0, "verdict   match");
    assert_outcome(MHDREF("run", path, "--out", "a"), 0, "");
    const char *ours = read_text("a/walls.csv"),
               *theirs = read_text(text_of("%s/walls.csv", folder));
    for (int c = 0; c < 2; c++) {
        const char *column = c ? "current" : "flow";
        double size = 0, gap = 0;
        for (int r = 0; r < csv_row_count(theirs); r++) {
            double value = wall_value(theirs, 1 + r / 6, WALLS[r % 6], column);
            size = fmax(size, fabs(value));
            gap += fabs(wall_value(ours, 1 + r / 6, WALLS[r % 6], column) - value);
        }
        claim("flows and currents of real walls against an independent code", gap / size, 1e-8);
    }
    assert_outcome(MHDREF("audit", "a/history.csv"), 0, "");
}

/* The exported case is the same problem, and a viscosity that is 10% off is not. */
TEST_EACH(later_cases_are_exported_whole, 0, 6)
{
    static const char *const NAMES[] = {"20-convection", "21-steady",    "22-thin-wall",
                                        "23-solid",      "24-electrode", "25-current-density",
                                        "26-flow-rate"};
    static const bool HAS_EQUATIONS[] = {true, true, false, true, false, true, false};
    outcome exported = MHDREF("export", LADDER_CASE(NAMES[_i]), "--set",
                              "scheme.quadrature=", "--complete", "--out", "e");
    assert_outcome(exported, 0, "exported");
    assert_outcome(MHDREF("compare", "e/case.ini", "e/samples.csv", "--tolerance", "1e-10"), 0,
                   "verdict   match");
    assert_outcome(MHDREF("compare", "e/case.ini", "e/samples.csv", "--set",
                          "material.viscosity=0.7/1.1",
                          HAS_EQUATIONS[_i] ? NULL : "--no-diagnosis"),
                   1, HAS_EQUATIONS[_i] ? "It holds with the term viscous times 1.1;" : "mismatch");
}

/* A plate splits a stirred box in two, each with its own free pressure. */
static const char SPLIT[] =
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 5\n[scheme]\nmotion = eulerian\nsteady = yes\n"
    "[physics]\nmagnetic_field = 0.3, 0, 1\nbody_force = 9*y*z, 4*x, 2\n"
    "[region plate]\nwhere = abs(z - 0.5) < 0.1\n[material plate]\nsolid = yes\n"
    "[probe in]\nat = 0.3 0.4 0.5\n[probe on]\nat = 0.3 0.4 0.6\n";

static void shift_pressure(const char *from, const char *to, const char *by)
{
    assert_outcome(
        shell(text_of("awk -F, -v OFS=, -v CONVFMT=%%.17g 'NR > 1 { z = $7; $11 += %s } 1' "
                      "%s > %s",
                      by, from, to)),
        0, "");
}

TEST(each_part_of_the_fluid_has_its_own_constant)
{
    write_text("a.ini", SPLIT);
    assert_outcome(MHDREF("export", "a.ini", "--out", "e"), 0, "");
    shift_pressure("e/samples.csv", "right.csv", "z < 0.4 ? 100 : z > 0.6 ? -7 : 0");
    assert_outcome(MHDREF("compare", "a.ini", "right.csv", "--tolerance", "1e-9"), 0, "match");
    shift_pressure("right.csv", "wrong.csv", "z < 0.1 ? 1e-4 : 0");
    assert_outcome(MHDREF("compare", "a.ini", "wrong.csv", "--no-diagnosis"), 1, "in p");
    shift_pressure("right.csv", "wrong.csv", "z > 0.4 && z < 0.6 ? 1e-4 : 0");
    assert_outcome(MHDREF("compare", "a.ini", "wrong.csv", "--no-diagnosis"), 1, "in p");

    double error[2];
    for (int i = 0; i < 2; i++) {
        assert_outcome(MHDREF("grade", "a.ini", "--level", "0.5", i ? "right.csv" : "e/samples.csv",
                              "--json", "g.json", "--overwrite"),
                       0, "");
        error[i] = json_number_at(read_text("g.json"), "levels.0.errors.p_l2");
    }
    claim("grade's p with a constant in each part", error[1] / error[0] - 1, 1e-9);
}

TEST(a_steady_run_resumes_and_is_drawn_and_judged)
{
    write_text("a.ini", SPLIT);
    assert_outcome(MHDREF("run", "a.ini", "--out", "a"), 0, "");
    const char *probes = read_text("a/probes.csv");
    ck_assert(csv_number_at(probes, 2, "p") == 0 && csv_number_at(probes, 2, "ux") == 0);
    ck_assert(csv_number_at(probes, 2, "jx") != 0 && csv_number_at(probes, 3, "p") != 0);
    assert_outcome(MHDREF("run", "a.ini", "--out", "a", "--resume"), 0, "after step 1");
    ck_assert_str_eq(read_text("a/probes.csv"), probes);
    assert_outcome(MHDREF("compare", "a.ini", "a/probes.csv"), 0, "verdict   match");
    assert_outcome(MHDREF("converge", "a.ini", "--steps", "1,2"), 2, "no rate in time");
    const char *list = read_text("a/fields.pvd");
    ck_assert(strstr(list, "fields_000001.vtu") && !strstr(list, "fields_000000.vtu"));
}

TEST(export_spares_its_own_case_and_mesh)
{
    assert_outcome(MHDREF("export", LADDER_CASE("01-stokes"), "--no-answers", "--out", "e"), 0, "");
    assert_outcome(MHDREF("export", "e/case.ini", "--out", "e", "--overwrite"), 2,
                   "would remove the input e/case.ini");
    assert_outcome(shell("sed s,mesh.msh$,e/mesh.msh, e/case.ini > mine.ini"), 0, "");
    assert_outcome(MHDREF("export", "mine.ini", "--out", "e", "--overwrite"), 2, "e/mesh.msh");
    ck_assert(file_exists("e/sources.py"));
}

/* Python runs without NumPy here, and so with the file's own stand-ins. */
TEST(exported_sources_have_every_function)
{
    assert_outcome(MHDREF("export", LADDER_CASE("01-stokes"), "--no-answers", "--out", "e", "--set",
                          "initial.velocity=min(x, y) + 2*max(x, y) + pow(y, z), asin(x/2) + "
                          "2*acos(y/2), atan2(z, -x) + erf(y)"),
                   0, "");
    const double expected[] = {0.25 + 1 + pow(0.5, 0.75), asin(0.125) + 2 * acos(0.25),
                               atan2(0.75, -0.25) + erf(0.5)};
    write_text("a.c", "#include \"e/sources.c\"\n#include <stdio.h>\nint main(void) { double v[3]; "
                      "case_initial_velocity(.25, .5, .75, 0, .25, .5, .75, v); "
                      "printf(\"%.17g,%.17g,%.17g\\n\", v[0], v[1], v[2]); }\n");
    const char *table =
        shell("echo a,b,c && cc a.c -lm && ./a.out && cd e && { ! command -v python3 >&2 || "
              "python3 -S -c 'import sources; print(*sources.initial_velocity("
              ".25, .5, .75, 0, .25, .5, .75), sep=\",\")'; } || echo nan,nan,nan")
            .out;
    ck_assert_int_ge(csv_row_count(table), 1);
    for (int r = 0; r < csv_row_count(table); r++)
        for (int c = 0; c < 3; c++)
            assert_close(csv_number_at(table, r, (const char[]){(char)('a' + c), 0}), expected[c],
                         1e-14);
}
