/* What the models that act on the surfaces between liquids ask of the mesh. */
#ifndef BEYOND_COMMON_INTERFACES_H
#define BEYOND_COMMON_INTERFACES_H

#include "problem/case_reader.h"

/* Such a force makes the unknown pressure jump. Unless the case says otherwise, lets it. */
void let_pressure_jump(mhd_problem *problem);

/* A region whose edge cuts through cells has teeth. A force on them would pull them flat, in a flow
 * that belongs to no smooth surface. Refuses those among the faces that are `loaded`. */
status refuse_ragged_interfaces(const mhd_problem *problem,
                                bool (*is_loaded)(const mhd_problem *problem, int face),
                                failure *why);

#endif
