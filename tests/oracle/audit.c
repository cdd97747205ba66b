/* `audit`, on the exact ledgers of a damped and driven particle, m u' = f(t) − c u, and on ours. */
#include "oracle/audit/log.h"
#include "support/command.h"

enum { STEPS = 6 };

typedef struct {
    time_scheme scheme;
    double kilogram, metre, second; /* the units */
    double row[STEPS + 1][LOG_COLUMNS];
} particle;

static particle integrate(time_scheme scheme, double kilogram, double metre, double second)
{
    particle run = {scheme, kilogram, metre, second, {{0}}};
    double m = 3 * kilogram, c = 0.7 * kilogram / second, dt = 0.1 * second;
    double old = metre / second, older = old;
    for (int n = 0; n <= STEPS; n++) {
        double f = cos(n) * kilogram * metre / (second * second), u = old, *at = run.row[n];
        bool two_step = scheme == BDF2 && n > 1, midpoint = scheme == CRANK_NICOLSON;
        if (n)
            u = two_step   ? (f + m * (2 * old - older / 2) / dt) / (1.5 * m / dt + c)
                : midpoint ? (f + (m / dt - c / 2) * old) / (m / dt + c / 2)
                           : (f + m * old / dt) / (m / dt + c);
        double v = midpoint ? (u + old) / 2 : u;
        at[STEP] = n;
        at[TIME] = n * dt;
        at[KINETIC] = m * u * u / 2;
        at[ENERGY] = scheme == BDF2 && n ? m * (u * u + pow(2 * u - old, 2)) / 4 : at[KINETIC];
        at[VISCOUS] = 0.6 * c * v * v;
        at[OHMIC] = 0.4 * c * v * v;
        at[NUMERICAL] = midpoint   ? 0
                        : two_step ? m * pow(u - 2 * old + older, 2) / (4 * dt)
                                   : m * pow(u - old, 2) / (2 * dt);
        at[POWER] = f * v;
        at[MASS] = m;
        at[VOLUME] = pow(metre, 3);
        at[DIV_J] = n * 1e-16 * kilogram / metre;
        at[CHARGE_RESIDUAL] = n * 1e-17;
        older = old;
        old = u;
    }
    return run;
}

#define ALL "step time kinetic energy viscous ohmic numerical power supplied mass volume div_j "

/* With the columns that are named, each followed by a blank. */
static const char *history(const particle *run, const char *columns, const char *format)
{
    const char *text = "";
    for (int n = -1; n <= STEPS; n++)
        for (int c = 0; c <= LOG_COLUMNS; c++)
            if (c == LOG_COLUMNS)
                text = text_of("%s\n", text);
            else if (strstr(text_of(" %s", columns), text_of(" %s ", HISTORY_COLUMNS[c])))
                text = text_of("%s %s", text,
                               n < 0 ? HISTORY_COLUMNS[c] : text_of(format, run->row[n][c]));
    return write_text("h.csv", text);
}

static outcome audit(const particle *run, const char *columns)
{
    return MHDREF("audit", history(run, columns, "%.17g"));
}

TEST_EACH(audit_tells_the_scheme_and_a_small_fault_in_any_units, BDF2, CRANK_NICOLSON)
{
    for (int decade = -12; decade <= 12; decade += 12) {
        particle run =
            integrate(_i, pow(10, decade), pow(10, decade / 2.0), pow(10, -decade / 3.0));
        assert_outcome(audit(&run, ALL "charge_residual "), 0, TIME_SCHEME_NAMES[_i]);
        assert_outcome(audit(&run, ALL), 0, "energy_identity  holds");
        run.row[3][VISCOUS] *= 1 + 1e-7;
        assert_outcome(audit(&run, ALL), 1, "energy_identity  broken, first at step 3");
    }
}

TEST(audit_takes_one_step_schemes_with_their_own_columns)
{
    const char *columns = "time kinetic viscous ohmic power supplied ";
    particle run = integrate(CRANK_NICOLSON, 1, 1, 1);
    assert_outcome(audit(&run, columns), 0, "crank-nicolson");
    run.row[4][OHMIC] *= 1.001;
    assert_outcome(audit(&run, columns), 1, "broken, first at step 4");
    for (int n = 0; n <= STEPS; n++)
        run.row[n][VISCOUS] *= 3;
    assert_outcome(audit(&run, columns), 1, "broken, first at step 1");
    run = integrate(BACKWARD_EULER, 1, 1, 1);
    assert_outcome(audit(&run, columns), 2, "it lacks numerical");
    assert_outcome(MHDREF("audit", "h.csv", "--scheme", "crank-nicolson"), 1, "broken");
    assert_outcome(audit(&run, text_of("%snumerical ", columns)), 0, "backward-euler");
    assert_outcome(MHDREF("audit", history(&run, ALL, "%.17g"), "--scheme", "bdf2"), 1, "broken");
    assert_outcome(MHDREF("audit", "h.csv", "--scheme", "rk4"), 2, "--scheme is bdf2");
}

static const struct {
    int step, column;
    double factor, shift;
    int code;
    const char *words;
} FAULTS[] = {{3, KINETIC, 50, 0, 1, "kinetic is more than twice energy"},
              {3, KINETIC, 1.001, 0, 1, "velocities have this kinetic"},
              {0, KINETIC, 1.001, 0, 1, "energy is not kinetic at the start"},
              {3, ENERGY, NAN, 0, 1, "energy_identity  broken"},
              {3, VISCOUS, -1, 0, 1, "dissipation      broken"},
              {3, MASS, 1 + 1e-9, 0, 1, "mass             broken, first at step 3"},
              {0, MASS, -1, 0, 1, "the mass is not a positive number"},
              {3, VOLUME, -1, 0, 1, "the volume is not positive"},
              {3, DIV_J, 1e10, 0, 1, "div_j leaps"},
              {3, CHARGE_RESIDUAL, 0, 1e-9, 1, "div_j            broken"},
              {3, ENERGY_DEFECT, 0, 1e-6, 1, "energy_defect is not the sum"},
              {3, ENERGY_RESIDUAL, 0, 1e-6, 1, "energy_residual is larger"},
              {3, TIME, 1.01, 0, 1, "step and time disagree"},
              {3, TIME, NAN, 0, 2, "h.csv:5: the time is not a finite"},
              {3, STEP, 0, 2, 2, "step 2 is repeated"}};

TEST_EACH(audit_names_each_fault, 0, LENGTH(FAULTS) - 1)
{
    particle run = integrate(BDF2, 1, 1, 1);
    double *value = &run.row[FAULTS[_i].step][FAULTS[_i].column];
    *value = *value * FAULTS[_i].factor + FAULTS[_i].shift;
    assert_outcome(audit(&run, ALL "charge_residual energy_defect energy_residual "),
                   FAULTS[_i].code, FAULTS[_i].words);
}

TEST(audit_prints_the_allowance_that_decides)
{
    particle run = integrate(BDF2, 1e-9, 1, 1);
    assert_outcome(MHDREF("audit", history(&run, ALL, "%.5e")), 0, "the file's digits decide");
    assert_outcome(MHDREF("audit", history(&run, ALL, "%.10f")), 2, "digits leave up to");
    run.row[3][VISCOUS] *= 1.01;
    assert_outcome(MHDREF("audit", history(&run, ALL, "%.5e")), 1, "broken, first at step 3");
}

/* Step 3 is off by `fault` of its viscous loss, which is a hundredth of its terms. */
static outcome audit_with_floor(double fault, double floor)
{
    particle run = integrate(BDF2, 1, 1, 1);
    run.row[3][ENERGY_FLOOR] = floor * run.row[3][VISCOUS];
    run.row[3][VISCOUS] *= 1 + fault;
    return audit(&run, ALL "energy_floor ");
}

TEST(audit_lets_only_a_narrow_floor_excuse_a_step)
{
    assert_outcome(audit_with_floor(1e-5, 1.1e-5), 0, "its energy_floor decides 1 steps");
    assert_outcome(audit_with_floor(1e-5, 0.9e-5), 1, "broken, first at step 3");
    assert_outcome(audit_with_floor(1e-5, 1), 2, "too wide to tell");
    assert_outcome(audit_with_floor(9, 1e3), 2, "too wide to tell");
    assert_outcome(audit_with_floor(0, 1e3), 0, "energy_identity  holds");
}

TEST(audit_guesses_no_floor)
{
    particle run = integrate(BDF2, 1, 1, 1);
    for (int n = 1; n <= STEPS; n++) {
        run.row[n][SUPPLIED] = n % 2 ? 1e-6 : -1e-6;
        run.row[n][ENERGY_FLOOR] = 2e-6;
    }
    assert_outcome(audit(&run, ALL), 2, "by a fault or by large terms that cancel");
    assert_outcome(MHDREF("audit", "h.csv", "--tolerance", "1e-6"), 0, "energy_identity  holds");
    assert_outcome(audit(&run, ALL "energy_floor "), 0, "energy_identity  holds");
    run.row[1][SUPPLIED] = 0.1;
    assert_outcome(audit(&run, ALL), 1, "broken, first at step 1");
}

TEST(audit_passes_no_energies_whose_identity_is_not_shown)
{
    assert_outcome(MHDREF("audit", project_path("tests/data/reported/every-second-step.csv")), 2,
                   "each needs the row of the step before");
    assert_outcome(MHDREF("audit", project_path("tests/data/reported/no-supplied.csv")), 2,
                   "it lacks supplied");
    particle run = integrate(BDF2, 1, 1, 1);
    assert_outcome(audit(&run, "step time kinetic mass "), 2, "does not show their identity");
    assert_outcome(MHDREF("audit", "h.csv", "--column", "none=kinetic"), 0,
                   "mass             holds");
    history(&run, ALL, "%.17g");
    shell("sed '4d;6d' h.csv >gaps.csv");
    assert_outcome(MHDREF("audit", "gaps.csv"), 0, "in 2 steps");
    shell("sed '4d;6d;8d' h.csv >gaps.csv");
    assert_outcome(MHDREF("audit", "gaps.csv"), 2, "2 steps are not checked");
    const char *at_rest = "step,time,kinetic,viscous,ohmic,numerical,power,supplied,mass,volume\n"
                          "0,0,0,0,0,0,0,0,1,1\n1,1,1e-34,1e-31,%s,1e-34,0,0,1,1\n";
    assert_outcome(MHDREF("audit", write_text("r.csv", text_of(at_rest, "0"))), 0, "is at rest");
    assert_outcome(MHDREF("audit", write_text("r.csv", text_of(at_rest, "1"))), 1, "broken");
}

TEST(audit_checks_what_the_columns_allow)
{
    const char *no_supplied = "step time kinetic energy viscous ohmic numerical power mass ";
    particle run = integrate(BDF2, 1, 1, 1);
    assert_outcome(audit(&run, no_supplied), 0, "div_j            not checked");
    assert_outcome(audit(&run, "step time mass "), 0,
                   "not checked (it needs the columns energy, v");
    assert_outcome(MHDREF("audit", "h.csv", "--json", "v.json", "--out", "a"), 0, "");
    ck_assert_str_eq(json_text_at(read_text("v.json"), "not_checked.0"), "energy_identity");
    assert_outcome(audit(&run, "step time viscous ohmic "), 2, "no check at all");
    run.row[3][POWER] *= 2;
    assert_outcome(audit(&run, no_supplied), 1, "with zero for supplied");
    shell("sed -i 1s/time/T/ h.csv");
    assert_outcome(MHDREF("audit", "h.csv"), 2, "maps one of T");
    assert_outcome(MHDREF("audit", "h.csv", "--column", "time=T"), 1, "first at step 3");
}

TEST(audit_takes_steps_from_one_and_a_missing_start)
{
    particle run = integrate(BDF2, 1, 1, 1);
    history(&run, ALL, "%.17g");
    shell("sed -n '1p;3p' h.csv >one.csv");
    assert_outcome(MHDREF("audit", "one.csv"), 0, "energy_identity  holds");
    for (int n = 0; n <= STEPS; n++)
        run.row[n][STEP]++;
    assert_outcome(audit(&run, ALL), 0, "its steps count from 1");
}

TEST(audit_allows_a_steady_state_a_surface_and_a_stated_change_of_mass)
{
    const char *steady = "step,time,kinetic,viscous,ohmic,numerical,power,supplied,steady\n"
                         "0,0,0,0,0,0,0,0,1\n1,0,7,1.5000001,2,%s,3,0.5000001,1\n";
    assert_outcome(MHDREF("audit", write_text("s.csv", text_of(steady, "0"))), 0, "steady");
    assert_outcome(MHDREF("audit", write_text("s.csv", text_of(steady, "0.001"))), 1,
                   "a steady state has a numerical loss");
    particle run = integrate(BDF2, 1, 1, 1);
    for (int n = 0; n <= STEPS; n++) {
        run.row[n][MASS] += run.row[n][MASS_CHANGE] = 1e-5 * n;
        run.row[n][SURFACE] = 10 + n;
    }
    assert_outcome(audit(&run, ALL "surface mass_change "), 0, "claims up to 2.0e-05");
    assert_outcome(audit(&run, ALL), 1, "mass             broken");
}

TEST(audit_accuses_no_right_code)
{
    const char *blob = project_path("tests/data/expected/free-blob/history.csv");
    assert_outcome(MHDREF("audit", project_path("tests/data/expected/stirred-layers/history.csv")),
                   0, "energy_identity  holds");
    assert_outcome(MHDREF("audit", project_path("tests/data/expected/energy/history.csv")), 2,
                   "the step before");
    assert_outcome(MHDREF("audit", blob), 2, "it lacks supplied");
    assert_outcome(MHDREF("audit", blob, "--unforced"), 1, "broken");
}

/* Each with its floor. Cut to the 16 columns of release 0.1.0 it has none, and is never broken. */
TEST_EACH(audit_accepts_our_histories_in_which_large_terms_cancel, 0, 2)
{
    const char *cases[] = {
        write_text("rest.ini",
                   "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\ndt = 0.1\nend = 0.2\n"
                   "[physics]\nbody_force = 0, 0, -9.8\nmagnetic_field = 1, 0, 0\n"),
        project_path("tests/data/reported/atmosphere.ini"),
        project_path("tests/data/reported/driven.ini")};
    assert_outcome(MHDREF("run", cases[_i], "--out", "a"), 0, "after");
    shell("cut -d, -f1-16 a/history.csv >old.csv");
    const char *words = _i ? "energy_identity  holds" : "mass             holds";
    assert_outcome(MHDREF("audit", "a/history.csv"), 0, words);
    outcome old = MHDREF("audit", "old.csv");
    assert_outcome(old, old.code ? 2 : 0, old.code ? "large terms that cancel" : words);
}
