/* Flows, currents and means of each wall, by quadrature, and its share of the reaction. */

#include "run/walls/reaction.h"

const char *const WALL_NAMES[WALL_NUMBERS] = {"flow", "current", "pressure", "potential", "fx",
                                              "fy",   "fz",      "tx",       "ty",        "tz"};

struct wall_meter {
    const simulation *run;
    face_rule rule;
    wall_rows reaction;
    wall_forces *dealer;
    wrench *on_condition;

    wall_numbers *numbers;
};

status wall_meter_create(wall_meter **made, pool *memory, const simulation *run, failure *why)
{
    const mhd_problem *problem = run->problem;
    ALLOCATE(memory, *made, 1, why);
    wall_meter *meter = *made;
    meter->run = run;
    meter->rule = run->checks.rule;
    ALLOCATE(memory, meter->on_condition, problem->condition_count + 1, why);
    ALLOCATE(memory, meter->numbers, problem->grid.wall_count + 1, why);
    TRY(wall_rows_create(&meter->reaction, memory, &run->discrete, why));
    return wall_forces_create(&meter->dealer, memory, &meter->reaction, run->now, why);
}

/* At each point of the face that the rule has visited: the given potential, a thin wall's or an
 * electrode's, or else the one that Ohm's law needs there. The last has degree k, where the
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
    const int *unknown =
        space->on_side[WALL_PHI] ? space->on_side[WALL_PHI][4 * where.cell + where.side] : NULL;
    const double *wall_phi = meter->run->now->solution + space->start[WALL_PHI];
    for (int q = 0; q < on->rule.count; q++) {

        on->values[q] = simulation_known_potential(meter->run);
        for (int i = 0; i < (unknown ? space->side_size : space->bdm.face_size); i++)
            on->values[q] +=
                unknown ? on->basis[q].value[i] * wall_phi[unknown[space->side_node[where.side][i]]]
                        : -on->basis[q].dual[i] * meter->reaction.rows[on->flux_index[i]];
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
        if (mesh_group_holds(wall, problem->conditions[c].face))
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
    for (int s = 0; s < meter->reaction.side_count; s++) {
        site where = meter->reaction.side[s];
        double datum = pressure_datum(problem, run->discrete.datums, where.cell, run->now->time);
        if (datum == 0)
            continue;
        wrench *sum = &meter->on_condition[condition_at(problem, where)];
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
