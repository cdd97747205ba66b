/* Judges a defect among the coefficients, and names the wall or region that holds it. */
#include "fem/spaces.h"
#include "oracle/equations/checker.h"

#include <cblas.h>
#include <string.h>

/* A coefficient counts for the place of a failure from this share of the largest defect on. */
#define VISIBLE_DEFECT 1e-3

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

status judge_defect(checker *job, equation_kind kind, double value, double allowed, double size,
                    double least, failure *why)
{
    step_check *result = job->result;
    failed_equation failed = {.kind = kind};
    double *defect = job->defect, worst = fabs(defect[cblas_idamax(result->size, defect, 1)]);
    if (!check_enter(&failed.residual, job->run.now->step, value / size, allowed / size)) {
        SCRATCH pool memory = {0};
        bool *inside;
        ALLOCATE(&memory, inside, result->size, why);
        least = fmin(worst, fmax(least, VISIBLE_DEFECT * worst));
        for (int i = 0; i < result->size; i++) {
            defect[i] = fabs(defect[i]) >= least ? fabs(defect[i]) / worst : 0;
            if (defect[i] != 0)
                box_add(&failed.where, result->place[i], defect[i]);
        }
        failed.wall = least_holder(&job->run.discrete, true, defect, inside);
        failed.region = least_holder(&job->run.discrete, false, defect, inside);
        if (!result->failure_count)
            cblas_dcopy(result->size, defect, 1, result->defect, 1);
        result->failed[result->failure_count++] = failed;
    }
    memset(defect, 0, (size_t)result->size * sizeof *defect);
    return MHDREF_OK;
}
