#include "scheme/system.h"

#include "scheme/stopwatch.h"

/* Of the residual, relative to the terms that it is made of: a hundred roundings. */
#define ROUND_OFF_TOLERANCE 1e-14

status system_create(simulation *run, const simulation_options *options, failure *why)
{
    const spaces *space = &run->space;
    ALLOCATE(&run->memory, run->system, 1, why);
    step_system *system = run->system;
    system->terms = form_of_step(run, &run->scheme.later);
    system->size = run->walls->unknown_start[SPACE_COUNT];
    system->tolerance = options->tolerance > 0 ? options->tolerance : ROUND_OFF_TOLERANCE;
    system->memory_limit =
        options->memory_limit > 0 && !options->plan_in_full ? options->memory_limit : INFINITY;
    ALLOCATE(&run->memory, system->place, system->size, why);
    ALLOCATE(&run->memory, system->centre, space->cell_count, why);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int v = 0; v < 4; v++) {
            lattice_node vertex = {{0}};
            vertex.count[v] = space->order + 1;
            vec3 corner = run->start[spaces_cell_node(space, cell, lattice_index(vertex))];
            system->centre[cell] = vec3_add_scaled(system->centre[cell], 0.25, corner);
        }
    system->history.size = space->size;
    ALLOCATE(&run->memory, system->history.difference, DIFFERENCES * (size_t)space->size, why);
    ALLOCATE(&run->memory, system->factored_nodes, space->node_count, why);
    return MHDREF_OK;
}

static double multiply_all(void *context, const double *y, double *product)
{
    simulation *run = context;
    system_multiply(run, IN_ALL, y, IN_ALL, product);
    return walls_reaction_power(run, run->system->work[1]);
}

static void scale_unknowns(simulation *run)
{
    step_system *system = run->system;
    const sparse_matrix *map = &run->walls->restriction;
    form_pivot_sizes(run, &system->terms, system->pivot_sizes);
    for (int row = 0; row < map->rows; row++)
        for (size_t e = map->start[row]; e < map->start[row + 1]; e++)
            system->scale[map->column[e]] += pow(map->value[e], 2) * system->pivot_sizes[row];
    for (int i = 0; i < system->size; i++)
        system->scale[i] = 1 / sqrt(system->scale[i]);
}

status system_prepare(simulation *run, failure *why)
{
    step_system *system = run->system;
    double **vectors[] = {&system->scale,       &system->pivot_sizes, &system->load,
                          &system->work[0],     &system->work[1],     &system->residual,
                          &system->size_of_row, &system->allowed,     &system->correction,
                          &system->induced};
    for (int i = 0; i < LENGTH(vectors); i++)
        ALLOCATE(&run->memory, *vectors[i], run->space.size, why);
    ALLOCATE(&run->memory, system->spread, run->points->cells.rule.count, why);
    system->krylov = (fgmres){.size = system->size,
                              .multiply = multiply_all,
                              .precondition = preconditioner_apply,
                              .context = run};
    TRY(fgmres_prepare(&system->krylov, &run->memory, why));
    scale_unknowns(run);
    return MHDREF_OK;
}

/* x −= (m·x / m·1) 1 with the measures m of the basis, or the transpose of that. */
static void remove_mean(const simulation *run, int which, bool transposed, double *x)
{
    if (!(which == SPACE_P ? run->free_pressure : run->free_potential))
        return;
    const double *measure = run->points->measure;
    int first = run->space.start[which], end = run->space.start[which + 1];
    double sum = 0, volume = 0;
    for (int i = first; i < end; i++) {
        sum += transposed ? x[i] : measure[i] * x[i];
        volume += measure[i];
    }
    for (int i = first; i < end; i++)
        x[i] -= sum / volume * (transposed ? measure[i] : 1);
}

void system_remove_means(const simulation *run, double *x)
{
    remove_mean(run, SPACE_P, false, x);
    remove_mean(run, SPACE_PHI, false, x);
}

void system_prolong(const simulation *run, const double *y, double *x)
{
    double *unscaled = run->walls->unknowns;
    for (int i = 0; i < run->system->size; i++)
        unscaled[i] = run->system->scale[i] * y[i];
    sparse_multiply(&run->walls->prolongation, unscaled, x);
    system_remove_means(run, x);
}

void system_restrict(const simulation *run, double *rows, double *r)
{
    remove_mean(run, SPACE_P, true, rows);
    remove_mean(run, SPACE_PHI, true, rows);
    sparse_multiply_transposed(&run->walls->prolongation, rows, r);
    for (int i = 0; i < run->system->size; i++)
        r[i] *= run->system->scale[i];
}

void system_multiply(simulation *run, int from, const double *y, int to, double *product)
{
    step_system *system = run->system;
    int outer = stopwatch_switch(&run->cost, PHASE_OPERATOR);
    system_prolong(run, y, system->work[0]);
    form_apply(run, &system->terms, from, system->work[0], to, system->work[1]);
    system_restrict(run, system->work[1], product);
    run->cost.flops[PHASE_OPERATOR] += form_flops(run, from, to);
    stopwatch_switch(&run->cost, outer);
}
