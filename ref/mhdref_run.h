/* What stands behind the public handle. */
#pragma once

#include "run/sampler.h"
#include "run/walls/walls.h"

struct mhdref_run {
    pool memory, block_memory, verdict_memory;
    mhd_problem problem;
    simulation_options options;
    simulation state;
    sampler points;
    double *scalars; /* the coefficients of p and φ, with their datum_set */
    wall_meter *meter;
    const wall_numbers *walls; /* null, or the rows of walls.csv at `walls_step` */
    int walls_step;
    char warnings[4096];
};

/* The caller's error, or one that nobody reads. */
#define OR_IGNORED(error) ((error) ? (error) : &(failure){""})

/* Each call that computes, reads or writes passes through this, which gives the call's status
 * and does not nest. Within it the thread has the locale "C", and its turn at OpenBLAS. */
#define INSIDE(call) (library_enter(), library_leave(call))
void library_enter(void);
status library_leave(status result);
