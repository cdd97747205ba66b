/* Flows whose answers are classical. */
#include "oracle/exact/exact.h"
#include "support/trial.h"

#include <gsl/gsl_sf_bessel.h>

static double flow_through(const trial *t, const char *wall)
{
    double flow = NAN, current;
    for (int w = 0; w < t->problem.grid.wall_count; w++)
        if (!strcmp(t->problem.grid.wall[w].name, wall))
            monitor_wall_flux(&t->run.checks, t->run.now, w, &flow, &current);
    return flow;
}

static const struct {
    double hartmann, shercliff, hunt;
} DUCTS[] = {{10, 2.607848e-1, 6.299048e-2},
             {100, 3.621760e-2, 1.561100e-3},
             {1000, 3.888414e-3, 4.172558e-5},
             {15000, 2.647959e-4, 6.687697e-7}};

TEST_EACH(ducts_have_the_flow_rates_of_shercliff_and_hunt, 0, 2 * LENGTH(DUCTS) - 1)
{
    bool hunt = _i % 2;
    duct flow = {DUCTS[_i / 2].hartmann, hunt ? INFINITY : 0, 0};
    trial *t = trial_finish(
        TRIAL("cases/duct.ini", .settings = SET(text_of("define.Ha=%g", flow.hartmann),
                                                hunt ? "boundary ymin ymax.electric=potential"
                                                     : "boundary ymin.electric=insulating")));
    claim("flow rates of Shercliff's and Hunt's ducts, Ha = 10 to 15,000",
          flow_through(t, "zmax") / (hunt ? DUCTS[_i / 2].hunt : DUCTS[_i / 2].shercliff) - 1,
          1e-4);
    if (flow.hartmann > 100)
        return;
    point_values at = trial_at(t, (vec3){{0.31, -0.23, 0.4}});
    duct_values exact = duct_at(flow, 0.31, -0.23);
    claim("u in the core of the ducts, to Ha = 100", at.u.at[2] / exact.u.at[2] - 1, 2e-2);
    claim("J in the core of the ducts, to Ha = 100",
          vec3_norm(vec3_sub(at.j, exact.j)) / exact.u.at[2], 2e-2);
}

/* Gold's solution. With the induced field b, w = u + b solves Δw + Ha ∂w/∂y = −1 and vanishes on
 * the wall, so w = −y/Ha + exp(−ay) Σ Aₙ Iₙ(ar) cos nθ with a = Ha/2. */
static double flow_rate_of_pipe(double hartmann)
{
    double a = hartmann / 2, sum = 0;
    for (int n = 0; n < 30; n++) {
        double value = gsl_sf_bessel_In(n, a),
               slope = (gsl_sf_bessel_In(n - 1, a) + gsl_sf_bessel_In(n + 1, a)) / 2;
        double integral = ((1 + n * n / (a * a)) * value * value - slope * slope) / 2;
        sum += (n ? 2 : 1) * (n % 2 ? -1 : 1) * slope / (hartmann * value) * integral;
    }
    return 2 * M_PI * sum;
}

TEST_EACH(pipe_has_the_flow_rates_of_poiseuille_and_gold, 0, 1)
{
    trial *t =
        trial_finish(TRIAL("cases/pipe.ini", .settings = SET(_i ? "define.Ha=5" : "define.Ha=0")));
    claim("flow rate of the pipe, with and without a field",
          flow_through(t, "outlet") / (_i ? flow_rate_of_pipe(5) : M_PI / 8) - 1, 1e-3);
}

/* The eigenvalues of ((sρ + A)w′)′ = κ²(sρ − gρ′/s)w, with A = 0 and A = 1. */
TEST_EACH(rayleigh_taylor_grows_at_the_linear_rate, 0, 1)
{
    trial *t = TRIAL("cases/growth-rate.ini",
                     .settings = SET(_i ? "physics.magnetic_field=0, 0, 1" : "physics.stuart=1"));
    double rate = NAN, before = t->run.ledger.kinetic;
    while (trial_step(t)) {
        rate = log(t->run.ledger.kinetic / before) / (2 * t->problem.dt);
        before = t->run.ledger.kinetic;
    }
    claim("Rayleigh–Taylor's growth rate against linear theory, with and without a field",
          rate / (_i ? 1.070461 : 1.217200) - 1, 0.01);
    claim("that rate against an independent code", rate / (_i ? 1.0662 : 1.2138) - 1, 0.002);
}

/* Rayleigh's bounds: the anode carries less than the whole lid would, and more than the column
 * under it. */
TEST(two_liquid_cell_carries_the_current_of_its_resistance)
{
    trial *t = trial_finish(TRIAL("cases/two-liquid-cell.ini", .settings = SET("scheme.end=0.1")));
    double flow, current, whole_lid = M_PI * 0.05 * 0.05 / (0.03 / 250 + 0.03 / 3.5e6);
    monitor_wall_flux(&t->run.checks, t->run.now, 0, &flow, &current);
    ck_assert_str_eq(t->problem.grid.wall[0].name, "cathode");
    ck_assert(whole_lid / 4 < current && current < whole_lid);
    claim("the cell's power is its voltage times its current", t->run.ledger.supplied / current - 1,
          ROUND_OFF);
}
