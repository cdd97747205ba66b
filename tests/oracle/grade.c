/* What `grade` and `converge` pass, what they call their errors, and what they refuse. */
#include "support/command.h"

#include <stdio.h>

#define CUBE "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\ndt = 0.1\nend = 0.3\n"
#define WAVES                                                                                      \
    CUBE "motion = frozen\n[exact]\nvelocity = sin(y), 0, 0\npressure = cos(x + 2*y - z)\n"        \
         "potential = exp(y)\n"

/* A file with a row for each of n³ cells, or for each of their Gauss points. at[3] is its weight.
 */
typedef struct {
    int n;
    bool gauss;
    const char *header;
    void (*write)(FILE *stream, const double *at, const double *centre, double h, int choice);
    int choice;
} lattice;

static const char *samples_of(lattice plan)
{
    static const double PLACE[] = {0, -0.3872983346207417, 0.3872983346207417};
    static const double WEIGHT[] = {8 / 18., 5 / 18., 5 / 18.};
    const char *name = text_of("level-%d-%d.csv", plan.n, plan.choice);
    FILE *stream = fopen(scratch_path(name), "w");
    fprintf(stream, "%s\n", plan.header);
    int each = plan.gauss ? 3 : 1, side = each * plan.n;
    for (int i = 0; i < side * side * side; i++) {
        double h = 1.0 / plan.n, at[4] = {[3] = 1}, centre[3];
        for (int c = 0, rest = i; c < 3; c++, rest /= side) {
            int cell = rest % side / each;
            centre[c] = (cell + 0.5) * h;
            at[c] = centre[c] + h * PLACE[rest % each];
            at[3] *= plan.gauss ? h * WEIGHT[rest % each] : h;
        }
        plan.write(stream, at, centre, h, plan.choice);
    }
    fclose(stream);
    return name;
}

static void write_place(FILE *stream, const double *at, double scale)
{
    fprintf(stream, "%.17g,%.17g,%.17g,%.17g,", scale * at[0], scale * at[1], scale * at[2], at[3]);
}

/* φ is constant in a cell, at its mean. u is linear there, and off by h²/24 at the centre. */
static void write_cells(FILE *stream, const double *at, const double *centre, double h, int choice)
{
    (void)choice;
    double y = centre[1];
    write_place(stream, at, 1);
    fprintf(stream, "%.17g,%.17g,0,%.17g,0,0,0,0,0,0,0\n", exp(y) * sinh(h / 2) / (h / 2),
            sin(y) * (1 - h * h / 24) + cos(y) * (at[1] - y), cos(y));
}

#define CELLS "x,y,z,weight,phi,ux,dux_dx,dux_dy,dux_dz,duy_dx,duy_dy,duy_dz,duz_dx,duz_dy,duz_dz"

TEST(grade_calls_an_error_at_cell_centres_what_it_is)
{
    write_text("a_%&{.ini", WAVES);
    outcome done = MHDREF("grade", "a_%&{.ini", "--level", "0.5",
                          samples_of((lattice){2, false, CELLS, write_cells, 0}), "--level", "0.25",
                          samples_of((lattice){4, false, CELLS, write_cells, 0}), "--expect",
                          "phi_l2=2,u_points=2", "--out", "a");
    assert_outcome(done, 0, "the rate of u_points is that at your points");
    /* Only φ was asked for in a norm that these points cannot give. */
    assert_contains(done.err, "phi_points was judged at the given points only");
    ck_assert(!strstr(done.err, "u_points"));
    ck_assert(strstr(done.out, "phi_points") && !strstr(done.out, "_l2"));
    ck_assert_str_eq(json_text_at(read_text("a/ladder.json"), "norms.phi_l2"), "points");
    assert_contains(read_text("a/ladder.tex"), "e_{\\phi}\\|_{\\mathrm{pts}}");
    assert_contains(read_text("a/ladder.tex"),
                    "a\\symbol{95}\\symbol{37}\\symbol{38}\\symbol{123}");
    ck_assert(!strstr(read_text("a/convergence.svg"), "L²"));
}

TEST(grade_gives_true_norms_at_gauss_points)
{
    write_text("a.ini", WAVES);
    outcome done = MHDREF("grade", "a.ini", "--level", "0.5",
                          samples_of((lattice){2, true, CELLS, write_cells, 0}), "--level", "0.2",
                          samples_of((lattice){5, true, CELLS, write_cells, 0}), "--expect",
                          "phi_l2=2,u_h1=1,u_l2=2", "--json", "v.json");
    assert_outcome(done, 1, "mhdref: phi_l2 has 0.9");
    ck_assert(!strstr(done.out, "_points") && !strstr(done.err, "u_h1"));
    /* To leading order, the error of a cell's constant is h/√12 times the slope. */
    const char *verdict = read_text("v.json");
    ck_assert(json_number_at(verdict, "quadrature_degree") == 4);
    assert_close(json_number_at(verdict, "levels.1.errors.phi_l2") /
                     (0.2 * sqrt((exp(2) - 1) / 24)),
                 1, 5e-3);
    assert_close(json_number_at(verdict, "levels.1.errors.u_h1") /
                     (0.2 * sqrt((0.5 - sin(2) / 4) / 12)),
                 1, 5e-3);
}

enum { WHOLE, HALF, OCTANT, SLAB, SPARSE, MILLIMETRES, LIFTED, EXACT, FEW_DIGITS, EARLY, LATE };

/* p converges at second order, whatever else is wrong with the file. */
static void write_part(FILE *stream, const double *at, const double *centre, double h, int choice)
{
    (void)centre;
    bool odd = fmod(floor(at[0] / h) + floor(at[1] / h) + floor(at[2] / h), 2) == 1;
    if ((choice == HALF && at[0] > 0.5) ||
        (choice == OCTANT && fmin(at[0], fmin(at[1], at[2])) > 0.5) ||
        (choice == SLAB && fabs(at[1] - 0.5) < 0.25) || (choice == SPARSE && odd) ||
        (choice == EARLY && odd) || (choice == LATE && !odd))
        return;
    double p = cos(at[0] + 2 * at[1] - at[2]) + (choice == EXACT ? 0 : h * h * at[0]);
    write_place(stream, at, choice == MILLIMETRES ? 1000 : 1);
    fprintf(stream, "%.*g,%g\n", choice == FEW_DIGITS ? 7 : 17,
            p + (choice == LIFTED || choice == FEW_DIGITS ? 101325 : 0),
            choice == EARLY ? 0.2 : 0.3);
}

static const char *part(int n, int choice)
{
    return samples_of((lattice){n, false, "x,y,z,weight,p,time", write_part, choice});
}

TEST(grade_takes_no_rate_between_levels_that_measure_different_things)
{
    static const struct {
        int code;
        const char *words;
    } OUTCOMES[] = {[WHOLE] = {0, "checked p_points: the rate is 1.9"},
                    [HALF] = {1, "different parts"},
                    [OCTANT] = {1, "different parts"},
                    [SLAB] = {1, "different parts"},
                    [SPARSE] = {1, "rows are missing"},
                    [MILLIMETRES] = {1, "512 are outside the mesh"},
                    [LIFTED] = {0, "the rate is 1.9"},
                    [EXACT] = {0, "checked p_points"},
                    [FEW_DIGITS] = {1, "hidden by the files' digits"}};
    write_text("a.ini", WAVES);
    const char *coarse = part(4, WHOLE);
    for (int i = 0; i < LENGTH(OUTCOMES); i++)
        assert_outcome(MHDREF("grade", "a.ini", "--level", "0.25", coarse, "--level", "0.125",
                              part(8, i), "--expect", "p=2"),
                       OUTCOMES[i].code, OUTCOMES[i].words);
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.25", coarse, "--level", "0.125",
                          part(8, EARLY), part(8, LATE)),
                   1, "ends at t = 0.2, so its points are missing");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.25", coarse, "--level", "0.125",
                          part(8, EARLY), part(8, WHOLE)),
                   0, "256 of earlier times");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.25", part(4, EXACT), "--level", "0.125",
                          part(8, EXACT), "--expect", "p=2"),
                   0, "under its floor of");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "1", coarse, "--expect", "p=2"), 1,
                   "needs two levels");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "1", coarse, "--expect", ","), 2,
                   "needs a rate");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "1",
                          write_text("u.csv", "x,y,z,ux,uy\n.5,.5,.5,0.5,1\n"), "--level", "0.5",
                          write_text("v.csv", "x,y,z,ux\n.5,.5,.5,0.48\n"), "--expect", "u=2"),
                   1, "lacks a component of u");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "1",
                          write_text("w.csv", "x,y,z,p,weight\n0,0,0,1,0\n")),
                   1, "nothing of --level 1");
}

static const char *scattered(int count, double reach)
{
    const char *text = "x,y,z,p\n";
    for (int i = 1; i <= count; i++)
        text = text_of("%s%.9g,%.9g,%.9g,0\n", text, reach * fmod(i * sqrt(2), 1),
                       fmod(i * sqrt(3), 1), fmod(i * sqrt(5), 1));
    return write_text(text_of("%d.csv", count), text);
}

TEST(grade_tells_scattered_points_from_a_missing_part)
{
    write_text("a.ini", WAVES);
    for (int count = 3; count < 100; count *= 3)
        assert_outcome(MHDREF("grade", "a.ini", "--level", "2", scattered(count, 1), "--level", "1",
                              scattered(4 * count, 1)),
                       0, "no rate was checked");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "2", scattered(27, 1), "--level", "1",
                          scattered(100, 0.6)),
                   1, "different parts");
}

/* The plane z0 = ½ is carried to z = ½ + 0.3 sin(9x), which two straight bricks cannot follow. */
static void write_layers(FILE *stream, const double *at, const double *centre, double h, int choice)
{
    (void)centre, (void)h, (void)choice;
    write_place(stream, at, 1);
    fprintf(stream, "%d\n", at[2] - 0.3 * sin(9 * at[0]) < 0.5 ? 1000 : 1);
}

TEST(grade_puts_fixed_points_on_their_side_of_a_moving_interface)
{
    write_text("a.ini",
               CUBE "[material]\ndensity = if(z0 < 0.5, 1000, 1)\n[exact]\nvelocity = 0, 0, "
                    "sin(9*x)\ndensity = if(z0 < 0.5, 1000, 1)\n");
    assert_outcome(MHDREF("grade", "a.ini", "--level", "0.1",
                          samples_of((lattice){10, false, "x,y,z,weight,rho", write_layers, 0}),
                          "--json", "v.json"),
                   0, "1000 rows graded");
    ck_assert(json_number_at(read_text("v.json"), "levels.0.errors.rho_l2") == 0);
}

TEST(converge_holds_each_field_against_its_own_rounding)
{
    write_text("a.ini", WAVES);
    assert_outcome(MHDREF("converge", "a.ini", "--cells", "2,3", "--expect", "phi_l2=5", "--set",
                          "exact.pressure=1e5*cos(x + 2*y - z)", "--set",
                          "exact.potential=1e-9*exp(y)"),
                   1, "phi_l2 has");
    assert_outcome(MHDREF("converge", "a.ini", "--cells", "2,3", "--expect", "phi_l2=5", "--set",
                          "exact.potential=230 + 1e-8*exp(y)"),
                   1, "phi_l2 has");
    assert_outcome(MHDREF("converge", "a.ini", "--cells", "2,3", "--expect", "phi_l2=5,u_h1=2",
                          "--set", "exact.potential=230"),
                   0, "is round-off, under its floor of");
    assert_outcome(MHDREF("converge", "a.ini", "--cells", "2x2x2,2x2x8,4x4x8"), 2, "the same h");
}

TEST(converge_extrapolates_the_viscous_loss)
{
    write_text("a.ini", WAVES);
    assert_outcome(MHDREF("converge", "a.ini", "--cells", "2,4,6", "--out", "a"), 0, "GCI");
    const char *verdict = read_text("a/ladder.json");
    double exact = 0.5 + sin(2) / 4; /* ∫ cos² y */
    double finest = json_number_at(verdict, "richardson.viscous.values.2");
    ck_assert(fabs(finest / exact - 1) < json_number_at(verdict, "richardson.viscous.gci"));
    ck_assert(fabs(json_number_at(verdict, "richardson.viscous.extrapolated") - exact) <
              fabs(finest - exact) / 5);
    assert_contains(read_text("a/ladder.tex"), "observed order");
}
