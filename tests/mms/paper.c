/* The paper's tables, and the histories of an independent code. */
#include "run/errors.h"
#include "support/command.h"
#include "support/trial.h"

/* The errors of u in L² and of φ are the independent code's. */
static const struct {
    int order, bricks;
    double error[ERROR_COUNT];
} ROWS[] = {{1, 4, {1.8913e-1, 7.143e-3, 1.1433e-1, 1.4562e-2, 4.354e-2}},
            {2, 2, {2.4908e-1, 1.145e-2, 5.5357e-1, 1.0338e-2, 3.028e-3}},
            {1, 8, {4.9288e-2, 1.020e-3, 3.3089e-2, 3.6211e-3, 2.176e-2}},
            {2, 4, {2.1975e-2, 5.975e-4, 2.0328e-2, 1.3861e-3, 7.661e-4}},
            {2, 8, {2.5923e-3, 3.669e-5, 1.3703e-3, 1.7414e-4, 1.921e-4}},
            {1, 16, {1.2320e-2, 1.304e-4, 6.7984e-3, 9.0384e-4, 1.088e-2}}};

static void claim_row(int row)
{
    failure why;
    double errors[ERROR_COUNT];
    int n = ROWS[row].bricks;
    trial *t = trial_finish(TRIAL("cases/accuracy.ini", .order = ROWS[row].order,
                                  .settings = SET(text_of("mesh.cells=%d %d %d", n, n, n))));
    assert_ok(simulation_errors(&t->run, errors, &why));
    for (int e = 0; e < ERROR_COUNT; e++)
        claim("errors of the first example against the paper's tables",
              errors[e] / ROWS[row].error[e] - 1, 0.005);
}

TEST_EACH(first_example_gives_the_papers_errors, 0, 3)
{
    claim_row(_i);
}

LONG_TEST_EACH(first_example_gives_the_papers_errors_on_fine_meshes, 4, 5)
{
    claim_row(_i);
}

/* The largest difference in some columns, each relative to its size over the run. */
static double history_gap(const char *name, const char *const *columns, const ledger *rows)
{
    const char *expected =
        read_text(project_path(text_of("tests/data/expected/%s/history.csv", name)));
    double worst = 0;
    for (; *columns; columns++) {
        int c = 0;
        while (strcmp(LEDGER_NAMES[c], *columns) != 0)
            c++;
        double size = 0, gap = 0;
        for (int r = 0; r < csv_row_count(expected); r++) {
            double value = csv_number_at(expected, r, *columns);
            size = fmax(size, fabs(value));
            gap = worst_of(
                gap,
                fabs(ledger_values(&rows[(int)csv_number_at(expected, r, "step")])[c] - value));
        }
        worst = worst_of(worst, relative(gap, size));
    }
    for (int r = 0; r < csv_row_count(expected); r++)
        ck_assert(rows[(int)csv_number_at(expected, r, "step")].jacobian_bound <=
                  csv_number_at(expected, r, "sampled_min_jacobian") + 1e-3);
    return worst;
}

static const ledger *run_case(const char *name)
{
    trial *t = TRIAL(text_of("cases/%s.ini", name));
    ledger *rows = test_allocate((size_t)t->problem.step_count + 1, sizeof *rows);
    while (trial_step(t))
        rows[t->run.now->step] = t->run.ledger;
    return rows;
}

#define ALL_BUT_VISCOUS "kinetic", "energy", "ohmic", "numerical", "power", "mass", "volume"

TEST_EACH(small_cases_give_the_history_of_an_independent_code, 0, 1)
{
    const char *name = _i ? "stirred-layers" : "free-blob";
    claim("free-blob and stirred-layers against an independent code",
          history_gap(name, SET(ALL_BUT_VISCOUS, "viscous"), run_case(name)), 1e-8);
}

TEST(second_example_gives_the_history_of_an_independent_code)
{
    const ledger *rows = run_case("energy");
    claim("the second example against an independent code",
          history_gap("energy", SET(ALL_BUT_VISCOUS), rows), 1e-3);
    claim("the second example's viscous loss", history_gap("energy", SET("viscous"), rows), 1e-2);
}

TEST(hunts_duct_gives_the_history_of_an_independent_code)
{
    const ledger *rows = run_case("hunt-duct");
    claim("hunt-duct's flow rate against 1.561100e-3", rows[1].power / 0.5 / 1.561100e-3 - 1, 1e-4);
    claim("hunt-duct against an independent code",
          history_gap("hunt-duct", SET(ALL_BUT_VISCOUS, "viscous"), rows), 1e-4);
}

LONG_TEST(third_example_gives_the_history_of_an_independent_code)
{
    const char *name = "rayleigh-taylor-quarter";
    const ledger *rows = run_case(name);
    claim("the third example against an independent code",
          history_gap(name, SET("kinetic", "ohmic", "power"), rows), 2e-3);
    claim("the third example's viscous loss", history_gap(name, SET("viscous"), rows), 2e-2);
}
