/* Newton's method squares its error, stops as soon as it may, and does so in any units. Where it
 * fails from rest, continuation in the convection finds the flow. */
#include "support/brick.h"

#define STEADY "scheme.motion=eulerian", "scheme.steady=yes", "scheme.dt=", "scheme.end="

/* What a run tells of its iterations. */
typedef struct {
    int count;
    struct {
        double percent, residual, change;
    } at[300];
    status result;
    failure why;
} iterations;

static void note_iteration(void *context, const char *message)
{
    iterations *seen = context;
    seen->at[seen->count].percent = number_after(message, "with ");
    seen->at[seen->count].residual = number_after(message, "residual ");
    seen->at[seen->count++].change = number_after(message, "change ");
}

/* `verify` puts the result into the steady equations. */
static const iterations *solve(const char *path, const char *const *settings)
{
    iterations *seen = test_allocate(1, sizeof *seen);
    trial *t = trial_read((trial_plan){path, settings, .order = 1, .options.verify = true});
    t->options.host = (listener){.progress = note_iteration, .context = seen};
    seen->result = trial_attempt(t, &seen->why);
    claim("the residual that Newton's method leaves", t->run.verified, 1e-14);
    ck_assert(t->run.ledger.energy == t->run.ledger.kinetic);
    return seen;
}

static const iterations *solve_cavity(double reynolds)
{
    return solve("cases/cavity.ini",
                 SET("mesh.cells=6 6 1",
                     "mesh.warp=(1 + tanh(2*x - 1)/tanh(1))/2, (1 + tanh(2*y - 1)/tanh(1))/2, z",
                     text_of("define.Re=%g", reynolds)));
}

/* An error of a half is at round-off once it has been squared six times. */
TEST(newtons_method_goes_straight_to_a_slow_flow)
{
    const iterations *seen = solve_cavity(100);
    ck_assert(seen->result == MHDREF_OK && seen->count > 1 && seen->count <= 7);
    for (int i = 0; i < seen->count; i++)
        ck_assert(seen->at[i].percent == 100 &&
                  (seen->at[i].change < 3e-7) == (i == seen->count - 1));
}

/* A try goes on just while its changes shrink and are not yet small: 2% on the way, and 3e-7 at the
 * end. The next try goes further after a success, and less far after a failure. */
TEST(continuation_finds_a_flow_that_newtons_method_misses)
{
    const iterations *seen = solve_cavity(1000);
    int on_the_way = 0;
    for (int i = 0; i + 1 < seen->count; i++) {
        double percent = seen->at[i].percent, change = seen->at[i].change,
               next = seen->at[i + 1].percent;
        double before = i && seen->at[i - 1].percent == percent ? seen->at[i - 1].change : 1.5;
        if (change < (percent < 100 ? 0.02 : 3e-7))
            ck_assert(next > percent);
        else if (change != before)
            ck_assert(change > before ? next < percent : next == percent);
        on_the_way += percent < 100;
    }
    ck_assert(seen->result == MHDREF_OK && on_the_way > 0);
}

TEST(continuation_that_is_stuck_says_how_far_it_came)
{
    const iterations *seen = solve_cavity(1e5);
    double reached = 0;
    for (int i = 0; i < seen->count; i++)
        reached = seen->at[i].change < 0.02 ? seen->at[i].percent : reached;
    ck_assert(seen->result == MHDREF_STOPPED && strstr(seen->why.message, "no steady state"));
    assert_close(number_after(seen->why.message, "only to "), reached, 0);
}

/* Powers of four change no rounding. */
TEST(iterations_are_the_same_in_any_units)
{
    const iterations *seen[2];
    for (int i = 0; i < 2; i++)
        seen[i] =
            solve(BRICK, SET(STEADY, with_a(i ? 4096 : 1), "boundary zmax.flow=velocity",
                             "boundary zmax.velocity=a*9, a*5*X, 0", "material.viscosity=a/20"));
    ck_assert(seen[0]->result == MHDREF_OK && seen[0]->count > 2 &&
              seen[1]->count == seen[0]->count);
    for (int i = 0; i < seen[0]->count; i++)
        ck_assert(seen[1]->at[i].residual == seen[0]->at[i].residual &&
                  seen[1]->at[i].change == seen[0]->at[i].change);
}

/* At rest, under a force that the pressure bears, and at a Reynolds number of 1e-15. */
TEST_EACH(flow_without_convection_needs_no_third_iteration, 0, 2)
{
    const char *force = SET("0, 0, 0", "0, 0, -3", "1e-12*Y, 0, 0")[_i];
    const iterations *seen = solve(BRICK, SET(STEADY, text_of("physics.body_force=%s", force)));
    ck_assert(seen->result == MHDREF_OK && seen->count <= 2);
}

/* The pressure that bears a force of 1e9 hides the flow in the residual. Rounding that pressure
 * leaves the flow seven digits. */
TEST(small_residual_under_a_large_pressure_does_not_end_the_iteration)
{
    vec3 u[2];
    for (int i = 0; i < 2; i++)
        u[i] = trial_at(trial_finish(
                            TRIAL(BRICK,
                                  SET(STEADY, "boundary zmax.flow=velocity",
                                      "boundary zmax.velocity=9, 5*X, 0", "material.viscosity=0.05",
                                      i ? "physics.body_force=0, 0, 1e9" : NULL),
                                  .options.without_guards = true)),
                        (vec3){{0.6, 0.1, 1}})
                   .u;
    claim("a steady flow's change under a large pressure",
          vec3_norm(vec3_sub(u[1], u[0])) / vec3_norm(u[0]), 1e-6);
}

/* The flow lies in the spaces, and its convection is no gradient. The start is not near it. */
TEST(newtons_method_finds_a_polynomial_flow_from_rest)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET(STEADY, "initial.velocity=0, 0, 0", "exact.velocity=30*Z^2, 20*X^2, 5",
                         "boundary zmax.flow=traction")));
    claim("a steady flow in the spaces",
          vec3_norm(vec3_sub(trial_at(t, (vec3){{0.6, 0.1, 1}}).u, (vec3){{0.3, 0.2, 5}})), 1e-11);
}

TEST(steady_flow_that_nothing_holds_is_refused)
{
    failure why;
    assert_fails(TRIAL_STATUS(BRICK, SET("scheme.steady=yes", "scheme.dt=", "scheme.end=",
                                         "boundary.flow=traction", "physics.body_force=1, 0, 0")),
                 MHDREF_BAD_INPUT, "rigid body");
}
