/* `converge`, `grade` and `duct`. */
#include "support/command.h"
#include "support/walls.h"

#include <stdio.h>

#define SMOOTH project_path("cases/smooth.ini")

TEST(converge_judges_the_finest_pair)
{
    assert_outcome(MHDREF("converge", SMOOTH, "--cells", "2,4", "--expect", "theory", "--json",
                          "v.json", "--out", "a"),
                   0, "errors against [exact]");
    const char *verdict = read_text("v.json");
    double squared_gradient[2];
    for (int i = 0; i < 2; i++)
        squared_gradient[i] = pow(json_number_at(verdict, text_of("levels.%d.errors.u_h1", i)), 2) -
                              pow(json_number_at(verdict, text_of("levels.%d.errors.u_l2", i)), 2);
    assert_close(json_number_at(verdict, "rates.u_h1"),
                 log2(squared_gradient[0] / squared_gradient[1]) / 2, ROUND_OFF);
    ck_assert(file_exists("a/convergence.svg"));
    assert_outcome(MHDREF("plot", "a", "--out", "b"), 0, "convergence");
    assert_outcome(MHDREF("converge", SMOOTH, "--refine", "0,1", "--expect", "u_h1=2,p=3"), 1,
                   "p_l2 has");
    assert_outcome(
        MHDREF("converge", SMOOTH, "--cells", "1x1x1,2x2x2", "--expect", "u_h1=3", "--slack", "2"),
        0, "2x2x2");
    assert_outcome(MHDREF("converge", SMOOTH, "--cells", "1,2", "--expect", "theory", "--set",
                          "exact.velocity=1, 0, 0", "--set", "exact.pressure=0", "--set",
                          "exact.current=0, 0, 0", "--set", "exact.potential=1"),
                   0, "round-off");
}

TEST(converge_without_exact_compares_each_level_with_the_next)
{
    const char *blob = project_path(BLOB);
    assert_outcome(MHDREF("converge", blob, "--steps", "16,32,64", "--set",
                          "initial.velocity=", "--expect", "x_l2=2", "--json", "-"),
                   0, "\"against\": \"next\"");
    assert_outcome(
        MHDREF("converge", SMOOTH, "--cells", "1,2,4", "--differences", "--expect", "u_h1=2"), 0,
        "differences from the next");
    assert_outcome(MHDREF("converge", blob, "--steps", "4,8", "--expect", "theory"), 2,
                   "three levels");
    assert_outcome(MHDREF("converge", blob, "--steps", "8,4"), 2, "rising");
    assert_outcome(MHDREF("converge", blob, "--steps", "4,8", "--cells", "1,2"), 2, "one of");
    assert_outcome(MHDREF("converge", SMOOTH, "--cells", "2,4", "--expect", "v=2"), 2,
                   "u_h1, u_l2");
    assert_outcome(MHDREF("converge", SMOOTH, "--cells", "2,400"), 2, "limit");
}

/* Cell centres of a fixed mesh, where u is off by 3h² and p by h and a constant. */
static const char *level_of_shear(int n, double time)
{
    const char *name = text_of("level-%d.csv", n);
    FILE *stream = fopen(scratch_path(name), "w");
    double h = 1.0 / n;
    fputs("time;x;y;z;ux;p;weight\n", stream);
    for (int i = 0; i < n * n; i++) {
        int row = i / n;
        double y = (i % n + 0.5) * h, z = (row + 0.5) * h;
        fprintf(stream, "%.17g;0.5;%.17g;%.17g;%.17g;%.17g;%.17g\n", time, y, z, y + 3 * h * h,
                7 + (i % 2 ? h : -h), h * h);
    }
    fclose(stream);
    return name;
}

#define COUETTE "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\ndt = 0.05\nend = 0.1\n"

TEST_EACH(grade_gives_the_errors_and_rates_of_another_method, 0, 2)
{
    static const char *const CASES[] = {
        COUETTE "[exact]\nvelocity = y, 0, 0\n",
        COUETTE "[exact]\nvelocity = if(x0 < 9, y, 0), 0, 0\n",
        COUETTE "[initial]\nvelocity = y, 0, 0\n[boundary]\nflow = velocity\nvelocity = y, 0, 0\n"};
    write_text("a.ini", CASES[_i]);
    const char *fine = level_of_shear(8, 0.1), *coarse = level_of_shear(4, 0.1);
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.125", fine, "--level", "0.25", coarse,
                          "--expect", "u=2", "--json", "v.json", "--out", "a"),
                   0, _i < 2 ? "against [exact]" : "our own, relative");
    const char *verdict = read_text("v.json");
    assert_close(json_number_at(verdict, "levels.0.errors.u_l2"), 3 / 16., 1e-10);
    assert_close(json_number_at(verdict, "levels.1.errors.p_l2"), 1 / 8., 1e-10);
    assert_close(json_number_at(verdict, "rates.p_l2"), 1, 1e-9);
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.125", fine, "--level", "0.25", coarse,
                          "--expect", "p=2"),
                   1, "too low");
    assert_outcome(
        MHDREF("grade", "a.ini", "--level", "1", write_text("n.csv", "x,y,z,p\n.5,.5,.5,nan\n")), 1,
        "NaN");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "1", level_of_shear(2, 0.07)),
                   _i == 2 ? 2 : 0, "0.07");
    assert_outcome(MHDREF("grade", "a.ini", fine), 2, "--level H before");
}

TEST(duct_gives_the_flow_rate_and_the_fields)
{
    assert_outcome(MHDREF("duct", "--hartmann", "500", "--conductance", "0.01"), 0, "1.40535");
    assert_outcome(MHDREF("duct", "--hartmann", "100", "--conductance", "inf", "--json", "-"), 0,
                   "\"flow_rate\": 0.0015610");
    outcome done =
        MHDREF("duct", "--hartmann", "0", "--points", write_text("p.csv", "X;Y\n0;0\n1;0,5\n"));
    assert_close(csv_number_at(done.out, 0, "uz"), 0.2946854131,
                 1e-9); /* Saint-Venant's torsion of a square */
    assert_close(csv_number_at(done.out, 1, "uz"), 0, 1e-12);
    assert_outcome(MHDREF("duct", "--hartmann", "1e5", "--points", "p.csv", "--out", "a"), 0,
                   "flow rate");
    assert_close(csv_number_at(read_text("a/duct.csv"), 0, "uz") * 1e5, 1, 1e-3);
    assert_outcome(MHDREF("duct", "--hartmann", "1", "--points", write_text("q.csv", "x,y\n2,0\n")),
                   2, "q.csv:2");
    assert_outcome(MHDREF("duct"), 2, "--hartmann");
}
