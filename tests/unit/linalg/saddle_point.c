#include "unit/linalg/saddle_point.h"

#include "support/harness.h"
#include "support/random.h"

enum { MOST = 8 + 6 + 2 };

typedef struct {
    int count;
    int unknown[MOST], kind[MOST];
    double outward[MOST]; /* the sign of a flux */
    int wall_flux;        /* the place of the flux through x = 0, or -1 */
} brick;

static void add_unknown(brick *cell, int *numbers, int place, int kind, int *counts, double outward)
{
    if (!numbers[place * SADDLE_KINDS + kind])
        numbers[place * SADDLE_KINDS + kind] = ++counts[kind];
    cell->unknown[cell->count] = numbers[place * SADDLE_KINDS + kind] - 1;
    cell->kind[cell->count] = kind;
    cell->outward[cell->count++] = outward;
}

/* Unknowns are numbered within their kind as they are first met. */
static brick list_brick(saddle_plan plan, const int at[3], int *numbers, int *counts)
{
    int side = plan.n + 1, step[3] = {1, side, side * side},
        corner = at[0] + side * (at[1] + side * at[2]);
    brick cell = {.wall_flux = -1};
    for (int v = 0; v < 8; v++)
        add_unknown(&cell, numbers, corner + v % 2 + v / 2 % 2 * step[1] + v / 4 * step[2],
                    VERTEX_KIND, counts, 0);
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, level = at[axis] + face % 2;
        if (face == 0 && level == 0 && 2 * at[2] < plan.n)
            cell.wall_flux = cell.count;
        else if (plan.closed && level % plan.n == 0)
            continue;
        add_unknown(&cell, numbers, 3 * (corner + face % 2 * step[axis]) + axis, FLUX_KIND, counts,
                    face % 2 ? 1 : -1);
    }
    add_unknown(&cell, numbers, corner, POTENTIAL_KIND, counts, 0);
    if (cell.wall_flux >= 0)
        add_unknown(&cell, numbers, 0, WALL_KIND, counts, 0);
    return cell;
}

/* The weight of flux j in constraint i. */
static double constraint_entry(const brick *cell, int i, int j)
{
    return cell->kind[i] == POTENTIAL_KIND ? cell->outward[j]
                                           : cell->kind[i] == WALL_KIND && j == cell->wall_flux;
}

/* The definite kinds have a dominant diagonal and a skew part of any size, so they are regular. */
static void fill_brick(const brick *cell, double coupling, double resistance, double *block)
{
    for (int i = 0, n = cell->count; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double skew = i == j ? 0 : coupling * random_number();
            double even = i != j                       ? random_number() / MOST
                          : cell->kind[i] == FLUX_KIND ? resistance
                                                       : 1;
            bool definite = cell->kind[i] <= FLUX_KIND;
            block[i * n + j] = definite ? even + skew : constraint_entry(cell, i, j);
            block[j * n + i] = definite ? even - skew : -constraint_entry(cell, i, j);
        }
}

static void assemble(saddle_point *problem, saddle_plan plan, const brick *cells)
{
    failure why;
    linear_system *system = &problem->system;
    double row_unit[SADDLE_KINDS], block[MOST * MOST];
    for (int k = 0; k < SADDLE_KINDS; k++) {
        row_unit[k] = pow(1e12, random_number());
        problem->unit[k] = pow(1e12, random_number());
    }
    if (plan.closed) { /* the two share their constant */
        row_unit[WALL_KIND] = row_unit[POTENTIAL_KIND];
        problem->unit[WALL_KIND] = problem->unit[POTENTIAL_KIND];
    }
    assert_ok(sparse_from_graph(&system->matrix, test_memory(), &system->graph, &why));
    for (int e = 0; e < system->graph.count; e++) {
        const brick *cell = &cells[e];
        fill_brick(cell, plan.coupling, 1 + (e / plan.n / plan.n == plan.n / 2) * plan.contrast,
                   block);
        for (int i = 0; i < cell->count * cell->count; i++)
            block[i] *=
                row_unit[cell->kind[i / cell->count]] / problem->unit[cell->kind[i % cell->count]];
        sparse_add_element(&system->matrix, &system->graph, e, block);
    }
}

static void choose_solution(saddle_point *problem)
{
    const int *start = problem->kind_start;
    int size = start[SADDLE_KINDS], count = size - start[POTENTIAL_KIND];
    problem->exact = random_numbers(size);
    problem->b = test_allocate((size_t)size, sizeof(double));
    problem->x = test_allocate((size_t)size, sizeof(double));
    zero_mean *mean = &problem->mean;
    *mean = (zero_mean){count, test_allocate((size_t)count, sizeof(int)), random_numbers(count)};
    double sum = 0, weights = 0;
    for (int i = 0; i < count; i++) {
        mean->unknown[i] = start[POTENTIAL_KIND] + i;
        weights += mean->weight[i] += 2;
        sum += mean->weight[i] * problem->exact[mean->unknown[i]];
    }
    for (int k = 0; k < SADDLE_KINDS; k++)
        for (int i = start[k]; i < start[k + 1]; i++)
            problem->exact[i] =
                (problem->exact[i] - (k >= POTENTIAL_KIND) * sum / weights) * problem->unit[k];
    sparse_multiply(&problem->system.matrix, problem->exact, problem->b);
}

saddle_point *saddle_point_create(saddle_plan plan)
{
    size_t n = (size_t)plan.n, count = n * n * n;
    saddle_point *problem = test_allocate(1, sizeof *problem);
    brick *cells = test_allocate(count, sizeof *cells);
    int *numbers = test_allocate(3 * (n + 1) * (n + 1) * (n + 1) * SADDLE_KINDS, sizeof(int));
    int counts[SADDLE_KINDS] = {0}, *start = problem->kind_start;
    element_graph graph = {0, (int)count, test_allocate(count + 1, sizeof(size_t)),
                           test_allocate(count * MOST, sizeof(int)),
                           test_allocate(count, sizeof(vec3))};
    for (int e = 0; e < graph.count; e++) {
        int at[3] = {e % plan.n, e / plan.n % plan.n, e / plan.n / plan.n};
        cells[e] = list_brick(plan, at, numbers, counts);
        graph.centre[e] = (vec3){{at[0], at[1], at[2]}};
        graph.start[e + 1] = graph.start[e] + (size_t)cells[e].count;
    }
    for (int k = 0; k < SADDLE_KINDS; k++)
        graph.size = start[k + 1] = start[k] + counts[k];
    for (int e = 0; e < graph.count; e++)
        for (int i = 0; i < cells[e].count; i++)
            graph.unknown[graph.start[e] + i] = start[cells[e].kind[i]] + cells[e].unknown[i];
    problem->system = (linear_system){.graph = graph,
                                      .kind_count = SADDLE_KINDS,
                                      .kind_start = start,
                                      .mean_count = plan.zero_mean,
                                      .mean = &problem->mean};
    assemble(problem, plan, cells);
    choose_solution(problem);
    return problem;
}

static void release(void *solver)
{
    linear_solver_release(solver);
}

linear_solver *saddle_point_solver(const saddle_point *problem, method_kind method)
{
    failure why;
    linear_solver *solver;
    assert_ok(linear_solver_create(&solver, &problem->system, method, true, INFINITY, &why));
    at_test_end(release, solver);
    return solver;
}

double saddle_point_error(const saddle_point *problem)
{
    double worst = 0;
    for (int k = 0; k < SADDLE_KINDS; k++)
        for (int i = problem->kind_start[k]; i < problem->kind_start[k + 1]; i++)
            worst = worst_of(worst, fabs(problem->x[i] - problem->exact[i]) / problem->unit[k]);
    return worst;
}
