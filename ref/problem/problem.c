#include "base/number.h"
#include "base/text.h"
#include "fem/quadrature.h"
#include "problem/hash.h"
#include "problem/reading.h"
#include "problem/tape.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* end/dt may miss a whole number by this share: dt = 0.333333333 divides 1. */
#define STEP_ROUNDING 1e-8

status problem_warn(problem *task, failure *why, const char *format, ...)
{
    failure text;
    va_list values;
    va_start(values, format);
    vsnprintf(text.message, sizeof text.message, format, values);
    va_end(values);
    GROW(&task->memory, task->warning, task->warning_count + 1, why);
    task->warning[task->warning_count] = pool_format(&task->memory, "%s", text.message);
    REQUIRE_MEMORY(task->warning[task->warning_count++], why);
    return MHDREF_OK;
}

static status read_number(problem *task, case_key key, bool may_be_zero, double *value,
                          failure *why)
{
    const case_entry *entry = problem_entry(task, key);
    TRY(case_numbers(task->source, entry, 1, value, why));
    if (entry && !(*value > 0 || (may_be_zero && *value == 0)))
        return CASE_FAIL(&task->source->text, entry, why, "it must be %s, not %s",
                         may_be_zero ? "zero or positive" : "positive",
                         number_rounded(*value, 6).text);
    return MHDREF_OK;
}

static status read_times(problem *task, failure *why)
{
    for (case_key key = KEY_DT; key <= KEY_END; key++)
        if (!problem_entry(task, key))
            return FAIL(why, MHDREF_BAD_INPUT, "%s: the key %s is missing from [scheme]",
                        task->path, KEY_NAMES[key]);
    double end = 0;
    TRY(read_number(task, KEY_DT, false, &task->dt, why));
    TRY(read_number(task, KEY_END, true, &end, why));
    double steps = end / task->dt;
    const case_entry *entry = problem_entry(task, KEY_END);
    if (!(steps <= MAX_STEPS))
        return CASE_FAIL(&task->source->text, entry, why, "%s steps of dt are past the limit of %d",
                         number_rounded(steps, 6).text, MAX_STEPS);
    if (fabs(steps - round(steps)) > fmin(STEP_ROUNDING * steps, 1e-3))
        return CASE_FAIL(&task->source->text, entry, why,
                         "it must be a whole number of steps, but is %s times dt = %s",
                         number_rounded(steps, 10).text, number_rounded(task->dt, 10).text);
    task->step_count = (int)round(steps);
    return MHDREF_OK;
}

static status read_switch(problem *task, case_key key, const char *off, const char *on, bool *value,
                          failure *why)
{
    int choice = *value;
    TRY(case_choice(task->source, problem_entry(task, key), (const char *const[]){off, on}, 2,
                    &choice, why));
    *value = choice;
    return MHDREF_OK;
}

static status read_scheme(problem *task, failure *why)
{
    case_source *source = task->source;
    task->order = 1;
    task->grad_div = 0.25;
    task->reynolds = task->stuart = 1;
    TRY(case_integers(source, problem_entry(task, KEY_ORDER), 1, 1, MAX_ORDER, &task->order, why));
    int k = task->order;
    task->quadrature_degree = default_quadrature(k);
    TRY(case_integers(source, problem_entry(task, KEY_QUADRATURE), 1, 2 * k, MAX_QUADRATURE_DEGREE,
                      &task->quadrature_degree, why));
    TRY(read_times(task, why));
    TRY(read_number(task, KEY_GRAD_DIV, true, &task->grad_div, why));
    TRY(read_number(task, KEY_REYNOLDS, false, &task->reynolds, why));
    TRY(read_number(task, KEY_STUART, true, &task->stuart, why));
    TRY(read_switch(task, KEY_MOTION, "lagrangian", "frozen", &task->frozen, why));
    return read_switch(task, KEY_INITIAL_METHOD, "interpolate", "project", &task->project_start,
                       why);
}

static status read_solver_and_output(problem *task, failure *why)
{
    static const char *const METHODS[] = {"auto", "dense", "band", "block"};
    static const char *const ANSWERS[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    int method = METHOD_AUTO, reuse = 1;
    TRY(case_choice(task->source, problem_entry(task, KEY_SOLVER_METHOD), METHODS, LENGTH(METHODS),
                    &method, why));
    TRY(case_choice(task->source, problem_entry(task, KEY_REUSE), ANSWERS, LENGTH(ANSWERS), &reuse,
                    why));
    task->method = (method_kind)method;
    task->reuse = reuse % 2;
    task->output_every = -1;
    task->output_degree = task->order + 1;
    TRY(case_integers(task->source, problem_entry(task, KEY_OUTPUT_DEGREE), 1, 1, MAX_OUTPUT_DEGREE,
                      &task->output_degree, why));
    return case_integers(task->source, problem_entry(task, KEY_EVERY), 1, 0, 10 * MAX_STEPS,
                         &task->output_every, why);
}

uint64_t hash_field(const problem *task, uint64_t hash, const field *formulas)
{
    for (int c = 0; formulas && c < formulas->components; c++)
        hash = hash_word(hash, task->source->graph.node[formulas->root[c]].hash);
    return hash_word(hash, formulas != NULL);
}

static uint64_t hash_mesh(const problem *task, uint64_t hash)
{
    const mesh *grid = &task->grid;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        for (int v = 0; v < 4; v++)
            hash = hash_word(hash, (uint64_t)grid->cell_vertex[cell][v]);
        hash = hash_word(hash, (uint64_t)task->cell_material[cell]);
    }
    for (int face = 0; face < grid->face_count; face++)
        hash = hash_word(hash, (uint64_t)task->face_condition[face]);
    return hash;
}

static void hash_problem(problem *task)
{
    const double numbers[] = {
        task->order,    task->dt,     task->grad_div,      task->frozen,
        task->reynolds, task->stuart, task->project_start, task->quadrature_degree};
    uint64_t hash =
        hash_field(task, hash_field(task, task->mesh_hash, task->initial_velocity), task->exact);
    for (int i = 0; i < LENGTH(numbers); i++)
        hash = hash_number(hash, numbers[i]);
    for (const material *m = task->materials; m < task->materials + task->material_count; m++) {
        for (int i = 0; i < PROPERTY_COUNT; i++)
            hash = hash_field(task, hash, m->property[i]);
        hash = hash_field(task, hash, m->drive);
    }
    for (int c = 0; c < task->condition_count; c++) {
        const wall_condition *wall = &task->conditions[c];
        hash = hash_word(hash_word(hash, wall->flow), wall->electric);
        hash = hash_field(task, hash_field(task, hash, wall->velocity), wall->pressure);
        hash = hash_field(task, hash, wall->potential);
    }
    task->course_hash = hash_mesh(task, hash);
    task->hash = hash_word(task->course_hash, (uint64_t)task->step_count);
}

static status read_text(problem *task, const char *path, char *text, const char *const *settings,
                        int setting_count, failure *why)
{
    ALLOCATE(&task->memory, task->source, 1, why);
    task->path = pool_format(&task->memory, "%s", path);
    REQUIRE_MEMORY(task->path, why);
    case_source *source = task->source;
    source->text = (case_text){.memory = &task->memory, .path = task->path};
    TRY(case_text_parse(&source->text, text, why));
    for (int i = 0; i < setting_count; i++)
        TRY(case_text_set(&source->text, settings[i], why));
    if (!source->text.entry_count)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "%s: the case is empty: it needs a [mesh] and a [scheme]", path);
    TRY(case_read_definitions(source, why));
    TRY(read_scheme(task, why));
    TRY(read_solver_and_output(task, why));
    physics_formulas physics = {0};
    TRY(read_physics(task, &physics, why));
    TRY(read_mesh(task, why));
    TRY(read_materials(task, &physics, why));
    TRY(read_walls(task, &physics, why));
    TRY(case_check_definitions(source, why));
    if (physics.has_exact) {
        const field *velocity;
        TRY(case_field(source, NULL, 3, physics.u, &velocity, why));
        TRY(check_exact(task, velocity, why));
    }
    hash_problem(task);
    return MHDREF_OK;
}

status problem_read(problem *task, const char *path, const char *const *settings, int setting_count,
                    failure *why)
{
    char *text;
    TRY(text_read_file(&task->memory, path, MAX_CASE_BYTES, &text, why));
    return read_text(task, path, text, settings, setting_count, why);
}

status problem_parse(problem *task, const char *path, const char *text, const char *const *settings,
                     int setting_count, failure *why)
{
    char *decoded;
    if (strlen(text) > MAX_CASE_BYTES)
        return FAIL(why, MHDREF_BAD_INPUT, "%s: the text is past the limit of %d bytes", path,
                    MAX_CASE_BYTES);
    TRY(text_decode(&task->memory, path, text, strlen(text), &decoded, why));
    return read_text(task, path, decoded, settings, setting_count, why);
}

void problem_release(problem *task)
{
    mesh_release(&task->grid);
    pool_release(&task->memory);
    *task = (problem){0};
}
