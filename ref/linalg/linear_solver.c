#include "linalg/linear_solver.h"

#include "base/machine.h"
#include "linalg/residual.h"

#include <cblas.h>
#include <float.h>
#include <stdint.h>
#include <string.h>

enum { MOST_DENSE_UNKNOWNS = 200, MAX_CYCLES = 16 };
/* Those of the solver, and the part of FGMRES's that it usually touches. */
enum { VECTORS = 6 + FGMRES_STEPS };

/* Rounding x alone leaves up to ε/2 of a row's terms, and a row's size is about twice its terms. */
#define TOLERANCE (DBL_EPSILON / 2)
/* A residual that has stopped falling is accepted up to here. */
#define STAGNANT_TOLERANCE 1e-13
/* The most that one cycle of FGMRES is asked to gain. */
#define CYCLE_GAIN 1e-12
/* A field that a correction leaves with less than this share of its size has cancelled. */
#define CANCELLED 1e-9
/* A matrix that shrinks some vector by this much may be singular, and floats cannot tell. */
#define SUSPECT_GROWTH 1e12
/* The arithmetic that a core does in the time in which it reads one byte. It is fixed, and not
 * measured, so that a run repeats to the last bit. */
#define FLOPS_PER_BYTE 3.0

struct linear_solver {
    pool memory;
    const linear_system *system;
    const lu_method *method;
    lu_factors lu;
    scaled_matrix scaled;
    fgmres krylov;
    double *residual, *size, *correction;
    bool keep_factors;
    bool doubles_fit; /* in the memory, if the factors are floats */
    bool due;         /* there are no factors, or they no longer pay */
    int solves;       /* with the present factors */
    double cost;      /* of those solves and of the factors, in iterations */
    solver_report report;
};

static void multiply(void *context, const double *x, double *product)
{
    const linear_solver *solver = context;
    sparse_multiply(&solver->system->matrix, x, product);
    remove_multipliers(solver->system, NULL, product);
}

static void precondition(void *context, double *x)
{
    const linear_solver *solver = context;
    for (int i = 0; i < solver->krylov.size; i++)
        x[i] *= solver->scaled.row_scale[i];
    solver->method->solve(&solver->lu, x);
    for (int i = 0; i < solver->krylov.size; i++)
        x[i] *= solver->scaled.column_scale[i];
    remove_means(solver->system, x);
}

status linear_solver_create(linear_solver **solver, const linear_system *system, method_kind method,
                            bool keep_factors, double limit, failure *why)
{
    pool memory = {0};
    ALLOCATE(&memory, *solver, 1, why);
    linear_solver *made = *solver;
    int size = system->graph.size;
    bool dense = method == METHOD_DENSE || (method == METHOD_AUTO && size <= MOST_DENSE_UNKNOWNS);
    *made = (linear_solver){.memory = memory,
                            .system = system,
                            .method = dense                   ? &LU_DENSE
                                      : method == METHOD_BAND ? &LU_BAND
                                                              : &LU_BLOCK,
                            .krylov = {.size = size,
                                       .multiply = multiply,
                                       .precondition = precondition,
                                       .context = made},
                            .keep_factors = keep_factors,
                            .due = true};
    made->report.method = made->method->name;
    if (size)
        TRY(made->method->plan(&made->lu, &system->graph, limit, why));
    made->report.bytes = made->lu.bytes + (double)size * VECTORS * sizeof(double);
    made->doubles_fit = made->report.bytes + made->lu.solve_bytes <= limit;
    made->report.flops = made->lu.flops;
    return MHDREF_OK;
}

void linear_solver_release(linear_solver *solver)
{
    if (!solver)
        return;
    pool_release(&solver->lu.numbers);
    pool_release(&solver->lu.memory);
    pool_release(&solver->memory);
}

const solver_report *linear_solver_report(const linear_solver *solver)
{
    return &solver->report;
}

void linear_solver_try_floats(linear_solver *solver)
{
    solver->lu.rough = solver->lu.single;
}

static status allocate_vectors(linear_solver *solver, failure *why)
{
    double **vectors[] = {&solver->scaled.row_scale,
                          &solver->scaled.column_scale,
                          &solver->scaled.pin,
                          &solver->residual,
                          &solver->size,
                          &solver->correction};
    for (int i = 0; i < LENGTH(vectors); i++)
        GROW(&solver->memory, *vectors[i], solver->krylov.size, why);
    return solver->krylov.direction ? MHDREF_OK
                                    : fgmres_prepare(&solver->krylov, &solver->memory, why);
}

/* What a factorisation costs, in iterations. */
static double price_of_factors(const linear_solver *solver)
{
    const sparse_matrix *a = &solver->system->matrix;
    double matrix_bytes = (double)a->start[a->rows] * (sizeof *a->value + sizeof *a->column);
    double iteration = FLOPS_PER_BYTE * (solver->lu.solve_bytes + matrix_bytes);
    /* Scaling, copying and the search for a null vector cost about ten. */
    return 10 + solver->lu.flops / (solver->lu.rough ? 2 : 1) / iteration;
}

static status factor(linear_solver *solver, failure *why)
{
    const sparse_matrix *a = &solver->system->matrix;
    lu_factors *lu = &solver->lu;
    for (size_t e = 0; e < a->start[a->rows]; e++)
        if (!isfinite(a->value[e]))
            return FAIL(why, MHDREF_STOPPED, "the numbers of the linear system overflow");
    TRY(allocate_vectors(solver, why));
    equilibrate(&solver->scaled, solver->system);
    pool_release(&lu->numbers);
    TRY(solver->method->factor(lu, &solver->scaled, why));
    solver->report.factorisations++;
    solver->solves = 0;
    solver->cost = price_of_factors(solver);

    if (lu->rough) {
        lu->rough = !lu->zero_pivot &&
                    removes_errors(&solver->krylov, solver->system, solver->scaled.column_scale,
                                   solver->correction, solver->residual);
        return lu->rough ? MHDREF_OK : factor(solver, why);
    }
    double growth = lu->zero_pivot
                        ? INFINITY
                        : find_weakest_mode(solver->method, lu, a->rows, solver->correction);
    if (growth < SUSPECT_GROWTH)
        return MHDREF_OK;
    if (!lu->zero_pivot && lu->single && solver->doubles_fit) {
        lu->single = false;
        return factor(solver, why);
    }
    solver->report.singular =
        lu->zero_pivot || is_null_vector(solver->system, &solver->scaled, growth,
                                         solver->correction, solver->residual, solver->size);
    return solver->report.singular ? FAIL(why, MHDREF_STOPPED, "the linear system is singular")
                                   : MHDREF_OK;
}

status linear_solver_factor(linear_solver *solver, failure *why)
{
    double start = machine_seconds();
    solver->report.singular = false;
    status result = solver->krylov.size ? factor(solver, why) : MHDREF_OK;
    solver->due = result != MHDREF_OK || !solver->keep_factors;
    solver->report.factor_seconds += machine_seconds() - start;
    return result;
}

factor_policy linear_solver_policy(const linear_solver *solver)
{
    return (factor_policy){solver->due, solver->solves, solver->cost, solver->lu.single};
}

status linear_solver_resume(linear_solver *solver, factor_policy policy, failure *why)
{
    solver->lu.single &= policy.single != 0;
    if (policy.due != 0)
        return MHDREF_OK;
    TRY(linear_solver_factor(solver, why));
    solver->solves = (int)fmin(fmax(policy.solves, 0), INT32_MAX / 2);
    solver->cost = policy.cost;
    return MHDREF_OK;
}

/* The worst of the groups' relative residuals. Those that already hold are set to zero, so that
 * their round-off does not drown the others. */
static double find_residual(linear_solver *solver, const double *b, const double *x)
{
    const linear_system *system = solver->system;
    residual_and_terms(&system->matrix, b, x, solver->residual, solver->size);
    remove_multipliers(system, solver->size, solver->residual);
    size_rows(system, solver->scaled.row_scale, solver->size);
    double worst = 0;
    for (row_group group = {0}; (group = next_row_group(system, group)).count;) {
        double sum = 0;
        FOR_ROWS (i, system, group)
            sum += isfinite(solver->size[i]) ? pow(solver->residual[i] / solver->size[i], 2) : NAN;
        FOR_ROWS (i, system, group)
            solver->residual[i] = sqrt(sum) <= TOLERANCE ? 0 : solver->residual[i];
        worst = worst_of(worst, sqrt(sum));
    }
    /* A zero mean may span several kinds, and its rows must still sum to 0 to have a solution. */
    remove_multipliers(system, solver->size, solver->residual);
    return worst;
}

/* One cycle of FGMRES, until round-off or until the scaled residual is `enough`. What is left of a
 * field that cancels is noise, and would shrink for ever without holding: it starts again from 0.
 */
static fgmres_result correct(linear_solver *solver, double enough, double *x)
{
    const linear_system *system = solver->system;
    double *allowed = solver->size;
    for (int i = 0; i < solver->krylov.size; i++)
        allowed[i] = fmax(TOLERANCE / 2 * solver->size[i], enough / solver->scaled.row_scale[i]);
    fgmres_result result =
        fgmres_solve(&solver->krylov, solver->residual, allowed, solver->correction);
    for (const int *kind = system->kind_start; kind < system->kind_start + system->kind_count;
         kind++) {
        int count = kind[1] - kind[0];
        double *field = x + kind[0], before = cblas_dasum(count, field, 1);
        cblas_daxpy(count, 1, solver->correction + kind[0], 1, field, 1);
        if (cblas_dasum(count, field, 1) < CANCELLED * before)
            memset(field, 0, (size_t)count * sizeof *field);
    }
    remove_means(system, x);
    solver->report.iterations += result.steps;
    solver->cost += result.steps;
    return result;
}

/* Whether, at the rate of this cycle, the rest of the way would cost more than new factors. */
static bool is_too_slow(const linear_solver *solver, fgmres_result cycle)
{
    double rate = log(cycle.first_residual / cycle.residual) / cycle.steps;
    return !(cycle.residual <= 1 || log(cycle.residual) < rate * price_of_factors(solver));
}

/* As the matrix moves on, old factors need more and more iterations. The mean cost of a solve,
 * their price included, is least at the solve that costs as much as that mean. */
static void review_factors(linear_solver *solver, double iterations)
{
    solver->solves++;
    solver->due = !solver->keep_factors || iterations > solver->cost / solver->solves;
}

static status refine(linear_solver *solver, const double *b, double *x, double reduction,
                     failure *why)
{
    bool fresh = solver->due;
    if (solver->due)
        TRY(linear_solver_factor(solver, why));
    remove_means(solver->system, x);
    double relative = INFINITY, enough = 0, cost_before = solver->cost;
    for (int cycle = 0; cycle < MAX_CYCLES; cycle++) {
        double before = relative;
        relative = find_residual(solver, b, x);
        double norm = scaled_norm(&solver->scaled, solver->residual);
        if (!isfinite(relative))
            return FAIL(why, MHDREF_STOPPED, "the numbers of the linear system overflow");
        /* One norm cannot tell how far each of several parts has come. */
        enough = cycle || solver->system->part ? enough : reduction * norm;
        if (relative <= TOLERANCE || norm < enough ||
            (relative <= STAGNANT_TOLERANCE && relative > before / 2)) {
            review_factors(solver, solver->cost - cost_before);
            return MHDREF_OK;
        }
        fgmres_result result = correct(solver, fmax(enough, CYCLE_GAIN * norm), x);
        /* Old factors give way to new ones, and new floats to doubles. */
        bool has_remedy = !fresh || solver->lu.rough || (solver->lu.single && solver->doubles_fit);
        if (has_remedy && (is_too_slow(solver, result) || cycle == MAX_CYCLES / 2)) {
            solver->lu.single &= !fresh || solver->lu.rough;
            solver->lu.rough &= !fresh;
            TRY(linear_solver_factor(solver, why));
            fresh = true;
            cost_before = solver->cost;
            relative = INFINITY;
        }
    }
    solver->report.singular = solver->due = true;
    return FAIL(
        why, MHDREF_STOPPED,
        "the linear solver missed its tolerance, with a relative residual of %.2g: the system "
        "is singular to working precision",
        relative);
}

status linear_solver_solve(linear_solver *solver, const double *b, double *x, double reduction,
                           failure *why)
{
    solver_report *report = &solver->report;
    double start = machine_seconds() - report->factor_seconds;
    report->singular = false;
    status result = solver->krylov.size ? refine(solver, b, x, reduction, why) : MHDREF_OK;
    report->solve_seconds += machine_seconds() - report->factor_seconds - start;
    return result;
}
