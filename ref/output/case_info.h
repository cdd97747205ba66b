/* What can be told of a case without running it. */
#pragma once

#include "fem/mesh_quality.h"
#include "run/simulation.h"

#include <stdio.h>

typedef struct {
    simulation *run; /* the caller zeroes and releases it */
    mesh_quality quality;

} case_info;

/* A case that would not fit is still described. */
status case_info_gather(case_info *facts, const mhd_problem *problem, simulation_options options,
                        failure *why);

/* The mesh's extent, groups and quality. */
void case_info_print_mesh(FILE *stream, const case_info *facts);

status case_info_write_json(FILE *stream, const void *context, failure *why);
