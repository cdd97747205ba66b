/* Thin conducting walls and electrodes. Both have a potential φw of their own, which is continuous
 * and of degree k+1. It enters Ohm's law as a given potential does, and for all χ of its space
 *
 *     ∮ c ∇ₛφw·∇ₛχ − ∮ (J·n) χ = 0.
 *
 * All nodes of an electrode share one coefficient, so its χ is 1 on it, and its equation is its
 * balance of current. given_currents.c adds the right side. */
#include "beyond/circuit/circuit.h"

#include "base/number.h"

static bool is_sheet(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && wall_at(problem, where)->electric == ELECTRIC_THIN_WALL;
}

static int electrode_at(const mhd_problem *problem, site where)
{
    return is_sheet(problem, where) ? EACH_NODE : wall_at(problem, where)->electrode;
}

static bool has_wall_potentials(const mhd_problem *problem)
{
    return problem->electrode_count || problem_has_electric(problem, ELECTRIC_THIN_WALL);
}

static status prepare(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    circuit *own;
    ALLOCATE(&discrete->memory, own, 1, why);
    keep_model_state(discrete, &CIRCUIT, own);
    own->time = NAN;
    if (has_wall_potentials(problem))
        TRY(add_wall_unknowns(discrete, WALL_PHI, problem->electrode_count, electrode_at, why));
    TRY(find_first_faces(discrete, problem->electrode_count, electrode_at, &own->first_face, why));
    return element_create(&own->on, &discrete->memory, discrete, 1, problem_face_degree(problem),
                          why);
}

/* A sheet's node on the edge of a `potential` wall. */
typedef struct contact {
    int node, coefficient;
    const field *potential;
} contact;

static status find_contacts(discretisation *discrete, constraint_list *list, const int *coefficient,
                            failure *why)
{
    const mhd_problem *problem = discrete->problem;
    circuit *own = circuit_of(discrete);
    /* Where two such walls meet, the later wins. */
    for (int c = problem->condition_count - 1; c >= 0; c--)
        for (int s = discrete->space.cell_count; s < discrete->site_count; s++) {
            site where = discrete->site[s];
            const wall_condition *wall = &problem->conditions[c];
            if (wall_at(problem, where) != wall || wall->electric != ELECTRIC_POTENTIAL)
                continue;
            int node[MAX_FACE_NODES];
            for (int i = spaces_side_nodes(&discrete->space, where.cell, where.side, node) - 1;
                 i >= 0; i--) {
                if (!coefficient[node[i]] || list->fixed[coefficient[node[i]]])
                    continue;
                list->fixed[coefficient[node[i]]] = true;
                GROW(&discrete->memory, own->contact, own->contact_count + 1, why);
                own->contact[own->contact_count++] =
                    (contact){node[i], coefficient[node[i]],
                              potential_above_datum(problem, discrete->levels, wall)};
            }
        }
    return MHDREF_OK;
}

/* φw is free by the same constant as φ. */
static status connect(discretisation *discrete, constraint_list *list, failure *why)
{
    const spaces *space = &discrete->space;
    fix_densities(discrete, list);
    if (!has_wall_potentials(discrete->problem))
        return MHDREF_OK;
    for (int i = space->start[WALL_PHI]; i < space->start[WALL_PHI + 1]; i++)
        discrete->gauge[i] = discrete->gauge[space->start[SPACE_PHI]];
    int *coefficient; /* of each node, or 0 */
    ALLOCATE(list->memory, coefficient, space->node_count, why);
    for (int side = 0; side < 4 * space->cell_count; side++) {
        const int *own = space->on_side[WALL_PHI][side];
        for (int i = 0; own && i < lattice_size(space->order + 1); i++)
            if (own[i] >= 0)
                coefficient[spaces_cell_node(space, side / 4, i)] = space->start[WALL_PHI] + own[i];
    }
    return find_contacts(discrete, list, coefficient, why);
}

static status lift_walls(const discretisation *discrete, const time_level *now, double *lift,
                         failure *why)
{
    const circuit *own = circuit_of(discrete);
    for (const contact *at = own->contact; at < own->contact + own->contact_count; at++)
        TRY(field_evaluate(at->potential, 1, &now->position[at->node], &discrete->start[at->node],
                           data_time(discrete, now), &lift[at->coefficient], why));
    return lift_densities(discrete, now, lift, why);
}

static bool has_own_potential(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && electrode_at(problem, where) != NO_UNKNOWN;
}

/* ∮φw ψ·n − ∮(J·n)χ. The two cancel in the energy. */
static fields exchange(const quadrature_point *at, const fields *trial)
{
    return (fields){.j = vec3_scale(at->normal, trial->wall_phi),
                    .wall_phi = -vec3_dot(trial->j, at->normal)};
}

static status read_conductance(const mesh_element *on, quadrature_point *points, failure *why)
{
    const field *conductance = wall_at(points->problem, on->where)->conductance;
    TRY(element_read(on, conductance, points, 0, why));
    for (int q = 0; q < on->point_count; q++)
        if (!(points[q].data[0] > 0))
            return FAIL(why, MHDREF_BAD_INPUT, "%s must be positive, and is %g at %s, t = %g",
                        field_origin(conductance), points[q].data[0],
                        point_text(points[q].position).text, points->time);
    return MHDREF_OK;
}

static fields sheet(const quadrature_point *at, const fields *trial)
{
    return (fields){.grad_wall_phi = vec3_scale(trial->grad_wall_phi, at->data[0])};
}

static double sheet_size(const quadrature_point *at, const fields *solution, double derivative)
{
    return at->problem->stuart * at->data[0] * pow(derivative * solution->wall_phi, 2);
}

static const form_term TERMS[] = {
    {"wall-exchange", IN_J | IN_WALL_PHI, exchange, .stands_on = has_own_potential},
    {"sheet", IN_WALL_PHI, sheet, .stands_on = is_sheet, .read = read_conductance,
     .booked = BOOKED_AS_OHMIC, .cancelling = sheet_size},
    {"wall-current", .right = feed, .stands_on = is_fed, .read = read_feed,
     .booked = BOOKED_AS_SUPPLIED},
    {0}};

static bool has_circuit(const mhd_problem *problem)
{
    return has_wall_potentials(problem) || problem_has_electric(problem, ELECTRIC_CURRENT_DENSITY);
}

static void describe(const mhd_problem *problem, FILE *stream)
{
    describe_terminals(stream, "electrode", problem->electrodes, problem->electrode_count,
                       "current");
}

const model CIRCUIT = {.keys = CIRCUIT_KEYS,
                       .read_wall = circuit_read_wall,
                       .complete = circuit_check_walls,
                       .is_needed = has_circuit,
                       .describe = describe,
                       .terms = TERMS,
                       .prepare = prepare,
                       .constrain = connect,
                       .lift = lift_walls,
                       .check_data = circuit_check_motion};
