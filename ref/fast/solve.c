#include "fast/solve.h"

#include <cblas.h>
#include <stdint.h>
#include <string.h>

enum { MAX_CYCLES = 16 };

/* Of the residual, relative to the terms that it is made of: a hundred roundings. */
#define ROUND_OFF_TOLERANCE 1e-14
/* A residual that has stopped falling is accepted up to here. */
#define STAGNANT_TOLERANCE 1e-12
/* The most that one cycle is asked to gain. */
#define CYCLE_GAIN 1e-12
/* A full cycle that gains less than this, as a logarithm, has stalled. */
#define LEAST_GAIN 14
/* A guess this many times the last solution is not used. */
#define WILD_GROWTH 10
/* The flow's rows are held tighter once u's stiffness is this many times the load's power, down to
 * LEAST_SHARE of the tolerance. */
#define STIFF 300
#define LEAST_SHARE 0.03
/* A first cycle that must gain less than this factor goes without the Gauss–Seidel sweep. */
#define SMALL_GAIN 30
/* A correction under this share of each field needs no second look at the residual. */
#define SMALL_CORRECTION 1e-6
/* The equations are measured anew once a field's size has changed by this share. */
#define LARGE_CHANGE 0.25
/* A field whose terms are less than this share of its forces is zero, and so is any under TINY. */
#define NEGLIGIBLE 1e-17
#define TINY 1e-130

static double norm(const double *v, const double *divisor, int first, int end)
{
    double sum = 0;
    if (!divisor)
        return sqrt(cblas_ddot(end - first, v + first, 1, v + first, 1));
    for (int i = first; i < end; i++)
        sum += pow(v[i] / divisor[i], 2);
    return sqrt(sum);
}

static void multiply(void *context, const double *y, double *product)
{
    step_solver *solver = context;
    scaled_multiply(solver->system, IN_ALL, y, IN_ALL, product);
    double *kept = solver->of_products + (size_t)solver->products++ * (size_t)solver->held_count;
    for (int i = 0; i < solver->held_count; i++)
        kept[i] = solver->system->work[1][solver->held[i]];
}

/* A coefficient that no wall holds is an unknown itself. */
static status list_held_rows(step_solver *solver, pool *memory, failure *why)
{
    const sparse_matrix *map = &solver->system->unknowns->prolongation;
    for (int row = 0; row < solver->system->space->start[SPACE_P]; row++) {
        if (map->start[row + 1] == map->start[row] + 1 && map->value[map->start[row]] == 1)
            continue;
        GROW(memory, solver->held, solver->held_count + 1, why);
        solver->held[solver->held_count++] = row;
    }
    ALLOCATE(memory, solver->reaction, solver->held_count, why);
    ALLOCATE(memory, solver->of_products, FGMRES_STEPS * (size_t)solver->held_count, why);
    return MHDREF_OK;
}

static void precondition(void *context, double *y)
{
    preconditioner_apply(((step_solver *)context)->kept, y);
}

status solver_prepare(step_solver *solver, pool *memory, failure *why)
{
    int size = solver->system->unknowns->size;
    solver->tolerance = solver->tolerance > 0 ? solver->tolerance : ROUND_OFF_TOLERANCE;
    double **vectors[] = {&solver->residual, &solver->size_of_row, &solver->allowed,
                          &solver->correction};
    for (int i = 0; i < LENGTH(vectors); i++)
        ALLOCATE(memory, *vectors[i], size, why);
    solver->krylov = (fgmres){
        .size = size, .multiply = multiply, .precondition = precondition, .context = solver};
    TRY(list_held_rows(solver, memory, why));
    return fgmres_prepare(&solver->krylov, memory, why);
}

static void find_residual(step_solver *solver, const double *x)
{
    scaled_system *system = solver->system;
    double *rows = system->work[0];
    scaled_apply(system, IN_ALL, x, IN_ALL, rows);
    for (int i = 0; i < system->space->size; i++)
        rows[i] = system->load[i] - rows[i];
    for (int i = 0; i < solver->held_count; i++)
        solver->reaction[i] = -rows[solver->held[i]];
    scaled_restrict(system, rows, solver->residual);
}

/* With scattered signs the terms of A x no longer cancel, and show the size that rounding acts on.
 * All components of u get the length of the vector, since a rotation mixes them. */
static void scatter_signs(const spaces *space, const double *x, double *scattered)
{
    uint64_t bits = 1;
    for (int i = 0; i < space->size; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        double size = i < space->start[SPACE_J] ? vec3_norm(((const vec3 *)x)[i / 3]) : x[i];
        scattered[i] = bits >> 63 ? size : -size;
    }
}

/* The energy identity feels the residual times u. In a long step at a high Reynolds number, the
 * energy is a tiny share of what the grad-div term alone would make it, so the flow's rows are held
 * tighter, as far as rounding allows. */
static double share_for_energy(const scaled_system *system, const double *x)
{
    double power = 0, stiffness = 0;
    for (int i = 0; i < system->space->start[SPACE_J]; i++) {
        power += fabs(system->load[i] * x[i]);
        stiffness += system->pivot_sizes[i] * x[i] * x[i];
    }
    return fmax(LEAST_SHARE, fmin(1, STIFF * power / stiffness));
}

static void measure_equations(step_solver *solver, const double *x)
{
    scaled_system *system = solver->system;
    solver_state *state = &solver->state;
    const int *start = system->space->start;
    double *rows = system->work[0], *terms = system->work[1];
    scatter_signs(system->space, x, rows);
    scaled_apply(system, IN_ALL, rows, IN_ALL, terms);
    for (int i = 0; i < system->space->size; i++)
        rows[i] = (fabs(terms[i]) + fabs(system->load[i])) / sqrt(system->pivot_sizes[i]);
    for (int s = 0; s < SPACE_COUNT; s++)
        state->equation_size[s] =
            TINY + norm(rows, NULL, start[s], start[s + 1]) +
            (s >= SPACE_P ? NEGLIGIBLE * state->equation_size[s - SPACE_P] : 0);
    double share = share_for_energy(system, x);
    state->equation_size[SPACE_U] *= share;
    state->equation_size[SPACE_P] *= share;
    state->charge_size = norm(terms, NULL, start[SPACE_PHI], system->space->size);
}

/* The sizes cost a product, so they are kept while no field has changed its own size by much. */
static void size_rows(step_solver *solver, const double *x)
{
    scaled_system *system = solver->system;
    solver_state *state = &solver->state;
    const int *start = system->unknowns->start;
    double now[SPACE_COUNT];
    bool changed = state->equation_size[0] == 0;
    for (int s = 0; s < SPACE_COUNT; s++) {
        now[s] = cblas_dasum(spaces_size(system->space, s), x + system->space->start[s], 1);
        changed |= !(fabs(now[s] - state->field_size[s]) <= LARGE_CHANGE * now[s]);
    }
    if (changed) {
        measure_equations(solver, x);
        memcpy(state->field_size, now, sizeof now);
    }
    for (int s = 0; s < SPACE_COUNT; s++)
        for (int i = start[s]; i < start[s + 1]; i++)
            solver->size_of_row[i] = state->equation_size[s];
    /* The scaling lets poor conductors outweigh good ones, so div J must also be small unscaled. */
    for (int i = start[SPACE_PHI]; i < system->unknowns->size; i++) {
        double unscaled = TINY + NEGLIGIBLE * state->equation_size[SPACE_J] +
                          system->scale[i] * state->charge_size;
        solver->size_of_row[i] =
            unscaled < solver->size_of_row[i] ? unscaled : solver->size_of_row[i];
    }
}

/* The worst of the equations' relative residuals. Those that already hold are set to zero, so that
 * their round-off does not drown the others. */
static double judge_residual(step_solver *solver, bool drop_what_holds)
{
    scaled_system *system = solver->system;
    const int *start = system->unknowns->start;
    double worst = 0;
    for (int s = 0; s < SPACE_COUNT; s++) {
        double relative = norm(solver->residual, solver->size_of_row, start[s], start[s + 1]);
        if (drop_what_holds && relative <= solver->tolerance / 2)
            memset(solver->residual + start[s], 0,
                   (size_t)(start[s + 1] - start[s]) * sizeof(double));
        worst = worst_of(worst, isfinite(solver->state.equation_size[s]) ? relative : NAN);
    }
    return worst;
}

/* The correction is small if it is a tiny share of every field. Its own rounding then does not
 * count, and the residual that FGMRES reports is the true one. */
static fgmres_result correct(step_solver *solver, double *x, bool *is_small)
{
    scaled_system *system = solver->system;
    double reachable = CYCLE_GAIN * norm(solver->residual, NULL, 0, system->unknowns->size);
    for (int i = 0; i < system->unknowns->size; i++)
        solver->allowed[i] = worst_of(reachable, 0.9 * solver->tolerance * solver->size_of_row[i]);
    solver->products = 0;
    fgmres_result result =
        fgmres_solve(&solver->krylov, solver->residual, solver->allowed, solver->correction);
    scaled_prolong(system, solver->correction, system->work[0]);
    for (int i = 0; i < system->space->size; i++)
        x[i] += system->work[0][i];
    /* What rounding left of the means would outlast a field that decays. */
    scaled_remove_means(system, x);
    *is_small = result.first_residual * solver->tolerance < SMALL_CORRECTION;
    for (int s = 0; s < SPACE_COUNT; s++)
        *is_small &=
            cblas_dasum(spaces_size(system->space, s), system->work[0] + system->space->start[s],
                        1) <= SMALL_CORRECTION * solver->state.field_size[s];
    for (int k = 0; k < result.steps; k++)
        cblas_daxpy(solver->held_count, result.weight[k],
                    solver->of_products + (size_t)k * (size_t)solver->held_count, 1,
                    solver->reaction, 1);
    system->cost->iterations += result.steps;
    return result;
}

/* After a sudden change or a steep decay the extrapolation is wild, and the last step is nearer. */
static void guess(step_solver *solver, const double *last, double *x)
{
    const scaled_system *system = solver->system;
    for (int s = 0; s < SPACE_COUNT; s++) {
        int first = system->space->start[s], count = spaces_size(system->space, s);
        extrapolation_guess(&solver->history, first, first + count, solver->state.weight[s], x);
        double size = cblas_dasum(count, x + first, 1);
        if (!(size > 0 && size <= WILD_GROWTH * cblas_dasum(count, last + first, 1)))
            memcpy(x + first, last + first, (size_t)count * sizeof *x);
    }
    constraints_impose(system->unknowns, system->lift, x, solver->correction);
    scaled_remove_means(system, x);
}

static status accept(step_solver *solver, const time_level *next, int iterations, double gained)
{
    const scaled_system *system = solver->system;
    const double *x = next->solution;
    solver_state *state = &solver->state;
    for (int s = 0; s < SPACE_COUNT; s++)
        extrapolation_record(&solver->history, (int)state->recorded, system->space->start[s],
                             system->space->start[s + 1], x, state->weight[s]);
    state->recorded++;
    preconditioner_review(solver->kept, next->step, iterations, gained);
    return MHDREF_OK;
}

status solver_solve(step_solver *solver, time_level *next, failure *why)
{
    double *x = next->solution;
    solver->kept->fresh = false;
    if (solver->kept->age.due != 0)
        TRY(preconditioner_factor(solver->kept, next, why));
    guess(solver, next->previous->solution, x);
    double residual = INFINITY, gained = 0;
    for (int cycle = 0, iterations = 0; cycle < MAX_CYCLES; cycle++) {
        double before = residual;
        size_rows(solver, x);
        find_residual(solver, x);
        residual = judge_residual(solver, cycle > 0);
        if (residual <= solver->tolerance ||
            (residual <= STAGNANT_TOLERANCE && residual > before / 2))
            return accept(solver, next, iterations, gained);
        if (!isfinite(residual))
            break;
        bool is_small, changed = false;
        solver->kept->needs_sweep = cycle > 0 || residual > SMALL_GAIN * solver->tolerance;
        fgmres_result result = correct(solver, x, &is_small);
        double gain = log(result.first_residual / fmax(result.residual, 1e-3));
        if (result.residual <= 1 && is_small)
            return accept(solver, next, iterations + result.steps, gained + gain);
        if ((result.residual > 1 && gain < LEAST_GAIN) || cycle == MAX_CYCLES / 2)
            TRY(preconditioner_strengthen(solver->kept, next, &changed, why));
        iterations = changed ? 0 : iterations + result.steps;
        gained = changed ? 0 : gained + gain;
    }
    return FAIL(
        why, MHDREF_CHECK_FAILED,
        "the linear solver missed its tolerance at t = %g, with a relative residual of %.2g: "
        "the system is singular to working precision, or its numbers overflow",
        next->time, residual);
}
