/* What a run costs: its memory is the one that was predicted, and its iterations do not depend on
 * the units. */
#include "support/allocation.h"
#include "support/walls.h"

/* The program and its libraries, which allocate nothing here. */
#define PROGRAM_BYTES 12e6

static const char *const *const SOLVERS[] = {
    SET("solver.engine=auto", "mesh.cells=6 6 6"),
    SET("solver.engine=auto", "mesh.cells=5 5 5", "physics.stuart=1e4"),
    SET("solver.engine=auto", "mesh.cells=2 2 2", "scheme.order=3"),
    SET(PLAIN, "mesh.cells=5 5 4"),
    SET("solver.method=band", "mesh.cells=8 2 2"),
    SET("solver.method=dense", "mesh.cells=3 2 2"),
    SET("scheme.motion=eulerian", "boundary.flow=no-slip", "scheme.steady=yes",
        "scheme.dt=", "scheme.end=", "mesh.cells=4 4 4")};

/* The prediction is of the pages that are touched. A growing array, and FGMRES, touch half of
 * theirs or more. */
TEST_EACH(memory_is_what_was_predicted, 0, LENGTH(SOLVERS) - 1)
{
    watch_the_peak_of_memory();
    trial *t = trial_finish(
        TRIAL(BLOB, SET("scheme.end=0.04", "output.every=0"), SOLVERS[_i], .unshuffled = true));
    double share = (t->run.predicted.bytes - PROGRAM_BYTES) / peak_of_memory();
    claim("predicted memory, over what is allocated", share, 1);
    claim_at_least("and at least", share, 0.5);
}

/* Powers of four change no rounding, even of a root. */
TEST_EACH(iterations_and_factorisations_are_the_same_in_any_units, 0, 7)
{
    const char *const *const UNITS[] = {
        SET("define.L=1"), SET("define.L=1/256", "define.tau=16", "define.M=4096", "define.B=1/64"),
        SET("define.L=64", "define.tau=1/1024", "define.M=1/256", "define.B=1024")};
    profile cost[LENGTH(UNITS)];
    for (int units = 0; units < LENGTH(UNITS); units++) {
        cost[units] =
            trial_finish(TRIAL("tests/data/cases/frame.ini", UNITS[units],
                               SET("material.conductivity=M/(tau*B^2)*(0.6 + 0.5*Y^2)",
                                   "boundary xmin xmax.potential=B*L^2/tau*(X + 0.2*Z)",
                                   "mesh.cells=2 2 1", "scheme.dt=0.02*tau", "scheme.end=0.5*tau",
                                   _i % 2 ? PLAIN : "solver.engine=auto",
                                   _i / 2 == 1   ? "physics.stuart=300"
                                   : _i / 2 == 2 ? "physics.reynolds=1e5"
                                                 : "physics.stuart=2.7",
                                   _i / 2 == 3 ? "boundary xmin xmax.electric=insulating" : NULL)))
                ->run.cost;
        ck_assert_int_eq(cost[units].iterations, cost->iterations);
        ck_assert_int_eq(cost[units].factorisations, cost->factorisations);
    }
}

TEST_EACH(phases_share_out_the_time_that_has_passed, 0, 1)
{
    double start = machine_seconds(), sum = 0;
    const profile *cost =
        &trial_finish(TRIAL(BLOB, SET(_i ? PLAIN : "solver.engine=auto")))->run.cost;
    for (int phase = 0; phase < PHASE_COUNT; phase++) {
        ck_assert(cost->seconds[phase] >= 0);
        sum += cost->seconds[phase];
    }
    ck_assert(cost->seconds[PHASE_FACTOR] > 0 && cost->seconds[PHASE_SOLVE] > 0 &&
              sum <= machine_seconds() - start);
}
