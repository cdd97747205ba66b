#include "oracle/match/gaps.h"

#include "fem/locate.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

struct measurer {
    pool memory;
    simulation run;
    const sample_set *samples;
    const gap_plan *plan;
    gap_set *gaps;
    locator *initial, *moved;
    field_survey survey;
    /* This step's free constants: that of p in each part of the fluid, and then that of φ. */
    struct {
        double value, slack; /* how far rounding leaves it open */
    } * constant;
    double *differences;
    bool *on_a_face;
    bool *single; /* for each file: its fields were held in single precision */
};

static vec3 given_position(const sample_row *row)
{
    return (vec3){{row->value[0], row->value[1], row->value[2]}};
}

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
    double here[VALUE_COUNT], there[VALUE_COUNT];
    sample_values_of(at, here);
    for (int c = 0; c < 3; c++) {
        point_values beside;
        failure ignored;
        simulation_probe(&work->run, where.cell,
                         vec3_add_scaled(where.reference, error.at[c], directions.row[c]), &beside,
                         &ignored);
        sample_values_of(&beside, there);
        for (int v = 0; v < VALUE_COUNT; v++)
            there[v] -= here[v];
        for (int q = 0; q < QUANTITY_COUNT; q++)
            rounding[q] += quantity_length(there, q);
    }
}

/* Which constant a quantity is free by in a cell, or -1. */
static int constant_of(const measurer *work, int quantity, int cell)
{
    const mhd_problem *problem = work->run.problem;
    if (cell < 0 || !work->gaps->is_free[quantity])
        return -1;
    int part = problem->cell_part[cell];
    return quantity == QUANTITY_PHI                     ? problem->part_count
           : part >= 0 && problem->part_is_closed[part] ? part
                                                        : -1;
}

static sample_gap gap_in_cell(measurer *work, const sample_row *row, location where)
{
    const sample_file *file = &work->samples->file[row->file];
    point_values at;
    failure ignored; /* a material that is not finite shows as a difference */
    simulation_probe(&work->run, where.cell, where.reference, &at, &ignored);
    survey_point(&work->survey, &at);
    int part = work->run.problem->cell_part[where.cell];
    if (work->gaps->part_speed && part >= 0)
        work->gaps->part_speed[part] = fmax(work->gaps->part_speed[part], vec3_norm(at.u));
    sample_gap gap = {.cell = where.cell,
                      .part = part,
                      .reference = where.reference,
                      .start = at.start,
                      .position = at.position};
    double ours[VALUE_COUNT];
    sample_values_of(&at, ours);
    for (int q = 0; q < QUANTITY_COUNT; q++)
        for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++)
            if (sample_tells(work->samples, row, v)) {
                int loose = constant_of(work, q, where.cell);
                gap.delta[v] =
                    row->value[v] - ours[v] - (loose < 0 ? 0 : work->constant[loose].value);
                if (loose < 0 && (row->step || !work->run.problem->step_count))
                    work->gaps->shown[q] = fmax(work->gaps->shown[q], fabs(ours[v]));
                double written = precision_error(file->digits[q], row->value[v]);
                gap.rounding[q] =
                    hypot(gap.rounding[q],
                          written + (q && work->single[row->file] ? FLT_EPSILON / 2 : DBL_EPSILON) *
                                        fabs(row->value[v]));
            }
    vec3 error = place_uncertainty(file, row);
    if (vec3_norm(error) > 1e-13 * locator_extent(work->initial))
        add_drift(work, file, where, &at, error, gap.rounding);
    return gap;
}

/* On a face, each quantity takes the side that is nearer. Returns the number of sides. */
static int measure_row(measurer *work, const sample_row *row, sample_gap *best)
{
    const sample_file *file = &work->samples->file[row->file];
    vec3 point = file->has_start ? row->start : given_position(row);
    const locator *finder = file->has_start ? work->initial : work->moved;
    double extent = locator_extent(finder);
    double near = fmin(vec3_norm(place_uncertainty(file, row)), 0.01 * extent) + 1e-10 * extent;
    location found[MAX_LOCATIONS];
    int count = locator_find(finder, point, near, found, MAX_LOCATIONS);
    if (!count)
        count = locator_find(finder, point, near + work->plan->slack * extent, found, 1);
    *best = (sample_gap){.cell = -1, .part = -1, .start = point, .position = point};
    for (int v = 0; v < VALUE_COUNT; v++)
        best->delta[v] = NAN;
    for (int i = 0; i < count; i++) {
        sample_gap gap = gap_in_cell(work, row, found[i]);
        *best = i ? *best : gap;
        if (problem_is_solid(work->run.problem, best->cell) &&
            !problem_is_solid(work->run.problem, gap.cell)) {
            sample_gap solid = *best; /* the fluid's side goes first: its part has the constant */
            *best = gap;
            gap = solid;
        }
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            int first = QUANTITY_START[q], length = QUANTITY_START[q + 1] - first;
            if (quantity_length(gap.delta, q) < quantity_length(best->delta, q)) {
                memcpy(best->delta + first, gap.delta + first, (size_t)length * sizeof(double));
                best->rounding[q] = gap.rounding[q];
            }
        }
    }
    return count;
}

/* The constant is the median difference, which a few wrong rows do not move. Rows on faces serve
 * only if there are no others. */
static void remove_constant(measurer *work, int loose, int first, int end, sample_gap *gap)
{
    int quantity = loose < work->run.problem->part_count ? QUANTITY_P : QUANTITY_PHI;
    int value = QUANTITY_START[quantity];
    size_t count = 0;
    double rounding = 0, low = INFINITY, high = -INFINITY;
    for (int faces_too = 0; faces_too < 2 && !count; faces_too++)
        for (int r = first; r < end; r++)
            if (constant_of(work, quantity, gap[r].cell) == loose &&
                sample_tells(work->samples, &work->samples->row[r], value) &&
                isfinite(gap[r].delta[value]) && (faces_too || !work->on_a_face[r])) {
                work->differences[count++] = gap[r].delta[value];
                rounding += gap[r].rounding[quantity];
            }
    if (!count)
        return;
    work->constant[loose].value = gsl_stats_median(work->differences, 1, count);
    work->constant[loose].slack = 2 * rounding / (double)count;
    for (int r = first; r < end; r++)
        if (constant_of(work, quantity, gap[r].cell) == loose &&
            sample_tells(work->samples, &work->samples->row[r], value)) {
            double ours = work->samples->row[r].value[value] - gap[r].delta[value];
            low = fmin(low, ours);
            high = fmax(high, ours);
            gap[r].delta[value] -= work->constant[loose].value;
        }
    work->gaps->shown[quantity] = fmax(work->gaps->shown[quantity], (high - low) / 2);
}

void gaps_of_level(measurer *work, int first, int end, sample_gap *gap)
{
    const sample_row *row = work->samples->row;
    bool moved = false;
    int constants = work->run.problem->part_count + 1;
    memset(work->constant, 0, (size_t)constants * sizeof *work->constant);
    for (int r = first; r < end; r++) {
        if (!moved && !work->samples->file[row[r].file].has_start) {
            locator_move(work->moved, work->run.now->position);
            moved = true;
        }
        work->on_a_face[r] = measure_row(work, &row[r], &gap[r]) > 1;
    }
    for (int loose = 0; loose < constants; loose++)
        remove_constant(work, loose, first, end, gap);
    for (int r = first; r < end; r++) {
        if (work->on_a_face[r])
            measure_row(work, &row[r], &gap[r]);
        for (int q = 0; q < QUANTITY_COUNT; q++) {
            int loose = constant_of(work, q, gap[r].cell);
            gap[r].rounding[q] += loose < 0 ? 0 : work->constant[loose].slack;
        }
    }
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
        for (int q = QUANTITY_U; q < QUANTITY_RHO && !finer[row->file]; q++)
            for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++) {
                double value = sample_tells(samples, row, v) ? row->value[v] : 0;
                double written = precision_error(samples->file[row->file].digits[q], value);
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

static status prepare(measurer *work, const mhd_problem *problem, failure *why)
{
    simulation *run = &work->run;
    int rows = work->samples->row_count;
    TRY(simulation_create(run, problem, &work->plan->options, why));
    TRY(simulation_start(run, why));
    TRY(locator_create(&work->initial, &work->memory, &run->discrete.space, run->discrete.start,
                       why));
    TRY(locator_create(&work->moved, &work->memory, &run->discrete.space, run->now->position, why));
    ALLOCATE(&work->gaps->memory, work->gaps->gap, rows, why);
    if (problem->part_count > 1) {
        ALLOCATE(&work->gaps->memory, work->gaps->part_speed, 2 * problem->part_count, why);
        work->survey.part_floor = work->gaps->part_floor =
            work->gaps->part_speed + problem->part_count;
    }
    ALLOCATE(&work->memory, work->differences, rows, why);
    ALLOCATE(&work->memory, work->on_a_face, rows, why);
    TRY(find_single_precision(work, why));
    ALLOCATE(&work->memory, work->constant, problem->part_count + 1, why);
    for (int part = 0; part < problem->part_count; part++)
        work->gaps->is_free[QUANTITY_P] |= problem->part_is_closed[part];
    work->gaps->is_free[QUANTITY_PHI] = run->discrete.free_potential;
    return survey_step(&work->survey, run, why);
}

static status measure(measurer *work, const mhd_problem *problem, failure *why)
{
    const gap_plan *plan = work->plan;
    const sample_row *row = work->samples->row;
    gap_set *gaps = work->gaps;
    int rows = work->samples->row_count, substeps = plan->substeps ? plan->substeps : 1;
    TRY(prepare(work, problem, why));
    for (bool going = true; going && gaps->measured < rows;) {
        int first = gaps->measured, end = first;
        while (end < rows && row[end].step == row[first].step)
            end++;
        while (work->run.now->step < substeps * row[first].step) {
            TRY(simulation_step(&work->run, why));
            TRY(survey_step(&work->survey, &work->run, why));
            if (plan->on_level)
                TRY(plan->on_level(plan->context, work, &work->run, why));
            if (plan->after_step)
                plan->after_step(plan->context, work->run.now->step, substeps * row[rows - 1].step);
        }
        gaps_of_level(work, first, end, gaps->gap);
        gaps->measured = end;
        going = !plan->go_on || plan->go_on(plan->context, gaps, first);
    }
    double slowest = 1; /* of the parts that move, over the fastest */
    for (int part = 0; gaps->part_speed && part < problem->part_count; part++)
        if (gaps->part_speed[part] > 0)
            slowest = fmin(slowest, gaps->part_speed[part] / work->survey.size[QUANTITY_U]);
    if (plan->tries_rounding)
        TRY(survey_try_rounding(&work->survey, &work->run, HARMLESS_SHARE * slowest, why));
    field_scales scales = survey_scales(&work->survey, problem);
    memcpy(gaps->size, scales.size, sizeof scales.size);
    memcpy(gaps->floor, scales.floor, sizeof scales.floor);
    memcpy(gaps->is_zero, scales.is_zero, sizeof scales.is_zero);
    gaps->volume = work->run.ledger.volume;
    return MHDREF_OK;
}

status gaps_measure(gap_set *gaps, const mhd_problem *problem, const sample_set *samples,
                    const gap_plan *plan, failure *why)
{
    measurer work = {.samples = samples, .plan = plan, .gaps = gaps, .survey.datums = WITH_DATUMS};
    status result = measure(&work, problem, why);
    simulation_release(&work.run);
    pool_release(&work.memory);
    return result;
}

gap_scale scale_of(const gap_set *gaps, const sample_gap *gap, int quantity)
{
    gap_scale whole = {gaps->size[quantity], gaps->floor[quantity]};
    if (quantity != QUANTITY_U || !gaps->part_speed || gap->part < 0)
        return whole;
    double measured = gaps->part_floor[gap->part];
    gap_scale own = {gaps->part_speed[gap->part],
                     measured > 0 ? fmin(measured, whole.floor) : whole.floor};
    return own.size > own.floor
               ? (gap_scale){fmin(whole.size, fmax(own.size, own.floor / WIDEST_FLOOR)), own.floor}
               : whole;
}
