/* What stands behind the public handle. */
#ifndef MHDREF_RUN_H
#define MHDREF_RUN_H

#include "run/sampler.h"
#include "run/walls/walls.h"

struct mhdref_run {
    pool memory, block_memory, verdict_memory;
    mhd_problem problem;
    simulation_options options;
    simulation run;
    sampler points;
    double *scalars; /* the coefficients of p and φ, with their datums */
    wall_meter *meter;
    const wall_numbers *readings; /* may be null */
    int read_step;
    char warnings[4096];
};

/* The caller's error, or one that nobody reads. */
#define OR_IGNORED(error) ((error) ? (error) : &(failure){""})

/* Each call that computes, reads or writes passes through this door, which gives the call's status
 * and does not nest. Within it the thread has the locale "C", and its turn at OpenBLAS. */
#define INSIDE(call) (door_enter(), door_leave(call))
void door_enter(void);
status door_leave(status result);

#endif
