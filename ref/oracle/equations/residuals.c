#include "oracle/equations/residuals.h"

#include <cblas.h>
#include <string.h>

status residuals_create(residual_maker *maker, pool *memory, discretisation *discrete, failure *why)
{
    maker->discrete = discrete;
    ALLOCATE(memory, maker->measures, discrete->space.size, why);
    ALLOCATE(memory, maker->unknown_rows, discrete->space.size, why);
    return form_create(&maker->weak, memory, discrete, why);
}

status residuals_visit(residual_maker *maker, const time_level *level, failure *why)
{
    const discretisation *discrete = maker->discrete;
    maker->level = level;
    memset(maker->measures, 0, (size_t)discrete->space.size * sizeof(double));
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        TRY(element_visit(&maker->weak.on, discrete->site[cell], level, why));
        element_add_measures(&maker->weak.on, maker->measures);
    }
    return MHDREF_OK;
}

static void remove_free_mean(const residual_maker *maker, int gauge, double *rows)
{
    const discretisation *discrete = maker->discrete;
    double sum = 0, volume = 0;
    for (int i = 0; i < discrete->space.size; i++)
        if (discrete->gauge[i] == gauge) {
            sum += rows[i];
            volume += maker->measures[i];
        }
    for (int i = 0; i < discrete->space.size; i++)
        if (discrete->gauge[i] == gauge)
            rows[i] -= sum / volume * maker->measures[i];
}

status residual_of(residual_maker *maker, const form_term *term, double *rows, failure *why)
{
    const discretisation *discrete = maker->discrete;
    maker->weak.term[0] = term ? term : discrete->term[0];
    maker->weak.term_count = term ? 1 : discrete->term_count;
    TRY(form_residual(&maker->weak, maker->level, rows, why));
    for (int gauge = 0; gauge < discrete->gauge_count; gauge++)
        remove_free_mean(maker, gauge, rows);
    sparse_multiply_transposed(&discrete->unknowns.prolongation, rows, maker->unknown_rows);
    sparse_multiply(&discrete->unknowns.restriction, maker->unknown_rows, rows);
    return MHDREF_OK;
}

double residual_norm(const spaces *space, int kind, const double *rows)
{
    return cblas_dnrm2(spaces_size(space, kind), rows + space->start[kind], 1);
}
