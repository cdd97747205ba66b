/* The linear solver finds the known solution of random saddle point systems in any units, and
 * tells a singular one from a hard one. */
#include "linalg/dissection.h"
#include "linalg/lu/front.h"
#include "support/allocation.h"
#include "support/harness.h"
#include "support/random.h"
#include "unit/linalg/saddle_point.h"

#define SADDLE(...) saddle_point_create((saddle_plan){__VA_ARGS__})
#define METHOD(i) ((method_kind)(METHOD_DENSE + (i) % 3))

/* Returns the number of iterations. */
static int solve(saddle_point *problem, linear_solver *solver, double reduction)
{
    failure why;
    int before = linear_solver_report(solver)->iterations;
    assert_ok(linear_solver_solve(solver, problem->b, problem->x, reduction, &why));
    return linear_solver_report(solver)->iterations - before;
}

static void forget_solution(saddle_point *problem)
{
    memset(problem->x, 0, (size_t)problem->system.graph.size * sizeof(double));
}

/* A brick's potential has no pivot of its own, and one in each group must wait for the root. With
 * fresh factors a second or third iteration only cleans up. */
TEST_EACH(linear_solver_finds_the_solution_in_any_units, 0, 11)
{
    bool closed = _i / 3 % 2;
    for (int n = 1; n <= 5; n++) {
        saddle_point *problem = SADDLE(n, closed, closed, .coupling = _i < 6 ? 1 : 100);
        ck_assert_int_le(solve(problem, saddle_point_solver(problem, METHOD(_i)), 0), 4);
        claim("the error of a random saddle point system", saddle_point_error(problem),
              _i < 6 ? ROUND_OFF : 100 * ROUND_OFF);
    }
}

/* Its factors are past the size from which they are stored as floats. */
TEST(linear_solver_refines_single_precision_factors_to_round_off)
{
    saddle_point *problem = SADDLE(18, true, true, .coupling = 1);
    linear_solver *solver = saddle_point_solver(problem, METHOD_AUTO);
    int iterations = solve(problem, solver, 0);
    ck_assert(3 <= iterations && iterations <= 6);
    ck_assert_int_eq(linear_solver_report(solver)->factorisations, 1);
    claim("the error of a random saddle point system", saddle_point_error(problem),
          100 * ROUND_OFF);
}

/* Σ weight·x = 0 is one more equation, so its multiplier takes up any multiple of the weights. */
TEST_EACH(linear_solver_gives_a_zero_mean_its_multiplier, 0, 2)
{
    saddle_point *problem = SADDLE(4, true, true, .coupling = 1);
    double multiplier = problem->b[problem->mean.unknown[0]];
    for (int i = 0; i < problem->mean.count; i++)
        problem->b[problem->mean.unknown[i]] += multiplier * problem->mean.weight[i];
    solve(problem, saddle_point_solver(problem, METHOD(_i)), 0);
    assert_close(saddle_point_error(problem), 0, ROUND_OFF);
}

TEST_EACH(linear_solver_reports_a_free_constant_as_singular, 0, 3)
{
    failure why;
    for (int n = _i < 3 ? 1 : 18; n <= (_i < 3 ? 5 : 18); n++) {
        saddle_point *problem = SADDLE(n, .closed = true, .coupling = 1);
        linear_solver *solver = saddle_point_solver(problem, _i < 3 ? METHOD(_i) : METHOD_BLOCK);
        assert_fails(linear_solver_factor(solver, &why), MHDREF_STOPPED, "singular");
        ck_assert(linear_solver_report(solver)->singular);
    }
}

/* The middle layer all but cuts the box in two. A potential of 1 above it and 0 below drives a flux
 * of 1/contrast, and the matrix shrinks that vector by as much. */
TEST_EACH(linear_solver_tells_a_weak_link_from_a_singular_matrix, 0, 5)
{
    failure why;
    saddle_point *problem = SADDLE(5, true, true, .coupling = 1, .contrast = _i < 3 ? 1e8 : 1e14);
    linear_solver *solver = saddle_point_solver(problem, METHOD(_i));
    assert_ok(linear_solver_factor(solver, &why));
    solve(problem, solver, 0);
}

/* Floats cannot tell such a link from none, so the factors are made again, unless doubles do not
 * fit. */
TEST_EACH(linear_solver_turns_to_doubles_if_they_fit, 0, 1)
{
    failure why;
    linear_solver *solver;
    saddle_point *problem = SADDLE(18, true, true, .coupling = 1, .contrast = 1e15);
    double bytes = linear_solver_report(saddle_point_solver(problem, METHOD_BLOCK))->bytes;
    assert_ok(linear_solver_create(&solver, &problem->system, METHOD_BLOCK, true,
                                   _i ? 2 * bytes : bytes, &why));
    assert_ok(linear_solver_factor(solver, &why));
    ck_assert_int_eq(linear_solver_report(solver)->factorisations, 1 + _i);
    linear_solver_release(solver);
}

/* Factors that are computed in floats serve a sound system, and give way where they could hide a
 * weak link or a null vector. */
TEST_EACH(linear_solver_computes_in_floats_only_while_they_prove_good, 0, 2)
{
    failure why;
    saddle_point *problem = SADDLE(18, true, _i < 2, .coupling = 1, .contrast = _i == 1 ? 1e10 : 0);
    linear_solver *solver = saddle_point_solver(problem, METHOD_BLOCK);
    linear_solver_try_floats(solver);
    if (_i == 2) {
        assert_fails(linear_solver_factor(solver, &why), MHDREF_STOPPED, "singular");
        return;
    }
    solve(problem, solver, 0);
    ck_assert_int_eq(linear_solver_report(solver)->factorisations, 1 + _i);
    if (_i == 0)
        assert_close(saddle_point_error(problem), 0, 100 * ROUND_OFF);
}

/* With no flux and no field, the potentials alone balance the load, as a pressure does in a fluid
 * at rest. The guess is far off, and with _i ≥ 3 the load is zero too. */
TEST_EACH(linear_solver_converges_to_fields_that_are_zero, 0, 5)
{
    saddle_point *problem = SADDLE(4, true, true, .coupling = 1);
    size_t size = (size_t)problem->system.graph.size;
    memcpy(problem->x, problem->exact, size * sizeof(double));
    memset(problem->exact, 0,
           (_i < 3 ? (size_t)problem->kind_start[POTENTIAL_KIND] : size) * sizeof(double));
    sparse_multiply(&problem->system.matrix, problem->exact, problem->b);
    ck_assert_int_le(solve(problem, saddle_point_solver(problem, METHOD(_i)), 0), 6);
    assert_close(saddle_point_error(problem), 0, ROUND_OFF);
}

/* Changes the vertex field's own block by a share of each entry. */
static void drift(saddle_point *problem, double share)
{
    sparse_matrix *a = &problem->system.matrix;
    for (size_t e = 0; e < a->start[problem->kind_start[FLUX_KIND]]; e++)
        a->value[e] *=
            1 + share * random_number() * (a->column[e] < problem->kind_start[FLUX_KIND]);
    sparse_multiply(a, problem->exact, problem->b);
    forget_solution(problem);
}

TEST(linear_solver_keeps_factors_while_they_pay)
{
    saddle_point *problem = SADDLE(6, .coupling = 1);
    linear_solver *solver = saddle_point_solver(problem, METHOD_BLOCK);
    const solver_report *report = linear_solver_report(solver);
    for (int step = 0; step < 60; step++) {
        drift(problem, step < 20 ? 0 : 1e-3);
        solve(problem, solver, 0);
        assert_close(saddle_point_error(problem), 0, ROUND_OFF);
        ck_assert(step >= 20 || report->factorisations == 1);
    }
    ck_assert(1 < report->factorisations && report->factorisations <= 10);

    int before = report->factorisations;
    drift(problem, 30);
    solve(problem, solver, 0);
    ck_assert_int_eq(report->factorisations, before + 1);
}

TEST(linear_solver_stops_at_the_reduction_that_is_asked)
{
    saddle_point *problem = SADDLE(5, .coupling = 1);
    linear_solver *solver = saddle_point_solver(problem, METHOD_BLOCK);
    solve(problem, solver, 0);
    drift(problem, 0.05);
    solve(problem, solver, 1e-5);
    double error = saddle_point_error(problem);
    ck_assert(1e-8 < error && error < 1e-3);
}

TEST_EACH(linear_solver_names_an_overflow, 0, 1)
{
    failure why;
    saddle_point *problem = SADDLE(2, .coupling = 1);
    linear_solver *solver = saddle_point_solver(problem, METHOD_BLOCK);
    *(_i ? problem->b : problem->system.matrix.value) = NAN;
    assert_fails(linear_solver_solve(solver, problem->b, problem->x, 0, &why), MHDREF_STOPPED,
                 "overflow");
    ck_assert(!linear_solver_report(solver)->singular);
}

typedef struct {
    saddle_point *problem;
    method_kind method;
} attempt;

static status create_and_solve(void *context, failure *why)
{
    const attempt *own = context;
    const linear_system *system = &own->problem->system;
    linear_solver *solver;
    pool memory = {0};
    sparse_matrix matrix;
    double places;
    status result = linear_solver_create(&solver, system, own->method, true, INFINITY, why);
    result = result ? result : sparse_count_places(&system->graph, &places, why);
    result = result ? result : sparse_from_graph(&matrix, &memory, &system->graph, why);
    result =
        result ? result : linear_solver_solve(solver, own->problem->b, own->problem->x, 0, why);
    ck_assert(result || places == (double)matrix.start[matrix.rows]);
    linear_solver_release(solver);
    pool_release(&memory);
    return result;
}

TEST_EACH(linear_solver_survives_each_failed_allocation, 0, 2)
{
    attempt own = {SADDLE(3, true, true, .coupling = 1), METHOD(_i)};
    ck_assert_int_gt(fail_each_allocation(create_and_solve, &own), 20);
    assert_close(saddle_point_error(own.problem), 0, ROUND_OFF);
}

/* Every third candidate column is tiny in the candidate rows, so only the others give pivots. Then
 * P A Q = L U, where U holds the Schur complement. */
TEST(front_leaves_unsafe_pivots_and_factors_the_rest)
{
    enum { SIZE = 50, CANDIDATES = 36 };
    int row[SIZE], column[SIZE], swaps[CANDIDATES];
    double *a = random_numbers(SIZE * SIZE), entry[SIZE * SIZE];
    for (int j = 0; j < SIZE; j++) {
        row[j] = column[j] = j;
        for (int i = 0; j < CANDIDATES && j % 3 == 0 && i < CANDIDATES; i++)
            a[i + SIZE * j] *= 1e-12;
    }
    memcpy(entry, a, sizeof entry);
    lu_front front = {SIZE, CANDIDATES, .row = row, .column = column, .entry = entry};
    IN_DOUBLES.eliminate(&front, swaps);
    ck_assert_int_eq(front.pivots, 24);
    for (int j = 0; j < SIZE; j++)
        for (int i = 0; i < SIZE; i++) {
            double product = i <= j || j >= front.pivots ? entry[i + SIZE * j] : 0;
            for (int k = 0; k < front.pivots && k < i && k <= j; k++)
                product += entry[i + SIZE * k] * entry[k + SIZE * j];
            assert_close(product, a[row[i] + SIZE * column[j]], ROUND_OFF);
        }
}

/* With the centres shaken by a brick's width, every plane cuts jaggedly. The least cut is still a
 * flat one: its vertices, its faces and at most the wall's unknown. */
TEST(dissection_smooths_a_jagged_cut)
{
    enum { N = 8 };
    failure why;
    element_graph *graph = &SADDLE(N, .coupling = 1)->system.graph;
    for (int e = 0; e < graph->count; e++)
        graph->centre[e] = vec3_add(graph->centre[e], random_vec3());
    dissection tree;
    assert_ok(dissect(&tree, test_memory(), graph, INFINITY, &why));
    ck_assert_int_le(tree.group[tree.group_count - 1].inner_count, (N + 1) * (N + 1) + N * N + 1);
}

/* Eliminating a column with c entries under its pivot stores c + 1 numbers, in about (c + ½)²
 * operations. */
TEST(dissection_counts_the_entries_and_operations_of_its_factor)
{
    failure why;
    dissection tree;
    const element_graph *graph = &SADDLE(5, .coupling = 1)->system.graph;
    assert_ok(dissect(&tree, test_memory(), graph, INFINITY, &why));
    double entries = 0, flops = 0, pivots = 0;
    for (const dissection_group *group = tree.group; group < tree.group + tree.group_count; group++)
        for (int below = group->border_count; below < group->border_count + group->inner_count;
             below++) {
            entries += below + 1;
            flops += pow(below + 0.5, 2) + 1.0 / 12;
            pivots++;
        }
    ck_assert(pivots == graph->size && entries == tree.entries);
    assert_close(tree.flops / flops, 1, ROUND_OFF);
}
