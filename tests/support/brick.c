#include "support/brick.h"

const char *with_a(double value)
{
    return text_of("define.a=%.17g", value);
}

const char *assert_limit(const char *const *settings, double limit, double margin,
                         const char *words)
{
    const char *within = TOLD(BRICK, settings, SET(with_a(limit * (1 - margin))));
    ck_assert_msg(!strstr(within, words) && !strstr(within, "status "), "within the limit: %s",
                  within);
    const char *past = TOLD(BRICK, settings, SET(with_a(limit * (1 + margin))));
    ck_assert_msg(strstr(past, words), "past the limit, no \"%s\" in \"%s\"", words, past);
    return past;
}

static trial_plan in_steps(const char *const *physics, double dt, int count)
{
    const char **settings = test_allocate(8, sizeof *settings);
    const char *const *own =
        SET(INVISCID, "initial.velocity=0, 0, 1e-12*sin(9*x + 17*y + 13*z)",
            text_of("scheme.dt=%.17g", dt), text_of("scheme.end=%d*%.17g", count, dt));
    for (int i = 0; own[i]; i++)
        settings[i] = own[i];
    return (trial_plan){BRICK, settings, .more = physics};
}

/* The gain grows at least in proportion to dt, so the factor in a refusal never overshoots. */
double longest_stable_step(const char *const *physics)
{
    double dt = 10, factor = INFINITY;
    while (factor > 1.005) {
        const char *told = trial_told(trial_read(in_steps(physics, dt, 0)));
        factor = isinf(factor) || *told ? number_after(told, "by a factor of at least ") : 1;
        dt /= factor;
    }
    return dt;
}

static double growth(const char *const *physics, double dt)
{
    failure why;
    trial_plan plan = in_steps(physics, dt, 60);
    plan.options.without_guards = true;
    trial *t = trial_start(trial_read(plan));
    double first = t->run.ledger.kinetic;
    while (t->run.now->step < t->problem.step_count && t->run.ledger.kinetic < 1e3 * first)
        assert_ok(simulation_step(&t->run, &why));
    return t->run.ledger.kinetic / first;
}

/* Under the limit, an explicit step lets a wave's energy swing by 1/(1 − gain). */
void claim_sharp_limit_on_the_step(const char *const *physics)
{
    double limit = longest_stable_step(physics);
    ck_assert_str_eq(trial_told(trial_read(in_steps(physics, 0.96 * limit, 0))), "");
    assert_contains(trial_told(trial_read(in_steps(physics, 1.04 * limit, 0))),
                    "status 2: at t = 0 the step is unstable");
    claim("a wave's energy, in steps 4% under their limit", growth(physics, 0.96 * limit),
          1 / (1 - 0.96 * 0.96));
    claim_at_least("control: and 4% over it", growth(physics, 1.04 * limit), 1e3);
}
