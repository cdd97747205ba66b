/* `steady = yes`: Newton's method from rest, with continuation where it needs it: the convection is
 * multiplied by a share that goes from 0, where the equations are linear, to 1. The first try goes
 * all the way. */
#include "base/machine.h"
#include "linalg/residual.h"
#include "problem/case_reader.h"
#include "scheme/system.h"

#include <cblas.h>
#include <float.h>
#include <string.h>

enum { MOST_ITERATIONS = 300, MOST_IN_A_TRY = 12, VECTORS = 5 };

/* The method squares its error, so this change leaves 1e-13, which a linear solve may leave too. */
#define LAST_CHANGE 3e-7
/* A residual that has stopped falling is accepted up to here, as in a linear solve. */
#define STAGNANT 1e-13
/* A solution on the way need only be a good guess for the next. */
#define CHANGE_ON_THE_WAY 2e-2
/* What a linear solve must gain until the change is NEAR, and the next may be the last. */
#define REDUCTION 1e-3
#define NEAR sqrt(LAST_CHANGE)
/* The continuation is stuck once its stride is this share of its way. */
#define LEAST_STRIDE 2e-3

static bool nowhere(const mhd_problem *problem, site where)
{
    (void)problem, (void)where;
    return false;
}

static const form_term TERMS[] = {{"mass", .stands_on = nowhere}, {0}};

/* How far the velocity of one part of the fluid has come. A slow part is held to its own speed. */
typedef struct part_progress {
    double residual, last_residual; /* of its momentum equation, over the size of its terms */
    double convection; /* over the other entries of u with u: a cell's Reynolds number */
    double distance, last_distance, size; /* the norms of the change, and of the velocity before */
} part_progress;

typedef struct {
    step_system *system;
    linear_solver *solver;
    time_level *level;
    int iterations;
    struct part_progress *part;
    double *work[2], *reached[2];         /* the last two solutions on the way */
    double *linear_matrix, *linear_right; /* the system without convection */
} newton;

static void weigh_terms(form *weak, double convection, double others)
{
    for (int t = 0; t < weak->term_count; t++)
        weak->share[t] = weak->term[t]->is_convection ? convection : others;
}

/* The first system has no convection. */
static status assemble_first(step_system *system, const time_level *rest, failure *why)
{
    weigh_terms(&system->weak, 0, 1);
    status result = system_assemble(system, rest, why);
    weigh_terms(&system->weak, 1, 1);
    return result;
}

static size_t place_count(const step_system *system)
{
    return system->linear.matrix.start[system->linear.matrix.rows];
}

/* Only the convection changes from one iteration to the next. */
static status assemble(const newton *method, double share, failure *why)
{
    step_system *system = method->system;
    memcpy(system->linear.matrix.value, method->linear_matrix,
           place_count(system) * sizeof(double));
    cblas_dcopy(system->linear.matrix.rows, method->linear_right, 1, system->right, 1);
    weigh_terms(&system->weak, share, 0);
    status result = system_add(system, method->level, why);
    weigh_terms(&system->weak, 1, 1);
    return result;
}

#define FOR_PARTS(group, method)                                                                   \
    for (row_group(group) = {0};                                                                   \
         ((group) = next_row_group(&(method)->system->linear, group)).count &&                     \
         (group).kind == SPACE_U;)

static void measure_equations(const newton *method)
{
    const step_system *system = method->system;
    const sparse_matrix *a = &system->linear.matrix;
    residual_and_terms(a, system->right, system->y, method->work[0], method->work[1]);
    FOR_PARTS (group, method) {
        double residual = 0, terms = DBL_MIN, added = 0, others = DBL_MIN;
        FOR_ROWS (i, &system->linear, group) {
            residual = hypot(residual, method->work[0][i]);
            terms = hypot(terms, method->work[1][i]);
            for (size_t e = a->start[i]; e < a->start[i + 1] && a->column[e] < group.end; e++) {
                added += fabs(a->value[e] - method->linear_matrix[e]);
                others += fabs(method->linear_matrix[e]);
            }
        }
        part_progress *part = &method->part[group.part];
        *part = (part_progress){residual / terms, part->residual, added / others,
                                .distance = part->distance, .size = part->size};
    }
}

/* Solves the assembled system. */
static status update(newton *method, double reduction, failure *why)
{
    step_system *system = method->system;
    double *before = method->work[0];
    cblas_dcopy(system->linear.kind_start[SPACE_J], system->y, 1, before, 1);
    TRY(linear_solver_solve(method->solver, system->right, system->y, reduction, why));
    system_expand(system, method->level->solution);
    FOR_PARTS (group, method) {
        part_progress *part = &method->part[group.part];
        part->last_distance = part->distance;
        part->distance = part->size = 0;
        FOR_ROWS (i, &system->linear, group) {
            part->distance = hypot(part->distance, system->y[i] - before[i]);
            part->size = hypot(part->size, before[i]);
        }
        part->size = part->size > 0 ? part->size : part->distance + DBL_MIN;
    }
    return MHDREF_OK;
}

static bool creeps(const part_progress *part)
{
    return part->convection < sqrt(STAGNANT);
}

/* Whether a solve to round-off may be the last. */
static bool is_near(const part_progress *part)
{
    return part->residual <= STAGNANT || creeps(part) || part->distance < NEAR * part->size;
}

/* A fluid at rest changes by all of its round-off, but has no residual; or, if no force acts on it
 * and its terms are round-off too, no convection. A small residual alone is not enough, since its
 * terms may hold a large pressure: the changes must have stopped falling too. */
static bool has_converged(const part_progress *part, double change)
{
    return part->distance < change * part->size || part->convection <= STAGNANT ||
           (part->residual <= STAGNANT && part->residual > part->last_residual / 2 &&
            part->distance > part->last_distance / 2);
}

static bool is_converging(const part_progress *part)
{
    return is_near(part) ||
           (part->distance < 1.5 * part->size && part->distance < part->last_distance);
}

/* Iterates at one share for as long as the changes shrink. *used is the number of iterations, or 0
 * if they did not converge. */
static status iterate(newton *method, double share, int *used, failure *why)
{
    FOR_PARTS (group, method)
        method->part[group.part] = (part_progress){INFINITY, .distance = INFINITY};
    *used = 0;
    for (int i = 1; i <= MOST_IN_A_TRY && method->iterations < MOST_ITERATIONS; i++) {
        double deadline = method->system->weak.on.discrete->deadline;
        if (deadline > 0 && machine_seconds() > deadline)
            return FAIL(why, MHDREF_STOPPED, "the time ran out");
        TRY(assemble(method, share, why));
        measure_equations(method);
        bool exact = share == 1;
        FOR_PARTS (group, method)
            exact &= is_near(&method->part[group.part]);
        status result = update(method, exact ? 0 : REDUCTION, why);
        if (result != MHDREF_OK)
            return linear_solver_report(method->solver)->singular ? MHDREF_OK : result;
        bool converged = exact || share < 1, converging = true;
        double residual = 0, change = 0;
        FOR_PARTS (group, method) {
            const part_progress *part = &method->part[group.part];
            converged &= has_converged(part, share < 1 ? CHANGE_ON_THE_WAY : LAST_CHANGE);
            converging &= is_converging(part);
            residual = worst_of(residual, part->residual);
            change = worst_of(change, part->distance / part->size);
        }
        tell_progress(
            &method->system->weak.on.discrete->host,
            "Newton iteration %d, with %.3g%% of the convection: residual %.2g, change %.2g",
            ++method->iterations, 100 * share, residual, change);
        *used = converged ? i : 0;
        if (converged || !converging)
            break;
    }
    return MHDREF_OK;
}

/* If there is no guess, or it fails, each try starts on the line through the last two solutions. */
static status continue_to_one(newton *method, failure *why)
{
    int size = method->system->weak.on.discrete->space.size;
    double *x = method->level->solution, reached = 0, last_stride = INFINITY, stride = 1;
    for (int level = 0; level < 2; level++)
        memcpy(method->reached[level], x, (size_t)size * sizeof *x);
    const discretisation *discrete = method->system->weak.on.discrete;
    int used = 0;
    if (discrete->steady_guess) {
        memcpy(x, discrete->steady_guess, (size_t)discrete->space.node_count * sizeof(vec3));
        TRY(iterate(method, 1, &used, why));
    }
    if (used)
        return MHDREF_OK;
    while (stride > LEAST_STRIDE * reached + DBL_EPSILON && method->iterations < MOST_ITERATIONS) {
        double share = reached + 1.25 * stride < 1 ? reached + stride : 1;
        stride = share - reached;
        for (int i = 0; i < size; i++)
            x[i] = method->reached[0][i] +
                   fmin(1, stride / last_stride) * (method->reached[0][i] - method->reached[1][i]);
        TRY(iterate(method, share, &used, why));
        if (used && share == 1)
            return MHDREF_OK;
        if (!used) {
            stride /= 3;
            continue;
        }
        memcpy(method->reached[1], method->reached[0], (size_t)size * sizeof *x);
        memcpy(method->reached[0], x, (size_t)size * sizeof *x);
        reached = share;
        last_stride = stride;
        stride *= used <= 2 ? 3 : used <= 4 ? 2 : 1;
    }
    return FAIL(why, MHDREF_STOPPED,
                "no steady state was found: in %d iterations, Newton's method followed the flow "
                "from rest only to %.3g%% of its convection. The flow may have none beyond that, "
                "or the mesh may be too coarse for it. Try a finer mesh, or steps in time",
                method->iterations, 100 * reached);
}

static double bytes(const discretisation *discrete, double places)
{
    bool iterates = problem_has_convection(discrete->problem);
    return iterates ? (VECTORS * (double)discrete->space.size + places) * sizeof(double) : 0;
}

static status solve(step_system *system, linear_solver *solver, time_level *next, failure *why)
{
    const discretisation *discrete = system->weak.on.discrete;
    bool is_linear = !problem_has_convection(discrete->problem);
    TRY(linear_solver_solve(solver, system->right, system->y, is_linear ? 0 : REDUCTION * REDUCTION,
                            why));
    system_expand(system, next->solution);
    if (is_linear)
        return MHDREF_OK;
    SCRATCH pool memory = {0};
    double *room;
    size_t size = (size_t)discrete->space.size;
    ALLOCATE(&memory, room, VECTORS * size + place_count(system), why);
    newton method = {system,
                     solver,
                     next,
                     .work = {room, room + size},
                     .reached = {room + 2 * size, room + 3 * size},
                     .linear_right = room + 4 * size,
                     .linear_matrix = room + VECTORS * size};
    memcpy(method.linear_matrix, system->linear.matrix.value, place_count(system) * sizeof *room);
    cblas_dcopy(system->linear.matrix.rows, system->right, 1, method.linear_right, 1);
    ALLOCATE(&memory, method.part, discrete->problem->part_count, why);
    return continue_to_one(&method, why);
}

static const solution_method NEWTON = {
    assemble_first, solve, bytes,
    "the steady equations are singular. Either no wall and no field keeps the fluid "
    "from moving as a rigid body (a field needs a closed circuit), or the mesh has a spurious "
    "pressure mode and needs more cells between its fixed walls"};

static status read_steady(mhd_problem *problem, failure *why)
{
    case_entry *steady = problem_entry(problem, "scheme", "steady");
    TRY(case_answer(steady, &problem->steady, why));
    if (!problem->steady)
        return MHDREF_OK;
    if (problem_mesh_moves(problem))
        return REFUSE_ENTRY(
            steady, why,
            "a steady state needs a mesh that stays, and with motion = %s it moves; "
            "set motion = eulerian or frozen",
            problem->motion->name);
    case_entry *time = problem_entry(problem, "scheme", "dt");
    time = time ? time : problem_entry(problem, "scheme", "end");
    if (time)
        return REFUSE_ENTRY(
            time, why,
            "a steady case has no dt or end; remove the key, or unset it with --set scheme.%s=",
            time->name);
    problem->step_count = 1;
    return MHDREF_OK;
}

static bool is_steady(const mhd_problem *problem)
{
    return problem->steady;
}

const model STEADY = {.keys = (const case_key[]){{"scheme", .name = "steady"}, {0}},
                      .read_settings = read_steady,
                      .is_needed = is_steady,
                      .terms = TERMS,
                      .method = &NEWTON};
