#include "run/regions.h"

#include "scheme/element.h"

const char *const REGION_NAMES[] = {"volume", "x", "y", "z", "ux", "uy", "uz", "area"};

static bool holds(const mesh *grid, int region, int cell)
{
    return !grid->region_count || mesh_group_holds(&grid->region[region], cell);
}

static bool is_surface(const mhd_problem *problem, int region, site where)
{
    const int *cell = problem->grid.face[where.face].cell;
    return cell[1] < 0 ? problem_face_flow(problem, where.face) == FLOW_TRACTION
                       : !holds(&problem->grid, region, cell[cell[0] == where.cell]);
}

static void add_cell(mesh_element *on, const time_level *now, int region, int cell,
                     region_measures *sum)
{
    const mhd_problem *problem = on->discrete->problem;
    element_place(on, (site){cell, WHOLE_CELL, -1}, now);
    element_evaluate(on, IN_U, now->solution, on->scratch[0]);
    for (int q = 0; q < on->point_count; q++) {
        double volume = on->point[q].measure;
        sum->volume += volume;
        sum->centre = vec3_add_scaled(sum->centre, volume, on->position[q]);
        sum->velocity = vec3_add_scaled(sum->velocity, volume, on->scratch[0][q].u);
    }
    for (int side = 0; side < 4; side++) {
        site where = {cell, side, problem->grid.cell_face[cell][side]};
        if (!is_surface(problem, region, where))
            continue;
        element_place(on, where, now);
        sum->area += element_measure(on);
    }
}

status regions_measure(const discretisation *discrete, const time_level *now,
                       region_measures *measures, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    const mesh *grid = &problem->grid;
    SCRATCH pool memory = {0};
    mesh_element on;
    TRY(element_create(&on, &memory, discrete, problem->quadrature_degree,
                       problem_face_degree(problem), why));
    for (int region = 0; region < regions_count(grid); region++) {
        region_measures sum = {0};
        int count = grid->region_count ? grid->region[region].count : grid->cell_count;
        for (int m = 0; m < count; m++)
            add_cell(&on, now, region, grid->region_count ? grid->region[region].member[m] : m,
                     &sum);
        sum.centre = vec3_scale(sum.centre, 1 / sum.volume);
        sum.velocity = vec3_scale(sum.velocity, 1 / sum.volume);
        measures[region] = sum;
    }
    return MHDREF_OK;
}
