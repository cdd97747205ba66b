/* [scheme], [solver] and [output] */
#include "base/number.h"
#include "fem/quadrature.h"
#include "problem/reading.h"

/* end/dt may miss a whole number by this share: dt = 0.333333333 divides 1. */
#define STEP_ROUNDING 1e-8

const char *const MOTION_NAMES[] = {"lagrangian", "frozen", "eulerian", "ale"};

static status read_number(mhd_problem *problem, case_key key, bool may_be_zero, double *value,
                          failure *why)
{
    return case_positive(problem->source, problem_entry(problem, key), may_be_zero, value, why);
}

static status read_steady(mhd_problem *problem, failure *why)
{
    const case_text *text = &problem->source->text;
    if (problem_mesh_moves(problem))
        return CASE_FAIL(text, problem_entry(problem, KEY_STEADY), why,
                         "a steady state needs a mesh that stays, and with motion = %s it moves; "
                         "set motion = eulerian or frozen",
                         MOTION_NAMES[problem->motion]);
    for (case_key key = KEY_DT; key <= KEY_END; key++)
        if (problem_entry(problem, key))
            return CASE_FAIL(
                text, problem_entry(problem, key), why,
                "a steady case has no dt or end; remove the key, or unset it with --set scheme.%s=",
                KEY_NAMES[key]);
    problem->step_count = 1;
    return MHDREF_OK;
}

static status read_times(mhd_problem *problem, failure *why)
{
    for (case_key key = KEY_DT; key <= KEY_END; key++)
        if (!problem_entry(problem, key))
            return FAIL(why, MHDREF_BAD_INPUT, "%s: the key %s is missing from [scheme]",
                        problem->path, KEY_NAMES[key]);
    double end = 0;
    TRY(read_number(problem, KEY_DT, false, &problem->dt, why));
    TRY(read_number(problem, KEY_END, true, &end, why));
    double steps = end / problem->dt;
    const case_entry *entry = problem_entry(problem, KEY_END);
    if (!(steps <= MAX_STEPS))
        return CASE_FAIL(&problem->source->text, entry, why,
                         "%s steps of dt are past the limit of %d", number_rounded(steps, 6).text,
                         MAX_STEPS);
    if (fabs(steps - round(steps)) > fmin(STEP_ROUNDING * steps, 1e-3))
        return CASE_FAIL(&problem->source->text, entry, why,
                         "it must be a whole number of steps, but is %s times dt = %s",
                         number_rounded(steps, 10).text, number_rounded(problem->dt, 10).text);
    problem->step_count = (int)round(steps);
    return MHDREF_OK;
}

static status read_switch(mhd_problem *problem, case_key key, const char *off, const char *on,
                          bool *value, failure *why)
{
    int choice = *value;
    TRY(case_choice(problem->source, problem_entry(problem, key), (const char *const[]){off, on}, 2,
                    &choice, why));
    *value = choice;
    return MHDREF_OK;
}

status read_scheme(mhd_problem *problem, failure *why)
{
    case_source *source = problem->source;
    problem->order = 1;
    problem->grad_div = PAPER_GRAD_DIV;
    problem->reynolds = problem->stuart = 1;
    TRY(case_integers(source, problem_entry(problem, KEY_ORDER), 1, 1, MAX_ORDER, &problem->order,
                      why));
    int motion = MOTION_LAGRANGIAN;
    TRY(case_choice(source, problem_entry(problem, KEY_MOTION), MOTION_NAMES, LENGTH(MOTION_NAMES),
                    &motion, why));
    problem->motion = (motion_kind)motion;
    int k = problem->order;
    problem->quadrature_degree = problem_default_quadrature(problem);
    TRY(case_integers(source, problem_entry(problem, KEY_QUADRATURE), 1, 2 * k,
                      MAX_QUADRATURE_DEGREE, &problem->quadrature_degree, why));
    TRY(case_answer(source, problem_entry(problem, KEY_STEADY), &problem->steady, why));
    TRY(problem->steady ? read_steady(problem, why) : read_times(problem, why));
    TRY(read_switch(problem, KEY_PRESSURE_SPACE, "continuous", "by-region",
                    &problem->pressure_by_region, why));
    TRY(read_number(problem, KEY_GRAD_DIV, true, &problem->grad_div, why));
    TRY(read_number(problem, KEY_REYNOLDS, false, &problem->reynolds, why));
    TRY(read_number(problem, KEY_STUART, true, &problem->stuart, why));
    return read_switch(problem, KEY_INITIAL_METHOD, "interpolate", "project",
                       &problem->project_start, why);
}

status read_solver_and_output(mhd_problem *problem, failure *why)
{
    static const char *const METHODS[] = {"auto", "dense", "band", "block"};
    static const char *const ENGINES[] = {"auto", "plain", "fast"};
    int engine = ENGINE_AUTO, method = METHOD_AUTO;
    TRY(case_choice(problem->source, problem_entry(problem, KEY_SOLVER_METHOD), METHODS,
                    LENGTH(METHODS), &method, why));
    TRY(case_choice(problem->source, problem_entry(problem, KEY_ENGINE), ENGINES, LENGTH(ENGINES),
                    &engine, why));
    if (engine == ENGINE_FAST && (method == METHOD_DENSE || method == METHOD_BAND))
        return CASE_FAIL(
            &problem->source->text, problem_entry(problem, KEY_ENGINE), why,
            "the fast engine cannot take method = %s: ask for method = block or engine = plain",
            METHODS[method]);
    problem->engine = (engine_kind)engine;
    problem->method = (method_kind)method;
    problem->reuse = true;
    TRY(case_answer(problem->source, problem_entry(problem, KEY_REUSE), &problem->reuse, why));
    problem->output_every = -1;
    problem->output_degree = problem->order + 1;
    TRY(case_integers(problem->source, problem_entry(problem, KEY_OUTPUT_DEGREE), 1, 1,
                      MAX_OUTPUT_DEGREE, &problem->output_degree, why));
    return case_integers(problem->source, problem_entry(problem, KEY_EVERY), 1, 0, 10 * MAX_STEPS,
                         &problem->output_every, why);
}
