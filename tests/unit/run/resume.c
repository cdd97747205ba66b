/* A run's state is all that its future depends on: a second run that is given it goes on to the
 * last bit, and at the same cost. */
#include "support/walls.h"

static const char *const *const RUNS[] = {
    SET("solver.engine=auto"), SET("physics.stuart=300"), SET(PLAIN),
    SET("scheme.motion=eulerian", "physics.reynolds=100", "material.density=1",
        "material.conductivity=1", "material.viscosity=1")};

/* Factors are renewed on the way, so the break comes at several ages of them. */
TEST_EACH(resumed_run_repeats_the_unbroken_one_to_the_last_bit, 0, LENGTH(RUNS) - 1)
{
    failure why;
    const char *const *steps = SET("scheme.dt=0.03", "scheme.end=0.6");
    for (int broken = 1; broken < 18; broken += 4) {
        trial *whole = TRIAL(BLOB, steps, RUNS[_i]);
        trial *resumed = trial_read((trial_plan){BLOB, steps, .more = RUNS[_i]});
        while (whole->run.now->step < broken)
            trial_step(whole);
        assert_ok(simulation_create(&resumed->run, &resumed->problem, NULL, &why));
        state_array from[MAX_STATE_ARRAYS], to[MAX_STATE_ARRAYS];
        int count = simulation_state(&whole->run, from), before = whole->run.cost.iterations;
        ck_assert_int_eq(simulation_state(&resumed->run, to), count);
        for (int i = 0; i < count; i++)
            memcpy(to[i].values, from[i].values, from[i].count * sizeof(double));
        resumed->run.ledger = whole->run.ledger;
        resumed->first_mass = whole->first_mass;
        assert_ok(simulation_resume(&resumed->run, broken, true, &why));
        trial_finish(whole);
        trial_finish(resumed);
        ck_assert(relative_distance(resumed->run.now->solution, whole->run.now->solution,
                                    whole->run.discrete.space.size) == 0);
        ck_assert_int_eq(resumed->run.cost.iterations, whole->run.cost.iterations - before);
    }
}
