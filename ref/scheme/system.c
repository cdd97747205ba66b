#include "scheme/system.h"

#include <string.h>

/* A side whose terms all stand on the right adds nothing to the matrix. */
static bool adds_to_matrix(const discretisation *discrete, site where)
{
    for (int t = 0; t < discrete->term_count; t++)
        if (discrete->term[t]->left && term_stands_on(discrete->term[t], discrete->problem, where))
            return true;
    return false;
}

static void find_unknowns(step_system *system)
{
    const mesh_element *on = &system->weak.on;
    int size = system->kinds == IN_U ? on->first[SPACE_J] : on->size;
    constraints_on_element(&on->discrete->unknowns, size, on->index, &system->local);
}

static status connect_unknowns(step_system *system, const discretisation *discrete, failure *why)
{
    element_graph *graph = &system->linear.graph;
    graph->count = discrete->site_count;
    ALLOCATE(&system->memory, graph->start, graph->count + 1, why);
    ALLOCATE(&system->memory, graph->centre, graph->count, why);
    for (int s = 0; s < graph->count; s++) {
        element_select(&system->weak.on, discrete->site[s]);
        find_unknowns(system);
        size_t count = adds_to_matrix(discrete, discrete->site[s]) ? system->local.count : 0;
        graph->start[s + 1] = graph->start[s] + count;
        GROW(&system->memory, graph->unknown, graph->start[s + 1], why);
        memcpy(graph->unknown + graph->start[s], system->local.unknown, count * sizeof(int));
        graph->centre[s] =
            spaces_cell_centre(&discrete->space, discrete->site[s].cell, discrete->start);
    }
    return MHDREF_OK;
}

/* A free constant of p or φ is fixed by a zero mean, which its test functions have too. */
static status list_means(step_system *system, const discretisation *discrete, failure *why)
{
    const sparse_matrix *map = &discrete->unknowns.restriction;
    linear_system *linear = &system->linear;
    linear->mean_count = discrete->gauge_count;
    ALLOCATE(&system->memory, linear->mean, linear->mean_count, why);
    for (int i = 0; i < discrete->space.size; i++)
        if (discrete->gauge[i] >= 0 && map->start[i] < map->start[i + 1]) {
            zero_mean *mean = &linear->mean[discrete->gauge[i]];
            GROW(&system->memory, mean->unknown, mean->count + 1, why);
            GROW(&system->memory, mean->weight, mean->count + 1, why);
            mean->unknown[mean->count++] = map->column[map->start[i]];
        }
    return MHDREF_OK;
}

/* Solids may split the fluid into parts, which only the current joins. */
static status label_parts(step_system *system, const discretisation *discrete, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    linear_system *linear = &system->linear;
    linear->part_count = problem->part_count;
    if (problem->part_count == 1)
        return MHDREF_OK;
    ALLOCATE(&system->memory, linear->part, linear->graph.size, why);
    for (int cell = 0; cell < discrete->space.cell_count; cell++)
        for (size_t e = linear->graph.start[cell];
             e < linear->graph.start[cell + 1] && !problem_is_solid(problem, cell); e++)
            linear->part[linear->graph.unknown[e]] = problem->cell_part[cell];
    return MHDREF_OK;
}

status system_create(step_system *system, const discretisation *discrete, int kinds, failure *why)
{
    const constraints *unknowns = &discrete->unknowns;
    system->kinds = kinds;
    system->linear.kind_count = kinds == IN_U ? 1 : KIND_COUNT;
    system->linear.kind_start = unknowns->start;
    system->linear.graph.size = unknowns->start[system->linear.kind_count];
    TRY(form_create(&system->weak, &system->memory, discrete, why));
    double **vectors[] = {&system->right, &system->y, &system->lift, &system->measures};
    for (int i = 0; i < LENGTH(vectors); i++)
        ALLOCATE(&system->memory, *vectors[i], discrete->space.size, why);
    ALLOCATE(&system->memory, system->block, MAX_ELEMENT_SIZE * MAX_ELEMENT_SIZE, why);
    TRY(connect_unknowns(system, discrete, why));
    TRY(label_parts(system, discrete, why));
    return kinds == IN_U ? MHDREF_OK : list_means(system, discrete, why);
}

/* Pᵀ A P and Pᵀ (b − A lift) of one element. */
static void add_element(step_system *system, int index)
{
    const mesh_element *on = &system->weak.on;
    const double *matrix = system->weak.matrix;
    find_unknowns(system);
    int count = system->local.count;
    const sparse_entry *first = system->local.entry, *end = first + system->local.entry_count;
    memset(system->block, 0, (size_t)(count * count) * sizeof(double));
    for (const sparse_entry *test = first; test < end; test++) {
        double right = system->weak.load[test->row];
        for (int j = 0; j < on->size; j++)
            if (on->index[j] >= 0)
                right -= matrix[j * on->size + test->row] * system->lift[on->index[j]];
        system->right[system->local.unknown[test->column]] += test->value * right;
        for (const sparse_entry *trial = first; trial < end; trial++)
            system->block[test->column * count + trial->column] +=
                test->value * matrix[trial->row * on->size + test->row] * trial->value;
    }
    sparse_add_element(&system->linear.matrix, &system->linear.graph, index, system->block);
}

status system_assemble(step_system *system, const time_level *now, failure *why)
{
    sparse_matrix *matrix = &system->linear.matrix;
    if (matrix->value)
        memset(matrix->value, 0, matrix->start[matrix->rows] * sizeof(double));
    else
        TRY(sparse_from_graph(matrix, &system->memory, &system->linear.graph, why));
    memset(system->right, 0, (size_t)system->weak.on.discrete->unknowns.size * sizeof(double));
    return system_add(system, now, why);
}

status system_add(step_system *system, const time_level *now, failure *why)
{
    form *weak = &system->weak;
    const discretisation *discrete = weak->on.discrete;
    const constraints *unknowns = &discrete->unknowns;
    memset(system->measures, 0, (size_t)discrete->space.size * sizeof(double));
    TRY(discretisation_lift(discrete, now, system->lift, why));
    for (int s = 0; s < discrete->site_count; s++) {
        TRY(form_visit(weak, discrete->site[s], now, why));
        form_integrate(weak);
        add_element(system, s);
        element_add_measures(&weak->on, system->measures);
    }
    sparse_multiply_transposed(&unknowns->prolongation, system->measures, system->y);
    for (int m = 0; m < system->linear.mean_count; m++)
        for (int i = 0; i < system->linear.mean[m].count; i++)
            system->linear.mean[m].weight[i] = system->y[system->linear.mean[m].unknown[i]];
    sparse_multiply_transposed(&unknowns->restriction, now->solution, system->y);
    return MHDREF_OK;
}

void system_expand(const step_system *system, double *x)
{
    const discretisation *discrete = system->weak.on.discrete;
    sparse_multiply(&discrete->unknowns.prolongation, system->y, x);
    for (int i = 0; i < discrete->space.size; i++)
        x[i] += system->lift[i];
}
