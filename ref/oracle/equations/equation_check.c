/* Judges the residuals of the weak equations, and what the samples' errors can make of them. */
#include "oracle/equations/step_checker.h"

#include <stdint.h>
#include <string.h>

/* What the residual changes by when each coefficient is off by its field's `amount`, with scattered
 * signs so that nothing cancels, and each node by that of x. */
static status disturb(step_checker *job, const double amount[QUANTITY_COUNT], double *change,
                      failure *why)
{
    static const int QUANTITY[SPACE_COUNT] = {QUANTITY_U, QUANTITY_J, QUANTITY_P, QUANTITY_PHI};
    const spaces *space = &job->run.discrete.space;
    const time_level *now = job->run.now;
    time_level *other = &job->spare;
    double moves = problem_mesh_moves(job->run.problem), height;
    uint64_t bits = 1;
    for (int cell = 0; cell < space->cell_count; cell++) {
        double area = checker_flux_area(job, cell, &height);
        for (int kind = 0; kind < SPACE_COUNT; kind++)
            for (int i = space->local_start[kind]; i < space->local_start[kind + 1]; i++) {
                int index = spaces_cell_index(space, cell)[i];
                bits = bits * 6364136223846793005U + 1442695040888963407U;
                double shift = amount[QUANTITY[kind]] * (kind == SPACE_J ? area : 1);
                other->solution[index] = now->solution[index] + (bits >> 63 ? shift : -shift);
                if (kind == SPACE_U)
                    ((double *)other->position)[index] =
                        ((const double *)now->position)[index] +
                        (bits >> 62 & 1 ? moves : -moves) * amount[QUANTITY_X];
            }
    }
    job->maker.level = other;
    status result = residual_of(&job->maker, NULL, change, why);
    job->maker.level = now;
    for (int i = 0; i < space->size; i++)
        change[i] -= job->residual[i];
    return result;
}

/* The sum of each equation's terms. A constant in p or φ cancels against the walls' data, so those
 * pairs count as one. A constraint has one term, whose size is that for a rough field. */
static status size_terms(step_checker *job, double size[SPACE_COUNT], failure *why)
{
    static const char *const PAIRS[][2] = {{"pressure", "traction"}, {"potential", "electrode"}};
    const discretisation *discrete = &job->run.discrete;
    const spaces *space = &discrete->space;
    const double *top = job->rows.gaps->size;
    TRY(disturb(
        job,
        (double[QUANTITY_COUNT]){[QUANTITY_U] = top[QUANTITY_U], [QUANTITY_J] = top[QUANTITY_J]},
        job->work, why));
    for (int kind = 0; kind < SPACE_COUNT; kind++)
        size[kind] = kind < SPACE_P ? DBL_MIN : residual_norm(space, kind, job->work);
    memcpy(job->defect, job->residual, (size_t)space->size * sizeof(double));
    for (int t = 0; t < discrete->term_count; t++) {
        bool paired = false;
        for (int p = 0; p < 4; p++)
            paired |= !strcmp(discrete->term[t]->name, PAIRS[p / 2][p % 2]);
        if (paired)
            continue;
        TRY(residual_of(&job->maker, discrete->term[t], job->work, why));
        for (int kind = 0; kind < SPACE_P; kind++)
            size[kind] += residual_norm(space, kind, job->work);
        for (int i = 0; i < space->size; i++)
            job->defect[i] -= job->work[i];
    }
    for (int kind = 0; kind < SPACE_P; kind++)
        size[kind] += residual_norm(space, kind, job->defect);
    return MHDREF_OK;
}

status check_equations(step_checker *job, failure *why)
{
    const spaces *space = &job->run.discrete.space;
    double size[SPACE_COUNT];
    TRY(residuals_visit(&job->maker, job->run.now, why));
    TRY(residual_of(&job->maker, NULL, job->residual, why));
    TRY(disturb(job, job->error, job->noise, why));
    TRY(size_terms(job, size, why));
    for (int kind = 0; kind < SPACE_COUNT; kind++) {
        int count = spaces_size(space, kind), first = space->start[kind];
        double left = residual_norm(space, kind, job->residual);
        double allowed = job->tolerance * size[kind] + residual_norm(space, kind, job->noise);
        memset(job->defect, 0, (size_t)space->size * sizeof(double));
        if (!(left > allowed))
            continue;
        memcpy(job->defect + first, job->residual + first, (size_t)count * sizeof(double));
        failed_check failed = {.check = CHECK_MOMENTUM + kind,
                               .residual = left / size[kind],
                               .allowed = allowed / size[kind]};
        TRY(checker_add_failure(job, failed, allowed / sqrt(count), why));
        if (kind < SPACE_P)
            TRY(fit_terms(&job->maker, kind, job->residual, allowed,
                          &job->result->failed[job->result->failure_count - 1], why));
    }
    memset(job->defect, 0, (size_t)space->size * sizeof(double));
    return MHDREF_OK;
}
