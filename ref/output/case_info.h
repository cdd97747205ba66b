/* What can be told of a case without running it. */
#ifndef OUTPUT_CASE_INFO_H
#define OUTPUT_CASE_INFO_H

#include "fem/mesh_quality.h"
#include "run/simulation.h"

#include <stdio.h>

/* The caller zeroes it, and releases its run. */
typedef struct {
    simulation run;
    mesh_quality quality;
    double memory_limit; /* 0 for none */
} case_info;

/* A case that would not fit is still described. */
status case_info_gather(case_info *facts, const mhd_problem *problem, simulation_options options,
                        failure *why);

/* Bad input if it would not. */
status case_info_check_memory(const case_info *facts, failure *why);

/* The mesh's extent, groups and quality. */
void case_info_print_mesh(FILE *stream, const case_info *facts);

status case_info_write_json(FILE *stream, const void *context, failure *why);

#endif
