/* A tension's part in the ledger. */
#include "support/brick.h"

/* By Gauss's theorem a flat lid's area grows with the flow across its rim, which the walls give. */
TEST(surface_energy_is_tension_times_area_and_the_power_is_minus_its_rate)
{
    trial *t = TRIAL(BRICK, SET("boundary.flow=velocity", "boundary.velocity=2*X, 0, -2*Z",
                                "boundary zmax.flow=traction", "boundary zmax.tension=0.7",
                                "scheme.motion=frozen"));
    assert_close(t->run.ledger.surface, 0.7 * brick.x * brick.y, 1e-15);
    trial_step(t);
    claim("the power of a tension is minus γ dA/dt",
          t->run.ledger.power / (0.7 * 2 * brick.x * brick.y) + 1, ROUND_OFF);
}

TEST(floor_with_tension_is_the_same_share_of_the_scale_in_any_units)
{
    double share[2];
    for (int scaled = 0; scaled < 2; scaled++) {
        trial *t = trial_finish(TRIAL(
            "tests/data/cases/frame.ini", .settings = SET("boundary zmax.tension=0.2*M*L^3/tau^2"),
            .more = scaled ? SET("define.L=0.125", "define.tau=4") : NULL));
        share[scaled] = t->run.ledger.energy_floor / t->run.ledger.energy_scale;
    }
    assert_close(share[1] / share[0], 1, 1e-9);
}
