/* The findings of a run job. */
#include "nightly/findings.h"
#include "oracle/audit/audit.h"
#include "oracle/convergence/same_domain.h"
#include "oracle/exact/duct.h"
#include "oracle/plot/readings.h"
#include "output/summary.h"
#include "problem/case_reader.h"

#include <float.h>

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

static bool is_round_off(const job_findings *own, const char *error)
{
    return member_number(member(own->result, "errors"), error) <= job_floor(own, error);
}

static status check_expected_rates(const job_findings *own, failure *why)
{
    const char *expect = job_value(own->work, "expect", 0);
    char name[MAX_NAME_LENGTH + 1];
    double value;
    for (const char *rest = expect; (rest = take_number(take_word(rest, name), &value));)
        if (!finding_named(own, night_format(own->tonight, "rate of %s", name)))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "`expect` names %s, which was not measured, or is only round-off", name);
    bool judged = !expect;
    for (int f = 0; f < own->count; f++)
        judged |= own->finding[f].kind == FINDING_RATE && !isnan(own->finding[f].limit);
    return judged ? MHDREF_OK
                  : FAIL(why, MHDREF_CHECK_FAILED, "`expect` checks nothing: no rate was measured");
}

/* A series takes h from the number of cells, so a box must be refined alike along all axes. */
static status check_meshes(const job_findings *const level[2], mhd_problem problem[2], failure *why)
{
    int bricks[2][3] = {{1, 1, 1}, {1, 1, 1}};
    for (int i = 0; i < 2; i++) {
        TRY(job_read_case(level[i]->work, &problem[i], why));
        if (!problem[i].mesh_path)
            TRY(case_integers(problem[i].source, problem_entry(&problem[i], "mesh", "cells"), 3, 1,
                              MAX_MESH_CELLS, bricks[i], why));
    }
    for (int c = 1; c < 3; c++)
        if (fabs(log((double)bricks[1][c] / bricks[0][c] * bricks[0][0] / bricks[1][0])) >
            UNEVEN_REFINEMENT)
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "it has no rate against %s: its box is not refined alike along all axes. A "
                        "[converge] job takes such levels",
                        level[0]->work->name);
    return check_same_domain(&problem[0].grid, &problem[1].grid, &problem[0].memory, why);
}

static status measure_errors(night_findings *all, job_findings *own, failure *why)
{
    const job_findings *coarser = series_previous(all, own);
    const json_value *errors = member(own->result, "errors");
    for (const json_value *error = errors ? errors->first : NULL; error; error = error->next) {
        bool is_exact =
            is_round_off(own, error->key) && (!coarser || is_round_off(coarser, error->key));
        finding_add(own, error->key, is_exact ? FINDING_INVARIANT : FINDING_ERROR, error->number,
                    NAN)
            ->floor = job_floor(own, error->key);
        double reference = named_number(job_value(own->work, "reference", 0), error->key);
        const char *whose = isnan(reference) ? "paper" : "reference";
        if (isnan(reference))
            reference = named_number(job_value(own->work, "published", 0), error->key);
        if (!isnan(reference))
            finding_add(own, night_format(all->tonight, "%s against the %s", error->key, whose),
                        FINDING_INVARIANT, fabs(error->number / reference - 1),
                        job_number(own->work, "tolerance", DEFAULT_TOLERANCE));
        if (coarser && !is_exact && measure_named(error->key) < ERROR_COUNT)
            measure_rate(own, error->key, series_rate(coarser, own, measure_named(error->key)),
                         LADDER_CELLS);
    }
    TRY(check_expectations(own, "published", errors, why));
    TRY(check_expectations(own, "reference", errors, why));
    if (coarser && coarser->result && !are_levels_of_one_thing(coarser->result, own->result))
        return FAIL(why, MHDREF_CHECK_FAILED,
                    "it has no rate against %s: their orders or end times differ",
                    coarser->work->name);
    TRY(check_expected_rates(own, why));
    if (!coarser || !job_value(own->work, "expect", 0))
        return MHDREF_OK;
    mhd_problem problem[2] = {0};
    status result = check_meshes((const job_findings *[]){coarser, own}, problem, why);
    for (int i = 0; i < 2; i++)
        problem_release(&problem[i]);
    return result;
}

static status measure_against_history(night *tonight, job_findings *own, table *ours, table *theirs,
                                      failure *why)
{
    const char *path = job_path(own->work, &tonight->memory, job_value(own->work, "history", 0));
    REQUIRE_MEMORY(path, why);
    TRY(table_read(theirs, path, HISTORY_COLUMNS, why));
    char name[MAX_NAME_LENGTH + 1];
    double limit, gap, scale = job_number(own->work, "history_scale", 1);
    for (const char *rest = job_value(own->work, "columns", 0);
         (rest = take_number(take_word(rest, name), &limit));) {
        TRY(history_gap(ours, theirs, name, scale, &gap, why));
        finding_add(own, night_format(tonight, "%s against the expected history", name),
                    FINDING_INVARIANT, gap, limit);
    }
    finding_add(own, "rows of the expected history", FINDING_COVERAGE, theirs->row_count, NAN);
    return MHDREF_OK;
}

/* With f = 1 along the duct, the power is the flow rate times the length. */
static status measure_duct(job_findings *own, failure *why)
{
    duct flow = {0};
    double power, volume;
    take_number(take_number(job_value(own->work, "duct", 0), &flow.hartmann), &flow.conductance);
    TRY(duct_check(flow, why));
    TRY(measure_reading(own->tonight, own->work, "power", &power, why));
    TRY(measure_reading(own->tonight, own->work, "volume", &volume, why));
    finding_add(own, "flow rate", FINDING_VALUE, 4 * power / volume, NAN);
    finding_add(own, "flow rate against the closed form", FINDING_INVARIANT,
                fabs(4 * power / volume / duct_flow_rate(flow) - 1),
                job_number(own->work, "tolerance", DUCT_TOLERANCE));
    return MHDREF_OK;
}

static status measure_matrices(night *tonight, job_findings *own, table *sheet, failure *why)
{
    static const char *const NAMES[] = {"Q_u", "G"};
    TRY(table_read(sheet, night_path(tonight, own->work, "matrices.csv"), NULL, why));
    for (int b = 0; b < LENGTH(NAMES); b++) {
        double *change, worst = 0;
        TRY(table_numbers(sheet, NAMES[b], &change, why));
        for (int r = 0; r < sheet->row_count; r++)
            worst = worst_of(worst, change[r]);
        finding_add(own, night_format(tonight, "change of %s", NAMES[b]), FINDING_INVARIANT, worst,
                    MATRIX_LIMIT);
    }
    return MHDREF_OK;
}

status measure_run(night_findings *all, job_findings *own, table sheet[3], failure *why)
{
    night *tonight = all->tonight;
    TRY(json_read(&own->result, &tonight->memory,
                  night_path(tonight, own->work, "run/summary.json"), SUMMARY_FORMAT, why));
    const json_value *invariants = member(own->result, "invariants");
    finding_add(own, "broken steps", FINDING_INVARIANT, member_number(invariants, "broken_steps"),
                0);
    finding_add(own, "inverted steps", FINDING_INVARIANT,
                member_number(invariants, "inverted_steps"), 0);
    finding_add(own, "energy_residual", FINDING_INVARIANT,
                member_number(invariants, "energy_residual"), NAN);
    finding_add(own, "charge_residual", FINDING_INVARIANT,
                member_number(invariants, "charge_residual"), RESIDUAL_LIMIT);
    /* With ale the mass is kept only to the error in time, and fluid may come and go. */
    double added;
    TRY(measure_reading(tonight, own->work, "mass_change", &added, why));
    finding_add(own, "change of mass", FINDING_INVARIANT, member_number(invariants, "mass_change"),
                added == 0 ? MASS_LIMIT : NAN);
    finding_add(own, "steps", FINDING_COVERAGE, member_number(own->result, "step"), NAN);
    finding_add(own, "cells", FINDING_COVERAGE, member_number(own->result, "cells"), NAN);
    TRY(table_read(&sheet[0], night_path(tonight, own->work, "run/history.csv"), HISTORY_COLUMNS,
                   why));
    for (int i = 0; i < SQUARE_COUNT && !member(own->result, "errors"); i++) {
        double value;
        TRY(measure_reading(tonight, own->work, SQUARE_NAMES[i], &value, why));
        finding_add(own, night_format(tonight, "final %s", SQUARE_NAMES[i]), FINDING_VALUE, value,
                    NAN)
            ->floor = job_floor(own, SQUARE_NAMES[i]);
    }
    TRY(measure_errors(all, own, why));
    if (job_value(own->work, "history", 0))
        TRY(measure_against_history(tonight, own, &sheet[0], &sheet[1], why));
    if (job_value(own->work, "duct", 0))
        TRY(measure_duct(own, why));
    return job_flag(own->work, "matrices") ? measure_matrices(tonight, own, &sheet[2], why)
                                           : MHDREF_OK;
}
