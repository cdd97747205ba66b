#include "oracle/grade/grade.h"

#include "base/number.h"
#include "base/spread.h"
#include "oracle/rounding/rounding.h"

#include <string.h>

void grade_begin(grading *job)
{
    job->flow_rate = NAN;
    job->judged.kind = STUDY_GRADE;
    for (int c = 0; c < GRADED_COUNT; c++)
        study_add_column(&job->judged,
                         c < QUANTITY_COUNT ? FIELDS[graded_of_column(c)].error : "u_h1");
}

status grade_add_level(grading *job, double size, sample_set **samples, failure *why)
{
    if (!(size > 0) || job->count == MAX_LEVELS)
        return FAIL(why, MHDREF_BAD_INPUT, "--level needs a positive cell size, at most %d times",
                    MAX_LEVELS);
    int place = 0;
    while (place < job->count && job->level[place].size > size)
        place++;
    grade_level *level = &job->level[place];
    if (place < job->count && level->size == size)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "--level %g is given twice; list all its files after one", size);
    memmove(level + 1, level, (size_t)(job->count++ - place) * sizeof *level);
    *level = (grade_level){.size = size, .flow_rate = NAN};
    *samples = &level->samples;
    return MHDREF_OK;
}

status grade_sort(grading *job, bool steady, failure *why)
{
    for (grade_level *level = job->level; level < job->level + job->count; level++) {
        const sample_set *set = &level->samples;
        if (!set->file_count)
            return FAIL(why, MHDREF_BAD_INPUT, "--level %g has no file after it", level->size);
        TRY(samples_sort(&level->samples, why));
        level->row = set->row + set->row_count - 1;
        for (level->rows = 1; level->row > set->row && level->row[-1].time == level->row->time &&
                              level->row[-1].step == level->row->step;
             level->rows++)
            level->row--;
        double time = level->row->time, first = job->level[0].row->time;
        if (!steady && fabs(time - first) > 1e-6 * first)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "the levels end at different times, %.9g and %.9g, so they give no rate",
                        first, time);
        ALLOCATE(&job->memory, level->reference, level->rows, why);
    }
    return MHDREF_OK;
}

void grade_release(grading *job)
{
    for (int level = 0; level < job->count; level++)
        samples_release(&job->level[level].samples);
    pool_release(&job->memory);
}

bool grade_tells(const grade_level *level, const sample_row *row, int value)
{
    return value < VALUE_COUNT ? sample_tells(&level->samples, row, value)
                               : level->samples.file[row->file].has_gradient;
}

double grade_value(const sample_row *row, int value)
{
    int entry = value - VALUE_COUNT;
    return entry < 0 ? row->value[value] : row->gradient.row[entry / 3].at[entry % 3];
}

bool grade_position(const grade_level *level, const sample_row *row, vec3 *position)
{
    const sample_file *file = &level->samples.file[row->file];
    *position = (vec3){{row->value[0], row->value[1], row->value[2]}};
    return !file->has_start || (file->given[0] && file->given[1] && file->given[2]);
}

/* NaN if no value of the quantity has any weight. */
static double norm_over(const spread *sums, int graded, bool without_mean, double volume)
{
    double squares = 0;
    bool given = false;
    for (int v = graded_start(graded); v < graded_start(graded + 1); v++)
        if (sums[v].weight > 0) {
            squares += pow(spread_norm(&sums[v], without_mean), 2) / sums[v].weight;
            given = true;
        }
    return given ? sqrt(squares * volume) : NAN;
}

/* Finds the mean of p in one part of the fluid, and its constant if that is free. */
static void level_pressure(const grade_level *level, reference_point *ours, int part)
{
    spread gap = {0}, own = {0};
    for (int r = 0; r < level->rows; r++) {
        double difference = level->row[r].value[VALUE_P] - ours[r].value[VALUE_P];
        if (ours[r].part == part && grade_tells(level, &level->row[r], VALUE_P) &&
            isfinite(difference)) {
            spread_add(&gap, level->row[r].weight, difference);
            spread_add(&own, level->row[r].weight, ours[r].value[VALUE_P]);
        }
    }
    for (int r = 0; r < level->rows; r++)
        if (ours[r].part == part) {
            ours[r].constant = ours[r].is_closed ? gap.mean : 0;
            ours[r].mean = own.mean;
        }
}

static void sum_level(const grade_domain *domain, grade_level *level)
{
    enum { ERROR, CHANGE, THEIRS, OURS, SHAPE, DIGITS, SUM_KINDS };
    spread sums[SUM_KINDS][GRADED_VALUES] = {{{0}}};
    for (int part = 1; part <= domain->part_count; part++) {
        level_pressure(level, level->reference, part);
        if (level->rough)
            level_pressure(level, level->rough, part);
    }
    for (int r = 0; r < level->rows; r++) {
        const sample_row *row = &level->row[r];
        const reference_point *ours = &level->reference[r];
        const reference_point *rough = level->rough ? &level->rough[r] : ours;
        bool inside = ours->inside && rough->inside, finite = true;
        for (int g = 0; inside && g < GRADED_COUNT; g++)
            for (int v = graded_start(g); v < graded_start(g + 1); v++) {
                if (!grade_tells(level, row, v) || isnan(ours->value[v]))
                    continue;
                double value = grade_value(row, v);
                precision written =
                    level->samples.file[row->file].digits[g < QUANTITY_COUNT ? g : QUANTITY_U];
                double constant = v == VALUE_P ? ours->constant : 0;
                double rough_constant = v == VALUE_P ? rough->constant : 0;
                const double term[SUM_KINDS] = {value - constant - ours->value[v],
                                                rough->value[v] - ours->value[v] +
                                                    (rough_constant - constant),
                                                value - constant,
                                                ours->value[v],
                                                ours->value[v] - (v == VALUE_P ? ours->mean : 0),
                                                precision_error(written, value)};
                for (int s = 0; s < SUM_KINDS; s++)
                    spread_add(&sums[s][v], row->weight, term[s]);
                finite &= isfinite(term[ERROR]) != 0;
            }
        level->outside += !inside;
        level->not_finite += !finite;
    }
    for (int g = 0; g < GRADED_COUNT; g++) {
        bool is_free = domain->is_free[g];
        level->error[g] = norm_over(sums[ERROR], g, is_free, domain->volume);
        if (!isnan(level->error[g]) && (level->ungraded[g] = grade_tells_nothing(domain, level, g)))
            level->error[g] = NAN;
        level->uncertainty[g] = norm_over(sums[CHANGE], g, is_free, domain->volume);
        level->norm[g] = norm_over(sums[THEIRS], g, is_free, domain->volume);
        bool has_constant = g == QUANTITY_P || g == QUANTITY_PHI || g == QUANTITY_X;
        level->reference_norm[g] = norm_over(sums[SHAPE], g, has_constant, domain->volume);
        level->digits_floor[g] = norm_over(sums[DIGITS], g, false, domain->volume);
        /* Their constant is rounded once into each value; the rest of a field comes from sums. */
        double rounding = ROW_ROUNDING * norm_over(sums[OURS], g, false, domain->volume);
        level->floor[g] =
            DBL_EPSILON * norm_over(sums[is_free ? THEIRS : OURS], g, false, domain->volume) +
            rounding + domain->floor[g] * sqrt(domain->volume);
        level->is_zero[g] = domain->is_zero[g] || level->reference_norm[g] <= rounding;
        if (!level->is_zero[g])
            level->floor[g] = fmin(level->floor[g], HARMLESS_SHARE * level->reference_norm[g]);
    }
    level->is_zero[GRADED_GRADIENT] &= level->is_zero[QUANTITY_U];
    double *full[] = {level->error, level->uncertainty, level->reference_norm, level->floor,
                      level->digits_floor};
    for (int i = 0; i < LENGTH(full); i++)
        full[i][GRADED_GRADIENT] = hypot(full[i][GRADED_GRADIENT], full[i][QUANTITY_U]);
}

static status check_tolerance(const grading *job, failure *why)
{
    const grade_level *finest = &job->level[job->count - 1];
    bool any_shown = false;
    for (int g = 0; g < GRADED_COUNT; g++) {
        const char *name = g < QUANTITY_COUNT ? FIELDS[g].at_points : "u_h1_points";
        double allowed = job->tolerance * finest->reference_norm[g] + finest->floor[g];
        if (finest->ungraded[g])
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%s is not held against the tolerance: %s. --column none=NAME leaves a "
                        "column out",
                        name, finest->ungraded[g]);
        if (finest->error[g] > allowed)
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "the relative error %s is %.2e at the finest level, over the tolerance %g",
                        name, finest->error[g] / finest->reference_norm[g], job->tolerance);
        if (finest->uncertainty[g] > allowed && !finest->is_zero[g])
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%s is not held against the tolerance: the reference's own error may be "
                        "%.1e. Refine the case with --set",
                        name, finest->uncertainty[g] / finest->reference_norm[g]);
        any_shown |= !isnan(finest->error[g]) && !finest->is_zero[g];
    }
    return any_shown ? MHDREF_OK
                     : FAIL(why, MHDREF_CHECK_FAILED,
                            "nothing is held against the tolerance: at these points each given "
                            "field is zero, constant or as at the start");
}

static void fill_column(const grading *job, int graded, study_column *column)
{
    for (int level = 0; level < job->count; level++) {
        column->value[level] = job->level[level].error[graded];
        column->floor[level] = job->level[level].floor[graded];
    }
    const grade_level *finest = &job->level[job->count - 1];
    column->digits_floor = finest->digits_floor[graded];
    column->is_zero = finest->is_zero[graded];
    column->field_norm = column->is_zero ? 0 : finest->reference_norm[graded];
}

/* An error that falls like hʳ is, in each cell, a polynomial of degree r. A rule that cannot
 * integrate its square may sit on its zeros. */
static bool is_only_at_points(int degree, double rate)
{
    return degree < 2 * fmin(isnan(rate) ? 2 : fmax(1, round(rate)), MOMENT_COUNT - 1);
}

/* The norms of the fields, and last the flow rate. */
static void fill_quantities(grading *job)
{
    const grade_level *finest = &job->level[job->count - 1];
    for (int g = 0; g <= GRADED_COUNT; g++) {
        study_quantity own = {"flow_rate", {0}, ROW_ROUNDING * job->flow_rate, job->flow_rate};
        if (g < GRADED_COUNT)
            own =
                (study_quantity){g < QUANTITY_COUNT && FIELDS[g].space >= 0 ? FIELDS[g].norm : NULL,
                                 {0},
                                 finest->floor[g],
                                 NAN};
        for (int level = 0; level < job->count; level++)
            own.value[level] =
                g < GRADED_COUNT ? job->level[level].norm[g] : job->level[level].flow_rate;
        const double *last = own.value + job->count - 3;
        if (own.name && isfinite(last[0] + last[1] + last[2]))
            job->judged.quantity[job->judged.quantity_count++] = own;
    }
}

status grade_judge(grading *job, failure *why)
{
    study *judged = &job->judged;
    bool sound_before = false;
    judged->level_count = job->count;
    for (int level = 0; level < job->count; level++) {
        study_level *about = &judged->level[level];
        about->size = job->level[level].size;
        snprintf(about->label, sizeof about->label, "%d", level + 1);
        sum_level(&job->domain, &job->level[level]);
        status result = grade_check_level(&job->level[level], why);
        bool sound = result == MHDREF_OK;
        if (sound && sound_before)
            result = grade_check_pair(job, level - 1, why);
        if (result != MHDREF_OK && result != MHDREF_CHECK_FAILED)
            return result;
        about->is_unpaired = result || !sound_before;
        sound_before = sound;
        study_fail(judged, result, why);
    }
    if (!job->degree)
        job->degree = grade_rule_degree(job);
    for (int c = 0; c < GRADED_COUNT; c++)
        fill_column(job, graded_of_column(c), &judged->column[c]);
    study_take_rates(judged);
    for (study_column *column = judged->column; column < judged->column + GRADED_COUNT; column++)
        column->at_points = is_only_at_points(job->degree, study_rate(judged, column));
    const study_level *finest = &judged->level[job->count - 1];
    if (job->count > 2 && !finest->is_unpaired && !finest[-1].is_unpaired)
        fill_quantities(job);
    if (job->tolerance > 0)
        study_fail(judged, check_tolerance(job, why), why);
    study_judge(judged);
    return MHDREF_OK;
}
