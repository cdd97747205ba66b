/* `grade --hartmann`. */
#include "oracle/exact/exact.h"
#include "support/command.h"

#include <stdio.h>

/* The files are those that OpenFOAM's mhdFoam, a code of second order, wrote. */
#define OPENFOAM                                                                                   \
    "grade", "--hartmann", "5", "--half-width", "0.01", "--centre", "0,0.01,0.01", "--flow-axis",  \
        "x", "--field-axis", "y", "--pressure-gradient", "0.1", "--viscosity", "2.4e-3"

TEST(grade_finds_the_order_of_a_real_duct)
{
    const char *folder = project_path("docs/examples/openfoam");
    outcome graded =
        MHDREF(OPENFOAM, "--level", "2", text_of("%s/medium/U_section.raw", folder), "--level", "1",
               text_of("%s/fine/U_section.raw", folder), "--json", "-");
    assert_close(json_number_at(graded.out, "rates.u_l2"), 2, 0.1);
    assert_outcome(MHDREF(OPENFOAM, "--level", "1", text_of("%s/fine/across_U.csv", folder),
                          "--tolerance", "0.02"),
                   0, "against 0.02: holds\nverdict   pass");
    assert_outcome(MHDREF(OPENFOAM, "--level", "1", text_of("%s/fine/across_U.csv", folder),
                          "--tolerance", "0.001"),
                   1, "against 0.001: broken\nverdict   fail");
}

/* Lead-lithium along −y in 1.5 T along x, between thick walls. The side axis is x × −y = −z. */
static const char *blanket(int n, double share_of_j)
{
    const double a = 0.05, sigma = 7.6e5, mu = 1.9e-3, b = 1.5, mean = 0.01;
    duct flow = {b * a * sqrt(sigma / mu), 0.1, 0.1};
    double speed = 4 * mean / duct_flow_rate(flow), h = 2.0 / n;
    const char *name = text_of("%d.csv", n);
    FILE *stream = fopen(scratch_path(name), "w");
    fputs("x,y,z,ux,uy,uz,jx,jy,jz,phi,p,weight\n", stream);
    for (int i = 0; i < n * n; i++) {
        int layer = i / n;
        double side = (i % n + 0.5) * h - 1, across = (layer + 0.5) * h - 1, y = i % 3;
        duct_values at = duct_at(flow, side, across);
        double off = 1 + 1e-3 * h * h, current = share_of_j * off * sigma * speed * b;
        fprintf(stream, "%.15g,%g,%.15g,0,%.15g,0,%.15g,0,%.15g,%.15g,%.15g,1\n", 1 + a * across, y,
                -a * side, -off * speed * at.u.at[2], current * at.j.at[1], -current * at.j.at[0],
                230 + off * speed * b * a * at.phi, (1e5 + off * mu * speed / (a * a) * y) / 9800);
    }
    fclose(stream);
    return name;
}

#define BLANKET                                                                                    \
    "grade", "--hartmann", "1500", "--conductance", "0.1", "--thickness", "0.005", "--half-width", \
        "0.05", "--centre", "1,0,0", "--flow-axis", "-y", "--field-axis", "x", "--density", "9800"

TEST(grade_scales_and_turns_the_duct)
{
    const char *coarse = blanket(6, 1), *fine = blanket(12, 1);
    assert_outcome(MHDREF(BLANKET, "--mean-velocity", "0.01", "--field", "1.5", "--conductivity",
                          "7.6e5", "--level", "2", coarse, "--level", "1", fine, "--expect",
                          "p=2,j=2,phi=2", "--tolerance", "2.8e-5"),
                   0, "flow rate");
    assert_outcome(MHDREF(BLANKET, "--mean-velocity", "0.01", "--field", "1.5", "--viscosity",
                          "1.9e-3", "--level", "1", blanket(12, 1.001), "--tolerance", "1e-4"),
                   1, "relative error j_points");
    assert_outcome(MHDREF(BLANKET, "--mean-velocity", "0.01", "--level", "1", fine), 0,
                   "phi is not graded");
    assert_outcome(
        MHDREF(BLANKET, "--mean-velocity", "0.01", "--level", "1", fine, "--tolerance", "0.1"), 1,
        "p_points is not held against the tolerance");
    assert_outcome(MHDREF(BLANKET, "--level", "1", fine), 2,
                   "needs --mean-velocity or --pressure-gradient");
    assert_outcome(MHDREF(BLANKET, "--mean-velocity", "0.01", "--field", "1.5", "--conductivity",
                          "7.6e5", "--viscosity", "1.9e-7", "--level", "1", fine),
                   2, "give Ha = 150000");
    assert_outcome(MHDREF("grade", "--hartmann", "1500", "--level", "1", fine), 1, "outside");
    assert_outcome(MHDREF("grade", "a.ini", "--field", "1", "--level", "1", fine), 2,
                   "needs --hartmann");
}

TEST(grade_takes_the_table_of_duct_as_exact)
{
    outcome done = MHDREF("duct", "--hartmann", "1e4", "--conductance", "inf", "--points",
                          write_text("p.csv", "x,y\n0.3,0.1\n-1.0000000001,0\n0.99,-0.9999\n"));
    assert_outcome(MHDREF("grade", "--hartmann", "1e4", "--conductance", "inf", "--level", "1",
                          write_text("d.csv", done.out), "--tolerance", "1e-14"),
                   0, "j_points has no rate");
}
