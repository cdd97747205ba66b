/* Thin conducting walls and electrodes. Both have a potential φw of their own, which is continuous
 * and of degree k+1. It enters Ohm's law as a given potential does, and for all χ of its space
 *
 *     ∮ c ∇ₛφw·∇ₛχ − ∮ (J·n) χ = 0.
 *
 * All nodes of an electrode share one coefficient, so its χ is 1 on it, and its equation is its
 * balance of current. given_currents.c adds the right side. */
#include "beyond/circuit/circuit.h"

#include "base/number.h"

static bool is_thin_wall(const mhd_problem *problem, site where)
{
    return wall_at(problem, where) && wall_at(problem, where)->electric == ELECTRIC_THIN_WALL;
}

static int electrode_at(const mhd_problem *problem, site where)
{
    return is_thin_wall(problem, where) ? EACH_NODE : wall_at(problem, where)->electrode;
}

static bool has_wall_potentials(const mhd_problem *problem)
{
    return problem->electrode_count || problem_has_electric(problem, ELECTRIC_THIN_WALL);
}

static status prepare(discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    circuit *state = circuit_of(discrete);
    state->time = NAN;
    if (has_wall_potentials(problem))
        TRY(add_wall_unknowns(discrete, WALL_PHI, problem->electrode_count, electrode_at, why));
    int degree = problem_face_degree(problem);
    TRY(face_rule_create(&state->rule, &discrete->memory, &discrete->space, degree, why));
    return element_create(&state->on, &discrete->memory, discrete, 1, degree, why);
}

/* A thin wall's node on the edge of a `potential` wall. */
typedef struct contact {
    int node, coefficient;
    const field *potential;
} contact;

/* Where two such walls meet, the later wins. */
static status find_contacts(discretisation *discrete, constraint_list *list, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    const spaces *space = &discrete->space;
    circuit *state = circuit_of(discrete);
    const wall_condition **ground; /* of each node, or null */
    ALLOCATE(list->memory, ground, space->node_count, why);
    FOR_WALL_FACES (where, wall, problem)
        for (int i = 0; i < space->side_size; i++) {
            int node = side_node(space, where, i);
            if (wall->potential && (!ground[node] || ground[node] < wall))
                ground[node] = wall;
        }
    FOR_WALL_FACES (where, wall, problem)
        for (int i = 0; wall->conductance && i < space->side_size; i++) {
            int local = space->side_node[where.side][i],
                node = spaces_cell_node(space, where.cell, local);
            int coefficient = space->start[WALL_PHI] +
                              space->on_side[WALL_PHI][4 * where.cell + where.side][local];
            if (!ground[node] || list->fixed[coefficient])
                continue;
            list->fixed[coefficient] = true;
            GROW(&discrete->memory, state->contact, state->contact_count + 1, why);
            state->contact[state->contact_count++] = (contact){
                node, coefficient, potential_above_datum(problem, discrete->datums, ground[node])};
        }
    return MHDREF_OK;
}

/* φw is free by the same constant as φ. */
static status connect(discretisation *discrete, constraint_list *list, failure *why)
{
    const spaces *space = &discrete->space;
    FOR_WALL_FACES (where, wall, discrete->problem)
        for (int i = 0; wall->electric == ELECTRIC_CURRENT_DENSITY && i < space->bdm.face_size; i++)
            list->fixed[spaces_side_fluxes(space, where.cell, where.side)[i]] = true;
    for (int i = space->start[WALL_PHI]; i < space->start[WALL_PHI + 1]; i++)
        discrete->gauge[i] = discrete->gauge[space->start[SPACE_PHI]];
    return find_contacts(discrete, list, why);
}

static status lift_walls(const discretisation *discrete, const time_level *now, double *lift,
                         failure *why)
{
    const circuit *state = circuit_of(discrete);
    for (const contact *at = state->contact; at < state->contact + state->contact_count; at++)
        TRY(field_evaluate(at->potential, 1, &now->position[at->node], &discrete->start[at->node],
                           data_time(discrete, now), &lift[at->coefficient], why));
    return lift_densities(discrete, now, lift, why);
}

static bool has_wall_potential(const mhd_problem *problem, site where)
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
            return REFUSE(why, "%s must be positive, and is %g at %s, t = %g",
                          field_origin(conductance), points[q].data[0],
                          point_text(points[q].position).text, points->time);
    return MHDREF_OK;
}

static fields conduction(const quadrature_point *at, const fields *trial)
{
    return (fields){.grad_wall_phi = vec3_scale(trial->grad_wall_phi, at->data[0])};
}

static double conduction_size(const quadrature_point *at, const fields *solution, double derivative)
{
    return at->problem->stuart * at->data[0] * pow(derivative * solution->wall_phi, 2);
}

static const form_term TERMS[] = {
    {"wall-exchange", IN_J | IN_WALL_PHI, exchange, .stands_on = has_wall_potential},
    {"sheet", IN_WALL_PHI, conduction, .stands_on = is_thin_wall, .read = read_conductance,
     .counts_as = AS_OHMIC, .cancelling = conduction_size},
    {"wall-current", .right = feed, .stands_on = is_fed, .read = read_feed,
     .counts_as = AS_SUPPLIED},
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
                       .state_size = sizeof(circuit),
                       .prepare = prepare,
                       .constrain = connect,
                       .lift = lift_walls,
                       .check_data = circuit_check_motion};
