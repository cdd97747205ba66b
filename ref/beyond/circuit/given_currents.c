/* Currents that the walls are given: a current density, and the right side of circuit.c,
 *
 *     ∮ c ∇ₛφw·∇ₛχ − ∮ (J·n) χ = −(the current that leaves through an electrode).
 *
 * With [exact], that right side is the left one for the exact φ and J, on thin walls too.
 *
 * Without a `potential` wall the currents must add up to zero, or div J could not vanish.
 * Quadrature and the mesh's geometry leave a little of a density's integral, so every density gives
 * way by the same share of its size. */
#include "beyond/circuit/circuit.h"

#include <string.h>

/* What may be left of the densities' ∮|J·n|, as of a net flow, and of the sum of given totals. */
#define DENSITY_IMBALANCE 1e-3
#define TOTAL_IMBALANCE 1e-13

enum { OUTFLOW = 0, WALL_CURRENT = 1, CONDUCTANCE = 4 }; /* in a point's data: J·n, c∇φ and c */

bool is_fed(const mhd_problem *problem, site where)
{
    const wall_condition *wall = wall_at(problem, where);
    return wall &&
           (wall->electrode >= 0 || (wall->electric == ELECTRIC_THIN_WALL && problem->exact));
}

/* The density that a face is given, before it gives way. */
static status read_density(const mesh_element *on, quadrature_point *points, failure *why)
{
    const mhd_problem *problem = points->problem;
    const wall_condition *wall = wall_at(problem, on->where);
    if (wall->current_density)
        return element_read(on, wall->current_density, points, OUTFLOW, why);
    if (!problem->exact)
        return MHDREF_OK;
    if (wall->electric == ELECTRIC_THIN_WALL)
        TRY(element_read(on, wall->conductance, points, CONDUCTANCE, why));
    for (quadrature_point *at = points; at < points + on->point_count; at++) {
        double exact[CIRCUIT_COUNT];
        TRY(problem_exact_beside(problem, problem->exact_circuit, at->cell, at->position, at->start,
                                 at->time, exact, why));
        vec3 along = vec3_scale(vec3_at(exact + CIRCUIT_GRAD_PHI), at->data[CONDUCTANCE]);
        memcpy(at->data + WALL_CURRENT, &along, sizeof along);
        at->data[OUTFLOW] = vec3_dot(vec3_at(exact + CIRCUIT_J), at->normal);
    }
    return MHDREF_OK;
}

typedef struct {
    double net, densities, totals; /* all that is given; the sizes of its two kinds */
} balance;

static status add_up(mesh_element *on, const time_level *now, balance *sum, failure *why)
{
    const mhd_problem *problem = on->discrete->problem;
    *sum = (balance){0};
    for (int e = 0; e < problem->electrode_count; e++) {
        double current;
        TRY(terminal_outflow(&problem->electrodes[e], data_time(on->discrete, now), &current, why));
        sum->net += current;
        sum->totals += fabs(current);
    }
    FOR_WALL_FACES (where, wall, problem) {
        if (wall->electric != ELECTRIC_CURRENT_DENSITY && !is_fed(problem, where))
            continue;
        element_place(on, where, now);
        TRY(read_density(on, on->point, why));
        for (const quadrature_point *at = on->point; at < on->point + on->point_count; at++) {
            sum->net += at->measure * at->data[OUTFLOW];
            sum->densities += at->measure * fabs(at->data[OUTFLOW]);
        }
    }
    return MHDREF_OK;
}

static bool is_balanced(const balance *sum)
{
    return fabs(sum->net) <= DENSITY_IMBALANCE * sum->densities + TOTAL_IMBALANCE * sum->totals;
}

/* On a coarse mesh the run's own rule can show a current that is none, so the finest rule decides.
 */
static status confirm_imbalance(const discretisation *discrete, const time_level *now, failure *why)
{
    SCRATCH pool memory = {0};
    mesh_element fine;
    balance sum;
    TRY(element_create(&fine, &memory, discrete, 1, MAX_QUADRATURE_DEGREE, why));
    TRY(add_up(&fine, now, &sum, why));
    if (is_balanced(&sum))
        return MHDREF_OK;
    return REFUSE(why,
                  "%s: the given currents do not balance: at t = %g a net %.3g leaves, of %.3g in "
                  "all, and no wall can take it. Balance them, or give one wall a potential",
                  discrete->problem->path, now->time, sum.net, sum.densities + sum.totals);
}

/* Brings the state's `share` to a level's time. */
static status find_share(const discretisation *discrete, const time_level *now, failure *why)
{
    circuit *state = circuit_of(discrete);
    if (!discrete->free_potential || state->time == now->time)
        return MHDREF_OK;
    balance sum;
    TRY(add_up(&state->on, now, &sum, why));
    if (!is_balanced(&sum) && !discrete->problem->exact)
        TRY(confirm_imbalance(discrete, now, why));
    state->time = now->time;
    state->share = sum.densities > 0 ? sum.net / sum.densities : 0;
    return MHDREF_OK;
}

static double giving_way(const quadrature_point *at, double share)
{
    return at->data[OUTFLOW] - share * fabs(at->data[OUTFLOW]);
}

status read_feed(const mesh_element *on, quadrature_point *points, failure *why)
{
    int electrode = wall_at(points->problem, on->where)->electrode;
    double given = 0;
    TRY(find_share(on->discrete, on->now, why));
    TRY(read_density(on, points, why));
    if (electrode >= 0)
        TRY(terminal_density(&points->problem->electrodes[electrode], on, &given, why));
    for (int q = 0; q < on->point_count; q++)
        points[q].data[OUTFLOW] = giving_way(&points[q], circuit_of(on->discrete)->share) + given;
    return MHDREF_OK;
}

fields feed(const quadrature_point *at)
{
    return (fields){.wall_phi = -at->data[OUTFLOW],
                    .grad_wall_phi = vec3_at(at->data + WALL_CURRENT)};
}

/* J·n has the density's moments against the polynomials of degree k on the reference face. */
status lift_densities(const discretisation *discrete, const time_level *now, double *lift,
                      failure *why)
{
    circuit *state = circuit_of(discrete);
    mesh_element *on = &state->on;
    TRY(find_share(discrete, now, why));
    FOR_WALL_FACES (where, wall, discrete->problem) {
        if (wall->electric != ELECTRIC_CURRENT_DENSITY)
            continue;
        element_place(on, where, now);
        TRY(read_density(on, on->point, why));
        const int *flux = spaces_side_fluxes(&discrete->space, where.cell, where.side);
        const face_basis *basis = state->rule.side_basis + where.side * on->point_count;
        for (int q = 0; q < on->point_count; q++)
            for (int i = 0; i < discrete->space.bdm.face_size; i++)
                lift[flux[i]] += basis[q].dual[i] * giving_way(&on->point[q], state->share) *
                                 on->point[q].measure;
    }
    return MHDREF_OK;
}
