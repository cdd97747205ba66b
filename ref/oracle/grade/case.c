/* What a case says that the samples should hold: by [exact], or by runs of our own. */
#include "oracle/grade/grade.h"

#include "fem/quadrature.h"
#include "formula/tape.h"
#include "oracle/rounding/rounding.h"
#include "problem/case_reader.h"

#include <string.h>

typedef struct {
    pool memory;
    const mhd_problem *problem;
    grading *job;
    double step; /* of the case that the samples count their steps by */
    simulation run;
    sampler points;
} grader;

static void release(grader *work)
{
    simulation_release(&work->run);
    pool_release(&work->memory);
}

static int find_cells(grader *work, vec3 point, bool is_start, location found[MAX_LOCATIONS])
{
    return sampler_find(&work->points, (given_point){point, is_start, .margin = ANOTHER_MESH},
                        found);
}

/* On a face, each quantity without a free constant takes the side that is nearer to the row. */
static void offer_side(const grader *work, const grade_level *level, const sample_row *row,
                       int cell, const point_values *at, reference_point *best)
{
    int part = work->problem->cell_part[cell];
    reference_point side = {true, at->position, .part = part < 0 ? 0 : part};
    for (int v = 0; v < VALUE_COUNT; v++)
        side.value[v] = part < 0 && FIELDS[quantity_of_value(v)].only_in_fluid ? NAN : at->value[v];
    memcpy(side.value + VALUE_COUNT, &at->grad_u, sizeof(mat3));
    if (work->problem->exact) /* the position is the row's, or follows from it */
        side.value[0] = side.value[1] = side.value[2] = NAN;
    for (int g = 0; best->inside && g < GRADED_COUNT; g++) {
        int first = graded_start(g), end = graded_start(g + 1);
        double gain = 0;
        for (int v = first; v < end; v++)
            if (grade_tells(level, row, v))
                gain += pow(grade_value(row, v) - best->value[v], 2) -
                        pow(grade_value(row, v) - side.value[v], 2);
        if (gain > 0 && !work->job->domain.is_free[graded_part(g, best)][g])
            memcpy(best->value + first, side.value + first, (size_t)(end - first) * sizeof(double));
    }
    if (!best->inside)
        *best = side;
}

static status exact_at(const mhd_problem *problem, int cell, vec3 position, vec3 start, double time,
                       point_values *at, failure *why)
{
    double exact[EXACT_COUNT], checked[CHECKED_COUNT];
    TRY(field_evaluate(problem->exact, 1, &position, &start, time, exact, why));
    field_evaluate_unchecked(problem->materials[problem->cell_material[cell]].checked, 1, &position,
                             &start, time, checked);
    point_values_of_exact(exact, at);
    at->position = position;
    at->density = checked[CHECKED_PROPERTY + DENSITY];
    return MHDREF_OK;
}

static unsigned exact_uses(const mhd_problem *problem)
{
    const formula_graph *graph = &problem->source->graph;
    unsigned uses = graph->node[problem->materials[0].checked->root[CHECKED_PROPERTY]].uses;
    for (int c = 0; c < EXACT_COUNT; c++)
        uses |= graph->node[problem->exact->root[c]].uses;
    return uses;
}

/* Completes the two places of some rows of one file, along the exact paths. A point is in the
 * domain if it started there, or is there now: a fixed mesh lets fluid in. */
static status follow_exact(grader *work, const grade_level *level, int first, int count,
                           failure *why)
{
    const mhd_problem *problem = work->problem;
    const sample_row *row = level->row + first;
    bool has_start = level->samples.file[row->file].has_start, all_here = true;
    double travel = problem_mesh_moves(problem) ? row->time : 0;
    /* Across an interface, the values depend on where a point started. */
    bool needs_start = (exact_uses(problem) & USES_START) || problem->material_count > 1;
    vec3 position[MOST_PATHS], start[MOST_PATHS];
    location found[MAX_LOCATIONS];
    for (int i = 0; i < count; i++) {
        position[i] = vec3_at(row[i].value);
        start[i] = has_start ? row[i].start : position[i];
        all_here &= has_start || needs_start || find_cells(work, position[i], true, found);
    }
    if (!grade_is_placed(level, row))
        TRY(flow_map_forward(problem, count, start, travel, position, why));
    else if (!has_start && (needs_start || !all_here))
        TRY(flow_map_back(problem, count, position, travel, start, why));
    for (int i = 0; i < count; i++) {
        int sides = find_cells(work, start[i], true, found);
        if (!sides && !has_start)
            sides = find_cells(work, position[i], true, found);
        for (int s = 0; s < sides && isfinite(vec3_norm(vec3_add(position[i], start[i]))); s++) {
            point_values side;
            TRY(exact_at(problem, found[s].cell, position[i], start[i], row->time, &side, why));
            offer_side(work, level, &row[i], found[s].cell, &side, &level->reference[first + i]);
        }
    }
    return MHDREF_OK;
}

static void probe_row(grader *work, const grade_level *level, const sample_row *row,
                      reference_point *best)
{
    location found[MAX_LOCATIONS];
    bool has_start = level->samples.file[row->file].has_start;
    int sides = find_cells(work, has_start ? row->start : vec3_at(row->value), has_start, found);
    for (int s = 0; s < sides; s++) {
        point_values at;
        failure ignored; /* just outside the mesh a material may be NaN, and is then not graded */
        simulation_probe(&work->run, found[s].cell, found[s].reference, &at, &ignored);
        offer_side(work, level, row, found[s].cell, &at, best);
    }
}

/* Of the vectors at a cell's centre, where they have a value. An exact solution is read as if the
 * cell had not moved, which serves for a size. */
static void measure_sizes(const grader *work, int cell, grade_domain *domain)
{
    point_values at = {0};
    failure ignored;
    vec3 centre = cell_centre(&work->problem->grid, cell);
    if (work->problem->exact)
        exact_at(work->problem, cell, centre, centre, work->job->level->row->time, &at, &ignored);
    else
        simulation_probe(&work->run, cell, lattice_point(0, 0), &at, &ignored);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (FIELDS[q].space >= 0 && FIELDS[q].components > 1)
            domain->size[q] = fmax(domain->size[q], quantity_length(at.value, q));
}

static status measure_domain(grader *work, const vec3 *nodes, failure *why)
{
    grade_domain *domain = &work->job->domain;
    const spaces *space = &work->run.discrete.space;
    quadrature rule;
    TRY(quadrature_tetrahedron(&work->memory, 2 * MOMENT_COUNT - 1, &rule, why));
    domain->part_count = work->problem->part_count ? work->problem->part_count : 1;
    ALLOCATE(&work->job->memory, domain->is_free, domain->part_count, why);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        for (int part = 0; part < quantity_part_count(work->problem, q); part++)
            domain->is_free[part][q] = quantity_is_free(&work->run.discrete, q, part);
    domain->is_zero[QUANTITY_X] = !problem_mesh_moves(work->problem);
    domain->is_zero[QUANTITY_RHO] = domain->is_zero[QUANTITY_X];
    mesh_bounds(&work->problem->grid, &domain->low, &domain->high);
    for (int cell = 0; cell < space->cell_count; cell++) {
        vec3 node[MAX_LATTICE_SIZE];
        double moment[MOMENT_COUNT] = {0};
        spaces_gather_nodes(space, cell, nodes, node);
        for (int q = 0; q < rule.count; q++) {
            mat3 map;
            vec3 point = lagrange_interpolate(space->order + 1, node, rule.point[q], &map);
            for (int k = 0; k < MOMENT_COUNT; k++)
                moment[k] += rule.weight[q] * fabs(mat3_det(map)) * grade_moment(domain, point, k);
        }
        for (int k = 0; k < MOMENT_COUNT; k++)
            domain->moment[k] += moment[k];
        measure_sizes(work, cell, domain);
    }
    domain->volume = domain->moment[0] / 3;
    return MHDREF_OK;
}

static status evaluate_exact(grader *work, failure *why)
{
    const grading *job = work->job;
    TRY(measure_domain(work, work->run.discrete.start, why));
    for (const grade_level *level = job->level; level < job->level + job->count; level++)
        for (int first = 0, count; first < level->rows; first += count) {
            for (count = 1; count < MOST_PATHS && first + count < level->rows &&
                            level->row[first + count].file == level->row[first].file;)
                count++;
            TRY(follow_exact(work, level, first, count, why));
        }
    return MHDREF_OK;
}

static status evaluate_run(grader *work, const grade_plan *plan, bool is_finer, failure *why)
{
    grading *job = work->job;
    simulation *run = &work->run;
    field_survey survey = {.datums = WITH_DATUMS};
    int last = work->problem->steady
                   ? 1
                   : (int)round(job->level[0].row->step * work->step / work->problem->dt);
    bool is_stored = plan->stored && last == work->problem->step_count;
    if (is_stored) {
        TRY(finished_run_read(run, plan->stored->folder[!is_finer], &(run_record){0}, why));
        TRY(survey_step(&survey, run, why));
    }
    for (int step = 0; step <= last && !is_stored; step++) {
        TRY(step ? simulation_step(run, why) : simulation_start(run, why));
        TRY(survey_step(&survey, run, why));
        if (step && plan->after_step)
            plan->after_step(plan->context, step, last);
    }
    if (is_finer) {
        TRY(measure_domain(work, run->now->position, why));
        if (!plan->stored) /* its levels differ by their rounding too */
            TRY(survey_try_rounding(&survey, run, HARMLESS_SHARE, why));
        field_scales scales = survey_scales(&survey, work->problem);
        memcpy(job->domain.floor, scales.floor, sizeof scales.floor);
        for (int g = 0; g < GRADED_COUNT; g++)
            job->domain.is_zero[g] |= scales.is_zero[graded_field(g)];
        job->domain.floor[GRADED_GRADIENT] = scales.floor[QUANTITY_U] * survey.inverse_height;
    }
    for (grade_level *level = job->level; level < job->level + job->count; level++) {
        if (!is_finer)
            ALLOCATE(&job->memory, level->rough, level->rows, why);
        for (int r = 0; r < level->rows; r++)
            probe_row(work, level, &level->row[r],
                      &(is_finer ? level->reference : level->rough)[r]);
    }
    return MHDREF_OK;
}

static status evaluate(grading *job, const mhd_problem *problem, const grade_plan *plan,
                       double step, bool is_finer, failure *why)
{
    __attribute__((cleanup(release))) grader work = {.problem = problem, .job = job, .step = step};
    TRY(simulation_create(&work.run, problem, &plan->options, why));
    TRY(sampler_create(&work.points, &work.memory, &work.run, why));
    return problem->exact ? evaluate_exact(&work, why) : evaluate_run(&work, plan, is_finer, why);
}

/* Half the step, and one order more; at the highest order, every cell split. */
static status evaluate_finer(grading *job, const mhd_problem *problem, const grade_plan *plan,
                             failure *why)
{
    pool *memory = &job->memory;
    int refine = 0;
    TRY(case_integers(problem_entry(problem, "mesh", "refine"), 1, 0, MAX_REFINEMENTS, &refine,
                      why));
    const char *settings[] = {
        "scheme.quadrature=",
        problem->steady ? "scheme.dt=" : pool_format(memory, "scheme.dt=%.17g", problem->dt / 2),
        problem->order < MAX_ORDER ? pool_format(memory, "scheme.order=%d", problem->order + 1)
                                   : pool_format(memory, "mesh.refine=%d", refine + 1)};
    __attribute__((cleanup(problem_release))) mhd_problem finer = {0};
    TRY(problem_vary(&finer, problem, settings, LENGTH(settings), why));
    return evaluate(job, &finer, plan, problem->dt, true, why);
}

static bool is_one_cell_thick(const mesh *grid, int axis)
{
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    for (int cell = 0; cell < grid->cell_count; cell++) {
        vec3 centre = cell_centre(grid, cell);
        /* The centre of a cell that reaches across lies a quarter of the way in, or more. */
        if (fmin(centre.at[axis] - low.at[axis], high.at[axis] - centre.at[axis]) <
            0.2 * (high.at[axis] - low.at[axis]))
            return false;
    }
    return true;
}

/* Plane data have been put in the middle of the mesh, which is right only for a plane flow. */
static status check_planes(const sample_set *set, const mhd_problem *problem, failure *why)
{
    for (const sample_file *file = set->file; file < set->file + set->file_count; file++) {
        int axis = file->normal;
        if (axis >= 0 && (problem->exact ? exact_uses(problem) & USES_AXIS(axis)
                                         : !is_one_cell_thick(&problem->grid, axis)))
            return REFUSE(why,
                          "%s has no %c, along which the case is not uniform: give its plane by "
                          "--column %c=VALUE",
                          file->path, 'x' + axis, 'x' + axis);
    }
    return MHDREF_OK;
}

status grade_against_case(grading *job, const mhd_problem *problem, const grade_plan *plan,
                          failure *why)
{
    REQUIRE_MEMORY(job->judged.subject = pool_format(&job->memory, "%s", problem->path), why);
    job->judged.against = problem->exact ? AGAINST_EXACT : AGAINST_REFERENCE;
    if (job->level->row->time == 0 && problem->step_count && !problem->steady)
        return REFUSE(why,
                      "the samples end at t = 0, which holds only the start, so they test no step. "
                      "For a steady solver's, give the case's end by --column time=VALUE");
    for (int level = 0; level < job->count; level++)
        TRY(check_planes(&job->level[level].samples, problem, why));
    for (const grade_level *level = job->level; level < job->level + job->count; level++)
        if (!problem->exact && level->row->step < 0)
            return REFUSE(why,
                          "%s:%d: time %.9g is none of the case's steps: 0 to %d, with dt = %.9g",
                          level->samples.file[level->row->file].path, level->row->line,
                          level->row->time, problem->step_count, problem->dt);
    if ((job->is_against_stored = plan->stored && !problem->exact)) {
        TRY(evaluate(job, &plan->stored->problem[0], plan, problem->dt, true, why));
        return evaluate(job, &plan->stored->problem[1], plan, problem->dt, false, why);
    }
    if (!problem->exact)
        TRY(evaluate_finer(job, problem, plan, why));
    return evaluate(job, problem, plan, problem->dt, false, why);
}
