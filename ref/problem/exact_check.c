/* Whether [exact] is a solution, judged at material points that follow its own flow. */
#include "base/number.h"
#include "formula/tape.h"
#include "problem/exact_samples.h"

#include <string.h>

enum { INSTANTS = 3, SUBSTEPS = 12 };

/* Relative to each field's size. The first leaves room for constants typed with a few digits, the
 * second for points that are only near a surface, and the third for faces that approximate one. */
#define IDENTITY_TOLERANCE 1e-6
#define SURFACE_TOLERANCE 1e-4
#define CURVED_TOLERANCE 0.1
/* Paths that are less accurate than this, relative to the domain, are not followed further. */
#define PATH_TOLERANCE 1e-7

typedef struct {
    const mhd_problem *problem;
    exact_samples chosen;
    double time;
    vec3 *start, *position, *rough, *stage, *slope, *sum; /* STENCIL for each sample */
    double (*seen)[2][CHECKED_COUNT];
    double size[CHECKED_COUNT]; /* the largest value of each so far */
} checker;

static bool is_solid(const checker *work, int i, int side)
{
    return work->problem->materials[work->chosen.sample[i].material[side]].solid;
}

/* Where the mesh has a velocity of its own, only free surfaces follow the fluid. */
static bool stays(const checker *work, int i)
{
    const exact_sample *sample = &work->chosen.sample[i];
    return problem_has_mesh_velocity(work->problem) && sample->kind == SAMPLE_ON_WALL &&
           work->problem->conditions[sample->condition].flow != FLOW_TRACTION;
}

/* Runge–Kutta's classical method. GSL's allocate, and would abort a host that has no memory. */
static void follow_flow(checker *work, double end, int steps, vec3 *x)
{
    static const double NODE[4] = {0, 0.5, 0.5, 1}, WEIGHT[4] = {1, 2, 2, 1};
    int count = STENCIL * work->chosen.count;
    double h = (end - work->time) / steps;
    for (int step = 0; step < steps; step++) {
        memcpy(work->sum, x, (size_t)count * sizeof *x);
        for (int s = 0; s < 4; s++) {
            for (int i = 0; i < count; i++)
                work->stage[i] = s ? vec3_add_scaled(x[i], NODE[s] * h, work->slope[i]) : x[i];
            field_evaluate_unchecked(work->problem->wall_defaults.velocity, count, work->stage,
                                     work->start, work->time + (step + NODE[s]) * h,
                                     (double *)work->slope);
            for (int i = 0; i < count; i++) {
                if (stays(work, i / STENCIL))
                    work->slope[i] = (vec3){{0}};
                work->sum[i] = vec3_add_scaled(work->sum[i], WEIGHT[s] * h / 6, work->slope[i]);
            }
        }
        memcpy(x, work->sum, (size_t)count * sizeof *x);
    }
}

/* Moves on by at most `span`, and by less if the paths need shorter steps. */
static void advance(checker *work, double span)
{
    size_t count = STENCIL * (size_t)work->chosen.count;
    for (int tries = 0; problem_mesh_moves(work->problem); tries++) {
        vec3 *fine = work->rough + count;
        memcpy(work->rough, work->position, count * sizeof(vec3));
        memcpy(fine, work->position, count * sizeof(vec3));
        follow_flow(work, work->time + span, SUBSTEPS / 2, work->rough);
        follow_flow(work, work->time + span, SUBSTEPS, fine);
        double error = 0;
        for (size_t i = 0; i < count; i++)
            error = worst_of(error, vec3_norm(vec3_sub(fine[i], work->rough[i])) / 15);
        if (error <= PATH_TOLERANCE / INSTANTS * work->chosen.extent) {
            memcpy(work->position, fine, count * sizeof(vec3));
            break;
        }
        if (tries == 4)
            return;
        span /= 4;
    }
    work->time += span;
}

static status observe(checker *work, failure *why)
{
    for (int i = 0; i < work->chosen.count; i++) {
        const exact_sample *sample = &work->chosen.sample[i];
        const vec3 *stencil = work->position + STENCIL * i;
        for (int s = 0; s < 2; s++) {
            vec3 x = stencil[0];
            if (sample->kind == SAMPLE_ON_INTERFACE)
                x = vec3_add_scaled(
                    x, (s ? 3 : -3) * sample->sense * PATH_TOLERANCE * work->chosen.extent,
                    stencil_normal(stencil));
            const field *checked = work->problem->materials[sample->material[s]].checked;
            double *seen = work->seen[i][s];
            field_evaluate_unchecked(checked, 1, &x, &sample->side[s], work->time, seen);
            if (sample->kind == SAMPLE_INSIDE)
                TRY(field_evaluate(checked, 1, &x, &sample->side[s], work->time, seen, why));
            for (int c = 0; c < CHECKED_COUNT; c++)
                work->size[c] =
                    isfinite(seen[c]) ? fmax(work->size[c], fabs(seen[c])) : work->size[c];
        }
    }
    return MHDREF_OK;
}

static double size_of(const checker *work, int first, int count)
{
    double size = 0;
    for (int c = first; c < first + count; c++)
        size = fmax(size, work->size[c]);
    return size;
}

static status judge(const checker *work, int i, double defect, double allowed, const char *cause,
                    const char *subject, failure *why)
{
    if (!(fabs(defect) > allowed))
        return MHDREF_OK;
    return REFUSE(why, "%s is no solution: %s%s, by %.3g at %s, t = %g",
                  field_origin(work->problem->materials[0].checked), cause, subject, fabs(defect),
                  point_text(work->position[STENCIL * i]).text, work->time);
}

static status check_materials(const checker *work, int i, int side, double tolerance, failure *why)
{
    const exact_sample *sample = &work->chosen.sample[i];
    if (is_solid(work, i, side))
        TRY(judge(work, i, vec3_norm(vec3_at(work->seen[i][side] + CHECKED_U)),
                  tolerance / 10 * size_of(work, CHECKED_U, 3),
                  "its velocity is not zero in a solid", "", why));
    for (int m = 0; m < PROPERTY_COUNT; m++) {
        double initial;
        TRY(field_evaluate(work->problem->materials[sample->material[side]].property[m], 1,
                           &sample->side[side], &sample->side[side], 0, &initial, why));
        TRY(judge(work, i, work->seen[i][side][CHECKED_PROPERTY + m] - initial,
                  tolerance * work->size[CHECKED_PROPERTY + m],
                  work->time > 0 ? "a material changes along the flow: the "
                                 : "at the start it differs from [material] in the ",
                  PROPERTY_NAMES[m], why));
    }
    return MHDREF_OK;
}

static status check_inside(const checker *work, int i, failure *why)
{
    const double *seen = work->seen[i][0];
    double speed = size_of(work, CHECKED_U, 3), extent = work->chosen.extent;
    for (int d = 0; d < 2 + PROPERTY_COUNT; d++) {
        double field_size = d < 2 ? size_of(work, d ? CHECKED_J : CHECKED_U, 3)
                                  : speed * work->size[CHECKED_PROPERTY + d - 2];
        TRY(judge(
            work, i, seen[CHECKED_DEFECT + d],
            IDENTITY_TOLERANCE * (work->size[CHECKED_DEFECT_SIZE + d] + 1e-3 * field_size / extent),
            d < 2 ? "there is a divergence in the " : "a material changes along the flow: the ",
            d < 2 ? (d ? "current" : "velocity") : PROPERTY_NAMES[d - 2], why));
    }
    return check_materials(work, i, 0, SURFACE_TOLERANCE * 10, why);
}

/* The first sample on the electrode of sample i. */
static int first_on_electrode(const checker *work, int i)
{
    const wall_condition *walls = work->problem->conditions;
    const exact_sample *sample = work->chosen.sample;
    int first = 0;
    while (sample[first].kind != SAMPLE_ON_WALL ||
           walls[sample[first].condition].electrode != walls[sample[i].condition].electrode)
        first++;
    return first;
}

/* Any solution suits a thin wall, whose equation gets a source. */
static status check_electric_wall(const checker *work, int i, vec3 normal, double tolerance,
                                  failure *why)
{
    const exact_sample *sample = &work->chosen.sample[i];
    const wall_condition *wall = &work->problem->conditions[sample->condition];
    const double *seen = work->seen[i][0];
    const field *data = wall->potential ? wall->potential : wall->current_density;
    double given = 0;
    if (data)
        field_evaluate_unchecked(data, 1, work->position + STENCIL * i, sample->side, work->time,
                                 &given);
    if (wall->electrode >= 0)
        given = work->seen[first_on_electrode(work, i)][0][CHECKED_PHI];
    if (wall->potential || wall->electrode >= 0)
        return judge(work, i, seen[CHECKED_PHI] - given, tolerance * work->size[CHECKED_PHI],
                     data ? "its potential is not that of the wall "
                          : "its potential is not uniform on the electrode ",
                     wall->name, why);
    if (wall->electric != ELECTRIC_INSULATING && !data)
        return MHDREF_OK;
    return judge(work, i, sample->sense * vec3_dot(vec3_at(seen + CHECKED_J), normal) - given,
                 tolerance * size_of(work, CHECKED_J, 3),
                 data ? "its outward current density is not that of the wall "
                      : "its current crosses the insulating wall ",
                 wall->name, why);
}

static status check_wall(const checker *work, int i, double tolerance, failure *why)
{
    const exact_sample *sample = &work->chosen.sample[i];
    const wall_condition *wall = &work->problem->conditions[sample->condition];
    const vec3 *x = work->position + STENCIL * i, normal = stencil_normal(x);
    const double *seen = work->seen[i][0];
    vec3 u = vec3_at(seen + CHECKED_U), given = {{0}};
    flow_kind flow = is_solid(work, i, 0) ? FLOW_NO_SLIP : wall->flow;
    if (flow == FLOW_VELOCITY)
        field_evaluate_unchecked(wall->velocity, 1, x, sample->side, work->time, given.at);
    const double misfit[] = {vec3_norm(u), vec3_norm(vec3_sub(u, given)), vec3_dot(u, normal),
                             vec3_norm(vec3_cross(u, normal)), 0};
    static const char *const CAUSES[] = {
        "its velocity is not zero on the no-slip wall ", "its velocity is not that of the wall ",
        "its velocity crosses the slip wall ", "its velocity runs along the open wall ", ""};
    TRY(judge(work, i, misfit[flow], tolerance * size_of(work, CHECKED_U, 3), CAUSES[flow],
              wall->name, why));
    return check_electric_wall(work, i, normal, tolerance, why);
}

static status check_interface(const checker *work, int i, double tolerance, failure *why)
{
    double jump[CHECKED_PROPERTY];
    for (int c = 0; c < CHECKED_PROPERTY; c++)
        jump[c] = work->seen[i][1][c] - work->seen[i][0][c];
    vec3 normal = stencil_normal(work->position + STENCIL * i);
    mat3 stress;
    memcpy(&stress, jump + CHECKED_STRESS, sizeof stress);
    const struct {
        double defect, size;
        const char *name;
    } jumps[] = {
        {vec3_norm(vec3_at(jump + CHECKED_U)), size_of(work, CHECKED_U, 3), "velocity"},
        {jump[CHECKED_PHI], work->size[CHECKED_PHI], "potential"},
        {vec3_dot(vec3_at(jump + CHECKED_J), normal), size_of(work, CHECKED_J, 3),
         "normal current"},
        {vec3_norm(mat3_apply(stress, normal)), size_of(work, CHECKED_STRESS, 9), "traction"}};
    /* A solid or a surface tension takes up any jump in the traction. */
    bool loaded =
        work->chosen.sample[i].has_tension || is_solid(work, i, 0) || is_solid(work, i, 1);
    for (int j = 0; j < LENGTH(jumps) - loaded; j++)
        TRY(judge(work, i, jumps[j].defect, tolerance * jumps[j].size,
                  "across an interface there is a jump in the ", jumps[j].name, why));
    const double *one = work->seen[i][0], *other = work->seen[i][1];
    if (problem_has_convection(work->problem) && !problem_mesh_moves(work->problem) &&
        fabs(one[CHECKED_PROPERTY + DENSITY] - other[CHECKED_PROPERTY + DENSITY]) >
            tolerance * work->size[CHECKED_PROPERTY + DENSITY])
        TRY(judge(work, i, vec3_dot(vec3_at(one + CHECKED_U), normal),
                  tolerance * size_of(work, CHECKED_U, 3), "its velocity crosses a jump in the ",
                  "density", why));
    for (int side = 0; side < 2; side++)
        TRY(check_materials(work, i, side, 10 * tolerance, why));
    return MHDREF_OK;
}

static status check_instant(checker *work, failure *why)
{
    TRY(observe(work, why));
    for (int i = 0; i < work->chosen.count; i++) {
        const exact_sample *sample = &work->chosen.sample[i];
        double tolerance = sample->approximate ? CURVED_TOLERANCE : SURFACE_TOLERANCE;
        TRY(sample->kind == SAMPLE_INSIDE    ? check_inside(work, i, why)
            : sample->kind == SAMPLE_ON_WALL ? check_wall(work, i, tolerance, why)
                                             : check_interface(work, i, tolerance, why));
    }
    return MHDREF_OK;
}

status check_exact(const mhd_problem *problem, failure *why)
{
    SCRATCH pool memory = {0};
    checker work = {problem, .chosen.memory = &memory};
    TRY(exact_samples_choose(&work.chosen, problem, why));
    int count = STENCIL * work.chosen.count;
    vec3 **arrays[] = {&work.start, &work.position, &work.rough,
                       &work.stage, &work.slope,    &work.sum};
    for (int i = 0; i < LENGTH(arrays); i++)
        ALLOCATE(&memory, *arrays[i], 2 * count, why);
    ALLOCATE(&memory, work.seen, work.chosen.count, why);
    for (int i = 0; i < count; i++)
        work.start[i] = work.position[i] = work.chosen.sample[i / STENCIL].start[i % STENCIL];
    TRY(check_instant(&work, why));
    double duration = problem->step_count * problem->dt;
    for (int instant = 0; instant < INSTANTS && duration > 0; instant++) {
        advance(&work, duration / INSTANTS);
        TRY(check_instant(&work, why));
    }
    return MHDREF_OK;
}
