/* What only the fast engine has. */
#include "fast/extrapolation.h"
#include "support/brick.h"
#include "support/walls.h"

static double is_coupled(trial *t)
{
    state_array arrays[MAX_STATE_ARRAYS];
    for (int i = simulation_state(&t->run, arrays) - 1; i >= 0; i--)
        if (!strcmp(arrays[i].name, "fast.coupled"))
            return *arrays[i].values;
    return NAN;
}

TEST(flow_and_current_are_factored_together_once_the_field_has_grown)
{
    const char *const *settings = SET("mesh.cells=2 2 2", "physics.magnetic_field=0, 4e3*t, 2e3*t");
    trial *t = TRIAL(BLOB, .settings = settings);
    ck_assert(is_coupled(t) == 0);
    ck_assert(is_coupled(trial_finish(t)) == 1);
    claim("a run whose coupling grows, against band",
          trial_difference(t, trial_finish(TRIAL(BLOB, .settings = settings,
                                                 .more = SET("solver.method=band")))),
          1e-9);
}

/* That is where ασB² dt/ρ passes 1, in any cell. */
TEST_EACH(they_are_coupled_from_the_start_if_the_field_brakes_the_flow_within_a_step, 0, 1)
{
    double limit = sqrt(brick.density / (brick.stuart * brick.conductivity * brick.dt));
    trial *t = TRIAL(BRICK, SET(with_a(limit * (_i ? 1.001 : 0.999)),
                                "physics.magnetic_field=0, 0.6*a*(X > 0), -0.8*a*(X > 0)"));
    ck_assert(is_coupled(t) == _i);
}

/* The solution is linear in time, which the guess has once it has seen enough steps. What is
 * left is a multiple of the tolerance, where the first step must gain all fourteen digits. */
TEST(steps_that_the_guess_foresees_cost_a_third_of_the_first)
{
    trial *t =
        TRIAL(BRICK, SET("scheme.end=6", "boundary.flow=velocity",
                         "physics.magnetic_field=0, 0.5, 0.3", "exact.velocity=(1 + t)*Y^2, Z, X",
                         "exact.pressure=t*X", "exact.current=Y, t*Z, 1", "scheme.order=2"));
    trial_step(t);
    int first = t->run.cost.iterations;
    while (t->run.now->step < 10)
        trial_step(t);
    int before = t->run.cost.iterations;
    ck_assert_int_le(3 * (trial_finish(t)->run.cost.iterations - before), 10 * first);
}

/* A cubic and an alternating mode: the guess must find what Newton's series alone does not. */
TEST(guess_follows_polynomials_and_decaying_modes)
{
    enum { SIZE = 40 };
    extrapolation sequence = {SIZE, test_allocate(DIFFERENCES * SIZE, sizeof(double))};
    double weight[DIFFERENCES], x[SIZE], guess[SIZE];
    for (int n = 0; n <= 9; n++) {
        for (int i = 0; i < SIZE; i++)
            x[i] = pow(sin(i) + cos(3 * i) * 0.1 * n, 3) + sin(i * i) * pow(-0.8, n);
        if (n == 9)
            break;
        extrapolation_record(&sequence, n, 0, SIZE, x, weight);
    }
    extrapolation_guess(&sequence, 0, SIZE, weight, guess);
    assert_close(relative_distance(guess, x, SIZE), 0, 1e-5);
}
