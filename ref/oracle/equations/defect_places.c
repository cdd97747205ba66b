/* Names the wall or region that holds a defect. */
#include "fem/coefficients.h"
#include "oracle/equations/residuals.h"

#include <string.h>

/* Whether every coefficient with a defect belongs to one of a wall's faces or a region's cells. */
static bool holds_defect(const discretisation *discrete, const mesh_group *group, bool is_wall,
                         const double *defect, bool *inside)
{
    const spaces *space = &discrete->space;
    memset(inside, 0, (size_t)space->size * sizeof *inside);
    for (int i = 0; i < space->local_size; i++) {
        int sides = local_function_at(space, i).sides;
        for (int m = 0; m < group->count; m++) {
            const mesh_face *face =
                is_wall ? &discrete->problem->grid.face[group->member[m]] : NULL;
            if (!face || sides >> face->side[0] & 1)
                inside[spaces_cell_index(space, face ? face->cell[0] : group->member[m])[i]] = true;
        }
    }
    for (int i = 0; i < space->size; i++)
        if (defect[i] != 0 && !inside[i])
            return false;
    return true;
}

static const mesh_group *least_holder(const discretisation *discrete, bool is_wall,
                                      const double *defect, bool *inside)
{
    const mesh *grid = &discrete->problem->grid;
    const mesh_group *group = is_wall ? grid->wall : grid->region, *least = NULL;
    for (int g = 0; g < (is_wall ? grid->wall_count : grid->region_count); g++)
        if ((is_wall || group[g].count < grid->cell_count) &&
            (!least || group[g].count < least->count) &&
            holds_defect(discrete, &group[g], is_wall, defect, inside))
            least = &group[g];
    return least;
}

status locate_defect(const discretisation *discrete, const vec3 *place, const double *defect,
                     failed_check *failed, failure *why)
{
    double worst = 0;
    for (int i = 0; i < discrete->space.size; i++) {
        if (defect[i] == 0)
            continue;
        for (int c = 0; c < 3; c++) {
            failed->low.at[c] =
                worst > 0 ? fmin(failed->low.at[c], place[i].at[c]) : place[i].at[c];
            failed->high.at[c] =
                worst > 0 ? fmax(failed->high.at[c], place[i].at[c]) : place[i].at[c];
        }
        if (defect[i] > worst) {
            worst = defect[i];
            failed->worst = place[i];
        }
    }
    pool memory = {0};
    bool *inside;
    ALLOCATE(&memory, inside, discrete->space.size, why);
    failed->wall = least_holder(discrete, true, defect, inside);
    failed->region = least_holder(discrete, false, defect, inside);
    pool_release(&memory);
    return MHDREF_OK;
}
