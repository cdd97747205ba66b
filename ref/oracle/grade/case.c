/* What a case says that the samples should hold: by [exact], or by runs of our own. */
#include "oracle/grade/grade.h"

#include "base/number.h"
#include "fem/locate.h"
#include "fem/quadrature.h"
#include "formula/tape.h"
#include "oracle/exact/flow_map.h"
#include "oracle/rounding/rounding.h"
#include "problem/case_reader.h"

#include <string.h>

/* A point of a fixed mesh may lie outside our curved or moved one by this share of the domain. */
#define BOUNDARY_SLACK 0.02

typedef struct {
    pool memory;
    const mhd_problem *problem;
    simulation run;
    locator *initial, *moved;
} grader;

/* The cells that hold a point, or else the nearest. */
static int find_cells(const locator *finder, vec3 point, location found[MAX_LOCATIONS])
{
    double extent = locator_extent(finder);
    int count = locator_find(finder, point, 1e-10 * extent, found, MAX_LOCATIONS);
    return count ? count : locator_find(finder, point, BOUNDARY_SLACK * extent, found, 1);
}

/* On a face, each quantity without a free constant takes the side that is nearer to the row. */
static void offer_side(const grading *job, const grade_level *level, const sample_row *row,
                       const reference_point *side, reference_point *best)
{
    for (int g = 0; best->inside && g < GRADED_COUNT; g++) {
        int first = graded_start(g), end = graded_start(g + 1);
        double gain = 0;
        for (int v = first; v < end; v++)
            if (grade_tells(level, row, v))
                gain += pow(grade_value(row, v) - best->value[v], 2) -
                        pow(grade_value(row, v) - side->value[v], 2);
        if (gain > 0 && !job->domain.is_free[g])
            memcpy(best->value + first, side->value + first,
                   (size_t)(end - first) * sizeof(double));
    }
    if (!best->inside)
        *best = *side;
}

/* A solid has no pressure to grade. */
static void place_pressure(const mhd_problem *problem, int cell, reference_point *at)
{
    int part = problem->cell_part[cell];
    if (part < 0)
        at->value[VALUE_P] = NAN;
    else if (problem->part_count > 1) {
        at->part = 1 + part;
        at->is_closed = problem->part_is_closed[part];
    }
}

static status exact_at(const mhd_problem *problem, int cell, vec3 position, vec3 start, double time,
                       reference_point *at, failure *why)
{
    double exact[EXACT_COUNT], witness[WITNESS_COUNT];
    TRY(field_evaluate(problem->exact, 1, &position, &start, time, exact, why));
    field_evaluate_unchecked(problem->materials[problem->cell_material[cell]].witness, 1, &position,
                             &start, time, witness);
    *at = (reference_point){true, position, .value = {NAN, NAN, NAN}};
    memcpy(at->value + VALUE_U, exact + EXACT_U, sizeof(vec3));
    memcpy(at->value + VALUE_J, exact + EXACT_J, sizeof(vec3));
    memcpy(at->value + VALUE_COUNT, exact + EXACT_GRAD_U, sizeof(mat3));
    at->value[VALUE_P] = exact[EXACT_P];
    at->value[VALUE_PHI] = exact[EXACT_PHI];
    at->value[VALUE_RHO] = witness[WITNESS_PROPERTY + DENSITY];
    place_pressure(problem, cell, at);
    return MHDREF_OK;
}

static unsigned exact_uses(const mhd_problem *problem)
{
    const formula_graph *graph = &problem->source->graph;
    unsigned uses = graph->node[problem->materials[0].witness->root[WITNESS_PROPERTY]].uses;
    for (int c = 0; c < EXACT_COUNT; c++)
        uses |= graph->node[problem->exact->root[c]].uses;
    return uses;
}

/* Whether a point's values depend on where it started. */
static bool has_interfaces(const mhd_problem *problem)
{
    return (exact_uses(problem) & USES_START) || problem->material_count > 1;
}

/* Completes the two places of some rows of one file, along the exact paths. A point is in the
 * domain if it started there, or is there now: a fixed mesh lets fluid in. */
static status follow_exact(const grader *work, const grading *job, const grade_level *level,
                           int first, int count, failure *why)
{
    const mhd_problem *problem = work->problem;
    const sample_row *row = level->row + first;
    bool has_start = level->samples.file[row->file].has_start, placed = false, all_here = true;
    double travel = problem_mesh_moves(problem) ? row->time : 0;
    bool needs_start = has_interfaces(problem);
    vec3 position[MOST_PATHS], start[MOST_PATHS];
    location found[MAX_LOCATIONS];
    for (int i = 0; i < count; i++) {
        placed = grade_position(level, &row[i], &position[i]);
        start[i] = has_start ? row[i].start : position[i];
        all_here &= has_start || needs_start || find_cells(work->initial, position[i], found);
    }
    if (!placed)
        TRY(flow_map_forward(problem, count, start, travel, position, why));
    else if (!has_start && (needs_start || !all_here))
        TRY(flow_map_back(problem, count, position, travel, start, why));
    for (int i = 0; i < count; i++) {
        int sides = find_cells(work->initial, start[i], found);
        if (!sides && !has_start)
            sides = find_cells(work->initial, position[i], found);
        for (int s = 0; s < sides && isfinite(vec3_norm(vec3_add(position[i], start[i]))); s++) {
            reference_point side;
            TRY(exact_at(problem, found[s].cell, position[i], start[i], row->time, &side, why));
            offer_side(job, level, &row[i], &side, &level->reference[first + i]);
        }
    }
    return MHDREF_OK;
}

static void probe_row(const grader *work, const grading *job, const grade_level *level,
                      const sample_row *row, reference_point *best)
{
    vec3 position;
    location found[MAX_LOCATIONS];
    grade_position(level, row, &position);
    int sides = level->samples.file[row->file].has_start
                    ? find_cells(work->initial, row->start, found)
                    : find_cells(work->moved, position, found);
    for (int s = 0; s < sides; s++) {
        point_values at;
        failure ignored; /* just outside the mesh a material may be NaN, and is then not graded */
        simulation_probe(&work->run, found[s].cell, found[s].reference, &at, &ignored);
        reference_point side = {.inside = true, .position = at.position};
        sample_values_of(&at, side.value);
        memcpy(side.value + VALUE_COUNT, &at.grad_u, sizeof(mat3));
        place_pressure(work->problem, found[s].cell, &side);
        offer_side(job, level, row, &side, best);
    }
}

/* At the cells' centres, where the field has a value. An exact solution is read as if they had not
 * moved, which serves for a size. */
static void measure_sizes(const grader *work, double time, grade_domain *domain)
{
    const mhd_problem *problem = work->problem;
    for (int cell = 0; cell < problem->grid.cell_count; cell++) {
        reference_point at = {0};
        failure ignored;
        if (problem->exact) {
            vec3 centre = cell_centre(&problem->grid, cell);
            exact_at(problem, cell, centre, centre, time, &at, &ignored);
        } else {
            point_values values;
            simulation_probe(&work->run, cell, lattice_point(0, 0), &values, &ignored);
            sample_values_of(&values, at.value);
        }
        for (int q = QUANTITY_U; q <= QUANTITY_J; q += QUANTITY_J - QUANTITY_U)
            domain->size[q] = fmax(domain->size[q], quantity_length(at.value, q));
    }
}

static status measure_domain(grader *work, const vec3 *nodes, grade_domain *domain, failure *why)
{
    const spaces *space = &work->run.discrete.space;
    quadrature rule;
    TRY(quadrature_tetrahedron(&work->memory, 2 * MOMENT_COUNT - 1, &rule, why));
    *domain = (grade_domain){0};
    domain->part_count = work->problem->part_count;
    domain->is_free[QUANTITY_P] = work->run.discrete.free_pressure && domain->part_count == 1;
    domain->is_zero[QUANTITY_X] = !problem_mesh_moves(work->problem);
    domain->is_zero[QUANTITY_RHO] = domain->is_zero[QUANTITY_X];
    domain->is_free[QUANTITY_PHI] = work->run.discrete.free_potential;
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
    }
    domain->volume = domain->moment[0] / 3;
    return MHDREF_OK;
}

static status evaluate_exact(grader *work, grading *job, failure *why)
{
    TRY(measure_domain(work, work->run.discrete.start, &job->domain, why));
    measure_sizes(work, job->level->row->time, &job->domain);
    for (const grade_level *level = job->level; level < job->level + job->count; level++)
        for (int first = 0, count; first < level->rows; first += count) {
            for (count = 1; count < MOST_PATHS && first + count < level->rows &&
                            level->row[first + count].file == level->row[first].file;)
                count++;
            TRY(follow_exact(work, job, level, first, count, why));
        }
    return MHDREF_OK;
}

static status evaluate_run(grader *work, grading *job, const grade_plan *plan, bool is_finer,
                           failure *why)
{
    simulation *run = &work->run;
    field_survey survey = {.datums = WITH_DATUMS};
    int last = job->level[0].row->step * (is_finer && !work->problem->steady ? 2 : 1);
    TRY(simulation_start(run, why));
    TRY(survey_step(&survey, run, why));
    for (int step = 1; step <= last; step++) {
        TRY(simulation_step(run, why));
        TRY(survey_step(&survey, run, why));
        if (plan->after_step)
            plan->after_step(plan->context, step, last);
    }
    TRY(locator_create(&work->moved, &work->memory, &run->discrete.space, run->now->position, why));
    if (is_finer) {
        TRY(measure_domain(work, run->now->position, &job->domain, why));
        measure_sizes(work, run->now->time, &job->domain);
        TRY(survey_try_rounding(&survey, run, HARMLESS_SHARE, why));
        field_scales scales = survey_scales(&survey, work->problem);
        memcpy(job->domain.floor, scales.floor, sizeof scales.floor);
        for (int g = 0; g < GRADED_COUNT; g++)
            job->domain.is_zero[g] |= scales.is_zero[g < QUANTITY_COUNT ? g : QUANTITY_U];
        job->domain.floor[GRADED_GRADIENT] = scales.floor[QUANTITY_U] * survey.inverse_height;
    }
    for (grade_level *level = job->level; level < job->level + job->count; level++) {
        if (!is_finer)
            ALLOCATE(&job->memory, level->rough, level->rows, why);
        for (int r = 0; r < level->rows; r++)
            probe_row(work, job, level, &level->row[r],
                      &(is_finer ? level->reference : level->rough)[r]);
    }
    return MHDREF_OK;
}

static status evaluate(grading *job, const mhd_problem *problem, const grade_plan *plan,
                       bool is_finer, failure *why)
{
    grader work = {.problem = problem};
    status result = simulation_create(&work.run, problem, &plan->options, why);
    if (result == MHDREF_OK)
        result = locator_create(&work.initial, &work.memory, &work.run.discrete.space,
                                work.run.discrete.start, why);
    if (result == MHDREF_OK)
        result = problem->exact ? evaluate_exact(&work, job, why)
                                : evaluate_run(&work, job, plan, is_finer, why);
    simulation_release(&work.run);
    pool_release(&work.memory);
    return result;
}

/* Half the step, and one order more; at the highest order, every cell split. */
static status read_finer(pool *memory, const mhd_problem *problem, const grade_plan *plan,
                         mhd_problem *finer, failure *why)
{
    int count = plan->setting_count, refine = 0;
    const char **settings;
    ALLOCATE(memory, settings, count + 3, why);
    for (int i = 0; i < count; i++)
        settings[i] = plan->settings[i];
    TRY(case_integers(problem->source, problem_entry(problem, "mesh", "refine"), 1, 0,
                      MAX_REFINEMENTS, &refine, why));
    settings[count++] = "scheme.quadrature=";
    settings[count++] = pool_format(memory, "scheme.dt=%s",
                                    problem->steady ? "" : number_exact(problem->dt / 2).text);
    settings[count++] = problem->order < MAX_ORDER
                            ? pool_format(memory, "scheme.order=%d", problem->order + 1)
                            : pool_format(memory, "mesh.refine=%d", refine + 1);
    REQUIRE_MEMORY(settings[count - 2] && settings[count - 1], why);
    finer->memory_limit = plan->options.memory_limit;
    return problem_read(finer, problem->path, settings, count, why);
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
        if (axis >= 0 && (problem->exact ? exact_uses(problem) & USES_SPACE & (011U << axis)
                                         : !is_one_cell_thick(&problem->grid, axis)))
            return FAIL(why, MHDREF_BAD_INPUT,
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
        return FAIL(why, MHDREF_BAD_INPUT,
                    "the samples end at t = 0, which holds only the start, so they test no step. "
                    "For a steady solver's, give the case's end by --column time=VALUE");
    for (int level = 0; level < job->count; level++)
        TRY(check_planes(&job->level[level].samples, problem, why));
    if (problem->exact)
        return evaluate(job, problem, plan, false, why);
    for (const grade_level *level = job->level; level < job->level + job->count; level++)
        if (level->row->step < 0)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s:%d: time %s is none of the case's steps: 0 to %d, with dt = %s",
                        level->samples.file[level->row->file].path, level->row->line,
                        number_rounded(level->row->time, 9).text, problem->step_count,
                        number_rounded(problem->dt, 9).text);
    mhd_problem finer = {0};
    status result = read_finer(&job->memory, problem, plan, &finer, why);
    if (result == MHDREF_OK)
        result = evaluate(job, &finer, plan, true, why);
    problem_release(&finer);
    return result ? result : evaluate(job, problem, plan, false, why);
}
