/* Each known mistake gets its name, and no other. The samples owe nothing to the table of causes:
 * they come from an independent code, from a case in which the right scheme does what the mistake
 * does, or from a recurrence. */
#include "oracle/diagnose/diagnose.h"
#include "support/command.h"

#define LAYERS project_path("cases/stirred-layers.ini")

static void assert_diagnosis(outcome done, const char *name)
{
    assert_outcome(done, 1, text_of("diagnosis %s:", name));
    ck_assert_str_eq(json_text_at(read_text("v.json"), "diagnosis.0"), name);
    ck_assert_msg(!json_at(read_text("v.json"), "diagnosis.1"), "%s", done.out);
}

static const char *const INDEPENDENT[] = {"lorentz-sign",        "laplacian",        "euler-mesh",
                                          "backward-euler",      "constant-density", "no-grad-div",
                                          "inverse-conductivity"};

TEST_EACH(mistakes_of_an_independent_code_get_their_names, 0, LENGTH(INDEPENDENT) - 1)
{
    const char *name = INDEPENDENT[_i];
    assert_diagnosis(MHDREF("compare", LAYERS,
                            project_path(text_of("tests/data/expected/mistakes/%s.csv", name)),
                            "--json", "v.json"),
                     name);
    ck_assert(json_number_at(read_text("v.json"), "first_step") == (strstr(name, "euler") ? 2 : 1));
}

/* With −B in the case, the same samples have the right Lorentz force and the wrong u×B. */
TEST(wrong_lorentz_force_is_wrong_induction_in_the_opposite_field)
{
    assert_diagnosis(MHDREF("compare", LAYERS,
                            project_path("tests/data/expected/mistakes/lorentz-sign.csv"), "--set",
                            "physics.magnetic_field=-0.5, 0.7, -0.9", "--json", "v.json"),
                     "induction-sign");
}

/* The data of the blob, as functions of the place (X, Y, Z) and the time T, and with factors. */
static const char CASE[] =
    "[define]\nX = x\nY = y\nZ = z\nT = t\nshift = 0\nb = 1\ne = 1\n"
    "rho = 1.4 + 0.5*(x + shift)*z - 0.3*y\nsigma = 0.6 + 0.5*y^2 + 0.2*(x + shift)\n"
    "r = 1\nn = 1\nf = 1\n"
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 1 1 1\n[scheme]\ndt = 0.04\nend = 0.12\ngrad_div = 0.37\n"
    "[physics]\nreynolds = 6.5\nstuart = 2.7\n"
    "magnetic_field = b*(0.4 + 0.3*Y), b*(0.9 - 0.5*T), b*(-0.6 + 0.2*X)\n"
    "body_force = f*0.5*Y, f*(0.3*T - 0.4*Z), -f*0.7*X\n"
    "[material]\ndensity = r*rho\nconductivity = sigma\n"
    "viscosity = n*(0.8 + 0.3*sin(x + shift + 2*z))\n"
    "[initial]\nvelocity = sin(2*y + z) + 0.2*x, 0.7*cos(x - 2*z), 0.4*x*y\n"
    "[boundary]\nflow = traction\nelectric = potential\npotential = e*(0.4*x + T*y)\n";

#define ONE_STEP "scheme.end=0.04", "initial.velocity="

/* The first `shared` settings hold for both codes, and the others for theirs alone. */
static const struct {
    const char *name;
    int shared;
    const char *settings[4];
} EQUIVALENT[] = {
    {"no-lorentz", 0, {"physics.stuart=1e-10"}},
    /* u×B has one B, and the Lorentz force has αB. */
    {"no-induction", 0, {"define.b=1e-9", "physics.stuart=2.7e9"}},
    {"cross-product", 0, {"define.b=-1"}},
    {"no-conductivity", 0, {"material.conductivity=1"}},
    {"electrode-sign", 0, {"define.e=-1"}},
    {"no-electrode", 0, {"define.e=0"}},
    {"half-viscosity", 0, {"define.n=0.5"}},
    {"double-viscosity", 0, {"define.n=2"}},
    {"lagged-data", 0, {"define.T=t - 0.04"}},
    {"unmoved-data", 0, {"define.X=x0", "define.Y=y0", "define.Z=z0"}},
    /* On a frozen mesh ρ is ρ₀. */
    {"kinematic-viscosity", 1, {"scheme.motion=frozen", "define.n=rho"}},
    {"force-per-volume", 1, {"scheme.motion=frozen", "define.f=1/rho"}},
    /* Step 1 moves the mesh by dt u⁰: here it stretches x by 1.04, and then shifts it by 0.04. */
    {"density-times-jacobian", 2, {ONE_STEP "x, 0, 0", "define.r=1.04^2"}},
    {"unmoved-materials", 2, {ONE_STEP "1, 0, 0", "define.shift=0.04"}}};

TEST_EACH(mistake_is_named_from_the_case_that_it_amounts_to, 0, LENGTH(EQUIVALENT) - 1)
{
    const char *export[16] = {"export", write_text("a.ini", CASE), "--out", "e"};
    const char *compare[16] = {"compare", "a.ini", "e/samples.csv", "--json", "v.json"};
    for (int i = 0; EQUIVALENT[_i].settings[i]; i++) {
        export[4 + i] = text_of("--set=%s", EQUIVALENT[_i].settings[i]);
        compare[5 + i] = i < EQUIVALENT[_i].shared ? export[4 + i] : NULL;
    }
    assert_outcome(command_wait(command_start(export, NULL)), 0, "exported");
    assert_diagnosis(command_wait(command_start(compare, NULL)), EQUIVALENT[_i].name);
}

/* A free body under f = 1 + 30t² stays rigid, so a scheme for it is a recurrence:
 *
 *     xⁿ⁺¹ = xⁿ + dt (m₀uⁿ + m₁uⁿ⁻¹),    d₀uⁿ⁺¹ + d₁uⁿ + d₂uⁿ⁻¹ = dt f(tⁿ⁺¹),    u⁻¹ = u⁰ = 1 */
#define EULER                                                                                      \
    {                                                                                              \
        1, -1, 0                                                                                   \
    }
#define BDF2                                                                                       \
    {                                                                                              \
        1.5, -2, 0.5                                                                               \
    }
static const struct {
    const char *name;
    double m[2][2], d[2][3]; /* in step 1, and later */
} RECURRENCES[] = {{NULL, {{1, 0}, {1.5, -0.5}}, {EULER, BDF2}},
                   {"bdf2-start", {{1, 0}, {1.5, -0.5}}, {BDF2, BDF2}},
                   {"first-order", {{1, 0}, {1, 0}}, {EULER, EULER}},
                   {"extrapolated-mesh", {{1, 0}, {2, -1}}, {EULER, BDF2}},
                   {"still-start", {{0, 0}, {1.5, -0.5}}, {EULER, BDF2}},
                   {"still-mesh", {{0, 0}, {0, 0}}, {EULER, BDF2}}};

TEST_EACH(mistake_in_time_is_named_from_its_recurrence, 0, LENGTH(RECURRENCES) - 1)
{
    const char *rows = "step,x0,y0,z0,x,ux\n";
    double dt = 0.04, x = 0.3, u = 1, old = 1;
    for (int step = 1; step <= 3; step++) {
        const double *m = RECURRENCES[_i].m[step > 1], *d = RECURRENCES[_i].d[step > 1];
        double next = (dt * (1 + 30 * pow(step * dt, 2)) - d[1] * u - d[2] * old) / d[0];
        x += dt * (m[0] * u + m[1] * old);
        old = u;
        u = next;
        rows = text_of("%s%d,0.3,0.4,0.6,%.16e,%.16e\n", rows, step, x, u);
    }
    outcome done = MHDREF("compare", write_text("a.ini", CASE), write_text("s.csv", rows),
                          "--set=define.b=0", "--set=initial.velocity=1, 0, 0",
                          "--set=physics.body_force=1 + 30*t^2, 0, 0", "--json=v.json");
    if (RECURRENCES[_i].name)
        assert_diagnosis(done, RECURRENCES[_i].name);
    else
        assert_outcome(done, 0, "verdict   match");
}

static const char *const SIGNS[][2] = {{"pressure-sign", "11"}, {"potential-sign", "15"}};

/* Both fields have a free constant here. */
TEST_EACH(opposite_sign_of_an_independent_code_is_named, 0, 1)
{
    outcome turned = shell(text_of(
        "awk -F, -v OFS=, -v CONVFMT=%%.17g 'NR > 1 { $%s = 1 - $%s } 1' '%s' >s.csv", SIGNS[_i][1],
        SIGNS[_i][1], project_path("tests/data/expected/stirred-layers/samples.csv")));
    ck_assert_int_eq(turned.code, 0);
    assert_diagnosis(MHDREF("compare", LAYERS, "s.csv", "--json=v.json"), SIGNS[_i][0]);
}

TEST(every_known_mistake_has_samples_here)
{
    int mistakes = 0;
    for (const cause *known = KNOWN_CAUSES; known->name; known++)
        mistakes += !*known->remedy;
    /* induction-sign has a test to itself, and one recurrence is the right one. */
    ck_assert_int_eq(mistakes, LENGTH(INDEPENDENT) + LENGTH(EQUIVALENT) + LENGTH(RECURRENCES) +
                                   LENGTH(SIGNS));
}
