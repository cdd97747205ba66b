/* The parts into which solids split the fluid, and the zones into which regions split those. */
#include "problem/case_reader.h"

enum { UNSEEN = -2 };

static void flood_part(mhd_problem *problem, int first, int *queue)
{
    const mesh *grid = &problem->grid;
    int part = problem->cell_part[first] = problem->part_count++, length = 1;
    queue[0] = first;
    problem->part_is_closed[part] = true;
    for (int i = 0; i < length; i++)
        for (int side = 0; side < 4; side++) {
            int face = grid->cell_face[queue[i]][side];
            const int *cell = grid->face[face].cell;
            int next = cell[cell[0] == queue[i]];
            if (next < 0)
                problem->part_is_closed[part] &= problem_face_flow(problem, face) < FLOW_OPEN;
            else if (problem->cell_part[next] == UNSEEN)
                problem->cell_part[queue[length++] = next] = part;
        }
}

status split_zones(mhd_problem *problem, const mesh_group *groups, int count, failure *why)
{
    SCRATCH pool memory = {0};
    int *zone = problem->cell_zone, *child = NULL, *number, labels = problem->zone_count;
    for (const mesh_group *group = groups; group < groups + count; group++) {
        int first_new = labels; /* the group's cells move from their labels to new ones */
        GROW(&memory, child, first_new, why);
        for (int m = 0; m < group->count; m++) {
            int *label = &zone[group->member[m]];
            if (*label >= 0 && child[*label] < first_new)
                child[*label] = labels++;
            *label = *label < 0 ? -1 : child[*label];
        }
    }
    ALLOCATE(&memory, number, labels, why);
    problem->zone_count = 0;
    for (int cell = 0; cell < problem->grid.cell_count; cell++) {
        if (zone[cell] >= 0 && !number[zone[cell]])
            number[zone[cell]] = ++problem->zone_count;
        zone[cell] = zone[cell] < 0 ? -1 : number[zone[cell]] - 1;
    }
    return MHDREF_OK;
}

status divide_fluid(mhd_problem *problem, failure *why)
{
    SCRATCH pool memory = {0};
    int cells = problem->grid.cell_count, *queue;
    ALLOCATE(&memory, queue, cells, why);
    ALLOCATE(&problem->memory, problem->cell_part, cells, why);
    ALLOCATE(&problem->memory, problem->cell_zone, cells, why);
    ALLOCATE(&problem->memory, problem->part_is_closed, cells, why);
    for (int cell = 0; cell < cells; cell++)
        problem->cell_part[cell] = problem_is_solid(problem, cell) ? -1 : UNSEEN;
    for (int cell = 0; cell < cells; cell++) {
        if (problem->cell_part[cell] == UNSEEN)
            flood_part(problem, cell, queue);
        problem->cell_zone[cell] = problem->cell_part[cell];
    }
    problem->zone_count = problem->part_count;
    return split_zones(problem, problem->grid.region, problem->grid.region_count, why);
}
