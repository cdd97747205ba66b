#include "fast/preconditioner.h"

#include "fast/extrapolation.h"
#include "linalg/fgmres.h"

#include <string.h>

/* A scaled pivot of p under this is round-off. */
#define SPURIOUS_PIVOT 1e-11

/* The arithmetic that a core does in the time in which it reads one byte. It is fixed, and not
 * measured, so that a run repeats to the last bit. */
#define FLOPS_PER_BYTE 2.0

static double coupling_strength(const scaled_system *system)
{
    const cell_points *points = &system->points;
    const fused_form *terms = &system->terms;
    double strongest = 0;
    for (size_t i = 0; i < points_offset(points, system->space->cell_count + LANES - 1); i++) {
        const point_state *at = &points->state[i];
        lanes strength = vec3s_dot(at->field, at->field) / (at->resistivity * at->density);
        for (int lane = 0; lane < LANES; lane++)
            strongest = fmax(strongest, strength[lane]);
    }
    return fabs(terms->lorentz * terms->induction) * strongest * system->discrete->problem->dt;
}

status preconditioner_plan(preconditioner *kept, pool *memory, forecast *cost, failure *why)
{
    scaled_system *system = kept->system;
    ALLOCATE(memory, kept->factored_nodes, system->space->node_count, why);
    ALLOCATE(memory, kept->induced, system->space->size, why);
    kept->age.coupled = fused_is_symmetric(&system->terms) && coupling_strength(system) > 1;
    const ldl_factors *flow = &kept->flow.lu, *current = &kept->current.lu;
    TRY(part_plan(&kept->flow, system, IN_FLOW, kept->room, why));
    double bytes = flow->bytes;
    if (bytes <= kept->room && kept->age.coupled != 0) {
        TRY(part_plan(&kept->whole, kept->system, IN_ALL, kept->room, why));
        bytes = fmax(bytes, kept->whole.lu.bytes);
    } else if (bytes <= kept->room) {
        TRY(part_plan(&kept->current, system, IN_CURRENT, kept->room, why));
        bytes += current->bytes - fmin(flow->work_bytes, current->work_bytes);
    }
    cost->first_flops = flow->tree.flops + current->tree.flops +
                        system->space->local_size * fused_flops(&system->points, IN_ALL, IN_ALL);
    /* The first factorisation has freed its work space before the vectors are touched. A later one
     * has not, and may or may not come. */
    double vectors = (DIFFERENCES + FGMRES_STEPS) * sizeof(double) * (double)system->space->size;
    cost->bytes += bytes - fmin(vectors, flow->work_bytes) / 2;
    return MHDREF_OK;
}

void preconditioner_release(preconditioner *kept)
{
    ldl_release(&kept->flow.lu);
    ldl_release(&kept->current.lu);
    ldl_release(&kept->whole.lu);
}

static status factor_part(system_part *part, failure *why)
{
    profile *cost = part->system->cost;
    int outer = stopwatch_switch(cost, PHASE_FACTOR);
    status result = ldl_factor(&part->lu, why);
    cost->flops[PHASE_FACTOR] += part->lu.tree.flops;
    stopwatch_switch(cost, outer);
    return result;
}

static status couple(preconditioner *kept, failure *why)
{
    ldl_release(&kept->flow.lu);
    ldl_release(&kept->current.lu);
    if (!kept->whole.system)
        TRY(part_plan(&kept->whole, kept->system, IN_ALL, kept->room, why));
    if (kept->whole.lu.bytes > kept->room)
        return FAIL(why, MHDREF_STOPPED,
                    "flow and current have become too strongly coupled to be factored apart, and "
                    "together they do not fit in memory; a smaller dt weakens the coupling");
    return MHDREF_OK;
}

static void note_factors(preconditioner *kept, const time_level *now)
{
    const scaled_system *system = kept->system;
    memmove(kept->factored_nodes, now->position, (size_t)system->space->node_count * sizeof(vec3));
    kept->age = (factor_age){kept->age.coupled, now->time, .mass = system->terms.mass};
    kept->fresh = true;
    system->cost->factorisations++;
}

status preconditioner_factor(preconditioner *kept, const time_level *now, failure *why)
{
    kept->age.due = 1; /* until it has succeeded */
    if (kept->age.coupled != 0) {
        TRY(couple(kept, why));
        TRY(factor_part(&kept->whole, why));
    } else {
        TRY(factor_part(&kept->flow, why));
        TRY(factor_part(&kept->current, why));
    }
    note_factors(kept, now);
    return MHDREF_OK;
}

status preconditioner_start(preconditioner *kept, const time_level *first, failure *why)
{
    TRY(factor_part(&kept->flow, why));
    if (!(kept->flow.lu.least_pivot > SPURIOUS_PIVOT))
        return refuse_spurious_pressure(kept->system->discrete->problem, why);
    kept->age.due = kept->age.coupled;
    if (kept->age.coupled == 0) {
        TRY(factor_part(&kept->current, why));
        note_factors(kept, first);
    }
    return MHDREF_OK;
}

/* Only a symmetric matrix can be factored whole. */
status preconditioner_strengthen(preconditioner *kept, const time_level *now, bool *changed,
                                 failure *why)
{
    bool can_couple = kept->age.coupled == 0 && fused_is_symmetric(&kept->system->terms);
    *changed = !kept->fresh || can_couple;
    if (kept->fresh && can_couple)
        kept->age.coupled = 1;
    return *changed ? preconditioner_factor(kept, now, why) : MHDREF_OK;
}

static void solve_part(system_part *part, double *y)
{
    profile *cost = part->system->cost;
    int outer = stopwatch_switch(cost, PHASE_SOLVE);
    ldl_solve(&part->lu, y);
    cost->bytes[PHASE_SOLVE] += part->lu.solve_bytes;
    stopwatch_switch(cost, outer);
}

void preconditioner_apply(preconditioner *kept, double *y)
{
    scaled_system *system = kept->system;
    if (kept->age.coupled != 0) {
        solve_part(&kept->whole, y);
        return;
    }
    const int *start = system->unknowns->start;
    solve_part(&kept->flow, y);
    if (kept->needs_sweep) {
        scaled_multiply(system, IN_U | NO_DERIVATIVES, y, IN_J | NO_DERIVATIVES, kept->induced);
        for (int i = start[SPACE_J]; i < start[SPACE_J + 1]; i++)
            y[i] -= kept->induced[i];
    }
    solve_part(&kept->current, y);
}

/* What a factorisation costs, in iterations. The forms run at about half the speed of dgemm. */
static double price_of_factors(const preconditioner *kept)
{
    const scaled_system *system = kept->system;
    const ldl_factors *parts[] = {&kept->flow.lu, &kept->current.lu, &kept->whole.lu};
    double product = 2 * fused_flops(&system->points, IN_ALL, IN_ALL);
    double factoring = system->space->local_size * product, iteration = 2 * product;
    for (int i = 0; i < LENGTH(parts); i++) {
        factoring += parts[i]->tree.flops;
        iteration += FLOPS_PER_BYTE * parts[i]->solve_bytes;
    }
    return factoring / iteration;
}

/* As the mesh moves on, old factors waste more and more iterations. The mean waste of a step, their
 * price included, is least at the step that wastes as much as that mean. */
void preconditioner_review(preconditioner *kept, int step, int iterations, double gain)
{
    const mhd_problem *problem = kept->system->discrete->problem;
    factor_age *state = &kept->age;
    double price = price_of_factors(kept), waste = 0;
    if (iterations && gain > 0) {
        state->best_rate = fmax(state->best_rate, gain / iterations);
        waste = iterations - fmax(1, gain / state->best_rate);
    }
    state->steps++;
    state->wasted += waste;
    double steps_left = problem->step_count - step;
    state->due = !problem->reuse || (waste - 0.5 > (price + state->wasted) / state->steps &&
                                     waste * steps_left > price);
    kept->fresh = false;
}
