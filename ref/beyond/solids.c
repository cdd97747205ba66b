/* Solids carry current, but have u = 0 and no pressure. They add no term: with every v fixed, the
 * momentum equation is not tested there. spaces_split_pressure has given them coefficients of p of
 * their own, so the fluid beside them keeps its pressure. */
#include "beyond/models.h"

static status hold_still(discretisation *discrete, constraint_list *list, failure *why)
{
    (void)why;
    const spaces *space = &discrete->space;
    for (int cell = 0; cell < space->cell_count; cell++) {
        if (!problem_is_solid(discrete->problem, cell))
            continue;
        for (int i = 0; i < lattice_size(space->order + 1); i++)
            frame_fix_all(&list->frame[spaces_cell_node(space, cell, i)]);
        for (int i = space->local_start[SPACE_P]; i < space->local_start[SPACE_PHI]; i++)
            list->fixed[spaces_cell_index(space, cell)[i]] = true;
    }
    return MHDREF_OK;
}

const model SOLIDS = {.constrain = hold_still};
