#include "run/walls/reaction.h"

#include <string.h>

static bool bounds_the_fluid(const mhd_problem *problem, site where)
{
    const int *cell = problem->grid.face[where.face].cell;
    int other = cell[cell[0] == where.cell];
    return !problem_is_solid(problem, where.cell) &&
           (other < 0 || problem_is_solid(problem, other));
}

void keep_wall_loads(form *weak, bool loads)
{
    int kept = 0;
    for (int t = 0; t < weak->term_count; t++)
        if (weak->term[t]->is_wall_load == loads)
            weak->term[kept++] = weak->term[t];
    weak->term_count = kept;
}

status wall_rows_create(wall_rows *reaction, pool *memory, const discretisation *discrete,
                        failure *why)
{
    const spaces *space = &discrete->space;
    const mesh *grid = &discrete->problem->grid;
    TRY(form_create(&reaction->weak, memory, discrete, why));
    keep_wall_loads(&reaction->weak, false);
    SCRATCH pool scratch = {0};
    bool *on_boundary;
    ALLOCATE(memory, reaction->rows, space->size, why);
    ALLOCATE(memory, reaction->near_wall, space->cell_count, why);
    ALLOCATE(&scratch, on_boundary, space->node_count, why);
    for (int s = 0; s < 4 * space->cell_count; s++) {
        site where = {s / 4, s % 4, grid->cell_face[s / 4][s % 4]};
        reaction->near_wall[where.cell] |= wall_at(discrete->problem, where) != NULL;
        if (!bounds_the_fluid(discrete->problem, where))
            continue;
        GROW(memory, reaction->side, reaction->side_count + 1, why);
        reaction->side[reaction->side_count++] = where;
        for (int i = 0; i < space->side_size; i++)
            on_boundary[side_node(space, where, i)] = true;
    }
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = 0; i < lattice_size(space->order + 1); i++)
            reaction->near_wall[cell] |= on_boundary[spaces_cell_node(space, cell, i)];
    return MHDREF_OK;
}

static status add_cells(wall_rows *reaction, const time_level *now, bool solid, failure *why)
{
    const discretisation *discrete = reaction->weak.on.discrete;
    for (const site *at = discrete->site; at < discrete->site + discrete->site_count; at++)
        if (reaction->near_wall[at->cell] && problem_is_solid(discrete->problem, at->cell) == solid)
            TRY(form_add_residual(&reaction->weak, *at, now, reaction->rows, why));
    return MHDREF_OK;
}

status wall_rows_find(wall_rows *reaction, const simulation *run, failure *why)
{
    const spaces *space = &run->discrete.space;
    if (run->engine_state && run->engine->wall_rows &&
        run->engine->wall_rows(run->engine_state, run->now, reaction->rows))
        return MHDREF_OK;
    memset(reaction->rows, 0, (size_t)space->size * sizeof(double));
    TRY(add_cells(reaction, run->now, true, why));
    /* The forces on a solid's own volume are not the fluid's. */
    memset(reaction->rows, 0, (size_t)space->start[SPACE_J] * sizeof(double));
    return add_cells(reaction, run->now, false, why);
}
