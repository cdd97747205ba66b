/* Threads that each step a run of their own. */
#include "support/harness.h"

#include <pthread.h>

enum { THREADS = 4, RUNS = 3 };

/* The last kinetic energy of each run, or NaN. */
static void *run_several(void *energies)
{
    static const char *const SETTINGS[] = {"mesh.cells=3 3 3", "scheme.dt=0.01", "scheme.end=0.03"};
    for (double *energy = energies; energy < (double *)energies + RUNS; energy++) {
        mhdref_run *run;
        status result = mhdref_open(&run, "cases/energy.ini", SETTINGS, LENGTH(SETTINGS), NULL);
        while (result == MHDREF_OK && mhdref_step_index(run) < mhdref_step_count(run))
            result = mhdref_step(run, NULL);
        *energy = result == MHDREF_OK ? mhdref_ledger(run, "kinetic") : NAN;
        mhdref_close(run);
    }
    return NULL;
}

TEST(runs_in_threads_give_what_they_give_alone)
{
    double alone[RUNS], together[THREADS][RUNS];
    pthread_t thread[THREADS];
    run_several(alone);
    for (int t = 0; t < THREADS; t++)
        ck_assert_int_eq(pthread_create(&thread[t], NULL, run_several, together[t]), 0);
    for (int t = 0; t < THREADS; t++)
        ck_assert_int_eq(pthread_join(thread[t], NULL), 0);
    for (int i = 0; i < THREADS * RUNS; i++)
        assert_close(together[i / RUNS][i % RUNS], alone[0], 0);
}
