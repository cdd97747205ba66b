/* No allowance, and no gap in the files, lets a wrong code pass. */
#include "support/command.h"

#define DUCT project_path("tests/data/cases/pressurised-duct.ini")
#define BOX                                                                                        \
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\nmotion = frozen\ndt = 0.1\nend = 0.3\n"
#define SHEAR BOX "[exact]\nvelocity = (1 + t)*y, 0, 0\npressure = x\n"

static const char *scaled(const char *column, double factor)
{
    return write_text("scaled.csv",
                      shell(text_of("awk -F, -v OFS=, 'NR == 1 { while ($++c != \"%s\"); } NR > 1 "
                                    "{ $c = sprintf(\"%%.17g\", %g*$c) } 1' e/samples.csv",
                                    column, factor))
                          .out);
}

/* The estimate of the floor is 2% of u and 19% of φ at 1 MPa, and more than either at 100 MPa. */
TEST_EACH(outer_pressure_hides_no_wrong_field_in_a_strong_field, 0, 2)
{
    const char *pressure = text_of("--set=define.P0=%g", (double[]){0, 1e6, 1e8}[_i]);
    double wrong = _i < 2 ? 1.01 : 2;
    assert_outcome(MHDREF("export", DUCT, pressure, "--set=solver.method=band", "--out=e"), 0, "");
    assert_outcome(MHDREF("compare", DUCT, "e/samples.csv", pressure), 0, "match");
    assert_outcome(MHDREF("compare", DUCT, scaled("uz", wrong), pressure, "--no-diagnosis"), 1,
                   "DIFFERS");
    assert_outcome(MHDREF("compare", DUCT, scaled("phi", wrong), pressure, "--no-diagnosis"), 1,
                   "DIFFERS");
}

TEST(outer_pressure_turns_no_error_into_round_off)
{
    assert_outcome(MHDREF("converge", DUCT, "--cells=4x6x1,6x8x1,9x12x1", "--expect=phi_l2=9"), 1,
                   "phi_l2 has");
    assert_outcome(MHDREF("grade", DUCT, "--level=0.02",
                          write_text("zero.csv", "x,y,z,phi\n0.09,0,0.05,0\n-0.09,0,0.05,0\n"),
                          "--tolerance=0.01"),
                   1, "over the tolerance");
}

#define REPORTED(name) project_path("tests/data/reported/" name)

/* The solver may refuse this case. If it does not, its spurious pressure must hide nothing. */
TEST(spurious_pressure_hides_no_wrong_velocity)
{
    outcome done =
        MHDREF("compare", REPORTED("ragged.ini"), REPORTED("ragged-wrong-u.csv"), "--no-diagnosis");
    assert_outcome(done, done.code == 1 ? 1 : 2, done.code == 1 ? "DIFFERS" : "mhdref: ");
}

/* The pressure holds a force that is `weight` times the one that stirs the fluid. */
#define STIRRED(weight) BOX "[physics]\nbody_force = y, 0, " weight "\n"

TEST(floor_that_swallows_a_field_judges_nothing)
{
    write_text("a.ini", STIRRED("1e10"));
    assert_outcome(MHDREF("export", "a.ini", "--out=e"), 0, "");
    assert_outcome(MHDREF("compare", "a.ini", "e/samples.csv"), 0, "match");
    assert_outcome(MHDREF("compare", "a.ini", scaled("ux", 1.01)), 2, "u cannot be judged");
    assert_outcome(MHDREF("compare", "a.ini", scaled("ux", -1000), "--no-diagnosis"), 1, "DIFFERS");
    write_text("a.ini", STIRRED("1"));
    assert_outcome(MHDREF("export", "a.ini", "--out=e", "--overwrite"), 0, "");
    assert_outcome(MHDREF("compare", "a.ini", scaled("ux", 1.01), "--no-diagnosis"), 1, "DIFFERS");
}

/* The liquid, at x < 1, is a million times slower than the gas. */
TEST(fast_part_hides_no_wrong_velocity_in_a_slow_one)
{
#define BOTH REPORTED("slow-beside-fast.ini"), "--set=scheme.order=1", "--set=define.U=3e-5"
    assert_outcome(MHDREF("export", BOTH, "--out=e"), 0, "");
    assert_outcome(MHDREF("compare", BOTH, "e/samples.csv"), 0, "match");
    ck_assert(!shell("awk -F, -v OFS=, -v CONVFMT=%.17g 'NR > 1 && $5 < 1 { $8 *= 1.1 } 1' "
                     "e/samples.csv >slow.csv")
                   .code);
    assert_outcome(MHDREF("compare", BOTH, "slow.csv", "--no-diagnosis"), 1, "DIFFERS");
}

TEST(values_that_vanish_are_no_match)
{
    assert_outcome(MHDREF("compare", REPORTED("poiseuille.ini"), REPORTED("zeros.csv")), 2,
                   "zero or constant");
    static const struct {
        const char *rows;
        int code;
    } FILES[] = {{"x,y,z,ux\n.3,0,.4,0\n.7,0,.2,0\n", 2}, /* on the wall at rest */
                 {"x,y,z,ux\n.3,.5,.4,.65\n", 0},
                 {"x,y,z,p\n.3,.2,.4,7\n.3,.8,.1,7\n", 2}, /* on one isobar */
                 {"x,y,z,p\n.3,.2,.4,7\n.8,.8,.1,7.5\n", 0},
                 {"x,y,z,jx,phi\n.3,.2,.4,0,0\n.8,.8,.1,0,0\n", 2}};
    write_text("a.ini", SHEAR);
    for (int f = 0; f < LENGTH(FILES); f++)
        assert_outcome(MHDREF("compare", "a.ini", write_text("s.csv", FILES[f].rows)),
                       FILES[f].code, FILES[f].code ? "no field was compared" : "match");
    write_text("a.ini", STIRRED("1"));
    assert_outcome(MHDREF("export", "a.ini", "--out=e"), 0, "");
    assert_outcome(MHDREF("compare", "a.ini", "e/samples.csv", "--tolerance=2"), 2, "no field");
}

/* A solid slab parts two closed chambers, each with its own free pressure. */
TEST(one_pressure_in_each_chamber_is_no_evidence)
{
    write_text("a.ini",
               "[mesh]\nbox = 0 0 0 5 1 1\ncells = 5 2 2\n[scheme]\nmotion = frozen\nsteady = "
               "yes\n[region slab]\nwhere = abs(x - 2.5) < 0.5\n[material slab]\nsolid = "
               "yes\n[physics]\nbody_force = 1, 0, 0\n");
    const char *rows = "x,y,z,p\n.7,.4,.3,7\n4.2,.4,.3,-9\n";
    write_text("one.csv", rows);
    write_text("two.csv", text_of("%s1.2,.4,.3,7.5\n", rows));
    assert_outcome(MHDREF("compare", "a.ini", "one.csv"), 2, "in one part of the fluid");
    assert_outcome(MHDREF("compare", "a.ini", "two.csv"), 0, "match");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "one.csv"), 1, "needs two points");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "two.csv", "--tolerance=1e-6"), 0, "");
}

TEST(positions_whose_digits_hide_the_motion_are_no_match)
{
    write_text("a.ini", "[mesh]\nbox = 8 0 0 8.1 0.1 0.1\ncells = 1 1 1\n[scheme]\ndt = 1e-3\nend "
                        "= 1e-3\n[boundary]\nflow = traction\n[initial]\nvelocity = 1e-3, 0, 0\n");
    for (int digits = 6; digits <= 12; digits += 6)
        assert_outcome(
            MHDREF("compare", "a.ini", "--no-diagnosis",
                   write_text("s.csv", text_of("step,x0,y0,z0,x,y,z\n1,%.*g,.05,.05,%.*g,.05,.05\n",
                                               digits, 8.01234567891, digits, 8.01234567891))),
            digits == 6 ? 2 : 1, digits == 6 ? "the file's digits" : "DIFFERS");
}

TEST(grade_passes_no_check_of_nothing)
{
    static const struct {
        const char *rows;
        int code;
        const char *words;
    } FILES[] = {{"x,y,z,p\n.5,.5,.5,8e6\n", 1, "needs two points"},
                 {"x,y,z,p\n.5,.5,.5,7\n.75,.5,.5,7.25\n", 0, ""},
                 {"x,y,z,uy,uz\n.5,.5,.5,0,0\n", 1, "a component that is not zero"},
                 {"x,y,z,ux,uy\n.5,.5,.5,.65,0\n", 0, ""},
                 {"x,y,z,ux,uy,uz\n.5,0,.5,0,0,0\n", 1, "a component that is not zero"},
                 {"x,y,z,uy,p\n.5,.5,.5,9,7\n.75,.5,.5,9,7.25\n", 1, "u_points is not held"},
                 {"x,y,z,jx,jy,jz,rho\n.5,.5,.5,0,0,0,1\n", 1, "nothing is held"},
                 {"time,x,y,z,ux\n0,.5,.5,.5,.5\n", 2, "only the start"},
                 {"time,x,y,z,ux\n.2,.5,.5,.5,9\n.2,.5,.2,.5,9\n.3,.5,.5,.5,.65\n", 1, "cut short"},
                 {"time,x,y,z,ux\n.2,.5,.5,.5,9\n.3,.5,.5,.5,.65\n", 0, ""}};
    write_text("a.ini", SHEAR);
    for (int f = 0; f < LENGTH(FILES); f++)
        assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", write_text("s.csv", FILES[f].rows),
                              "--tolerance=1e-6"),
                       FILES[f].code, FILES[f].words);
    assert_outcome(MHDREF("grade", "--hartmann=100", "--level=0.5",
                          write_text("s.csv", "x,y,z,ux,uy\n.5,.5,0,0,0\n-.5,-.5,0,0,0\n")),
                   1, "a component that is not zero");
    assert_outcome(MHDREF("grade", "--hartmann=100", "--level=0.5",
                          write_text("s.csv", "x,y,z,uz\n1,.5,0,0\n-.5,-1,0,0\n")),
                   1, "a component that is not zero");
}

TEST(grade_drops_no_field_whose_file_ends_early)
{
    write_text("a.ini", SHEAR);
    write_text("u.csv", "time,x,y,z,ux\n.3,.5,.5,.5,.65\n");
    write_text("p.csv", "time,x,y,z,p\n.2,.5,.5,.5,-50\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", "u.csv", "p.csv"), 1,
                   "its p is missing");
}

TEST(grade_takes_a_folders_time_between_the_steps)
{
    write_text("a.ini", SHEAR);
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", "--tolerance=1e-6",
                          write_text("postProcessing/s/0.25/line_U.csv",
                                     "x,y,z,U_0,U_1,U_2\n.5,.5,.5,.625,0,0\n")),
                   0, "");
    const char *iterated =
        write_text("postProcessing/s/500/line_U.csv", "x,y,z,ux\n.5,.5,.5,.65\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", iterated), 2, "give --column step=3");
    assert_outcome(
        MHDREF("grade", "a.ini", "--level=0.5", iterated, "--column=step=3", "--tolerance=1e-6"), 0,
        "");
}

TEST(grade_holds_no_tolerance_against_a_reference_that_is_coarser)
{
    write_text("a.ini", BOX "[physics]\nbody_force = y, 0, 0\n");
    assert_outcome(
        MHDREF("export", "a.ini", "--set=scheme.order=2", "--set=scheme.dt=0.05", "--out=e"), 0,
        "");
    shell("cut -d, -f2-10 e/samples.csv | sed -n '1p;502,$p' >s.csv");
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", "s.csv", "--tolerance=1e-4"), 1,
                   "the reference's own error may be");
}

TEST(cure_for_an_unused_column_names_its_own_field)
{
    static const char *const HEADERS[][2] = {{"x,y,z,ux,w (m/s)", "uz=w (m/s)"},
                                             {"x,y,z,ux,V", "phi=V"},
                                             {"x,y,z,ux,V (mV)", "phi=V (mV)"},
                                             {"x,y,z,ux,jz_mean", "jz=jz_mean"}};
    write_text("a.ini", SHEAR);
    for (int h = 0; h < LENGTH(HEADERS); h++)
        assert_outcome(MHDREF("grade", "a.ini", "--level=0.5",
                              write_text("s.csv", text_of("%s\n.5,.5,.5,.65,1\n", HEADERS[h][0]))),
                       2, HEADERS[h][1]);
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", "s.csv", "--column=none=jz_mean"), 0,
                   "1 rows graded");
    write_text("s.csv", "X [m], Y [m], Z [m], Velocity u [m/s], Velocity v [m/s], Velocity w "
                        "[m/s]\n.5, .5, .5, .65, 0, 1\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level=0.5", "s.csv", "--tolerance=0.1"), 1,
                   "over the tolerance");
}

/* K = 1.23456/(1 + dt)²ⁿ is backward Euler for u' = −u, whose loss is 2K. */
static const char *decay(const char *loss, double share, double dt, int digits)
{
    const char *text = text_of("step,kinetic,viscous,%s,numerical,power,supplied,mass\n", loss);
    for (int n = 0; n < 4; n++) {
        double kinetic = 1.23456 * pow(1 + dt, -2 * n);
        text = text_of("%s%d,%.*e,0,%.*e,%.*e,0,0,1\n", text, n, digits - 1, kinetic, digits - 1,
                       share * 2 * kinetic, digits - 1, n ? kinetic * dt : 0);
    }
    return write_text("h.csv", text);
}

TEST(audit_lets_no_digits_hide_the_losses)
{
    assert_outcome(MHDREF("audit", decay("ohmic", 1, 1e-2, 6), "--dt=1e-2"), 0,
                   "energy_identity  holds");
    assert_outcome(MHDREF("audit", decay("ohmic", 0, 1e-2, 6), "--dt=1e-2"), 1,
                   "energy_identity  broken");
    assert_outcome(MHDREF("audit", decay("ohmic", 0, 2e-6, 6), "--dt=2e-6"), 2,
                   "the file's digits leave");
    assert_outcome(MHDREF("audit", decay("ohmic", 1, 1e-12, 17), "--dt=1e-12"), 0,
                   "energy_identity  holds");
    assert_outcome(MHDREF("audit", decay("ohmic", 10, 1e-12, 17), "--dt=1e-12"), 2,
                   "the tolerance and");
    assert_outcome(MHDREF("audit", decay("joule", 3, 1e-2, 6), "--dt=1e-2"), 2,
                   "maps one of joule");
}

TEST(grade_guesses_no_plane_that_matters)
{
    write_text("a.ini", SHEAR);
    write_text("xy.csv", "x,y,ux\n.5,.25,.325\n");
    write_text("xz.csv", "x,z,ux\n.5,.5,.325\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "xy.csv", "--tolerance=1e-6"), 0, "");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "xz.csv"), 2, "--column y=VALUE");
    assert_outcome(
        MHDREF("grade", "a.ini", "--level=1", "xz.csv", "--column=y=0.25", "--tolerance=1e-6"), 0,
        "");
    write_text("a.ini", BOX "[boundary zmin zmax]\nflow = slip\n[physics]\nbody_force = y, 0, 0\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "xy.csv"), 2, "--column z=VALUE");
    assert_outcome(MHDREF("grade", "a.ini", "--level=1", "xy.csv", "--set=mesh.cells=2 2 1"), 0,
                   "1 rows graded");
}
