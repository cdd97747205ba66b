/* Flows, currents and means of each wall, by quadrature, and its share of the reaction. */
#include "linalg/lapack.h"
#include "run/walls/reaction.h"

const char *const WALL_NAMES[WALL_NUMBERS] = {"flow", "current", "pressure", "potential", "fx",
                                              "fy",   "fz",      "tx",       "ty",        "tz"};

struct wall_meter {
    const simulation *run;
    face_rule rule;
    /* For each side and each point of the rule, the basis of degree k that is dual to J·n's. */
    double (*dual)[MAX_FACE_NODES];
    wall_rows reaction;
    wall_forces *dealer;
    wrench *on_condition;
    int *face_of; /* each condition: one of its faces */
    wall_numbers *numbers;
};

/* J·n's basis on a side is Lagrange's, of degree k. */
static double lagrange_at(const face_rule *on, int side, int q, int function)
{
    return on->side_basis[side * on->rule.count + q].flux[function] / on->rule.weight[q];
}

static status find_duals(wall_meter *meter, pool *memory, failure *why)
{
    const face_rule *on = &meter->rule;
    int size = on->space->bdm.face_size, points = on->rule.count, stride = MAX_FACE_NODES, failed;
    ALLOCATE(memory, meter->dual, 4 * points, why);
    for (int side = 0; side < 4; side++) {
        double mass[MAX_FACE_NODES][MAX_FACE_NODES] = {{0}};
        for (int q = 0; q < points; q++)
            for (int i = 0; i < size; i++) {
                meter->dual[side * points + q][i] = lagrange_at(on, side, q, i);
                for (int j = 0; j < size; j++)
                    mass[i][j] += on->rule.weight[q] * lagrange_at(on, side, q, i) *
                                  lagrange_at(on, side, q, j);
            }
        dposv_("L", &size, &points, mass[0], &stride, meter->dual[side * points], &stride, &failed,
               1);
    }
    return MHDREF_OK;
}

status wall_meter_create(wall_meter **meter, pool *memory, const simulation *run, failure *why)
{
    const mhd_problem *problem = run->problem;
    ALLOCATE(memory, *meter, 1, why);
    wall_meter *own = *meter;
    own->run = run;
    /* With degree 2k or more, the mass matrix of a side is exact, and so positive. */
    int degree = (int)fmax(problem_face_degree(problem), 2 * problem->order);
    TRY(face_rule_create(&own->rule, memory, &run->discrete.space, degree, why));
    TRY(find_duals(own, memory, why));
    ALLOCATE(memory, own->on_condition, problem->condition_count + 1, why);
    ALLOCATE(memory, own->face_of, problem->condition_count, why);
    for (int face = 0; face < problem->grid.face_count; face++)
        if (problem->face_condition[face] >= 0)
            own->face_of[problem->face_condition[face]] = face;
    ALLOCATE(memory, own->numbers, problem->grid.wall_count + 1, why);
    TRY(wall_rows_create(&own->reaction, memory, &run->discrete, why));
    return wall_forces_create(&own->dealer, memory, run, why);
}

/* At each point of the face that the rule has visited: the given potential, a sheet's or an
 * electrode's own, or else the one that Ohm's law needs there. The last has degree k, where the
 * cell's φ has k − 1. */
static status find_potential(const wall_meter *meter, site where, failure *why)
{
    const discretisation *discrete = &meter->run->discrete;
    const spaces *space = &discrete->space;
    const face_rule *on = &meter->rule;
    const wall_condition *wall = wall_at(discrete->problem, where);
    if (wall->electric == ELECTRIC_POTENTIAL)
        return field_evaluate(wall->potential, on->rule.count, on->position, on->start,
                              data_time(discrete, meter->run->now), on->values, why);
    const int *own =
        space->on_side[WALL_PHI] ? space->on_side[WALL_PHI][4 * where.cell + where.side] : NULL;
    const double *wall_phi = meter->run->now->solution + space->start[WALL_PHI];
    for (int q = 0; q < on->rule.count; q++) {
        const double *dual = meter->dual[where.side * on->rule.count + q];
        on->values[q] = simulation_known_potential(meter->run);
        for (int i = 0; i < (own ? space->side_size : space->bdm.face_size); i++)
            on->values[q] +=
                own ? on->basis[q].value[i] * wall_phi[own[space->side_node[where.side][i]]]
                    : -dual[i] * meter->reaction.rows[on->flux_index[i]];
    }
    return MHDREF_OK;
}

/* p has the nodes of J·n on a side. */
static double pressure_at(const wall_meter *meter, site where, int q)
{
    const simulation *run = meter->run;
    const spaces *space = &run->discrete.space;
    const int *index = spaces_cell_index(space, where.cell) + space->local_start[SPACE_P];
    const bdm_functional *flux = space->bdm.functional + where.side * space->bdm.face_size;
    double p = 0;
    for (int i = 0; i < space->bdm.face_size; i++)
        p += meter->rule.basis[q].flux[i] * run->now->solution[index[flux[i].node]];
    return p / meter->rule.rule.weight[q] +
           simulation_known_pressure(run, where.cell, meter->rule.position[q]);
}

static status integrate_wall(wall_meter *meter, const mesh_group *wall, wall_numbers *sum,
                             failure *why)
{
    const simulation *run = meter->run;
    const time_level *now = run->now;
    face_rule *on = &meter->rule;
    double area = 0, wetted = 0;
    for (int m = 0; m < wall->count; m++) {
        const mesh_face *face = &run->problem->grid.face[wall->member[m]];
        site where = {face->cell[0], face->side[0], wall->member[m]};
        face_rule_visit(on, face, run->discrete.start, now->position);
        face_rule_add_fluxes(on, now->solution, &sum->flow, &sum->current);
        if (now->step == 0)
            continue;
        TRY(find_potential(meter, where, why));
        for (int q = 0; q < on->rule.count; q++) {
            double measure = vec3_norm(on->area[q]);
            area += measure;
            sum->potential += measure * on->values[q];
            if (problem_is_solid(run->problem, where.cell))
                continue;
            wetted += measure;
            sum->pressure += measure * pressure_at(meter, where, q);
        }
    }
    sum->potential = area > 0 ? sum->potential / area : 0;
    sum->pressure = wetted > 0 ? sum->pressure / wetted : 0;
    return MHDREF_OK;
}

/* All faces of one condition lie in the same walls. */
static wrench sum_conditions(const wall_meter *meter, const mesh_group *wall)
{
    const mhd_problem *problem = meter->run->problem;
    wrench sum = {0};
    for (int c = 0; c < problem->condition_count; c++)
        if (mesh_group_holds(wall, meter->face_of[c]))
            sum = (wrench){vec3_add(sum.force, meter->on_condition[c].force),
                           vec3_add(sum.torque, meter->on_condition[c].torque)};
    return sum;
}

/* The force of the datum, which the equations do not have. */
static void add_datum_loads(wall_meter *meter)
{
    const simulation *run = meter->run;
    const mhd_problem *problem = run->problem;
    face_rule *on = &meter->rule;
    for (int s = 0; run->discrete.levels && s < 4 * problem->grid.cell_count; s++) {
        site where = {s / 4, s % 4, problem->grid.cell_face[s / 4][s % 4]};
        if (!bounds_the_fluid(problem, where))
            continue;
        double datum = pressure_datum(problem, run->discrete.levels, where.cell, run->now->time);
        if (datum == 0)
            continue;
        int condition = problem->face_condition[where.face];
        wrench *sum = &meter->on_condition[condition < 0 ? problem->condition_count : condition];
        face_rule_visit(on, &(mesh_face){.cell = {where.cell}, .side = {where.side}},
                        run->discrete.start, run->now->position);
        for (int q = 0; q < on->rule.count; q++) {
            sum->force = vec3_add_scaled(sum->force, datum, on->area[q]);
            sum->torque =
                vec3_add_scaled(sum->torque, datum, vec3_cross(on->position[q], on->area[q]));
        }
    }
}

status wall_meter_read(wall_meter *meter, const wall_numbers **numbers, failure *why)
{
    const simulation *run = meter->run;
    const mesh *grid = &run->problem->grid;
    *numbers = meter->numbers;
    if (run->now->step > 0) {
        TRY(wall_rows_find(&meter->reaction, run, why));
        TRY(wall_forces_deal(meter->dealer, run->now, meter->reaction.rows, meter->on_condition,
                             why));
        add_datum_loads(meter);
    }
    for (int w = 0; w < grid->wall_count; w++) {
        meter->numbers[w] = (wall_numbers){.load = sum_conditions(meter, &grid->wall[w])};
        TRY(integrate_wall(meter, &grid->wall[w], &meter->numbers[w], why));
        for (int i = 1; i < WALL_NUMBERS && run->now->step == 0; i++)
            ((double *)&meter->numbers[w])[i] = NAN; /* only the flow is known */
    }
    meter->numbers[grid->wall_count].load = meter->on_condition[run->problem->condition_count];
    return MHDREF_OK;
}
