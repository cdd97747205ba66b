/* Watches that the problem which runs is the one that was posed: the walls hold, the cells stay
 * sound, and nothing that matters is dropped. Each warning is given once. */
#ifndef RUN_MONITOR_H
#define RUN_MONITOR_H

#include "fem/face_rule.h"
#include "fem/jacobian_bound.h"
#include "scheme/ledger.h"

typedef struct {
    const discretisation *discrete;
    jacobian_bounder *bounder;
    face_rule rule, fine_rule;
    double *lift;
    bool warned_of_leak, warned_of_folding, warned_of_convection, warned_of_rounding,
        warned_of_crossing;
    bool warned_of_surface_flow, warned_of_source;
} monitor;

/* The flow is looked at in steps 1, 2, 4, 8 … and the last. */
static inline bool monitor_looks_at(const mhd_problem *problem, int step)
{
    return !(step & (step - 1)) || step == problem->step_count;
}

/* monitor_mesh.c */

/* Refuses an initial mesh with a folded cell. */
status monitor_create(monitor *checks, pool *memory, const discretisation *discrete, failure *why);

/* Fills the ledger's two columns, and warns when the bound is not positive. */
void monitor_jacobian(monitor *checks, const time_level *now, ledger *row);

/* If a level's mesh has folded, adds the likely cause and its cure to the message. */
void monitor_explain_fold(monitor *checks, const time_level *next, failure *why);

/* Warns when `frozen` drops a u·∇u that matters. */
status monitor_convection(monitor *checks, const time_level *now, const ledger *row, failure *why);

/* Warns when the flow itself has lost most of its digits, though the floor excuses its energy. */
void monitor_rounding(monitor *checks, const time_level *now, const ledger_sums *sums,
                      const ledger *row);

/* monitor_weight.c */

#define WEIGHT_CURE "Give the weight as [physics] gravity, which leaves a fluid at rest"

/* Warns after step 1 if body_force holds a large weight. */
status monitor_weight(const monitor *checks, const time_level *now, const ledger_sums *sums,
                      failure *why);

/* wave_limit.c */

/* Warns if dt is too long for the shortest wave on a moving surface, and names one that is not. */
status monitor_waves(const monitor *checks, const time_level *first, failure *why);

/* monitor_materials.c */

/* Warns when a flow on a fixed mesh crosses a change of material. */
status monitor_materials(monitor *checks, const time_level *now, const ledger *row, failure *why);

/* Likewise, with ale, for the flow along the surfaces. */
void monitor_surface_flow(monitor *checks, const time_level *now);

/* monitor_walls.c */

/* Refuses a net flux into a closed domain, and warns of flow through a wall that should hold it. */
status monitor_walls(monitor *checks, const time_level *now, failure *why);

/* Stops a run in which a driven wall has carried a slip wall's edge out of its plane. */
status monitor_slip_planes(const monitor *checks, const time_level *now, failure *why);

/* The flow and the current out through one of the mesh's walls. */
void monitor_wall_flux(const monitor *checks, const time_level *now, int wall, double *flow,
                       double *current);

#endif
