/* Judges the residuals of the weak equations, and what the samples' errors can make of them. */
#include "oracle/equations/checker.h"

#include <cblas.h>
#include <string.h>

status residual_of(checker *job, const time_level *level, const form_term *term, double *rows,
                   failure *why)
{
    const discretisation *discrete = &job->run.discrete;
    job->weak.term[0] = term ? term : discrete->term[0];
    job->weak.term_count = term ? 1 : discrete->term_count;
    TRY(form_residual(&job->weak, level, rows, why));
    for (int gauge = 0; gauge < discrete->gauge_count; gauge++) {
        double sum = 0, volume = 0;
        for (int i = 0; i < discrete->space.size; i++)
            if (discrete->gauge[i] == gauge) {
                sum += rows[i];
                volume += job->measures[i];
            }
        for (int i = 0; i < discrete->space.size; i++)
            rows[i] -= discrete->gauge[i] == gauge ? sum / volume * job->measures[i] : 0;
    }
    sparse_multiply_transposed(&discrete->unknowns.prolongation, rows, job->unknown_rows);
    sparse_multiply(&discrete->unknowns.restriction, job->unknown_rows, rows);
    return MHDREF_OK;
}

static double norm_of(const checker *job, int kind, const double *rows)
{
    const spaces *space = &job->run.discrete.space;
    return cblas_dnrm2(spaces_size(space, kind), rows + space->start[kind], 1);
}

/* What each equation changes by when each coefficient is off by its field's `amount`, with
 * scattered signs so that nothing cancels, and each node by that of x. */
static status disturb(checker *job, const double amount[QUANTITY_COUNT], double change[SPACE_COUNT],
                      failure *why)
{
    const spaces *space = &job->run.discrete.space;
    const time_level *now = job->run.now;
    time_level *other = &job->spare;
    double moves = problem_mesh_moves(job->run.problem), height;
    uint64_t bits = 1;
    for (int cell = 0; cell < space->cell_count; cell++) {
        double area = flux_area(job, cell, &height);
        for (int q = QUANTITY_U; q < QUANTITY_RHO; q++)
            for (int kind = FIELDS[q].space, i = space->local_start[kind];
                 i < space->local_start[kind + 1]; i++) {
                int index = spaces_cell_index(space, cell)[i];
                bits = bits * 6364136223846793005U + 1442695040888963407U;
                double shift = amount[q] * (kind == SPACE_J ? area : 1);
                other->solution[index] = now->solution[index] + (bits >> 63 ? shift : -shift);
                if (kind == SPACE_U)
                    ((double *)other->position)[index] =
                        ((const double *)now->position)[index] +
                        (bits >> 62 & 1 ? moves : -moves) * amount[QUANTITY_X];
            }
    }
    TRY(residual_of(job, other, NULL, job->work, why));
    cblas_daxpy(space->size, -1, job->residual, 1, job->work, 1);
    for (int kind = 0; kind < SPACE_COUNT; kind++)
        change[kind] = norm_of(job, kind, job->work);
    return MHDREF_OK;
}

/* The sum of each equation's terms. A constant in p or φ cancels against the walls' data, so those
 * pairs count as one. A constraint has one term, whose size is that for a rough field. */
static status size_terms(checker *job, double size[SPACE_COUNT], failure *why)
{
    static const char *const PAIRED[] = {"pressure", "traction", "potential", "electrode"};
    const discretisation *discrete = &job->run.discrete;
    const double *top = job->asked->gaps->size;
    double rough[QUANTITY_COUNT] = {[QUANTITY_U] = top[QUANTITY_U], [QUANTITY_J] = top[QUANTITY_J]};
    TRY(disturb(job, rough, size, why));
    size[SPACE_U] = size[SPACE_J] = DBL_MIN;
    double *pairs = job->spare.solution;
    cblas_dcopy(discrete->space.size, job->residual, 1, pairs, 1);
    for (int t = 0; t < discrete->term_count; t++) {
        bool paired = false;
        for (int p = 0; p < LENGTH(PAIRED); p++)
            paired |= !strcmp(discrete->term[t]->name, PAIRED[p]);
        if (paired)
            continue;
        TRY(residual_of(job, job->run.now, discrete->term[t], job->work, why));
        for (int kind = 0; kind < SPACE_P; kind++)
            size[kind] += norm_of(job, kind, job->work);
        cblas_daxpy(discrete->space.size, -1, job->work, 1, pairs, 1);
    }
    for (int kind = 0; kind < SPACE_P; kind++)
        size[kind] += norm_of(job, kind, pairs);
    return MHDREF_OK;
}

status check_weak_equations(checker *job, failure *why)
{
    const spaces *space = &job->run.discrete.space;
    step_check *result = job->result;
    double size[SPACE_COUNT], noise[SPACE_COUNT];
    memset(job->measures, 0, (size_t)space->size * sizeof(double));
    for (int cell = 0; cell < space->cell_count; cell++) {
        TRY(element_visit(&job->weak.on, job->run.discrete.site[cell], job->run.now, why));
        element_add_measures(&job->weak.on, job->measures);
    }
    TRY(residual_of(job, job->run.now, NULL, job->residual, why));
    TRY(disturb(job, job->error, noise, why));
    TRY(size_terms(job, size, why));
    for (int kind = 0; kind < SPACE_COUNT; kind++) {
        int count = spaces_size(space, kind), first = space->start[kind];
        int failures = result->failure_count;
        double allowed = job->asked->tolerance * size[kind] + noise[kind];
        cblas_dcopy(count, job->residual + first, 1, job->defect + first, 1);
        TRY(judge_defect(job, CHECK_MOMENTUM + kind, norm_of(job, kind, job->residual), allowed,
                         fmax(size[kind], DBL_MIN), allowed / sqrt(count), why));
        if (result->failure_count > failures && kind < SPACE_P)
            TRY(fit_terms(job, kind, allowed, &result->failed[failures], why));
    }
    return MHDREF_OK;
}
