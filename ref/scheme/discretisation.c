#include "scheme/discretisation.h"

#include <string.h>

static void add_terms(discretisation *discrete, const form_term *table)
{
    for (const form_term *added = table; added->name; added++) {
        int i = 0;
        while (i < discrete->term_count && strcmp(discrete->term[i]->name, added->name) != 0)
            i++;
        discrete->term[i] = added;
        discrete->term_count += i == discrete->term_count;
    }
}

const form_term *discretisation_term(const discretisation *discrete, const char *name)
{
    for (int t = 0; t < discrete->term_count; t++)
        if (!strcmp(discrete->term[t]->name, name))
            return discrete->term[t];
    return NULL;
}

void *model_state(const discretisation *discrete, const model *owner)
{
    int m = 0;
    while (discrete->model[m] != owner)
        m++;
    return discrete->model_state[m];
}

static status add_site(discretisation *discrete, site where, failure *why)
{
    bool used = where.side == WHOLE_CELL;
    for (int t = 0; t < discrete->term_count && !used; t++)
        used = term_stands_on(discrete->term[t], discrete->problem, where);
    if (!used)
        return MHDREF_OK;
    GROW(&discrete->memory, discrete->site, discrete->site_count + 1, why);
    discrete->site[discrete->site_count++] = where;
    return MHDREF_OK;
}

/* (3.1) to (3.4) */
status discretisation_number(discretisation *discrete, failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    spaces *space = &discrete->space;
    TRY(spaces_create(space, &discrete->memory, grid, discrete->problem->order, why));
    const mhd_problem *problem = discrete->problem;
    TRY(spaces_split_pressure(
        space, problem->pressure_by_region ? problem->cell_zone : problem->cell_part, why));
    ALLOCATE(&discrete->memory, discrete->start, space->node_count, why);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = 0; i < lattice_size(space->order + 1); i++)
            discrete->start[spaces_cell_node(space, cell, i)] = mesh_cell_nodes(grid, cell)[i];
    FOR_MODELS (each, discrete->model, terms)
        add_terms(discrete, (*each)->terms);
    FOR_MODELS (each, discrete->model, state_size)
        REQUIRE_MEMORY(discrete->model_state[each - discrete->model] =
                           pool_allocate(&discrete->memory, 1, (*each)->state_size),
                       why);
    TRY_MODELS(discrete->model, prepare, discrete, why);
    return MHDREF_OK;
}

status discretisation_constrain(discretisation *discrete, failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    for (int cell = 0; cell < grid->cell_count; cell++)
        TRY(add_site(discrete, (site){cell, WHOLE_CELL, -1}, why));
    for (int cell = 0; cell < grid->cell_count; cell++)
        for (int side = 0; side < 4; side++)
            TRY(add_site(discrete, (site){cell, side, grid->cell_face[cell][side]}, why));
    SCRATCH pool memory = {0};
    constraint_list list;
    TRY(constraint_list_create(&list, &memory, &discrete->space, why));
    ALLOCATE(&discrete->memory, discrete->gauge, discrete->space.size, why);
    for (int i = 0; i < discrete->space.size; i++)
        discrete->gauge[i] = -1;
    TRY_MODELS(discrete->model, constrain, discrete, &list, why);
    return constraints_create(&discrete->unknowns, &discrete->memory, &discrete->space, &list, why);
}

status discretisation_lift(const discretisation *discrete, const time_level *now, double *lift,
                           failure *why)
{
    memset(lift, 0, (size_t)discrete->space.size * sizeof *lift);
    TRY_MODELS(discrete->model, lift, discrete, now, lift, why);
    return MHDREF_OK;
}

double known_pressure(const discretisation *discrete, const time_level *now, int cell,
                      vec3 position)
{
    double sum = 0;
    FOR_MODELS (each, discrete->model, known_pressure)
        sum += (*each)->known_pressure(discrete, now, cell, position);
    return sum;
}
