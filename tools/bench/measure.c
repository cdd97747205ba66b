/* The two measurements of `make bench`, each a row of CSV:
 *
 *     mhdref-measure machine               the rates of dgemm (Gflop/s) and of memory (GB/s)
 *     mhdref-measure CASE SETTING...       a run
 *
 * A run gives unknowns, steps, seconds, processor seconds, peak bytes, iterations, factorisations
 * and the five errors (0 without [exact]), as tools/adapters/fenicsx/measure.py does; then each
 * phase's seconds, flops and bytes. Both clocks cover the set-up, the steps and their ledgers, and
 * not the errors. */
#include "base/machine.h"
#include "linalg/blas.h"
#include "run/errors.h"

#include <cblas.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static status measure_machine(pool *memory, failure *why)
{
    enum { SIDE = 2000, REPEATS = 5 };
    const size_t square = (size_t)SIDE * SIDE;
    double *a, flops = 0, bytes = 0;
    ALLOCATE(memory, a, 16 * square, why);
    for (size_t i = 0; i < 16 * square; i++)
        a[i] = 1e-3;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double began = machine_seconds();
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, SIDE, SIDE, SIDE, 1, a, SIDE,
                    a + square, SIDE, 0, a + 2 * square, SIDE);
        double between = machine_seconds();
        cblas_dgemv(CblasColMajor, CblasTrans, SIDE, 15 * SIDE, 1, a + square, SIDE, a, 1, 0,
                    a + SIDE, 1);
        flops = fmax(flops, 2.0 * SIDE * (double)square / (between - began));
        bytes = fmax(bytes, 15.0 * (double)(square * sizeof *a) / (machine_seconds() - between));
    }
    printf("%.1f,%.1f\n", flops / 1e9, bytes / 1e9);
    return MHDREF_OK;
}

static status measure_run(mhd_problem *problem, simulation *run, int count, char **word,
                          failure *why)
{
    double began = machine_seconds(), errors[ERROR_COUNT] = {0};
    clock_t ticks = clock();
    TRY(problem_read(problem, word[1], (const char *const *)word + 2, count - 2, why));
    TRY(simulation_create(run, problem, NULL, why));
    TRY(simulation_start(run, why));
    while (run->now->step < problem->step_count)
        TRY(simulation_step(run, why));
    printf("%d,%d,%.3f,%.3f,%.0f,%d,%d", run->discrete.space.size, run->now->step,
           machine_seconds() - began, (double)(clock() - ticks) / CLOCKS_PER_SEC,
           machine_peak_bytes(), run->cost.iterations, run->cost.factorisations);
    if (problem->exact)
        TRY(simulation_errors(run, errors, why));
    for (int e = 0; e < ERROR_COUNT; e++)
        printf(",%.6e", errors[e]);
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        printf(",%.3f,%.0f,%.0f", run->cost.seconds[phase], run->cost.flops[phase],
               run->cost.bytes[phase]);
    putchar('\n');
    return MHDREF_OK;
}

int main(int count, char **word)
{
    mhd_problem problem = {0};
    simulation run = {0};
    failure why = {"usage: mhdref-measure machine | CASE [SETTING...]"};
    blas_prepare();
    status result = count < 2                     ? MHDREF_BAD_INPUT
                    : !strcmp(word[1], "machine") ? measure_machine(&problem.memory, &why)
                                                  : measure_run(&problem, &run, count, word, &why);
    if (result != MHDREF_OK)
        fprintf(stderr, "%s\n", why.message);
    simulation_release(&run);
    problem_release(&problem);
    return (int)public_status(result);
}
