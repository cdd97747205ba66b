/* Currents that the walls are given: a current density, and the right side of circuit.c,
 *
 *     ∮ c ∇ₛφw·∇ₛχ − ∮ (J·n) χ = −(the current that leaves through an electrode).
 *
 * With [exact], that right side is the left one for the exact φ and J, on sheets too.
 *
 * Without a `potential` wall the currents must add up to zero, or div J could not vanish.
 * Quadrature and the mesh's geometry leave a little of a density's integral, so every density gives
 * way by the same share of its size. */
#include "beyond/circuit/circuit.h"
#include "linalg/lapack.h"

#include <string.h>

/* What may be left of the densities' ∮|J·n|, as of a net flow, and of the sum of given totals. */
#define DENSITY_IMBALANCE 1e-3
#define TOTAL_IMBALANCE 1e-13

enum { OUTFLOW = 0, SHEET_CURRENT = 1, CONDUCTANCE = 4 }; /* in a point's data: J·n, c∇φ and c */

static bool has_density(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && wall_at(problem, where)->electric == ELECTRIC_CURRENT_DENSITY;
}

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
    const wall_condition *wall = &problem->conditions[problem->face_condition[on->where.face]];
    if (wall->electric == ELECTRIC_CURRENT_DENSITY && wall->current_density)
        return element_read(on, wall->current_density, points, OUTFLOW, why);
    if (!problem->exact || (wall->electrode >= 0 && problem->electrodes[wall->electrode].outflow))
        return MHDREF_OK;
    if (wall->electric == ELECTRIC_THIN_WALL)
        TRY(element_read(on, wall->conductance, points, CONDUCTANCE, why));
    for (quadrature_point *at = points; at < points + on->point_count; at++) {
        double exact[CIRCUIT_COUNT];
        TRY(problem_exact_beside(problem, problem->exact_circuit, at->cell, at->position, at->start,
                                 at->time, exact, why));
        vec3 along = vec3_scale(vec3_at(exact + CIRCUIT_GRAD_PHI), at->data[CONDUCTANCE]);
        memcpy(at->data + SHEET_CURRENT, &along, sizeof along);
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
    for (int face = 0; face < problem->grid.face_count; face++) {
        site where = site_of_face(&problem->grid, face);
        if (!has_density(problem, where) && !is_fed(problem, where))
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
    return FAIL(why, MHDREF_BAD_INPUT,
                "%s: the given currents do not balance: at t = %g a net %.3g leaves, of %.3g in "
                "all, and no wall can take it. Balance them, or give one wall a potential",
                discrete->problem->path, now->time, sum.net, sum.densities + sum.totals);
}

static status find_share(const discretisation *discrete, const time_level *now, double *share,
                         failure *why)
{
    circuit *own = circuit_of(discrete);
    if (discrete->free_potential && own->time != now->time) {
        balance sum;
        TRY(add_up(&own->on, now, &sum, why));
        if (!is_balanced(&sum) && !discrete->problem->exact)
            TRY(confirm_imbalance(discrete, now, why));
        own->time = now->time;
        own->share = sum.densities > 0 ? sum.net / sum.densities : 0;
    }
    *share = own->share;
    return MHDREF_OK;
}

static double giving_way(const quadrature_point *at, double share)
{
    return at->data[OUTFLOW] - share * fabs(at->data[OUTFLOW]);
}

/* An electrode's χ is 1, so its whole current can stand on its first face. */
status read_feed(const mesh_element *on, quadrature_point *points, failure *why)
{
    const circuit *own = circuit_of(on->discrete);
    int electrode = wall_at(points->problem, on->where)->electrode;
    double share, total = 0, area = element_measure(on);
    TRY(find_share(on->discrete, on->now, &share, why));
    TRY(read_density(on, points, why));
    if (electrode >= 0 && own->first_face[electrode] == on->where.face)
        TRY(terminal_outflow(&points->problem->electrodes[electrode], points->time, &total, why));
    for (int q = 0; q < on->point_count; q++)
        points[q].data[OUTFLOW] = giving_way(&points[q], share) + total / area;
    return MHDREF_OK;
}

fields feed(const quadrature_point *at)
{
    return (fields){.wall_phi = -at->data[OUTFLOW],
                    .grad_wall_phi = vec3_at(at->data + SHEET_CURRENT)};
}

void fix_densities(const discretisation *discrete, constraint_list *list)
{
    const mhd_problem *problem = discrete->problem;
    for (int face = 0; face < problem->grid.face_count; face++) {
        site where = site_of_face(&problem->grid, face);
        for (int i = 0; has_density(problem, where) && i < discrete->space.bdm.face_size; i++)
            list->fixed[spaces_side_fluxes(&discrete->space, where.cell, where.side)[i]] = true;
    }
}

/* J·n has the density's moments against the polynomials of degree k on the reference face. */
static void project_density(const mesh_element *on, double share, double *lift)
{
    const spaces *space = &on->discrete->space;
    int size = space->bdm.face_size, first = on->where.side * size, info;
    double mass[MAX_FACE_NODES * MAX_FACE_NODES] = {0}, moment[MAX_FACE_NODES] = {0};
    for (int q = 0; q < on->point_count; q++) {
        double flux[MAX_FACE_NODES];
        for (int i = 0; i < size; i++) {
            fields function = {0};
            basis_function(on->basis, SPACE_J, first + i, q, &function);
            flux[i] = vec3_dot(function.j, reference_face_normal(on->where.side));
            moment[i] += flux[i] * giving_way(&on->point[q], share) * on->point[q].measure;
            for (int j = 0; j <= i; j++)
                mass[i + size * j] += on->basis->rule.weight[q] * flux[i] * flux[j];
        }
    }
    dposv_("L", &size, &(int){1}, mass, &size, moment, &size, &info, 1);
    for (int i = 0; i < size; i++)
        lift[spaces_side_fluxes(space, on->where.cell, on->where.side)[i]] = info ? NAN : moment[i];
}

status lift_densities(const discretisation *discrete, const time_level *now, double *lift,
                      failure *why)
{
    const mhd_problem *problem = discrete->problem;
    circuit *own = circuit_of(discrete);
    double share;
    TRY(find_share(discrete, now, &share, why));
    for (int face = 0; face < problem->grid.face_count; face++)
        if (has_density(problem, site_of_face(&problem->grid, face))) {
            element_place(&own->on, site_of_face(&problem->grid, face), now);
            TRY(read_density(&own->on, own->on.point, why));
            project_density(&own->on, share, lift);
        }
    return MHDREF_OK;
}
