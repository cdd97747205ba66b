/* The walls' part in the electric circuit: thin walls, electrodes and given currents. */
#pragma once

#include "beyond/common/common.h"
#include "fem/face_rule.h"

extern const model CIRCUIT;

typedef struct {
    int contact_count;
    struct contact *contact; /* of thin walls with `potential` walls */
    mesh_element on;
    face_rule rule;     /* with the points of that element's sides */
    double time, share; /* that the given densities gave way by, at this time */
} circuit;

static inline circuit *circuit_of(const discretisation *discrete)
{
    return model_state(discrete, &CIRCUIT);
}

/* The case, in case.c. */
extern const case_key CIRCUIT_KEYS[];
status circuit_read_wall(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                         failure *why);
status circuit_check_walls(mhd_problem *problem, failure *why);
status circuit_check_motion(const discretisation *discrete, const time_level *now, failure *why);

/* The term for the given currents, and the walls' J·n, in given_currents.c. */
bool is_fed(const mhd_problem *problem, site where);
status read_feed(const mesh_element *on, quadrature_point *points, failure *why);
fields feed(const quadrature_point *at);

status lift_densities(const discretisation *discrete, const time_level *now, double *lift,
                      failure *why);
