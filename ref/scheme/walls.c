#include "scheme/walls.h"

#include "base/number.h"
#include "fem/flat_walls.h"

#include <string.h>

typedef struct {
    flat_walls planes;
    int *driver; /* of each node: 1 + the condition that gives its velocity, or 0 */
} wall_survey;

/* Slip fixes the normal, and an open wall the two tangents. */
static status constrain_flat_face(const discretisation *discrete, constraint_list *list,
                                  wall_survey *survey, site where, failure *why)
{
    const wall_condition *wall = wall_at(discrete->problem, where);
    face_plane plane;
    if (!flat_walls_add(&survey->planes, where.cell, where.side,
                        discrete->problem->face_condition[where.face], &plane))
        return REFUSE(
            why,
            "the %s wall %s is curved near %s. It must be made of flat pieces that meet at "
            "0.5 rad or more; a curved wall can be no-slip, velocity or traction",
            FLOW_NAMES[wall->flow], wall->name, point_text(plane.near).text);
    for (int i = 0; i < discrete->space.side_size; i++) {
        int node = side_node(&discrete->space, where, i);
        if (wall->flow == FLOW_SLIP) {
            frame_fix(&list->frame[node], plane.normal, plane.slack);
        } else {
            frame_fix(&list->frame[node], plane.tangent[0], plane.slack);
            frame_fix(&list->frame[node], plane.tangent[1], plane.slack);
        }
    }
    return MHDREF_OK;
}

/* Where walls meet, all their constraints hold, and the last `velocity` wall gives the value.
 * A model may then amend it. */
static status constrain_face(discretisation *discrete, constraint_list *list, wall_survey *survey,
                             site where, failure *why)
{
    const spaces *space = &discrete->space;
    const wall_condition *wall = wall_at(discrete->problem, where);

    for (int i = 0; wall->electric == ELECTRIC_INSULATING && i < space->bdm.face_size; i++)
        list->fixed[spaces_side_fluxes(space, where.cell, where.side)[i]] = true;
    discrete->free_potential &= wall->electric != ELECTRIC_POTENTIAL;
    flow_kind flow = problem_face_flow(discrete->problem, where.face);
    if (flow == FLOW_SLIP || flow == FLOW_OPEN)
        return constrain_flat_face(discrete, list, survey, where, why);
    if (flow == FLOW_TRACTION)
        return MHDREF_OK;
    int driver = 1 + discrete->problem->face_condition[where.face];
    for (int i = 0; i < space->side_size; i++) {
        int node = side_node(space, where, i);
        frame_fix_all(&list->frame[node]);
        if (flow == FLOW_VELOCITY && driver > survey->driver[node])
            survey->driver[node] = driver;
    }
    return MHDREF_OK;
}

static status list_driven_nodes(discretisation *discrete, const wall_survey *survey, failure *why)
{
    for (int node = 0; node < discrete->space.node_count; node++) {
        driven_node driven = {node, survey->driver[node] - 1};
        if (driven.condition < 0)
            continue;
        GROW(&discrete->memory, discrete->driven, discrete->driven_count + 1, why);
        discrete->driven[discrete->driven_count++] = driven;
    }
    return MHDREF_OK;
}

/* The free velocities of a cell between three fixed walls cannot fix its corner's pressure. */
static status tie_sealed_corners(discretisation *discrete, constraint_list *list, failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        int fixed = 0, inner_side = -1;
        for (int side = 0; side < 4; side++) {
            int face = grid->cell_face[cell][side];
            bool is_fixed = problem_face_is_fixed(discrete->problem, face);
            fixed += is_fixed;
            inner_side = is_fixed || grid->face[face].cell[1] < 0 ? inner_side : side;
        }
        if (fixed == 3 && inner_side >= 0)
            TRY(tie_corner_pressure(list, &discrete->space, cell, inner_side, why));
    }
    return MHDREF_OK;
}

/* p is free in each part of the fluid that no open or traction wall bounds, and φ without any
 * `potential` wall. */
static void set_gauges(discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    const spaces *space = &discrete->space;
    for (int part = 0; part < problem->part_count; part++) {
        if (!problem->part_is_closed[part])
            continue;
        for (int cell = 0; cell < space->cell_count; cell++)
            for (int i = space->local_start[SPACE_P];
                 problem->cell_part[cell] == part && i < space->local_start[SPACE_PHI]; i++)
                discrete->gauge[spaces_cell_index(space, cell)[i]] = discrete->gauge_count;
        discrete->gauge_count++;
    }
    discrete->free_pressure = discrete->gauge_count == problem->part_count;
    for (int i = space->start[SPACE_PHI];
         discrete->free_potential && i < space->start[SPACE_PHI + 1]; i++)
        discrete->gauge[i] = discrete->gauge_count;
    discrete->gauge_count += discrete->free_potential;
}

status walls_constrain(discretisation *discrete, constraint_list *list, failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    wall_survey survey;
    TRY(flat_walls_create(&survey.planes, list->memory, &discrete->space, discrete->start,
                          grid->resolution, why));
    ALLOCATE(list->memory, survey.driver, discrete->space.node_count, why);
    discrete->free_potential = true;
    FOR_WALL_FACES (where, wall, discrete->problem)
        TRY(constrain_face(discrete, list, &survey, where, why));
    set_gauges(discrete);
    TRY(list_driven_nodes(discrete, &survey, why));
    return tie_sealed_corners(discrete, list, why);
}

status walls_lift(const discretisation *discrete, const time_level *now, double *lift, failure *why)
{
    for (int i = 0; i < discrete->driven_count; i++) {
        const driven_node *driven = &discrete->driven[i];
        TRY(field_evaluate(discrete->problem->conditions[driven->condition].velocity, 1,
                           &now->position[driven->node], &discrete->start[driven->node],
                           data_time(discrete, now), lift + 3 * driven->node, why));
    }
    return MHDREF_OK;
}
