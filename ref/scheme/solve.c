/* Solves a step's system until each equation holds to round-off of its own terms.
 *
 * One norm for all rows would not do: the four equations have different units, and div J may be
 * orders of magnitude below the rest. Each cycle of FGMRES is therefore weighted by the size of
 * each equation. */
#include "base/number.h"
#include "scheme/stopwatch.h"
#include "scheme/system.h"

#include <cblas.h>
#include <stdint.h>
#include <string.h>

enum { MAX_CYCLES = 16 };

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

static void apply_form(simulation *run, const double *x, double *rows)
{
    int outer = stopwatch_switch(&run->cost, PHASE_OPERATOR);
    form_apply(run, &run->system->terms, IN_ALL, x, IN_ALL, rows);
    run->cost.flops[PHASE_OPERATOR] += form_flops(run, IN_ALL, IN_ALL);
    stopwatch_switch(&run->cost, outer);
}

static void find_residual(simulation *run, const double *x)
{
    step_system *system = run->system;
    double *rows = system->work[0];
    apply_form(run, x, rows);
    for (int i = 0; i < run->space.size; i++)
        rows[i] = system->load[i] - rows[i];
    system->reaction_power = -walls_reaction_power(run, rows);
    system_restrict(run, rows, system->residual);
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
static double share_for_energy(const simulation *run, const double *x)
{
    const step_system *system = run->system;
    double power = 0, stiffness = 0;
    for (int i = 0; i < run->space.start[SPACE_J]; i++) {
        power += fabs(system->load[i] * x[i]);
        stiffness += system->pivot_sizes[i] * x[i] * x[i];
    }
    return fmax(LEAST_SHARE, fmin(1, STIFF * power / stiffness));
}

static void measure_equations(simulation *run, const double *x)
{
    step_system *system = run->system;
    solver_state *state = &system->state;
    const int *start = run->space.start;
    double *rows = system->work[0], *terms = system->work[1];
    scatter_signs(&run->space, x, rows);
    apply_form(run, rows, terms);
    for (int i = 0; i < run->space.size; i++)
        rows[i] = (fabs(terms[i]) + fabs(system->load[i])) / sqrt(system->pivot_sizes[i]);
    for (int s = 0; s < SPACE_COUNT; s++)
        state->equation_size[s] =
            TINY + norm(rows, NULL, start[s], start[s + 1]) +
            (s >= SPACE_P ? NEGLIGIBLE * state->equation_size[s - SPACE_P] : 0);
    double share = share_for_energy(run, x);
    state->equation_size[SPACE_U] *= share;
    state->equation_size[SPACE_P] *= share;
    state->charge_size = norm(terms, NULL, start[SPACE_PHI], run->space.size);
    state->reaction_size = 0;
    for (int i = 0; i < start[SPACE_J]; i++)
        state->reaction_size += fabs(terms[i] * run->walls->lift[i]);
}

/* The sizes cost a product, so they are kept while no field has changed its own size by much. */
static void size_rows(simulation *run, const double *x)
{
    step_system *system = run->system;
    solver_state *state = &system->state;
    const int *start = run->walls->unknown_start;
    double now[SPACE_COUNT];
    bool changed = state->equation_size[0] == 0;
    for (int s = 0; s < SPACE_COUNT; s++) {
        now[s] = cblas_dasum(spaces_size(&run->space, s), x + run->space.start[s], 1);
        changed |= !(fabs(now[s] - state->field_size[s]) <= LARGE_CHANGE * now[s]);
    }
    if (changed) {
        measure_equations(run, x);
        memcpy(state->field_size, now, sizeof now);
    }
    for (int s = 0; s < SPACE_COUNT; s++)
        for (int i = start[s]; i < start[s + 1]; i++)
            system->size_of_row[i] = state->equation_size[s];
    /* The scaling lets poor conductors outweigh good ones, so div J must also be small unscaled. */
    for (int i = start[SPACE_PHI]; i < system->size; i++) {
        double unscaled = TINY + NEGLIGIBLE * state->equation_size[SPACE_J] +
                          system->scale[i] * state->charge_size;
        system->size_of_row[i] =
            unscaled < system->size_of_row[i] ? unscaled : system->size_of_row[i];
    }
}

/* The worst of the equations' relative residuals. Those that already hold are set to zero, so that
 * their round-off does not drown the others. */
static double judge_residual(simulation *run, bool drop_what_holds)
{
    step_system *system = run->system;
    const int *start = run->walls->unknown_start;
    double worst = 0;
    for (int s = 0; s < SPACE_COUNT; s++) {
        double relative = norm(system->residual, system->size_of_row, start[s], start[s + 1]);
        if (drop_what_holds && relative <= system->tolerance / 2)
            memset(system->residual + start[s], 0,
                   (size_t)(start[s + 1] - start[s]) * sizeof(double));
        worst = worst_of(worst, isfinite(system->state.equation_size[s]) ? relative : NAN);
    }
    return worst;
}

/* The correction is small if it is a tiny share of every field. Its own rounding then does not
 * count, and the residual that FGMRES reports is the true one. */
static fgmres_result correct(simulation *run, double *x, bool *is_small)
{
    step_system *system = run->system;
    double reachable = CYCLE_GAIN * norm(system->residual, NULL, 0, system->size);
    for (int i = 0; i < system->size; i++)
        system->allowed[i] = worst_of(reachable, 0.9 * system->tolerance * system->size_of_row[i]);
    fgmres_result result =
        fgmres_solve(&system->krylov, system->residual, system->allowed, system->correction);
    system_prolong(run, system->correction, system->work[0]);
    for (int i = 0; i < run->space.size; i++)
        x[i] += system->work[0][i];
    system_remove_means(run, x); /* what rounding left of them would outlast a field that decays */
    *is_small = result.first_residual * system->tolerance < SMALL_CORRECTION;
    for (int s = 0; s < SPACE_COUNT; s++)
        *is_small &= cblas_dasum(spaces_size(&run->space, s), system->work[0] + run->space.start[s],
                                 1) <= SMALL_CORRECTION * system->state.field_size[s];
    system->reaction_power += result.functional;
    run->cost.iterations += result.steps;
    return result;
}

/* After a sudden change or a steep decay the extrapolation is wild, and the last step is nearer. */
static void guess(simulation *run, double *x)
{
    const step_system *system = run->system;
    for (int s = 0; s < SPACE_COUNT; s++) {
        int first = run->space.start[s], count = spaces_size(&run->space, s);
        extrapolation_guess(&system->history, first, first + count, system->state.weight[s], x);
        double size = cblas_dasum(count, x + first, 1);
        if (!(size > 0 && size <= WILD_GROWTH * cblas_dasum(count, run->solution + first, 1)))
            memcpy(x + first, run->solution + first, (size_t)count * sizeof *x);
    }
    walls_impose(run, x);
    system_remove_means(run, x);
}

static status accept(simulation *run, const double *x, int iterations, double gained)
{
    solver_state *state = &run->system->state;
    for (int s = 0; s < SPACE_COUNT; s++)
        extrapolation_record(&run->system->history, (int)state->recorded, run->space.start[s],
                             run->space.start[s + 1], x, state->weight[s]);
    state->recorded++;
    preconditioner_review(run, iterations, gained);
    return MHDREF_OK;
}

status system_solve(simulation *run, double time, double *x, failure *why)
{
    step_system *system = run->system;
    system->fresh = false;
    if (system->state.due != 0)
        TRY(preconditioner_factor(run, run->position, time, why));
    guess(run, x);
    double residual = INFINITY, gained = 0;
    for (int cycle = 0, iterations = 0; cycle < MAX_CYCLES; cycle++) {
        double before = residual;
        size_rows(run, x);
        find_residual(run, x);
        residual = judge_residual(run, cycle > 0);
        if (residual <= system->tolerance ||
            (residual <= STAGNANT_TOLERANCE && residual > before / 2))
            return accept(run, x, iterations, gained);
        if (!isfinite(residual))
            break;
        bool is_small, changed = false;
        system->needs_sweep = cycle > 0 || residual > SMALL_GAIN * system->tolerance;
        fgmres_result result = correct(run, x, &is_small);
        double gain = log(result.first_residual / fmax(result.residual, 1e-3));
        if (result.residual <= 1 && is_small)
            return accept(run, x, iterations + result.steps, gained + gain);
        if ((result.residual > 1 && gain < LEAST_GAIN) || cycle == MAX_CYCLES / 2)
            TRY(preconditioner_strengthen(run, time, &changed, why));
        iterations = changed ? 0 : iterations + result.steps;
        gained = changed ? 0 : gained + gain;
    }
    return FAIL(why, MHDREF_STOPPED,
                "the linear solver missed its tolerance at t = %s, with a relative residual of %s: "
                "the system is singular to working precision, or its numbers overflow",
                number_rounded(time, 6).text, number_rounded(residual, 2).text);
}
