/* The findings of a run job. */
#include "nightly/findings.h"
#include "oracle/audit/audit.h"
#include "oracle/exact/exact.h"
#include "output/summary.h"
#include "problem/case_reader.h"

#include <float.h>
#include <string.h>

#define DEFAULT_TOLERANCE 0.005
#define DUCT_TOLERANCE 0.001
#define UNEVEN_REFINEMENT 0.15
#define MASS_LIMIT 1e-13
#define MATRIX_LIMIT 1e-12

/* Two times are the same if they differ by less than the rounding of step × dt. */
static bool are_levels_of_one_thing(const json_value *coarser, const json_value *finer)
{
    return member_number(coarser, "order") == member_number(finer, "order") &&
           fabs(member_number(coarser, "time") - member_number(finer, "time")) <=
               4 * DBL_EPSILON * member_number(finer, "time");
}

/* A value for something that was never measured must not pass unseen. */
static status measure_known_errors(job_findings *done, const char *key, const char *whose,
                                   failure *why)
{
    char name[MAX_NAME_LENGTH + 1];
    double known;
    for (const char *rest = job_value(done->work, key, 0);
         (rest = take_number(take_word(rest, name), &known));) {
        const json_value *error = member(member(done->result, "errors"), name);
        if (!error)
            return FAIL(why, MHDREF_CHECK_FAILED, "`%s` names %s, which was not measured", key,
                        name);
        /* A reference takes the place of the paper's value. */
        if (!strcmp(key, "published") &&
            !isnan(named_number(job_value(done->work, "reference", 0), name)))
            continue;
        finding_add(done, night_format(done->tonight, "%s against the %s", name, whose),
                    FINDING_INVARIANT, fabs(error->number / known - 1),
                    job_number(done->work, "tolerance", DEFAULT_TOLERANCE));
    }
    return MHDREF_OK;
}

static status check_expected_rates(const job_findings *done, failure *why)
{
    const char *expect = job_value(done->work, "expect", 0);
    char name[MAX_NAME_LENGTH + 1];
    double value;
    for (const char *rest = expect; (rest = take_number(take_word(rest, name), &value));)
        if (!finding_named(done, night_format(done->tonight, "rate of %s", name)))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "`expect` names %s, which was not measured, or is only round-off", name);
    bool judged = !expect;
    for (int f = 0; f < done->count; f++)
        judged |= done->finding[f].kind == FINDING_RATE && !isnan(done->finding[f].tonight.limit);
    return judged ? MHDREF_OK
                  : FAIL(why, MHDREF_CHECK_FAILED, "`expect` checks nothing: no rate was measured");
}

/* A series takes h from the number of cells, so a box must be refined alike along all axes. */
static status check_meshes(const job_findings *const level[2], failure *why)
{
    __attribute__((cleanup(problem_release))) mhd_problem coarse = {0}, fine = {0};
    mhd_problem *problem[2] = {&coarse, &fine};
    int bricks[2][3] = {{1, 1, 1}, {1, 1, 1}};
    for (int i = 0; i < 2; i++) {
        TRY(job_read_case(level[i]->work, problem[i], why));
        if (!problem[i]->mesh_path)
            TRY(case_integers(problem_entry(problem[i], "mesh", "cells"), 3, 1, MAX_MESH_CELLS,
                              bricks[i], why));
    }
    for (int c = 1; c < 3; c++)
        if (fabs(log((double)bricks[1][c] / bricks[0][c] * bricks[0][0] / bricks[1][0])) >
            UNEVEN_REFINEMENT)
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "it has no rate against %s: its box is not refined alike along all axes. A "
                        "[converge] job takes such levels",
                        level[0]->work->name);
    return check_same_domain(&coarse.grid, &fine.grid, why);
}

static status measure_errors(night_findings *all, job_findings *done, failure *why)
{
    const job_findings *coarser = series_previous(all, done);
    study errors;
    job_study(all, done, &errors);
    if (member(done->result, "errors"))
        TRY(measure_study(done, &errors, why));
    TRY(measure_known_errors(done, "published", "paper", why));
    TRY(measure_known_errors(done, "reference", "reference", why));
    if (coarser && coarser->result && !are_levels_of_one_thing(coarser->result, done->result))
        return FAIL(why, MHDREF_CHECK_FAILED,
                    "it has no rate against %s: their orders or end times differ",
                    coarser->work->name);
    TRY(check_expected_rates(done, why));
    if (!coarser || !job_value(done->work, "expect", 0))
        return MHDREF_OK;
    TRY(check_meshes((const job_findings *[]){coarser, done}, why));
    study_judge(&errors);
    *why = errors.fault;
    return errors.outcome;
}

/* The largest difference in a column between our history and `scale` times another, over the
 * largest value of the latter. NaN if the other has no rows, or a step that ours lacks. */
static status history_gap(table *ours, table *theirs, const char *column, double scale, double *gap,
                          failure *why)
{
    double *step, *expected, *found, size = 0, worst = 0;
    TRY(table_numbers(theirs, "step", &step, why));
    TRY(table_numbers(theirs, column, &expected, why));
    TRY(table_numbers(ours, column, &found, why));
    for (int r = 0; r < theirs->row_count; r++) {
        bool reached = step[r] >= 0 && step[r] < ours->row_count;
        size = fmax(size, fabs(scale * expected[r]));
        worst = worst_of(worst, reached ? fabs(found[(int)step[r]] - scale * expected[r]) : NAN);
    }
    *gap = worst == 0 && theirs->row_count ? 0 : worst / size;
    return MHDREF_OK;
}

static status measure_against_history(night *tonight, job_findings *done, failure *why)
{
    SCRATCH_TABLE ours = {0}, theirs = {0};
    const char *path = job_path(done->work, &tonight->memory, job_value(done->work, "history", 0));
    TRY(table_read(&ours, night_path(tonight, done->work, "run/history.csv"), NULL, why));
    TRY(table_read(&theirs, night_memory((char *)path), HISTORY_COLUMNS, why));
    char name[MAX_NAME_LENGTH + 1];
    double limit, gap, scale = job_number(done->work, "history_scale", 1);
    for (const char *rest = job_value(done->work, "columns", 0);
         (rest = take_number(take_word(rest, name), &limit));) {
        TRY(history_gap(&ours, &theirs, name, scale, &gap, why));
        finding_add(done, night_format(tonight, "%s against the expected history", name),
                    FINDING_INVARIANT, gap, limit);
    }
    finding_add(done, "rows of the expected history", FINDING_COVERAGE, theirs.row_count, NAN);
    return MHDREF_OK;
}

/* With f = 1 along the duct, the power is the flow rate times the length. */
static status measure_duct(job_findings *done, failure *why)
{
    duct flow = {0};
    double power, volume;
    take_number(take_number(job_value(done->work, "duct", 0), &flow.hartmann), &flow.conductance);
    TRY(duct_check(flow, why));
    TRY(job_run_value(done, "power", &power, why));
    TRY(job_run_value(done, "volume", &volume, why));
    finding_add(done, "flow rate", FINDING_VALUE, 4 * power / volume, NAN);
    finding_add(done, "flow rate against the closed form", FINDING_INVARIANT,
                fabs(4 * power / volume / duct_flow_rate(flow) - 1),
                job_number(done->work, "tolerance", DUCT_TOLERANCE));
    return MHDREF_OK;
}

static status measure_matrices(night *tonight, job_findings *done, failure *why)
{
    SCRATCH_TABLE data = {0};
    static const char *const NAMES[] = {"Q_u", "G"};
    TRY(table_read(&data, night_path(tonight, done->work, "matrices.csv"), NULL, why));
    for (int b = 0; b < LENGTH(NAMES); b++) {
        double *change, worst = 0;
        TRY(table_numbers(&data, NAMES[b], &change, why));
        for (int r = 0; r < data.row_count; r++)
            worst = worst_of(worst, change[r]);
        finding_add(done, night_format(tonight, "change of %s", NAMES[b]), FINDING_INVARIANT, worst,
                    MATRIX_LIMIT);
    }
    return MHDREF_OK;
}

status measure_run(night_findings *all, job_findings *done, failure *why)
{
    night *tonight = all->tonight;
    TRY(json_read(&done->result, &tonight->memory,
                  night_path(tonight, done->work, "run/summary.json"), SUMMARY_FORMAT, why));
    const json_value *invariants = member(done->result, "invariants");
    finding_add(done, "broken steps", FINDING_INVARIANT, member_number(invariants, "broken_steps"),
                0);
    finding_add(done, "inverted steps", FINDING_INVARIANT,
                member_number(invariants, "inverted_steps"), 0);
    finding_add(done, "energy_residual", FINDING_INVARIANT,
                member_number(invariants, "energy_residual"), NAN);
    finding_add(done, "charge_residual", FINDING_INVARIANT,
                member_number(invariants, "charge_residual"), RESIDUAL_LIMIT);
    /* With ale the mass is kept only to the error in time, and fluid may come and go. */
    double added;
    TRY(job_run_value(done, "mass_change", &added, why));
    finding_add(done, "change of mass", FINDING_INVARIANT, member_number(invariants, "mass_change"),
                added == 0 ? MASS_LIMIT : NAN);
    finding_add(done, "steps", FINDING_COVERAGE, member_number(done->result, "step"), NAN);
    finding_add(done, "cells", FINDING_COVERAGE, member_number(done->result, "cells"), NAN);
    for (int i = 0; i < SQUARE_COUNT && !member(done->result, "errors"); i++) {
        double value;
        TRY(job_run_value(done, SQUARE_NAMES[i], &value, why));
        finding_add(done, night_format(tonight, "final %s", SQUARE_NAMES[i]), FINDING_VALUE, value,
                    NAN)
            ->floor = job_floor(done, SQUARE_NAMES[i]);
    }
    TRY(measure_errors(all, done, why));
    if (job_value(done->work, "history", 0))
        TRY(measure_against_history(tonight, done, why));
    if (job_value(done->work, "duct", 0))
        TRY(measure_duct(done, why));
    return job_flag(done->work, "matrices") ? measure_matrices(tonight, done, why) : MHDREF_OK;
}
