/* A rate passes only where the levels show it, and it is the same wherever it is judged. */
#include "support/nights.h"

#define REPORTED(name) project_path("tests/data/reported/" name)
#define CUBE "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\nmotion = frozen\nsteady = yes\n"

/* The ux of rate.ini, times 1 + error. */
static const char *off_by(double error)
{
    return write_text(text_of("%g.csv", error),
                      text_of("x,y,z,ux\n.5,.5,.5,%.17g\n", (1 + error) * sin(0.5)));
}

TEST(level_that_has_blown_up_shows_no_order)
{
    assert_outcome(MHDREF("grade", REPORTED("rate.ini"), "--level=0.5", REPORTED("rate-blown.csv"),
                          "--level=0.25", REPORTED("rate-wrong.csv"), "--expect=u_l2=2"),
                   1, "level 1 has blown up");
    static const struct {
        double coarse, fine;
        int code;
    } PAIRS[] = {{0.4, 0.1, 0},  {4e9, 1e9, 1},  {-1, 0.25, 1},
                 {0.4, 4e-3, 0}, {0.4, 4e-4, 1}, {0.4, 3e-16, 0}};
    for (int i = 0; i < LENGTH(PAIRS); i++)
        assert_outcome(MHDREF("grade", REPORTED("rate.ini"), "--level=0.5", off_by(PAIRS[i].coarse),
                              "--level=0.25", off_by(PAIRS[i].fine), "--expect=u=2"),
                       PAIRS[i].code, PAIRS[i].code ? "shows no order" : "checked");
}

TEST(cross_flow_alone_is_no_grade_of_a_duct)
{
    assert_outcome(MHDREF("grade", project_path("cases/duct.ini"), "--set=define.Ha=20",
                          "--set=mesh.cells=6 8 1", "--set=scheme.order=1", "--level=0.25",
                          REPORTED("cross-flow-8.csv"), "--level=0.125",
                          REPORTED("cross-flow-16.csv"), "--expect=u_l2=2"),
                   1, "a component that is not zero");
    write_text("a.ini", CUBE "[exact]\nvelocity = y, sin(pi), 0\n");
    assert_outcome(
        MHDREF("grade", "a.ini", "--level=1", write_text("s.csv", "x,y,z,uy\n.5,.5,.5,0\n")), 1,
        "a component that is not zero");
}

/* 1e13 leaves a pressure that varies by 1 three digits, and its floor none. */
TEST(floor_of_a_large_constant_excuses_no_error)
{
    write_text("a.ini", CUBE "[exact]\nvelocity = y, 0, 0\npressure = 1e13 + x\n");
    const char *rows = "x,y,z,p\n0,.5,.5,0.0000000000000001\n1,.5,.5,1.1\n";
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", write_text("s.csv", rows), "--level=0.5",
                          "s.csv", "--expect=p=2"),
                   1, "p_l2 has");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "s.csv", "--tolerance=0.01"), 1,
                   "over the tolerance");
}

TEST(solution_that_vanishes_has_no_order)
{
    /* The solver may refuse a jet that its faces miss. */
    outcome jet = MHDREF("converge", REPORTED("jet.ini"), "--cells=2,3,4", "--expect=theory");
    assert_outcome(jet, jet.code == 1 ? 1 : 2, "mhdref: ");
    write_text("a.ini", CUBE);
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,3,4", "--expect=theory"), 1,
                   "each expected field is zero");
    write_text("a.ini", CUBE "[physics]\nbody_force = 0, 0, 9.8\n");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,3,4", "--expect=u_l2=3"), 1,
                   "each expected field is zero");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,3,4", "--expect=p_l2=2"), 0,
                   "is round-off");
}

TEST(levels_with_different_regions_or_walls_are_refused)
{
    assert_outcome(MHDREF("converge", REPORTED("ragged.ini"), "--cells=4x4x1,8x8x1,16x16x1"), 2,
                   "");
    write_text("a.ini", CUBE "[region low]\nwhere = z < 0.3\n[material low]\nviscosity = 2\n");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,4"), 2, "the levels solve different");
    assert_outcome(MHDREF("converge", "a.ini", "--refine=0,1"), 2, "its volume is");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,4", "--set=region low.where=z < 0.5"), 0,
                   "");
    write_text("a.ini", CUBE "[patch contact]\nwhere = (z >= 1)*(x < 0.5)\n");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,4"), 0, "");
    assert_outcome(
        MHDREF("converge", "a.ini", "--cells=2,4", "--set=patch contact.where=(z >= 1)*(x < 0.3)"),
        2, "its area is 0.25 and 0.25");
}

/* In a box 1000 long, the full H¹ norm is nearly the L² norm, whose rate is 3 and not 2. */
TEST(h1_has_one_rate_in_any_unit_and_for_every_judge)
{
    write_text("a.ini", "[mesh]\nbox = 0 0 0 1000 1000 1000\ncells = 2 2 2\n[scheme]\nmotion = "
                        "frozen\nsteady = yes\n[exact]\nvelocity = sin(y/1000), 0, 0\n");
    assert_outcome(MHDREF("converge", "a.ini", "--cells=2,4", "--expect=u_h1=3", "--out=a"), 1,
                   "the rate of the gradient is");
    assert_close(json_number_at(read_text("a/ladder.json"), "rates.u_h1"), 2, 0.2);
    assert_close(json_number_at(read_text("a/ladder.json"), "levels.1.rates.u_h1"), 2, 0.2);
    assert_close(csv_number_at(read_text("a/ladder.csv"), 1, "rate"), 2, 0.2);
    for (int rate = 2; rate <= 3; rate++) {
        write_text("suite.ini",
                   text_of("[converge ladder]\ncase = a.ini\ncells = 2,4\nexpect = u_h1=%d\n"
                           "[run coarse]\ncase = a.ini\nseries = s\n[run fine]\ncase = a.ini\n"
                           "set = mesh.cells=4 4 4\nseries = s\nexpect = u_h1=%d\n",
                           rate, rate));
        outcome done = night();
        assert_outcome(done, rate - 2, rate == 2 ? "PASS" : "ladder: rate of u_h1 is");
        assert_contains(done.out, rate == 2 ? "PASS" : "fine: rate of u_h1 is");
    }
}

TEST(night_passes_no_rate_that_the_command_fails)
{
    write_text("a.ini", CUBE);
    write_text("suite.ini",
               text_of("[converge rest]\ncase = a.ini\ncells = 2,3,4\nexpect = theory\n"
                       "[grade blown]\ncase = %s\nexpect = u_l2=2\nlevel = 0.5 a.csv\nlevel = 0.25 "
                       "b.csv\ncommand = cat '%s' >a.csv; cat '%s' >b.csv\n",
                       REPORTED("rate.ini"), REPORTED("rate-blown.csv"),
                       REPORTED("rate-wrong.csv")));
    outcome done = night();
    assert_outcome(done, 1, "each expected field is zero");
    assert_contains(done.out, "has blown up");
}

/* Four times the cells would make a rate of 2 look like 3. */
TEST(series_takes_no_rate_from_levels_that_are_not_alike)
{
    write_text("a.ini", CUBE "[exact]\nvelocity = sin(y), 0, 0\n");
    write_text("b.ini", text_of("%s[region low]\nwhere = z < 0.3\n", read_text("a.ini")));
    write_text("suite.ini",
               "[run a]\ncase = a.ini\nseries = s\n[run flat]\ncase = a.ini\nseries = s\n"
               "set = mesh.cells=4 4 2\nexpect = u_h1=3\n"
               "[run b]\ncase = b.ini\nseries = t\n[run ragged]\ncase = b.ini\nseries = t\n"
               "set = mesh.cells=4 4 4\nexpect = u_h1=2\n");
    outcome done = night();
    assert_outcome(done, 1, "flat: it has no rate against a");
    assert_contains(done.out, "the levels solve different problems");
}

/* The estimate of u's floor is far over its error, which is of order 3, and not 9. */
TEST(night_counts_no_error_as_round_off_under_an_outer_pressure)
{
    write_text("a.ini",
               CUBE "[boundary xmin xmax]\nflow = traction\n[exact]\nvelocity = sin(y), 0, 0\n"
                    "pressure = 1e11 + x\n");
    write_text("suite.ini", "[run coarse]\ncase = a.ini\nseries = s\n[run fine]\ncase = a.ini\n"
                            "set = mesh.cells=3 3 3\nseries = s\nexpect = u_l2=9\n");
    assert_outcome(night(), 1, "fine: rate of u_l2 is");
}

TEST(tables_of_a_study_keep_to_their_widths)
{
    const char *path =
        write_text(text_of("%0100d.ini", 0),
                   CUBE "[physics]\nmagnetic_field = 0, 1, 0\nbody_force = 1e-60*y, 0, 0\n");
    outcome done = MHDREF("converge", path, "--cells=2,3,4", "--out=a");
    assert_outcome(done, 0, "\nkinetic");
    ck_assert_str_eq(shell(text_of("awk '/^(kinetic|viscous|ohmic)/ { print NF }' '%s'",
                                   write_text("out.txt", done.out)))
                         .out,
                     "7\n7\n7\n");
    const char *tex = read_text("a/ladder.tex");
    ck_assert_str_eq(shell("grep -c '{lrrrrrrr}' a/ladder.tex").out, "2\n");
    ck_assert(!strstr(tex, text_of("%021d", 0)));
}
