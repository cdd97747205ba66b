/* [scheme], [solver] and [output] */
#include "problem/case_reader.h"

/* end/dt may miss a whole number by this share: dt = 0.333333333 divides 1. */
#define STEP_ROUNDING 1e-8

static const motion_kind PAPER_MOTIONS[] = {
    {"lagrangian", 0, .moves_mesh = true,
     .cause_of_folds = "shear that has added up: a finer mesh or a larger grad_div may get "
                       "further, but no mesh that moves with the fluid follows it for long. With "
                       "another `motion` it follows only the surfaces, or stays"},
    {"frozen", 1, .moves_mesh = false}};

static status read_motion(mhd_problem *problem, failure *why)
{
    const motion_kind *motions[2 + MAX_MODELS] = {&PAPER_MOTIONS[0], &PAPER_MOTIONS[1]};
    const char *words[LENGTH(motions)];
    int count = 2, chosen = 0;
    FOR_MODELS (each, MODELS_BEYOND, motion)
        motions[count++] = (*each)->motion;
    for (int i = 0; i < count; i++)
        words[i] = motions[i]->name;
    TRY(case_choice(problem_entry(problem, "scheme", "motion"), words, count, &chosen, why));
    problem->motion = motions[chosen];
    return MHDREF_OK;
}

static status read_times(mhd_problem *problem, failure *why)
{
    case_entry *dt = problem_entry(problem, "scheme", "dt");
    case_entry *end = problem_entry(problem, "scheme", "end");
    if (!dt || !end)
        return REFUSE(why, "%s: the key %s is missing from [scheme]", problem->path,
                      dt ? "end" : "dt");
    double duration = 0;
    TRY(case_positive(dt, false, &problem->dt, why));
    TRY(case_positive(end, true, &duration, why));
    double steps = duration / problem->dt;
    if (!(steps <= MAX_STEPS))
        return REFUSE_ENTRY(end, why, "%g steps of dt are past the limit of %d", steps, MAX_STEPS);
    if (fabs(steps - round(steps)) > fmin(STEP_ROUNDING * steps, 1e-3))
        return REFUSE_ENTRY(end, why,
                            "it must be a whole number of steps, but is %.10g times dt = %.10g",
                            steps, problem->dt);
    problem->step_count = (int)round(steps);
    return MHDREF_OK;
}

static status read_switch(case_entry *entry, const char *off, const char *on, bool *value,
                          failure *why)
{
    int choice = *value;
    TRY(case_choice(entry, (const char *const[]){off, on}, 2, &choice, why));
    *value = choice;
    return MHDREF_OK;
}

status read_scheme(mhd_problem *problem, failure *why)
{

    problem->order = 1;
    problem->grad_div = PAPER_GRAD_DIV;
    problem->reynolds = problem->stuart = 1;
    TRY(case_integers(problem_entry(problem, "scheme", "order"), 1, 1, MAX_ORDER, &problem->order,
                      why));
    TRY(read_motion(problem, why));
    problem->quadrature_degree = problem_default_quadrature(problem);
    TRY(case_integers(problem_entry(problem, "scheme", "quadrature"), 1, 2 * problem->order,
                      MAX_QUADRATURE_DEGREE, &problem->quadrature_degree, why));
    TRY_MODELS(MODELS_BEYOND, read_settings, problem, why);
    if (!problem->steady)
        TRY(read_times(problem, why));
    TRY(read_switch(problem_entry(problem, "scheme", "pressure"), "continuous", "by-region",
                    &problem->pressure_by_region, why));
    TRY(case_positive(problem_entry(problem, "scheme", "grad_div"), true, &problem->grad_div, why));
    TRY(case_positive(problem_entry(problem, "physics", "reynolds"), false, &problem->reynolds,
                      why));
    TRY(case_positive(problem_entry(problem, "physics", "stuart"), true, &problem->stuart, why));
    return read_switch(problem_entry(problem, "initial", "method"), "interpolate", "project",
                       &problem->project_start, why);
}

status read_solver_and_output(mhd_problem *problem, failure *why)
{
    static const char *const METHODS[] = {"auto", "dense", "band", "block"};
    static const char *const ENGINES[] = {"auto", "plain", "fast"};
    int engine = ENGINE_AUTO, method = METHOD_AUTO;
    TRY(case_choice(problem_entry(problem, "solver", "method"), METHODS, LENGTH(METHODS), &method,
                    why));
    TRY(case_choice(problem_entry(problem, "solver", "engine"), ENGINES, LENGTH(ENGINES), &engine,
                    why));
    if (engine == ENGINE_FAST && (method == METHOD_DENSE || method == METHOD_BAND))
        return REFUSE_ENTRY(
            problem_entry(problem, "solver", "engine"), why,
            "the fast engine cannot take method = %s: ask for method = block or engine = plain",
            METHODS[method]);
    problem->engine = (engine_kind)engine;
    problem->method = (method_kind)method;
    problem->reuse = true;
    TRY(case_answer(problem_entry(problem, "solver", "reuse"), &problem->reuse, why));
    problem->output_every = -1;
    problem->output_degree = problem->order + 1;
    TRY(case_integers(problem_entry(problem, "output", "degree"), 1, 1, MAX_OUTPUT_DEGREE,
                      &problem->output_degree, why));
    return case_integers(problem_entry(problem, "output", "every"), 1, 0, 10 * MAX_STEPS,
                         &problem->output_every, why);
}
