/* Newton's method and its continuation, most of them in a cavity of 6 × 6 bricks. */
#include "support/brick.h"

typedef struct {
    int all, on_the_way;
} iterations;

static void count_iteration(void *context, const char *message)
{
    iterations *count = context;
    count->all++;
    count->on_the_way += !strstr(message, "with 100% of the convection");
}

/* `verify` puts the result into the steady equations. */
static status solve_cavity(double reynolds, iterations *count, failure *why)
{
    trial *t = trial_read(
        (trial_plan){"cases/cavity.ini",
                     SET("mesh.cells=6 6 1", "define.crowd=1", text_of("define.Re=%g", reynolds)),
                     .order = 1, .options.verify = true});
    *count = (iterations){0};
    t->options.host = (listener){.progress = count_iteration, .context = count};
    TRY(trial_attempt(t, why));
    claim("the residual that Newton's method leaves", t->run.verified, 1e-14);
    ck_assert(t->run.ledger.energy == t->run.ledger.kinetic);
    return MHDREF_OK;
}

/* An error of a half is at round-off once it has been squared six times. */
TEST(newtons_method_goes_straight_to_a_slow_flow)
{
    failure why;
    iterations count;
    assert_ok(solve_cavity(100, &count, &why));
    ck_assert(count.on_the_way == 0 && count.all > 0 && count.all <= 7);
}

TEST(continuation_finds_a_flow_that_newtons_method_misses)
{
    failure why;
    iterations count;
    assert_ok(solve_cavity(1000, &count, &why));
    ck_assert_int_gt(count.on_the_way, 0);
}

TEST(continuation_that_is_stuck_says_so)
{
    failure why;
    iterations count;
    assert_fails(solve_cavity(1e5, &count, &why), MHDREF_STOPPED, "no steady state");
}

/* The flow lies in the spaces, and its convection is no gradient. The start is not near it. */
TEST(newtons_method_finds_a_polynomial_flow_from_rest)
{
    trial *t = trial_finish(
        TRIAL(BRICK, SET("scheme.motion=eulerian", "scheme.steady=yes",
                         "scheme.dt=", "scheme.end=", "initial.velocity=0, 0, 0",
                         "exact.velocity=30*Z^2, 20*X^2, 5", "boundary zmax.flow=traction")));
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
