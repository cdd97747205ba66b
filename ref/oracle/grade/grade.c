/* The levels of a grading, and the verdict on them. */
#include "oracle/grade/grade.h"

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
        return REFUSE(why, "--level needs a positive cell size, at most %d times", MAX_LEVELS);
    int place = 0;
    while (place < job->count && job->level[place].size > size)
        place++;
    grade_level *level = &job->level[place];
    if (place < job->count && level->size == size)
        return REFUSE(why, "--level %g is given twice; list all its files after one", size);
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
            return REFUSE(why, "--level %g has no file after it", level->size);
        TRY(samples_sort(&level->samples, why));
        level->row = set->row + set->row_count - 1;
        for (level->rows = 1; level->row > set->row && level->row[-1].time == level->row->time &&
                              level->row[-1].step == level->row->step;
             level->rows++)
            level->row--;
        double time = level->row->time, first = job->level[0].row->time;
        if (!steady && fabs(time - first) > 1e-6 * first)
            return REFUSE(why,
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

static status check_tolerance(const grading *job, failure *why)
{
    const grade_level *finest = &job->level[job->count - 1];
    bool any_shown = false;
    for (int c = 0; c < GRADED_COUNT; c++) {
        int g = graded_of_column(c);
        const char *name = job->judged.column[c].points_name;
        double error = finest->error[g], ours = finest->uncertainty[g],
               size = finest->reference_norm[g];
        double allowed = job->tolerance * size + finest->floor[g];
        if (finest->ungraded[g])
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%s is not held against the tolerance: %s. --column none=NAME leaves a "
                        "column out",
                        name, finest->ungraded[g]);
        if (error > allowed)
            return FAIL(
                why, MHDREF_CHECK_FAILED,
                "the relative error %s is %.2e at the finest level, over the tolerance %g%s%s",
                name, error / size, job->tolerance,
                error < LEAST_MARGIN * ours
                    ? ", but the reference may be as far off. If the field hardly varies among "
                      "these points, leave it out by --column none=NAME; or else "
                    : "",
                error < LEAST_MARGIN * ours ? grade_reference_cure(job) : "");
        if (ours > allowed && !finest->is_zero[g])
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%s is not held against the tolerance: the reference's own error may be "
                        "%.1e; %s",
                        name, ours / size, grade_reference_cure(job));
        any_shown |= !isnan(error) && !finest->is_zero[g];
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

/* The norms of the unknowns, and last the flow rate. */
static void fill_quantities(grading *job)
{
    const grade_level *finest = &job->level[job->count - 1];
    for (int q = 0; q <= QUANTITY_COUNT; q++) {
        bool is_flow = q == QUANTITY_COUNT;
        study_quantity one = {"flow_rate", {0}, ROW_ROUNDING * job->flow_rate, job->flow_rate};
        if (!is_flow)
            one = (study_quantity){FIELDS[q].norm, {0}, finest->floor[q], NAN};
        for (int level = 0; level < job->count; level++)
            one.value[level] = is_flow ? job->level[level].flow_rate : job->level[level].norm[q];
        const double *last = one.value + job->count - 3;
        if ((is_flow || FIELDS[q].space >= 0) && isfinite(last[0] + last[1] + last[2]))
            job->judged.quantity[job->judged.quantity_count++] = one;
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
        TRY(grade_measure_level(&job->domain, &job->level[level], why));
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
    status result = job->tolerance > 0 ? check_tolerance(job, why) : MHDREF_OK;
    job->is_within_tolerance = result == MHDREF_OK;
    study_fail(judged, result, why);
    study_judge(judged);
    return MHDREF_OK;
}
