/* Watches that the problem which runs is the one that was posed: the mesh sees the data, the walls
 * hold, the cells stay sound, and the step is stable. Where that fails the run is refused or
 * stopped. A warning, given once, is for a model that the user has named, or for a coarse mesh. */
#pragma once

#include "fem/face_rule.h"
#include "fem/jacobian_bound.h"
#include "problem/steps.h"
#include "scheme/ledger.h"
#include "scheme/system.h"

typedef struct {
    const discretisation *discrete;
    jacobian_bounder *bounder;
    face_rule rule, fine_rule;
    double *lift;
    vec3 *nodal;   /* room for a velocity at each node */
    site *sites;   /* room for all cells, or all faces */
    int data_step; /* the last whose data were checked */
    /* With waves: the terms that push the mesh back, the mesh on which the step's gain was found
     * last, and that gain. */
    discretisation springs;
    vec3 *wave_mesh;
    double wave_gain;
    /* The largest share of a formula's total that the quadrature misses in the first step. It is
     * found to CLOSEST_DOUBT if that is asked for. */
    bool measures_unseen;
    double unseen_share;
    bool has_no_weight; /* in body_force */
    bool warned_of_edges, warned_of_coarse_wall, warned_of_folding, warned_of_convection;
} monitor;

/* What an error in a wall's flow is held against: ∮|u·n|, and a little of ∮|u|, since faces only
 * approximate a curved wall that slides along itself. */
static inline double flow_scale(double both_ways, double speed)
{
    return both_ways + 0.1 * speed;
}

/* mesh.c */

/* Refuses an initial mesh with a folded cell. */
status monitor_create(monitor *checks, pool *memory, const discretisation *discrete, failure *why);

/* Fills the ledger's two columns, and warns when the bound is not positive. */
void monitor_jacobian(monitor *checks, const time_level *now, ledger *row);

/* If a level's mesh has folded, adds the likely cause and its cure to the message. */
void monitor_explain_fold(monitor *checks, const time_level *next, failure *why);

/* Warns when `frozen` drops a u·∇u that matters. With any other motion, fails a step that is
 * too long for the velocity which it extrapolates. */
status monitor_convection(monitor *checks, const time_level *now, const ledger *row, failure *why);

/* Stops a flow that has lost its digits, though the floor would excuse its energy. */
status monitor_rounding(const monitor *checks, const time_level *now, const ledger_sums *sums,
                        const ledger *row, failure *why);

/* pressure.c */

/* Refuses a mesh with a pressure that is spurious, or nearly so, in a few cells. */
status monitor_pressure_modes(const monitor *checks, failure *why);

/* data_totals.c: the integral of a formula over cells or faces, however fine its features are.
 * Interval arithmetic shows where it may vary much, and those pieces are halved, so no jet can hide
 * between points. */

/* One or three components of a field that varies in space. */
typedef struct {
    const field *formulas;
    int first, count;
    bool is_inverted; /* 1/f in place of f */
} given_data;

typedef struct {
    vec3 total;             /* ∫f */
    double size;            /* ∫|f|, and more than the rounding of an f that vanishes */
    double flow, both_ways; /* on faces, ∮f·n and ∮|f·n| */
} data_totals;

typedef struct {
    data_totals seen;  /* by the run's quadrature */
    data_totals given; /* with no piece in doubt by more than `doubt` times the size */
    double roughness;  /* Σ over the sites of |seen − given|, for the flow */
} data_survey;

/* From this doubt down, the pieces get the run's own rule, so that `seen` differs only by its
 * error. */
#define CLOSEST_DOUBT 1e-4

/* The sites are all cells, or all faces. */
status survey_data(const discretisation *discrete, const time_level *now, given_data data,
                   const site *sites, int count, double doubt, data_survey *found, failure *why);

/* data.c */

/* Refuses a formula of which the mesh misses too much. */
status monitor_data(monitor *checks, const time_level *now, failure *why);

/* weight.c */

/* Stops a flow that is driven by the error in the pressure of a large weight in body_force. */
status monitor_weight(monitor *checks, const time_level *now, const ledger_sums *sums,
                      const ledger *row, failure *why);

/* wave_limit.c */

/* Finds whether any model pushes a moving mesh back. */
status monitor_find_waves(monitor *checks, pool *memory, failure *why);

/* Whether the step must be held against the waves of this level's mesh: at first, and whenever the
 * cells have changed enough. */
bool monitor_waves_are_due(const monitor *checks, const time_level *now);

/* Fails if dt is too long for the shortest wave, and names a step that is not. It leaves other
 * matrices and factors in the system and the solver. */
status monitor_waves(monitor *checks, const time_level *now, step_system *system,
                     linear_solver *solver, failure *why);

/* walls.c */

/* Out through some faces: ∮u·n, ∮|u·n| and ∮|u|. */
typedef struct {
    double net, both_ways, speed;
} wall_flow;

/* A wall's velocity: its formula, by the run's rule or the finest; the interpolant of that at its
 * nodes; or the lift, in which shared edges have had their say. */
typedef enum { OF_FORMULA, OF_FORMULA_FINELY, OF_NODES, OF_LIFT } wall_velocity;

enum { ANY = -1 };

/* Through the faces of one condition, or all if it is null, that bound a part of the fluid, or ANY.
 */
status monitor_flow(monitor *checks, const time_level *now, wall_velocity of,
                    const wall_condition *only, int part, wall_flow *sum, failure *why);

/* Refuses a net flux into a closed domain, and walls whose edges change their flows. */
status monitor_walls(monitor *checks, const time_level *now, failure *why);

/* Stops a run in which a driven wall has carried a slip wall's edge out of its plane. */
status monitor_slip_planes(const monitor *checks, const time_level *now, failure *why);

/* The flow and the current out through one of the mesh's walls. */
void monitor_wall_flux(const monitor *checks, const time_level *now, int wall, double *flow,
                       double *current);
