#include "base/text.h"
#include "problem/case_reader.h"

#include <string.h>

bool problem_has_solids(const mhd_problem *problem)
{
    for (int m = 0; m < problem->material_count; m++)
        if (problem->materials[m].solid)
            return true;
    return false;
}

bool problem_has_electric(const mhd_problem *problem, electric_kind kind)
{
    for (int c = 0; c < problem->condition_count; c++)
        if (problem->conditions[c].electric == kind)
            return true;
    return false;
}

static status read_text(mhd_problem *problem, const char *path, char *text,
                        const char *const *settings, int setting_count, failure *why)
{
    ALLOCATE(&problem->memory, problem->source, 1, why);
    problem->path = pool_format(&problem->memory, "%s", path);
    REQUIRE_MEMORY(problem->path, why);
    case_source *source = problem->source;
    *source =
        (case_source){&problem->memory, problem->path, .reads_capital_t = problem->is_of_format_2};
    TRY(case_text_parse(source, text, why));
    for (int i = 0; i < setting_count; i++)
        TRY(case_text_set(source, settings[i], why));
    if (!source->entry_count)
        return REFUSE(why, "%s: the case is empty: it needs a [mesh] and a [scheme]", path);
    TRY(case_read_definitions(source, why));
    FOR_MODELS (each, MODELS_BEYOND, data_size)
        REQUIRE_MEMORY(problem->model_data[each - MODELS_BEYOND] =
                           pool_allocate(&problem->memory, 1, (*each)->data_size),
                       why);
    TRY(read_scheme(problem, why));
    TRY(read_solver_and_output(problem, why));
    physics_formulas physics = {0};
    TRY(read_physics(problem, &physics, why));
    TRY(read_mesh(problem, why));
    TRY(read_places(problem, why));
    TRY(read_materials(problem, &physics, why));
    TRY(read_walls(problem, why));
    TRY(divide_fluid(problem, why));
    TRY_MODELS(MODELS_BEYOND, complete, problem, why);
    TRY(refuse_ragged_interfaces(problem, why));
    TRY(case_check_definitions(source, why));
    if (physics.has_exact) {
        TRY(manufacture_circuit(problem, &physics, why));
        TRY(check_exact(problem, why));
    }
    hash_problem(problem);
    return problem->is_of_format_2 ? MHDREF_OK : find_datums(problem, why);
}

status problem_read(mhd_problem *problem, const char *path, const char *const *settings,
                    int setting_count, failure *why)
{
    char *text;
    TRY(text_read_file(&problem->memory, path, MAX_CASE_BYTES, &text, why));
    return read_text(problem, path, text, settings, setting_count, why);
}

status problem_parse(mhd_problem *problem, const char *path, const char *text,
                     const char *const *settings, int setting_count, failure *why)
{
    char *decoded;
    if (strlen(text) > MAX_CASE_BYTES)
        return REFUSE(why, "%s: the text is past the limit of %d bytes", path, MAX_CASE_BYTES);
    TRY(text_decode(&problem->memory, path, text, strlen(text), &decoded, why));
    return read_text(problem, path, decoded, settings, setting_count, why);
}

void problem_release(mhd_problem *problem)
{
    mesh_release(&problem->grid);
    pool_release(&problem->memory);
    *problem = (mhd_problem){0};
}
