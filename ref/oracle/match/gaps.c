/* Runs the scheme, and measures how far each sample lies from it. */
#include "oracle/match/match.h"

#include "run/sampler.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

/* A field's free constant in one of its parts, at the present step. */
typedef struct {
    double value, slack; /* how far rounding leaves it open */
} free_constant;

struct measurer {
    pool memory;
    simulation run;
    sampler points;
    const sample_set *samples;
    const gap_plan *plan;
    gap_set *gaps;
    field_survey survey;
    free_constant (*constant)[QUANTITY_COUNT]; /* for each part */
    double *differences;
    bool *on_a_face;
    bool *single; /* for each file: its fields were held in single precision */
};

/* How far the file's digits leave each coordinate of the point open. */
static vec3 place_uncertainty(const sample_file *file, const sample_row *row)
{
    vec3 error;
    for (int c = 0; c < 3; c++)
        error.at[c] = file->has_start ? precision_error(file->start_digits, row->start.at[c])
                                      : precision_error(file->digits[QUANTITY_X], row->value[c]);
    return error;
}

/* Adds what the fields change by as the point moves within that uncertainty. */
static void add_drift(const measurer *work, const sample_file *file, location where,
                      const point_values *at, vec3 error, double *rounding)
{
    const spaces *space = &work->run.discrete.space;
    vec3 node[MAX_LATTICE_SIZE];
    mat3 map;
    spaces_gather_nodes(space, where.cell,
                        file->has_start ? work->run.discrete.start : work->run.now->position, node);
    lagrange_interpolate(space->order + 1, node, where.reference, &map);
    mat3 directions = mat3_scale(mat3_cofactor(map), 1 / mat3_det(map));
    for (int c = 0; c < 3; c++) {
        point_values beside;
        failure ignored;
        simulation_probe(&work->run, where.cell,
                         vec3_add_scaled(where.reference, error.at[c], directions.row[c]), &beside,
                         &ignored);
        for (int v = 0; v < VALUE_COUNT; v++)
            beside.value[v] -= at->value[v];
        for (int q = 0; q < QUANTITY_COUNT; q++)
            rounding[q] += quantity_length(beside.value, q);
    }
}

/* The constant that a field is free by in a cell, or null. */
static free_constant *constant_of(const measurer *work, int quantity, int cell)
{
    int part = cell < 0 ? -1 : quantity_part(work->run.problem, quantity, cell);
    return quantity_is_free(&work->run.discrete, quantity, part) ? &work->constant[part][quantity]
                                                                 : NULL;
}

static sample_gap gap_in_cell(measurer *work, const sample_row *row, location where)
{
    const sample_file *file = &work->samples->file[row->file];
    point_values at;
    failure ignored; /* a material that is not finite shows as a difference */
    simulation_probe(&work->run, where.cell, where.reference, &at, &ignored);
    survey_point(&work->survey, &at);
    int part = work->run.problem->cell_part[where.cell];
    if (!work->plan->reference && work->gaps->part_speed && part >= 0)
        work->gaps->part_speed[part] = fmax(work->gaps->part_speed[part], vec3_norm(at.u));
    sample_gap gap = {.cell = where.cell,
                      .part = part,
                      .reference = where.reference,
                      .start = at.start,
                      .position = at.position};
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        const free_constant *constant = constant_of(work, q, where.cell);
        double sign = q && q == work->plan->opposite ? -1 : 1;
        double stored = q && work->single[row->file] ? FLT_EPSILON / 2 : DBL_EPSILON;
        for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++) {
            if (!sample_tells(work->samples, row, v))
                continue;
            gap.delta[v] = row->value[v] - sign * at.value[v] - (constant ? constant->value : 0);
            gap.rounding[q] =
                hypot(gap.rounding[q], precision_error(file->digits[q], row->value[v]) +
                                           stored * fabs(row->value[v]));
            if (!constant && (row->step || !work->run.problem->step_count))
                work->gaps->shown[q] = fmax(work->gaps->shown[q], fabs(at.value[v]));
        }
    }
    vec3 error = place_uncertainty(file, row);
    if (vec3_norm(error) > 1e-13 * work->points.extent)
        add_drift(work, file, where, &at, error, gap.rounding);
    return gap;
}

/* On a face, each quantity takes the side that is nearer. Returns the number of sides. */
static int measure_row(measurer *work, const sample_row *row, sample_gap *best)
{
    const sample_file *file = &work->samples->file[row->file];
    given_point point = {file->has_start ? row->start : vec3_at(row->value), file->has_start,
                         vec3_norm(place_uncertainty(file, row)), work->plan->slack};
    location found[MAX_LOCATIONS];
    int count = sampler_find(&work->points, point, found);
    /* Both codes have the same mesh, so the true shape of a curved wall is no excuse. */
    if (count && found->distance > point.uncertainty + (point.margin + 1e-10) * work->points.extent)
        count = 0;
    *best = (sample_gap){.cell = -1, .part = -1, .start = point.at, .position = point.at};
    for (int v = 0; v < VALUE_COUNT; v++)
        best->delta[v] = NAN;
    for (int i = 0; i < count; i++) {
        sample_gap gap = gap_in_cell(work, row, found[i]);
        *best = i ? *best : gap;
        for (int q = 0; q < QUANTITY_COUNT; q++)
            if (quantity_length(gap.delta, q) < quantity_length(best->delta, q)) {
                memcpy(best->delta + FIELDS[q].first, gap.delta + FIELDS[q].first,
                       (size_t)FIELDS[q].components * sizeof(double));
                best->rounding[q] = gap.rounding[q];
            }
    }
    return count;
}

static bool tells_of_part(const measurer *work, int row, int quantity, int part)
{
    int cell = work->gaps->gap[row].cell;
    return cell >= 0 && quantity_part(work->run.problem, quantity, cell) == part &&
           sample_tells(work->samples, &work->samples->row[row], FIELDS[quantity].first);
}

/* The constant is the median difference, which a few wrong rows do not move. Rows on faces serve
 * only if there are no others. */
static void remove_constant(measurer *work, int quantity, int part, int first, int end)
{
    free_constant *constant = &work->constant[part][quantity];
    sample_gap *gap = work->gaps->gap;
    int value = FIELDS[quantity].first;
    size_t count = 0;
    double rounding = 0, low = INFINITY, high = -INFINITY;
    for (int faces_too = 0; faces_too < 2 && !count; faces_too++)
        for (int r = first; r < end; r++)
            if (tells_of_part(work, r, quantity, part) && isfinite(gap[r].delta[value]) &&
                (faces_too || !work->on_a_face[r])) {
                work->differences[count++] = gap[r].delta[value];
                rounding += gap[r].rounding[quantity];
            }
    if (!count)
        return;
    constant->value = gsl_stats_median(work->differences, 1, count);
    constant->slack = 2 * rounding / (double)count;
    for (int r = first; r < end; r++)
        if (tells_of_part(work, r, quantity, part)) {
            double ours = work->samples->row[r].value[value] - gap[r].delta[value];
            low = fmin(low, ours);
            high = fmax(high, ours);
            gap[r].delta[value] -= constant->value;
        }
    work->gaps->shown[quantity] = fmax(work->gaps->shown[quantity], (high - low) / 2);
}

int end_of_step(const sample_set *samples, int first, int step)
{
    while (first < samples->row_count && samples->row[first].step <= step)
        first++;
    return first;
}

/* Measures the rows of the run's step, and returns their end. */
static int measure_step(measurer *work)
{
    sample_gap *gap = work->gaps->gap;
    int first = work->gaps->measured, end = end_of_step(work->samples, first, work->run.now->step);
    const sample_row *row = work->samples->row;
    memset(work->constant, 0, (size_t)(work->run.problem->part_count + 1) * sizeof *work->constant);
    sampler_update(&work->points);
    for (int r = first; r < end; r++)
        work->on_a_face[r] = measure_row(work, &row[r], &gap[r]) > 1;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        for (int part = 0; part < quantity_part_count(work->run.problem, q); part++)
            if (quantity_is_free(&work->run.discrete, q, part)) {
                work->gaps->is_free[q] = true;
                remove_constant(work, q, part, first, end);
            }
    for (int r = first; r < end; r++) {
        if (work->on_a_face[r])
            measure_row(work, &row[r], &gap[r]);
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            const free_constant *constant = constant_of(work, q, gap[r].cell);
            gap[r].rounding[q] += constant ? constant->slack : 0;
        }
    }
    return end;
}

void measure_again(measurer *work, double (*delta)[VALUE_COUNT])
{
    for (int r = work->gaps->measured, end = measure_step(work); r < end; r++)
        memcpy(delta[r], work->gaps->gap[r].delta, sizeof delta[r]);
}

/* Every value is a float, as far as its digits tell, and some need nearly all of a float's bits,
 * which round numbers such as 101325 do not. */
static status find_single_precision(measurer *work, failure *why)
{
    const sample_set *samples = work->samples;
    bool *finer;
    ALLOCATE(&work->memory, work->single, samples->file_count, why);
    ALLOCATE(&work->memory, finer, samples->file_count, why);
    for (const sample_row *row = samples->row; row < samples->row + samples->row_count; row++)
        for (int v = VALUE_U; v < VALUE_RHO && !finer[row->file]; v++) {
            double value = sample_tells(samples, row, v) ? row->value[v] : 0;
            double written =
                precision_error(samples->file[row->file].digits[quantity_of_value(v)], value);
            int exponent;
            double bits = ldexp(frexp(value, &exponent), FLT_MANT_DIG);
            finer[row->file] |= !(ldexp(fabs(bits - round(bits)), exponent - FLT_MANT_DIG) <=
                                  written + DBL_EPSILON * fabs(value));
            work->single[row->file] |= fmod(round(bits), 4) != 0;
        }
    for (int f = 0; f < samples->file_count; f++)
        work->single[f] &= !finer[f];
    return MHDREF_OK;
}

static status prepare(measurer *work, pool *memory, const mhd_problem *problem, failure *why)
{
    simulation *run = &work->run;
    gap_set *gaps = work->gaps;
    int rows = work->samples->row_count;
    ALLOCATE(memory, gaps->gap, rows, why);
    if (!work->plan->reference && problem->part_count > 1) {
        ALLOCATE(memory, gaps->part_speed, 2 * problem->part_count, why);
        work->survey.part_floor = gaps->part_floor = gaps->part_speed + problem->part_count;
    }
    TRY(simulation_create(run, problem, &work->plan->options, why));
    TRY(simulation_start(run, why));
    gaps->has_hidden_unknowns = run->discrete.space.size > run->discrete.space.start[SPACE_COUNT] ||
                                problem_has_mesh_velocity(problem);
    FOR_MODELS (each, run->discrete.model, known_pressure)
        gaps->has_hidden_unknowns = true;
    TRY(sampler_create(&work->points, &work->memory, run, why));
    ALLOCATE(&work->memory, work->differences, rows, why);
    ALLOCATE(&work->memory, work->on_a_face, rows, why);
    ALLOCATE(&work->memory, work->constant, problem->part_count + 1, why);
    return find_single_precision(work, why);
}

static bool passes_limit(const measurer *work, int end)
{
    for (int r = work->gaps->measured; r < end && work->plan->limit; r++)
        for (int q = 0; q < QUANTITY_COUNT; q++)
            if (!(gap_excess(&work->gaps->gap[r], q, work->gaps) <= work->plan->limit[q]))
                return true;
    return false;
}

/* A floor that could hide something in the slowest part of the fluid is measured. */
static status find_scales(measurer *work, const mhd_problem *problem, failure *why)
{
    gap_set *gaps = work->gaps;
    double slowest = 1; /* of the parts that move, over the fastest */
    for (int part = 0; gaps->part_speed && part < problem->part_count; part++)
        if (gaps->part_speed[part] > 0)
            slowest = fmin(slowest, gaps->part_speed[part] / work->survey.size[QUANTITY_U]);
    TRY(survey_try_rounding(&work->survey, &work->run, HARMLESS_SHARE * slowest, why));
    field_scales scales = survey_scales(&work->survey, problem);
    memcpy(gaps->size, scales.size, sizeof scales.size);
    memcpy(gaps->floor, scales.floor, sizeof scales.floor);
    memcpy(gaps->is_zero, scales.is_zero, sizeof scales.is_zero);
    return MHDREF_OK;
}

static void release_measurer(measurer *work)
{
    simulation_release(&work->run);
    pool_release(&work->memory);
}

status gaps_measure(gap_set *gaps, pool *memory, const mhd_problem *problem,
                    const sample_set *samples, const gap_plan *plan, failure *why)
{
    __attribute__((cleanup(release_measurer)))
    measurer work = {.samples = samples, .plan = plan, .gaps = gaps, .survey.datums = WITH_DATUMS};
    *gaps = plan->reference ? *plan->reference : (gap_set){0};
    gaps->measured = 0;
    memset(gaps->is_free, 0, sizeof gaps->is_free);
    TRY(prepare(&work, memory, problem, why));
    for (int step = 0; gaps->measured < samples->row_count; step++) {
        if (step)
            TRY(simulation_step(&work.run, why));
        if (!plan->reference)
            TRY(survey_step(&work.survey, &work.run, why));
        if (step && plan->beside)
            TRY(plan->beside(plan->context, &work, &work.run, why));
        if (step && plan->after_step)
            plan->after_step(plan->context, step, samples->row[samples->row_count - 1].step);
        int end = measure_step(&work);
        if (passes_limit(&work, end))
            break;
        gaps->measured = end;
    }
    return plan->reference ? MHDREF_OK : find_scales(&work, problem, why);
}

double gap_distance(const sample_gap *a, const sample_gap *b, int quantity)
{
    double apart[VALUE_COUNT];
    for (int v = 0; v < VALUE_COUNT; v++)
        apart[v] = a->delta[v] - b->delta[v];
    return quantity_length(apart, quantity);
}
