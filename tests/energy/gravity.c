/* Gravity's part in the ledger. */
#include "support/walls.h"

/* The blob rises against gravity, and against a pressure on its top. */
TEST(powers_that_drain_the_flow_add_to_the_scale)
{
    trial *t = TRIAL(BLOB, .settings = SET("physics.body_force=0, 0, 0", "physics.gravity=0, 0, -2",
                                           "material.density=1.4", "initial.velocity=0, 0, 1",
                                           "boundary zmax.pressure=0.5"));
    const ledger *row = &t->run.ledger;
    double before = row->kinetic;
    trial_step(t);
    ck_assert(row->power < 0 && row->supplied < 0);
    double size = (row->kinetic + before) / t->problem.dt + row->numerical + row->viscous +
                  row->ohmic + 2 * sqrt(row->mass * 2 * row->kinetic) - row->power - row->supplied;
    assert_close(row->energy_scale / size, 1, ROUND_OFF);
}

/* A free body falls with g, and its weight feeds it the power m g·u. */
TEST(power_of_gravity_is_the_weight_times_the_speed_of_a_free_fall)
{
    trial *t = trial_finish(
        TRIAL(BLOB, SET("define.speed=0", "mesh.warp=2*x, y + 0.3*z, z", "physics.stuart=0",
                        "material.density=1.4", "physics.gravity=0.6, 0, -0.8")));
    claim("the power of gravity in a free fall",
          t->run.ledger.power / (t->run.ledger.mass * t->run.now->time) - 1, 1e-10);
}
